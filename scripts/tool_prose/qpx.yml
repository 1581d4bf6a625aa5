subject: a qpx table
reads: >-
  Reads the PSM table of qpx, formerly quantms.io.
lists: >-
  `psm` uses `global_qvalue`, a column or one of the `additional_scores`. It is copied from the search and may be that of another level. Without it, q comes
  from the PEPs. `protein` uses `protein_global_qvalue`.
parameters: [q_col, decoy_prefix, label_rule]
