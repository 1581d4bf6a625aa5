reads: >-
  Reads the table made from MS-GF+'s mzIdentML, by its own converter or by PNNL's.
lists: >-
  `psm` uses `QValue` and has one row for each `SpecID`: rows that repeat it for each protein are joined, and a tie
  between a target and a decoy goes to the decoy. `peptide` uses `PepQValue`.
parameters: [q_col, score_col, decoy_prefix]
