"""FASTA files, and the ratio r of an entrapment database to the original."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from fdrkit.core.accessions import DECOY_MARK
from fdrkit.files.source import inspect, text_lines

PEPTIDE_LENGTHS = range(7, 36)
_TRYPTIC_PEPTIDE = re.compile(r"[^KR]*[KR]|[^KR]+")


def fasta_entries(path: Any) -> list[tuple[str, str]]:
    """Each header, without its >, and its sequence in capitals, without a last *."""
    source = inspect(path, lambda _: True)
    entries: list[tuple[str, list[str]]] = []
    for line in text_lines(replace(source, kind="text"), errors="replace"):
        if line.startswith(">"):
            entries.append((line[1:].strip(), []))
        elif entries:
            entries[-1][1].append("" if line.startswith(";") else line)
        elif line.strip() and not line.startswith((";", "#")):
            break
    if not entries:
        raise source.error("is not a FASTA file: it does not begin with a > line. Check the path.")
    return [(header, "".join("".join(lines).split()).upper().rstrip("*")) for header, lines in entries]


def read_fasta(path: str) -> dict[str, str]:
    """Sequences by accession, without decoys."""
    named = ((header.split()[0], sequence) for header, sequence in fasta_entries(path) if header)
    return {name: sequence for name, sequence in named if not DECOY_MARK.search(name)}


def tryptic_peptides(sequences: Iterable[str]) -> set[str]:
    """The distinct fully cleaved peptides of a usable length, with I read as L."""
    pieces = (piece for sequence in sequences for piece in _TRYPTIC_PEPTIDE.findall(sequence.replace("I", "L")))
    return {piece for piece in pieces if len(piece) in PEPTIDE_LENGTHS}
