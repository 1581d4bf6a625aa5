"""FASTA files, and the ratio r of an entrapment database to the original."""

import re
from collections.abc import Iterable
from dataclasses import replace

from fdrkit.core.accessions import DECOY_MARK
from fdrkit.files.source import inspect, text_lines

PEPTIDE_LENGTHS = range(7, 36)
_TRYPTIC_PEPTIDE = re.compile(r"[^KR]*[KR]|[^KR]+")


def read_fasta(path: str) -> dict[str, str]:
    """Sequences by accession, without decoys."""
    source = inspect(path, lambda _: True)
    entries: dict[str, list[str]] = {}
    lines: list[str] | None = None
    for line in text_lines(replace(source, kind="text"), errors="replace"):
        if line.startswith(">") and (words := line[1:].split(maxsplit=1)):
            lines = entries[words[0]] = []
        elif lines is not None:
            lines.append(line.strip())
        elif line.strip() and not line.startswith((";", "#")):
            break
    if not entries:
        raise source.error("is not a FASTA file: it does not begin with a > line. Check the path.")
    targets = (name for name in entries if not DECOY_MARK.search(name))
    return {name: "".join(entries[name]).upper().rstrip("*") for name in targets}


def tryptic_peptides(sequences: Iterable[str]) -> set[str]:
    """The distinct fully cleaved peptides of a usable length, with I read as L."""
    pieces = (piece for sequence in sequences for piece in _TRYPTIC_PEPTIDE.findall(sequence.replace("I", "L")))
    return {piece for piece in pieces if len(piece) in PEPTIDE_LENGTHS}
