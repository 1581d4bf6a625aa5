reads: >-
  Reads the main report, `report.parquet` or `report.tsv`.
exporting: >-
  The default of `--qvalue` is 0.01, and 0.05 from version 2.5.
lists: >-
  `run_precursor` uses `Q.Value`, `precursor_global` uses `Global.Q.Value`, `precursor_library` uses `Lib.Q.Value`, and
  `protein_group_global` uses `Global.PG.Q.Value`. Advice on the library against the global q-value has changed between
  versions, so both are shown; a constant column makes no list. `precursor_min_run_q` gives each precursor its best
  run-wise q-value, to show what that mistake costs. Version 2 exports no final score, so its rows rank by q.
  In a multiplexed search a row must also pass `Channel.Q.Value`.
  A precursor with a variable modification must pass its peptidoform q-value,
  which is the library's where that is filled.
parameters: [q_col, score_col, pep_col, run_col, label_rule]
without: [mass_error]
