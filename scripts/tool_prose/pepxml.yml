reads: >-
  Reads pepXML from Comet, MSFragger, X!Tandem, MyriMatch and others, with or without PeptideProphet and iProphet.
lists: >-
  `psm` holds each spectrum's best match, with q-values recomputed from the last score of the pipeline: iProphet's
  probability, PeptideProphet's, or the engine's own. A match is a decoy only if all its proteins are.
parameters: [rank, score_col, score_direction, decoy_prefix, add_decoy, p_method, two_pass]
