"""Edits that turn the ways in which tools write peptides and proteins into fdrkit's."""

from fdrkit.files.cells import Edits

NO_FLANKS: Edits = ((r"^\[?[A-Z_-]*\]?\.", ""), (r"\.\[?[A-Z_-]*\]?$", ""))
"""K.PEPTIDE.R and [K].PEPTIDE.[R] as PEPTIDE."""

BY_COMMAS: Edits = ((r"\s*,\s*", ";"),)

NO_DESCRIPTIONS: Edits = ((r"\s[^;]*(;\s[^;]*)*", ""),)
"""Accessions between semicolons, each without the rest of its FASTA header."""

PYTHON_LIST: Edits = ((r"""'([^'\s]*)[^']*'(?:,\s*)?|"([^"\s]*)[^"]*"(?:,\s*)?""", r"\1\2;"), (r"^\[|;?\]$", ""))
"""The accessions in the text of a Python list, which is never evaluated."""

CRUX_PROTEINS: Edits = ((r"\(\d+\)(,|$)", r"\1"), *BY_COMMAS)
"""Crux follows each accession with the peptide's place in it."""
