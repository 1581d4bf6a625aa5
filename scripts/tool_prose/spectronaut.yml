reads: >-
  Reads a long (normal) report, at precursor or fragment level. A pivot report cannot be used.
  A long PTM site report gives the level `site`.
exporting: >-
  `EG.GlobalPrecursorQvalue` and `EG.PEP` add a list and a check. If fewer decoys than targets were searched, as the
  factory settings allow, set `decoys_per_target`.
lists: >-
  Fragment rows are collapsed to one for each run and precursor, which gives `run_precursor`. If the decoys have no
  q-value, every q-value is recomputed from the score within each run. `precursor_global` uses
  `EG.GlobalPrecursorQvalue`, and `precursor_min_run_q` shows what merging the runs would cost. Spectronaut's own protein
  groups are kept, with the q-value `PG.Qvalue`.
parameters: [recompute_q, q_col, score_col, pep_col, run_col, min_localization]
without: [mass_error]
