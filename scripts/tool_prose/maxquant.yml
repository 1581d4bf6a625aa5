reads: >-
  Reads `msms.txt` or `evidence.txt`.
exporting: >-
  From version 2.8 the column `Reverse` is named `Decoy`.
lists: >-
  MaxQuant exports no q-values, so `psm` has q-values recomputed from `Score`. That is not the ranking that MaxQuant
  filtered on, so the counts can differ from its own. Potential contaminants and transferred matches are removed first.
parameters: [exclude_contaminants, pep_mode, add_decoy, score_col]
without: [proteins]
