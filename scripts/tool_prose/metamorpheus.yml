reads: >-
  Reads `AllPSMs.psmtsv`, `AllPeptides.psmtsv` or a single run's file.
lists: >-
  `psm` or `peptide` uses the larger of `QValue` and `QValue Notch`, since the tool asks both to pass; set `q_col` to
  `PEP_QValue` if you filtered on that. Co-isolated precursors of one scan all count. A match that may be a target or a
  decoy is never accepted, and counts as half a decoy in the checks.
parameters: [q_col, score_col, unit]
