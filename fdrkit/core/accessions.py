"""What the text of a protein accession or a peptide says."""

import re

PROTEIN_SEPARATOR = ";"

_WORDS = "(?i:rev|reverse|reversed|decoy|xxx)"
# Rnd and rev also start real names (Rnd3, Rev1), so without a separator they count only where an accession follows.
DECOY_MARK = re.compile(
    rf"(?:^|(?<=^\w\w\|))(?:{_WORDS}(?:_+|[-:.|])|DECOY\d*_?|rev(?=[A-Z]|sp\||tr\|)|RRRRR|Rnd(?!\d$)\d?|##(?:#REV###)?)"
    rf"|[_-]{_WORDS}(?=$|\|)"
)
_MAY_HOLD_MARK = ("rev", "decoy", "xxx", "rnd", "rrrrr", "##")
_FLANKS = re.compile(r"^[A-Z_-]\.(.+)\.[A-Z_-]$")
_INNERMOST_MODIFICATION = re.compile(r"\[[^\[\]]*\]|\([^()]*\)|\{[^{}]*\}")
_NOT_A_RESIDUE = re.compile(r"[^A-Z]+")


def members(proteins: str) -> list[str]:
    """The accessions in a `proteins` cell, without descriptions."""
    return [words[0] for entry in proteins.split(PROTEIN_SEPARATOR) if (words := entry.split(maxsplit=1))]


def may_hold_decoy_mark(text: str) -> bool:
    """A quick test on many accessions at once, which spares most files the slow one."""
    folded = text.lower()
    return any(word in folded for word in _MAY_HOLD_MARK)


def without_decoy_mark(accession: str) -> str:
    """The accession of the target that a decoy was made from."""
    return DECOY_MARK.sub("", accession)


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
