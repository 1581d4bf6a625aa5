reads: >-
  Reads the PSM report.
lists: >-
  `psm` uses `PSM.Qvalue`, `peptide` uses `PEP.QValue` and `protein_group` uses `PG.QValue`.
