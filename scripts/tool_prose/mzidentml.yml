reads: >-
  Reads mzIdentML 1.1 to 1.3, plain or gzipped, from any search engine.
lists: >-
  Each spectrum keeps its best match at `rank`. The score is chosen by its PSI-MS accession, and an unknown one needs
  `score_col` and `score_direction`. `psm` uses the file's PSM
  q-values, with fdrkit's own count beside it as `psm_recount`; without them it is recomputed. If no evidence is marked
  `isDecoy`, decoys are recognised by accession.
parameters: [rank, score_col, score_direction, min_score_coverage, decoy_regex, add_decoy, p_method, two_pass]
