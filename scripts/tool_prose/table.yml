subject: a table
reads: >-
  Reads any table with `id`, `is_decoy`, and `q` or `score`; optionally `pep`, `run`, `p`, `peptide`, `charge`, `channel`, `mass_error_ppm`, `rt` and
  `proteins`. FDRBench's input files are read too, and the tables of Byonic, Mascot, PEAKS, Skyline and
  SpectroMine.
exporting: >-
  Labels may be true/false, 1/0, yes/no or target/decoy.
lists: >-
  The one list is `table`. Without `q`, q-values are recomputed from the score and the decoys. With both, q shows which
  way the score points.
parameters: [scope, q_source, provenance,
  unit, id_col, decoy_col, q_col, score_col, score_direction, pep_col, p_col, run_col, p_method, encoding,
  decimal, competition, ranked_by_score, two_pass]
