reads: >-
  Reads `psm.tsv`, `peptide.tsv`, `protein.tsv` or `combined_protein.tsv`. Given FragPipe's output folder, it combines
  the experiments or TMT plexes, or after a DIA workflow takes DIA-NN's report.
  A `combined_site` table, or TMT-Integrator's `single-site` table, gives the level `site`.
lists: >-
  `psm` uses `Qvalue` where the file has it. Otherwise q is recomputed from `Probability` and the decoys, or without
  decoys is the running mean of 1 - `Probability`. FragPipe also filters by protein unless told not to, and the decoys
  then undercount the errors. A match is a decoy only if `Protein` and all `Mapped Proteins` are. `peptide`
  and `protein` are built in the same way, from their own probabilities.
parameters: [recompute_q, add_decoy, q_col, score_col, decoy_prefix, min_localization]
