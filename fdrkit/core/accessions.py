"""What the text of a protein accession, a peptide or a run's name says."""

import re
from collections.abc import Callable

PROTEIN_SEPARATOR = ";"

_WORDS = "(?i:rev|reverse|reversed|decoy|xxx)"
# Rnd and rev also start real names (Rnd3, Rev1), so without a separator they count only where an accession follows.
DECOY_MARK = re.compile(
    rf"(?:^|(?<=^\w\w\|))(?:{_WORDS}(?:_+|[-:.|])|DECOY\d*_?|rev(?=[A-Z]|sp\||tr\|)|#DECOY#|RRRRR|Rnd(?!\d$)\d?|##(?:#REV###)?)"
    rf"|[_-]{_WORDS}(?=$|\|)"
)
MAY_HOLD_MARK = ("rev", "decoy", "xxx", "rnd", "rrrrr", "##")
# A tag stands before the accession or its database, and never in the entry name, where it could be a protein's own.
_CONTAMINANT_TAG = re.compile(
    r"^([^|]*\|)??(?:con__|cont_|contam(?:inants?)?[-_|:]+|#contam#|crap[-_|])", re.IGNORECASE
)
_SPECTRUM_FILE_ENDING = re.compile(r"(\.(mzml|mzxml|mgf|raw|d|wiff|dia|gz))+$", re.IGNORECASE)
_FLANKS = re.compile(r"^[A-Z_-]\.(.+)\.[A-Z_-]$")
_INNERMOST_MODIFICATION = re.compile(r"\[[^\[\]]*\]|\([^()]*\)|\{[^{}]*\}")
_TERMINUS = re.compile(r"^n(?=[\[(])|c(?=\[[^\[\]]*\]$)")
# Some tools write a modified residue in lower case. Other small letters, as in oxM or pS, name a modification.
_MODIFIED_RESIDUES = re.compile(r"(?<![a-z])(?:[msty]+|(?<!^)n|[ckq])(?![a-z])")
_NOT_A_RESIDUE = re.compile(r"[^A-Z]+")


def members(proteins: str) -> list[str]:
    """The accessions in a `proteins` cell, without descriptions."""
    return [words[0] for entry in proteins.split(PROTEIN_SEPARATOR) if (words := entry.split(maxsplit=1))]


def group_key(proteins: str) -> str:
    """One spelling of a group, whatever the order of its members."""
    return PROTEIN_SEPARATOR.join(sorted(members(proteins)))


def contaminant_test(pattern: str | None = None, with_twins: bool = True) -> Callable[[str], bool]:
    """Whether every accession in a `proteins` cell has `pattern`, by default the tag of a contaminant database.

    A keratin is often in both the proteome and that database. `with_twins` counts its untagged entry as tagged too.
    """
    mark = re.compile(pattern) if pattern else _CONTAMINANT_TAG

    def is_contaminant(proteins: str) -> bool:
        accessions = members(proteins)
        if not (tagged := [one for one in accessions if mark.search(one)]):
            return False
        twins = {_without_isoform(mark.sub(r"\1" if mark is _CONTAMINANT_TAG else "", one)) for one in tagged}
        return all(one in tagged or (with_twins and _without_isoform(one) in twins) for one in accessions)

    return is_contaminant


def plain_accession(name: str) -> str:
    """P04406 for sp|P04406|G3P_HUMAN. Tools write either, and so can the tables of one tool."""
    return name.split("|")[1] if name.count("|") == 2 else name


def _without_isoform(name: str) -> str:
    """P04264 for sp|P04264-1|K2C1_HUMAN."""
    return re.sub(r"(?<=\d)-\d+$", "", plain_accession(name))


def may_hold_decoy_mark(text: str) -> bool:
    """A quick test on many accessions at once, which spares most files the slow one."""
    folded = text.lower()
    return any(word in folded for word in MAY_HOLD_MARK)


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
    text, removed = _TERMINUS.sub("", without_flanks(peptide)), 1
    while removed:
        text, removed = _INNERMOST_MODIFICATION.subn("", text)
    text = text.upper() if text.islower() else _MODIFIED_RESIDUES.sub(lambda found: found[0].upper(), text)
    return _NOT_A_RESIDUE.sub("", text) or peptide


def modifications(peptide: str) -> str:
    """The distinct modifications as they are written, without their places, joined by commas."""
    found = re.findall(r"\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)|\{([^{}]*)\}", peptide)
    return ", ".join(sorted({"".join(groups) for groups in found} - {""}))


def without_ending(run: str) -> str:
    """A run's name without the ending of its spectrum file."""
    return _SPECTRUM_FILE_ENDING.sub("", run)


def unmarked_group(proteins: str) -> str:
    """The name that a group of proteins shares with the group of their decoys."""
    return ";".join(sorted(map(without_decoy_mark, members(proteins))))
