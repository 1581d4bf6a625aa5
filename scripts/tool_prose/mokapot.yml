reads: >-
  Reads PSM, peptide or protein results, as text or Parquet, in the column names of any version.
lists: >-
  The list is `psm`, `peptide` or `protein`, as the file's name or rows show; `unit` overrides that. Every row stays,
  because mokapot counted it. Several peptide or protein files are a union. For PSMs, `peptide_min_psm_q` gives each
  peptide its best PSM's q-value, to show what that mistake costs. Without a label column, decoys are known by their
  accessions or by `decoy` in the file's name.
parameters: [unit, q_col, score_col, pep_col, run_col, decoy_prefix]
