reads: >-
  Reads `msms.txt` or `evidence.txt`.
exporting: >-
  From version 2.8 the column `Reverse` is named `Decoy`.
lists: >-
  MaxQuant exports no q-values, so `psm` has them recomputed from `Score`, or without decoys from the PEPs. That is not
  the ranking that MaxQuant filtered on, so the counts can differ from its own. It also filters by protein, so the
  decoys undercount the errors. Potential contaminants and transferred matches are removed first.
parameters: [exclude_contaminants, pep_mode, add_decoy, score_col]
without: [proteins]
