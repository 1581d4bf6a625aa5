reads: >-
  Reads `msms.txt`, `evidence.txt`, `peptides.txt` or `proteinGroups.txt`, or the folder that holds them.
  A table of sites, such as `Phospho (STY)Sites.txt`, gives the level `site`.
lists: >-
  MaxQuant exports no q-values for matches, so `psm` has them recomputed from `Score`, or without decoys from the PEPs. That is not
  the ranking that MaxQuant filtered on, so the counts can differ from its own. It also filters by protein, so the
  decoys undercount the errors. Potential contaminants and transferred matches are removed first. `peptide` is ranked by `PEP`, on which MaxQuant filters. `protein` uses the protein table's `Q-value`, which in real tables counts the contaminants and not the
  groups that are only identified by site. A peptide counts for its leading razor protein, where the file names one.
  `fdrkit filter` keeps the transferred matches of each peptide or protein that it keeps.
parameters: [exclude_contaminants, pep_mode, add_decoy, score_col, min_localization]
