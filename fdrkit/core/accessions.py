"""What the text of a protein accession or a peptide says."""

import re

PROTEIN_SEPARATOR = ";"
DECOY_PREFIXES = ("rev_", "REV_", "DECOY_", "decoy_", "XXX_", "Rnd", "##")
DECOY_SUFFIX = "_REVERSED"

# "Rnd" also starts real gene names (Rnd1, Rnd3;...), so it marks a decoy only when an accession follows.
DECOY_MARKS = {
    **{prefix: re.compile(rf"^(?:\w\w\|)?{re.escape(prefix)}") for prefix in DECOY_PREFIXES if prefix != "Rnd"},
    "Rnd": re.compile(r"^Rnd(?!\d$)"),
    DECOY_SUFFIX: re.compile(rf"{DECOY_SUFFIX}(?:$|\|)"),
}
_ANY_DECOY_MARK = re.compile(r"^(?:(?:rev|REV|DECOY|decoy|XXX)_+|Rnd(?!\d$)\d?|##)|_REVERSED(?=$|\|)")
_FLANKS = re.compile(r"^[A-Z_-]\.(.+)\.[A-Z_-]$")
_INNERMOST_MODIFICATION = re.compile(r"\[[^\[\]]*\]|\([^()]*\)|\{[^{}]*\}")
_NOT_A_RESIDUE = re.compile(r"[^A-Z]+")


def members(proteins: str) -> list[str]:
    """The accessions in a `proteins` cell, without descriptions."""
    return [words[0] for entry in proteins.split(PROTEIN_SEPARATOR) if (words := entry.split(maxsplit=1))]


def without_decoy_mark(accession: str) -> str:
    """The accession of the target that a decoy was made from."""
    return _ANY_DECOY_MARK.sub("", accession)


def without_flanks(peptide: str) -> str:
    """K.PEPTIDE.R as PEPTIDE."""
    return _FLANKS.sub(r"\1", peptide)


def bare_sequence(peptide: str) -> str:
    """The residues alone, whatever notation the modifications are in."""
    if peptide.isalpha() and peptide.isupper():
        return peptide
    text, removed = without_flanks(peptide), 1
    while removed:
        text, removed = _INNERMOST_MODIFICATION.subn("", text)
    return _NOT_A_RESIDUE.sub("", text) or peptide
