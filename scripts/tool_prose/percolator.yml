reads: >-
  Reads the results of Percolator and of Crux's Percolator. A `.pin` file has no q-values, so it needs a `score_col` to
  rank by.
exporting: >-
  If the files have no label column, put `decoy` in the decoy file's name.
lists: >-
  The list is `psm`, `peptide` or `protein`, as the file's name or rows show; `unit` overrides that. Rows are kept as
  exported, because q was counted on them. After separate searches (mix-max), every estimate from the decoys is scaled
  by π0. For PSMs, `peptide_min_psm_q` shows what giving each peptide its best PSM's q-value would cost.
parameters: [unit, rank, q_col, score_col, score_direction, pep_col, run_col, decoy_prefix, competition]
