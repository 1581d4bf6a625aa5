reads: >-
  Reads the PSMs table, exported as text with either style of header, or as a workbook.
lists: >-
  `psm` uses `Percolator q-Value` and keeps every row that Percolator counted, further ranks included. Proteins are
  counted by `Master Protein Accessions`.
parameters: [q_col, score_col, rank]
