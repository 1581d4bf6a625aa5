"""The proteins of a user's FASTA files, tidied, and the names of their entrapments."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from fdrkit.core.accessions import DECOY_MARK
from fdrkit.core.words import counted
from fdrkit.entrapment.database import KNOWN_SUFFIXES
from fdrkit.errors import InputError, quoted
from fdrkit.files.fasta import fasta_entries

SUFFIX = KNOWN_SUFFIXES[0]
# A few real accessions look like decoys.
_MOST_DECOY_LIKE = 0.02
_NOT_A_RESIDUE = re.compile(r"[^A-Z*]")


@dataclass
class Proteome:
    headers: list[str] = field(default_factory=list)
    sequences: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def accessions(self) -> list[str]:
        return [header.split()[0] for header in self.headers]


def read_proteome(paths: Iterable[Any]) -> Proteome:
    """Each accession once. A second sequence under the same one gets a number."""
    proteome, seen = Proteome(), dict[str, list[str]]()
    counts = dict.fromkeys(("empty", "repeated", "renamed", "cleaned"), 0)
    for path in paths:
        entries = fasta_entries(path)
        _refuse_prepared(Path(path).name, entries)
        for header, written in entries:
            sequence = written if written.isalpha() and written.isascii() else _NOT_A_RESIDUE.sub("", written)
            header = header or f"unnamed_{len(proteome.headers) + 1}"
            earlier = seen.setdefault(header.split()[0], [])
            if not sequence or sequence in earlier:
                counts["repeated" if sequence else "empty"] += 1
                continue
            counts["renamed"] += bool(earlier)
            counts["cleaned"] += sequence != written
            proteome.headers.append(with_suffix(header, f"_v{len(earlier) + 1}") if earlier else header)
            proteome.sequences.append(sequence)
            earlier.append(sequence)
    words = {
        "empty": "had no sequence, and {} left out",
        "repeated": "repeated an earlier one, and {} left out",
        "renamed": "had another's accession, and {} numbered _v2, _v3 and so on",
        "cleaned": "held characters that are no residues, and {} cleaned of them",
    }
    for kind, count in counts.items():
        if count:
            proteome.notes.append(
                f"{counted(count, 'entry', 'entries')} {words[kind].format('was' if count == 1 else 'were')}."
            )
    return proteome


def _refuse_prepared(name: str, entries: list[tuple[str, str]]) -> None:
    accessions = [header.split()[0] for header, _ in entries if header]
    decoys = [one for one in accessions if DECOY_MARK.search(one)]
    marked = [one for one in accessions if any(suffix in one for suffix in KNOWN_SUFFIXES)]
    if marked or len(decoys) > _MOST_DECOY_LIKE * len(entries):
        found, what = (marked, "entrapment sequences") if marked else (decoys, "decoys")
        raise InputError(
            f"{quoted(name)} already has {what} ({len(found):,}, such as {quoted(found[0])}). Give the FASTA file of "
            "the targets alone" + ("." if marked else "; add_decoys adds decoys for targets and entrapments alike.")
        )
    residues = "".join(sequence[:100] for _, sequence in entries[:100])
    if len(residues) >= 50 and set(residues) <= set("ACGTUN"):
        raise InputError(f"{quoted(name)} holds nucleotides. Give the FASTA file of the proteins.")


def with_suffix(header: str, suffix: str) -> str:
    """After the accession, the entry name and the gene name, so that it survives whichever a tool reports."""
    accession, *rest = header.split(maxsplit=1)
    first, *fields = accession.split("|")
    marked = "|".join([first, *(one and one + suffix for one in fields)]) if any(fields) else accession + suffix
    return " ".join([marked, *(re.sub(r"\b(GN=\S+)", rf"\1{suffix}", one) for one in rest)])


def suffixes(fold: int) -> list[str]:
    return [SUFFIX] if fold == 1 else [f"_{number}{SUFFIX}" for number in range(1, fold + 1)]
