"""Proteins cut into pieces and peptides. All proteins lie in one array of letters, and a peptide is a span of it."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from fdrkit.core.codes import Ints, Mask, rows_by_group
from fdrkit.errors import InputError, quoted, suggestion
from fdrkit.files.header import key
from fdrkit.parameters import DatabaseSettings

Letters = NDArray[np.uint8]
_END, _STOP = b"\n*"
_WITHOUT_MASS = b"BJXZ*\n"


class Enzyme(NamedTuple):
    """It cuts after `residues`, but not before those in `unless_before`; or wherever a match of `pattern` ends."""

    residues: str = ""
    unless_before: str = ""
    pattern: str = ""


ENZYMES = {
    "trypsin/p": Enzyme("KR"),
    "trypsin": Enzyme("KR", "P"),
    "lys-c": Enzyme("K"),
    "arg-c": Enzyme("R"),
    "glu-c": Enzyme("DE"),
}


class Spans(NamedTuple):
    starts: Ints
    ends: Ints

    @property
    def lengths(self) -> Ints:
        return self.ends - self.starts

    def take(self, which: Ints | Mask) -> "Spans":
        return Spans(self.starts[which], self.ends[which])


def enzyme_named(name: str) -> Enzyme:
    if found := next((enzyme for known, enzyme in ENZYMES.items() if key(known) == key(name)), None):
        return found
    if re.fullmatch(r"[\w /-]+", name) and not re.fullmatch("[A-Z]", name):
        raise InputError(
            f"Unknown enzyme {quoted(name)}.{suggestion(name, ENZYMES)} Choose {', '.join(ENZYMES)}, or give a regular "
            "expression that ends at each cut, such as [FWY](?!P)."
        )
    return Enzyme(pattern=name)


def as_letters(sequences: Sequence[str]) -> Letters:
    """The sequences, each followed by a line end."""
    return np.frombuffer("".join(f"{sequence}\n" for sequence in sequences).encode(), dtype=np.uint8)


def one_letter_for_il(letters: Letters) -> Letters:
    return np.frombuffer(letters.tobytes().replace(b"I", b"L"), dtype=np.uint8)


def is_among(letters: Letters, residues: bytes) -> Mask:
    table = np.zeros(256, dtype=bool)
    table[list(residues)] = True
    return table[letters]


def cuts(letters: Letters, enzyme: Enzyme) -> Mask:
    """Whether the enzyme cuts after each letter."""
    if enzyme.pattern:
        is_cut = np.zeros(len(letters) + 1, dtype=bool)
        is_cut[[found.end() for found in re.finditer(enzyme.pattern, letters.tobytes().decode())]] = True
        return is_cut[1:]
    return is_among(letters, enzyme.residues.encode()) & ~np.roll(is_among(letters, enzyme.unless_before.encode()), -1)


def pieces(letters: Letters, enzyme: Enzyme) -> Spans:
    """The fully cleaved peptides of any length. Line ends and stop codons are pieces of their own."""
    is_break = (letters == _END) | (letters == _STOP)
    ends = np.flatnonzero(cuts(letters, enzyme) | is_break | np.roll(is_break, -1)) + 1
    return Spans(np.append(0, ends[:-1]), ends)


def begins_protein(letters: Letters, starts: Ints) -> Mask:
    return letters[starts - 1] == _END


def peptides(letters: Letters, cleaved: Spans, settings: DatabaseSettings) -> Spans:
    """What a search can report: the pieces with their missed cleavages, and without a first methionine."""
    unknown = np.append(0, np.cumsum(is_among(letters, _WITHOUT_MASS), dtype=np.int32))
    runs = [
        Spans(cleaved.starts[: len(cleaved.starts) - missed], cleaved.ends[missed:])
        for missed in range(min(settings.missed_cleavages + 1, len(cleaved.starts)))
    ]
    firsts = [run.take(begins_protein(letters, run.starts) & (letters[run.starts] == ord("M"))) for run in runs]
    runs += [Spans(first.starts + 1, first.ends) for first in firsts]
    found = Spans(*map(np.concatenate, zip(*runs, strict=True)))
    is_sized = (found.lengths >= settings.min_length) & (found.lengths <= settings.max_length)
    return found.take(is_sized & (unknown[found.ends] == unknown[found.starts]))


def by_length(letters: Letters, spans: Spans) -> Iterator[tuple[Ints, Letters]]:
    """For each length: which spans have it, and their letters as the rows of a matrix."""
    lengths = spans.lengths
    for length, rows in enumerate(rows_by_group(lengths, int(lengths.max(initial=0)) + 1)):
        if len(rows):
            yield rows, np.lib.stride_tricks.sliding_window_view(letters, length)[spans.starts[rows]]


def texts(letters: Letters, spans: Spans) -> pa.Array:
    order: list[Ints] = [np.empty(0, dtype=np.intp)]
    parts: list[Letters] = [np.empty(0, dtype=np.uint8)]
    for rows, matrix in by_length(letters, spans):
        order.append(rows)
        parts.append(matrix.ravel())
    place = np.concatenate(order)
    offsets = np.append(0, np.cumsum(spans.lengths[place], dtype=np.int64))
    buffers = pa.py_buffer(offsets), pa.py_buffer(np.concatenate(parts))
    return pa.LargeStringArray.from_buffers(len(place), *buffers).take(np.argsort(place, kind="stable"))


def fingerprints(letters: Letters, spans: Spans) -> NDArray[np.uint64]:
    """A 64-bit number for each span that is the same for the same sequence, with I as L."""
    result = np.empty(len(spans.starts), dtype=np.uint64)
    for rows, matrix in by_length(one_letter_for_il(letters), spans):
        result[rows] = row_fingerprints(matrix)
    return result


def row_fingerprints(rows: Letters) -> NDArray[np.uint64]:
    return rows @ np.random.default_rng(rows.shape[1]).integers(0, 2**64, rows.shape[1], dtype=np.uint64)
