"""A tool's tables of PSMs, peptides and proteins, held against each other: each must have what the others name."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from fdrkit.core.codes import Ints, Mask
from fdrkit.core.lists import LEVEL_NOUNS, IdList
from fdrkit.core.messages import say
from fdrkit.core.units import height, unit_names
from fdrkit.core.words import percent
from fdrkit.errors import listed
from fdrkit.parameters import DEFAULTS
from fdrkit.readers.rows.build import EXCLUDED_RUN
from fdrkit.rollup.level import contaminant_rows
from fdrkit.rollup.links import by_own_keys

INCOMPLETE_TABLE = "notes.incomplete_table"
# A tool's own filters take a few of the confident rows out of its higher tables. A file that is cut short loses more.
_MOST_MISSING = 0.1
# Among fewer rows, a tenth is within chance.
_FEWEST_MISSING = 5


def without_excluded_runs(lists: dict[str, IdList]) -> dict[str, IdList]:
    """The tables of peptides and proteins name no runs. They lose the rows that only the excluded runs supported."""
    (_, main), *higher = _own_tables(lists).items()
    if EXCLUDED_RUN not in main.dropped:
        return lists
    result = dict(lists)
    for name, ids in higher:
        if not (found := _in_common(main, ids)):
            continue
        # Where no decoy row names its group, having none says nothing about a decoy group.
        is_kept = found[1] | _has_lost_its_rows(ids) | (ids.is_decoy & ~found[1][ids.is_decoy].any())
        if not is_kept.all():
            dropped = {**ids.dropped, "only in an excluded run": int(np.count_nonzero(~is_kept))}
            result[name] = replace(ids, table=ids.table[is_kept].reset_index(drop=True), dropped=dropped)
    return result


def with_incomplete_tables_noted(lists: dict[str, IdList]) -> dict[str, IdList]:
    """The main list gets a note for each table that lacks much of what another one has."""
    (first, main), *_ = lists.items()
    notes: dict[tuple[str, ...], str] = {}
    for lower, higher in combinations(_own_tables(lists).values(), 2):
        for lacking, other, is_found in _lookups(lower, higher):
            for note in incomplete(lacking.provenance, other.provenance, other.unit, is_found):
                notes.setdefault(lacking.provenance, note)
    return lists | {first: replace(main, notes=(*notes.values(), *main.notes))} if notes else lists


def incomplete(files: Sequence[str], others: Sequence[str], unit: str, is_found: Mask) -> list[str]:
    """The note on `files`, if they lack too many of the units of the `others`. `is_found` says which they have."""
    n_missing = len(is_found) - np.count_nonzero(is_found)
    if n_missing < _FEWEST_MISSING or n_missing <= _MOST_MISSING * len(is_found):
        return []
    file, other = (listed(dict.fromkeys(some), 3) for some in (files, others))
    return [
        say(INCOMPLETE_TABLE, file=file, other=other, share=percent(n_missing / len(is_found)), level=LEVEL_NOUNS[unit])
    ]


def _own_tables(lists: Mapping[str, IdList]) -> dict[str, IdList]:
    """The main list, and those of higher levels that have a file of their own, from the lowest up."""
    (first, main), *others = lists.items()
    higher = {
        name: ids
        for name, ids in others
        if ids.provenance != main.provenance and not ids.collapsed_by and ids.role == "claim"
        if height(ids.unit) > height(main.unit)
    }
    return {first: main, **higher}


def _lookups(lower: IdList, higher: IdList) -> Iterator[tuple[IdList, IdList, Mask]]:
    """A table, another one, and which of the other's confident rows the first has too."""
    if not (found := _in_common(lower, higher)):
        return
    yield higher, lower, found[0][_best_half(lower)]
    yield lower, higher, found[1][_is_accepted(higher) & ~_has_lost_its_rows(higher)]


def _in_common(lower: IdList, higher: IdList) -> tuple[Mask, Mask] | None:
    """Which rows of each table have their counterpart in the other. None if nothing ties the two."""
    rows = np.arange(len(lower))
    if higher.unit == "protein":
        links = by_own_keys(lower, rows, higher)
        found = links and (links.in_groups(np.ones(len(higher), dtype=bool)), links.groups_with_rows())
    else:
        ours, theirs = unit_names(lower, "peptide", rows), unit_names(higher, "peptide", np.arange(len(higher)))
        if ours is None or theirs is None:
            return None
        found = ours.isin(theirs.unique().tolist()).to_numpy(), theirs.isin(ours.unique().tolist()).to_numpy()
    return found if found and found[0].any() else None


def _is_accepted(ids: IdList) -> Mask:
    return ~ids.is_decoy & (ids.deciding_q <= DEFAULTS.alpha)


def _best_half(ids: IdList) -> Ints:
    """Of the accepted targets. The weakest may rightly have failed a filter at a higher level."""
    rows = np.flatnonzero(_is_accepted(ids))
    if not len(rows):
        return rows
    worth = ids.values("score")[rows] if ids.score_source else -ids.deciding_q[rows]
    return rows[~(worth < np.median(np.nan_to_num(worth)))]


def _has_lost_its_rows(ids: IdList) -> Mask:
    """A protein table keeps the contaminants whose PSMs and peptides were dropped."""
    return contaminant_rows(ids) if ids.drops_contaminants else np.zeros(len(ids), dtype=bool)
