reads: >-
  Reads `results.sage.tsv` or its Parquet form.
lists: >-
  `psm` uses `spectrum_q`, `peptide` uses `peptide_q`, and `protein` uses `protein_q`. `posterior_error` is a log10
  value and is converted; if it is 1 in every row, Sage's fit failed and there are no PEPs.
parameters: [rank, q_col, score_col, label_rule]
