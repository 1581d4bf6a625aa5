reads: >-
  Reads Comet's text output, one file a run.
lists: >-
  Comet writes no q-values. `psm` has each scan's best match, with q recomputed from `e-value`. A tie between a target
  and a decoy goes to the decoy.
parameters: [score_col, add_decoy, decoy_prefix, rank]
without: [pep]
