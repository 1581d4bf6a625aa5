"""The entries of an entrapment database, and the pairs among their peptides."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from fdrkit.core.codes import Ints, Mask, representatives
from fdrkit.entrapment import digestion as dig
from fdrkit.entrapment.near_copies import MOST_SHARED, are_near_copies
from fdrkit.entrapment.proteome import SUFFIX, Proteome, suffixes, with_suffix
from fdrkit.entrapment.shuffling import shuffled
from fdrkit.errors import InputError
from fdrkit.parameters import DatabaseSettings

MAX_RESIDUES = 2_000_000_000
Advance = Callable[[str], object]


class Entries(NamedTuple):
    headers: pa.Array
    sequences: pa.Array


@dataclass(frozen=True)
class Built:
    """`pairs` has the originals' rows of the pair file, and then those of each shuffle."""

    originals: Entries
    entrapments: list[Entries]
    pairs: list[pa.Table]
    r: float
    n_peptides: int
    notes: tuple[str, ...]


class _Digest(NamedTuple):
    """A proteome's distinct peptides, and for each of its `occurrences` which of them it is."""

    letters: dig.Letters
    pieces: dig.Spans
    peptides: dig.Spans
    prints: pd.Index
    occurrences: dig.Spans
    peptide_of: Ints


def with_shuffles(proteome: Proteome, settings: DatabaseSettings, advance: Advance) -> Built:
    fold, by_protein = settings.fold or 1, settings.level == "protein"
    digest = _digest(proteome.sequences, settings, fold)
    advance("Shuffling")
    letters, spans = (digest.letters, digest.peptides) if by_protein else _one_a_line(digest)
    enzyme = dig.enzyme_named(settings.enzyme)
    copies = shuffled(
        letters, digest.pieces if by_protein else spans, enzyme, fold, settings.min_length, by_protein, settings.seed
    )
    advance("Pairing")
    prints = [digest.prints.to_numpy(), *(dig.fingerprints(copy, spans) for copy in copies)]
    is_new = ~pd.Index(np.concatenate(prints)).duplicated().reshape(fold + 1, -1)
    lacking, total = int(np.count_nonzero(~is_new.all(axis=0))), len(digest.prints)
    if lacking == total:
        raise InputError(f"No peptide has {fold} distinct shuffles. Lower fold, or give more proteins.")
    if settings.fraction < 1:
        return _with_a_fraction(proteome, digest, letters, copies[0], spans, is_new[1], settings)
    fate = "have no full set of partners in the pair file" if by_protein else "were left out with their shuffles"
    notes: tuple[str, ...] = (
        (f"{lacking:,} of {total:,} peptides lack a shuffle of their own, and {fate}.",) if lacking else ()
    )
    kept = [np.flatnonzero(row if by_protein else is_new.all(axis=0)) for row in is_new]
    near = [are_near_copies(copy, letters, spans.take(rows)) for copy, rows in zip(copies, kept[1:], strict=True)]
    notes += _near_copy_note(np.concatenate(near), digest, np.concatenate(kept[1:]), by_protein)
    sequences = [dig.texts(one, spans.take(rows)) for one, rows in zip([letters, *copies], kept, strict=True)]
    marks = ["", *suffixes(fold)]
    if by_protein:
        headers = [[with_suffix(header, mark) if mark else header for header in proteome.headers] for mark in marks]
        entries = [
            Entries(_strings(names), _lines(one)) for names, one in zip(headers, [letters, *copies], strict=True)
        ]
        proteins = [one.take(rows) for one, rows in zip(_proteins_of(digest, headers), kept, strict=True)]
    else:
        proteins = [_peptide_names(kept[0], mark) for mark in marks]
        entries = [Entries(*one) for one in zip(proteins, sequences, strict=True)]
    pairs = [_pair_rows(*one) for one in zip(sequences, proteins, marks, kept, strict=True)]
    return Built(entries[0], entries[1:], pairs, fold, len(kept[0]), notes)


