reads: >-
  Reads pepXML from Comet, MSFragger, X!Tandem and others, with or without PeptideProphet.
lists: >-
  `psm` holds each spectrum's best match, with q-values recomputed from `expect`. A match is a decoy only if all its
  proteins are. PeptideProphet's probability, where present, gives the PEP.
parameters: [rank, score_col, score_direction, decoy_prefix, add_decoy, p_method]
