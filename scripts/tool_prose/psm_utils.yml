subject: a psm_utils table
reads: >-
  Reads the tab-separated table of psm_utils, which MS2Rescore writes.
lists: >-
  `psm` uses `qvalue` where it is filled. Otherwise each spectrum's best match is kept, and q is recomputed from
  `score`. The format does not record which way that points, so the rows must show it, or `score_direction` say it.
parameters: [score_col, score_direction, decoy_prefix, rank]
without: [mass_error]