def _with_a_fraction(
    proteome: Proteome,
    digest: _Digest,
    letters: dig.Letters,
    copy: dig.Letters,
    spans: dig.Spans,
    is_new: Mask,
    settings: DatabaseSettings,
) -> Built:
    """All the originals, and the shuffles of a share of them. `is_new` marks the peptides whose shuffle is new."""
    by_protein = settings.level == "protein"
    candidates = np.arange(len(proteome.headers)) if by_protein else np.flatnonzero(is_new)
    size = round(settings.fraction * len(candidates))
    chosen = np.sort(np.random.default_rng([settings.seed, 1]).choice(candidates, size, replace=False))
    if by_protein:
        shuffled_peptides = np.unique(digest.peptide_of[np.isin(_protein_of_occurrences(digest), chosen)])
        kept = shuffled_peptides[is_new[shuffled_peptides]]
        originals = Entries(_strings(proteome.headers), _lines(letters))
        headers = _strings([with_suffix(proteome.headers[at], SUFFIX) for at in chosen])
        entrapments = Entries(headers, _lines(copy).take(chosen))
    else:
        kept = chosen
        originals = Entries(_peptide_names(np.arange(len(is_new)), ""), dig.texts(letters, spans))
        entrapments = Entries(_peptide_names(chosen, SUFFIX), dig.texts(copy, spans.take(chosen)))
    if not len(kept):
        raise InputError(f"A fraction of {settings.fraction:g} leaves no entrapment peptide. Raise it.")
    notes = _near_copy_note(are_near_copies(copy, letters, spans.take(kept)), digest, kept, by_protein)
    return Built(originals, [entrapments], [], len(kept) / len(is_new), len(is_new), notes)


def _near_copy_note(is_near: Mask, digest: _Digest, peptides: Ints, by_protein: bool) -> tuple[str, ...]:
    """`is_near` says of a shuffle of each of these `peptides` whether it is a near copy."""
    if not is_near.any():
        return ()
    note = (
        f"{np.count_nonzero(is_near):,} of {len(is_near):,} entrapment peptides are near copies, which share over "
        f"{MOST_SHARED:.0%} of their fragments with the original, since no better shuffle was found."
    )
    if by_protein:
        near = digest.peptides.take(peptides[is_near])
        first_piece = np.searchsorted(digest.pieces.ends, near.starts, "right")
        joined_pieces = np.count_nonzero(digest.pieces.ends[first_piece] < near.ends)
        note += (
            f" {joined_pieces:,} of them span a missed cleavage, whose fragments no shuffle within proteins can move."
        )
    return (note,)


def with_foreign(proteome: Proteome, foreign: Proteome, settings: DatabaseSettings, advance: Advance) -> Built:
    """A peptide that the target has too could be in the sample, so it is cut out of the foreign protein."""
    target, whole = _digest(proteome.sequences, settings, 1), _digest(foreign.sequences, settings, 1)
    advance("Removing shared peptides")
    in_sample = _deamidated_prints(target.letters, target.peptides)
    is_long = whole.pieces.lengths >= settings.min_length
    is_shared = is_long & _deamidated_prints(whole.letters, whole.pieces).isin(in_sample)
    sequences = _lines(whole.letters[~np.repeat(is_shared, whole.pieces.lengths)]).to_pylist()
    order = np.random.default_rng(settings.seed).permutation(len(sequences))
    own = _digest([sequences[place] for place in order], settings, 1, may_be_empty=True)
    advance("Counting")
    is_own = ~_deamidated_prints(own.letters, own.peptides).isin(in_sample)
    protein_of = np.searchsorted(np.flatnonzero(own.letters == ord("\n")), own.peptides.starts)
    counts = np.bincount(protein_of[is_own], minlength=len(order))
    wanted = (settings.fraction if settings.fraction < 1 else settings.fold or np.inf) * len(target.prints)
    is_chosen = (counts > 0) & (np.cumsum(counts) - counts < wanted)
    if not is_chosen.any():
        raise InputError("The foreign proteins have no peptide that the target lacks. Choose another species.")
    is_own &= is_chosen[protein_of]
    if settings.level == "protein":
        chosen = np.sort(order[is_chosen])
        originals = Entries(_strings(proteome.headers), _strings(proteome.sequences))
        entrapments = Entries(
            _strings([with_suffix(foreign.headers[at], SUFFIX) for at in chosen]), _strings(sequences).take(chosen)
        )
    else:
        numbers = np.arange(len(target.prints) + np.count_nonzero(is_own))
        originals = Entries(
            _peptide_names(numbers[: len(target.prints)], ""), dig.texts(target.letters, target.peptides)
        )
        entrapments = Entries(
            _peptide_names(numbers[len(target.prints) :], SUFFIX), dig.texts(own.letters, own.peptides.take(is_own))
        )
    r = np.count_nonzero(is_own) / len(target.prints)
    notes = [
        f"{np.count_nonzero(is_shared):,} peptides that the target has too, or has but for deamidation, were cut out "
        "of the foreign proteins."
    ]
    if r < (settings.fold or 0):
        notes.append(f"The foreign proteins are too few for a fold of {settings.fold}.")
    return Built(originals, [entrapments], [], float(r), len(target.prints), tuple(notes))


