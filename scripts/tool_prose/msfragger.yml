reads: >-
  Reads MSFragger's own table, one file a run. For `psm.tsv`, use the FragPipe notebook.
lists: >-
  MSFragger writes no q-values. `psm` has each scan's best match, with q recomputed from `expectscore`, and decoys are
  known by their accessions.
parameters: [score_col, add_decoy, decoy_prefix, rank]
without: [pep]
