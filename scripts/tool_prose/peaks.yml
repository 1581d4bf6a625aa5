reads: >-
  Reads `DB search psm.csv` or `peptide.csv`.
lists: >-
  `psm` or `peptide` has q-values recomputed from `-10lgP` and the rows marked `#DECOY#`. Each precursor of a chimeric
  scan counts.
