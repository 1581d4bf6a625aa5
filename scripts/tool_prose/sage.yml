reads: >-
  Reads `results.sage.tsv` or its Parquet form.
lists: >-
  `psm` uses `spectrum_q` and holds every rank that Sage counted, `peptide` uses `peptide_q`, `protein` uses
  `protein_q`, and from version 0.15 `protein_group` uses `protein_group_q`. `posterior_error` is log10 of the chance x
  of being a decoy, so the PEP is x / (1 - x); if it is 1 in every row, Sage's fit failed and there are no PEPs.
parameters: [rank, q_col, score_col, label_rule]
