reads: >-
  Reads idXML.
lists: >-
  `psm` holds each spectrum's best hit, with the file's q-values if it has them and recomputed ones if not.
  `target+decoy` counts as a target. Different engines or score types in one file are counted apart. A hit with
  neither a label nor a protein is dropped.
parameters: [rank, score_col, score_direction, decoy_prefix, add_decoy, p_method]
