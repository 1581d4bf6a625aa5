reads: >-
  Reads the text output of `tide-search`, of Comet inside Crux, or of `assign-confidence`.
lists: >-
  Targets and decoys of one scan compete, whether they come in one file or two, and q is recomputed from the best
  p-value or score that the file has. The output of `assign-confidence` keeps its own q-values.
parameters: [score_col, add_decoy, rank, unit]
without: [pep]