def decoys_of(entries: Entries, level: str) -> Entries:
    """Reversed proteins, or peptides reversed but for their last residue."""
    text = entries.sequences
    turned = pc.ascii_reverse(text)
    if level == "peptide":
        turned = joined(pc.ascii_reverse(pc.utf8_slice_codeunits(text, 0, -1)), pc.utf8_slice_codeunits(text, -1))
    return Entries(joined("rev_", entries.headers), turned)


def joined(*parts: Any) -> pa.Array:
    """Arrays of strings and single strings, joined row by row."""
    typed = (pa.scalar(part, pa.large_string()) if isinstance(part, str) else part for part in (*parts, ""))
    return pc.binary_join_element_wise(*typed)


def _digest(sequences: list[str], settings: DatabaseSettings, fold: int, may_be_empty: bool = False) -> _Digest:
    if (fold + 1) * sum(map(len, sequences)) > MAX_RESIDUES:
        raise InputError(f"The database would pass the limit of {MAX_RESIDUES:,} residues. Lower fold.")
    letters = dig.as_letters(sequences or [""])
    pieces = dig.pieces(letters, dig.enzyme_named(settings.enzyme))
    found = dig.peptides(letters, pieces, settings)
    if not (len(found.starts) or may_be_empty):
        raise InputError(
            f"The proteins give no peptide of {settings.min_length} to {settings.max_length} residues. Check the FASTA "
            "file and the enzyme."
        )
    found = found.take(np.argsort(found.starts, kind="stable"))
    peptide_of, prints = pd.factorize(dig.fingerprints(letters, found))
    return _Digest(
        letters, pieces, found.take(representatives(peptide_of, len(prints))), pd.Index(prints), found, peptide_of
    )


def _deamidated_prints(letters: dig.Letters, spans: dig.Spans) -> pd.Index:
    """The same for peptides that differ only by D for N or E for Q, since deamidation makes one of the other."""
    alike = np.frombuffer(letters.tobytes().translate(bytes.maketrans(b"NQ", b"DE")), dtype=np.uint8)
    return pd.Index(dig.fingerprints(alike, spans))


def _one_a_line(digest: _Digest) -> tuple[dig.Letters, dig.Spans]:
    """The distinct peptides by themselves, since within their proteins they overlap."""
    lengths, text = digest.peptides.lengths, dig.texts(digest.letters, digest.peptides)
    ends = np.cumsum(lengths)
    return np.frombuffer(text.buffers()[2], dtype=np.uint8, count=ends[-1]), dig.Spans(ends - lengths, ends)


def _strings(values: list[str]) -> pa.Array:
    return pa.array(values, pa.large_string())


def _lines(letters: dig.Letters) -> pa.Array:
    return _strings(letters.tobytes().decode().split("\n")[:-1])


def _peptide_names(numbers: Ints, mark: str) -> pa.Array:
    number = pa.array(numbers + 1).cast(pa.large_string())
    return joined("sp|PEP", number, f"{mark}|PEP", number, mark)


def _protein_of_occurrences(digest: _Digest) -> Ints:
    return np.searchsorted(np.flatnonzero(digest.letters == ord("\n")), digest.occurrences.starts)


def _proteins_of(digest: _Digest, headers: list[list[str]]) -> list[pa.Array]:
    """For each set of headers, the accessions of each distinct peptide."""
    size = len(headers[0])
    peptide, protein = np.divmod(np.sort(pd.unique(digest.peptide_of * size + _protein_of_occurrences(digest))), size)
    offsets = np.append(np.flatnonzero(np.diff(peptide, prepend=-1)), len(peptide))
    accessions = (_strings([header.split()[0].replace('"', "'") for header in names]) for names in headers)
    separator = pa.scalar(";", pa.large_string())
    return [pc.binary_join(pa.LargeListArray.from_arrays(offsets, one.take(protein)), separator) for one in accessions]


def _pair_rows(sequences: pa.Array, proteins: pa.Array, mark: str, numbers: Ints) -> pa.Table:
    kind = "p_target" if mark else "target"
    columns = [sequences, pa.repeat("No", len(numbers)), proteins, pa.repeat(kind, len(numbers)), numbers + 1]
    return pa.table(columns, ["sequence", "decoy", "proteins", "peptide_type", "peptide_pair_index"])
