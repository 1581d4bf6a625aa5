subject: an mzTab file
reads: >-
  Reads mzTab 1.0, from any program that writes it.
lists: >-
  `psm` has one row a spectrum, however many proteins repeat it. The metadata say which columns hold a score, a
  q-value and a PEP; without q-values they are recomputed. If the protein section has q-values, `protein` uses them.
parameters: [q_col, score_col, score_direction, decoy_prefix, recompute_q]
