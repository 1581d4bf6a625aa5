reads: >-
  Reads CHIMERYS's tables of PSMs, precursors, peptides or protein groups.
lists: >-
  PSMs and precursors use `Q_VALUE`. `precursor_global`, and the tables of peptides and proteins, use
  `GLOBAL_Q_VALUE`.
parameters: [q_col, score_col]
without: [mass_error]
