reads: >-
  Reads `AllPSMs.psmtsv`, `AllPeptides.psmtsv` or a single run's file.
lists: >-
  `psm` or `peptide` uses `QValue`; set `q_col` to `PEP_QValue` if you filtered on that. Co-isolated precursors of one
  scan all count. An ambiguous match is a decoy only if all its alternatives are.
parameters: [q_col, score_col, unit]
