reads: >-
  Reads one or more `psm.tsv` files.
lists: >-
  `psm` uses `Qvalue` where the file has it, and otherwise q-values recomputed from `Probability`, which is also 1 -
  PEP. A match is a decoy only if `Protein` and all `Mapped Proteins` are.
parameters: [recompute_q, add_decoy, q_col, score_col, decoy_prefix]
