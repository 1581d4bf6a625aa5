reads: >-
  Reads the sheet `Spectra` of the workbook, or that sheet saved as text.
lists: >-
  `psm` uses `q-value 2D`. A protein that begins `>Reverse` is taken for a decoy, which no real file has confirmed.
