"""Rows that repeat a spectrum, a precursor, a peptide or a protein."""

from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from fdrkit.core.accessions import without_ending
from fdrkit.core.codes import (
    Floats,
    Ints,
    Mask,
    codes,
    count_distinct,
    group_codes,
    group_min,
    has_repeats,
    lookup,
    names,
    representatives,
    varies_within,
)
from fdrkit.core.collapse import alphabetical_ranks, collapse
from fdrkit.core.messages import say
from fdrkit.core.qvalues import compete
from fdrkit.files.cells import to_text, without_folders
from fdrkit.files.ledger import SOURCE_ROW
from fdrkit.files.loader import Rows
from fdrkit.parameters import ReadOptions

FEWEST_REPEATS = 10
MOST_STRAY_REPEATS = 0.01
"""Fewer repeats of a key than both of these are taken for a tool's quirk, and not for a key that is not unique."""
_FURTHER_PROTEIN = "further protein of a match"


def ranking(rows: Rows) -> Floats:
    """What rows are ranked by, higher first: the score, or the q-value where there is no score."""
    if rows.has("score"):
        return rows.table["score"].to_numpy(dtype=np.float64)
    return -rows.table["q"].to_numpy(dtype=np.float64) if rows.has("q") else np.zeros(len(rows.table))


def keep_best(rows: Rows, by: tuple[str, ...], reason: str) -> None:
    """Keep the best row for each value of `by`."""
    table = rows.table
    groups, size = group_codes(table, by)
    if "id" not in table or count_distinct(groups, size) == len(table):
        return
    score = ranking(rows)
    # Equal rows are told apart by their content, so that their order in the file cannot matter.
    tiebreaks = [table[name].to_numpy() for name in ("q", "pep") if rows.has(name)]
    # Sorting text is slow, and needless where it does not differ within a group.
    texts = (table[name] for name in ("peptide", "proteins") if name in table)
    tiebreaks += [alphabetical_ranks(text) for text in texts if varies_within(groups, size, codes(text))]
    loses = np.ones(len(table), dtype=bool)
    loses[compete(groups, score, table["is_decoy"], *tiebreaks)] = False
    is_decoy, badness = table["is_decoy"].to_numpy(), -score
    if "is_decoy" not in by:
        best_target = group_min(groups, size, np.where(is_decoy, np.nan, badness))
        if (is_tie := is_decoy & (badness == best_target[groups])).any():
            table["is_tie"] = is_tie
    if rows.ledger and SOURCE_ROW in table:
        # A further row of the same peptide is the same match, where one of another peptide lost to it.
        matches = group_codes(table, (*by, "is_decoy") if "is_decoy" in by else (*by, "is_decoy", "peptide"))[0]
        _record_merger(rows, matches, np.flatnonzero(~loses), loses, reason)
    rows.drop(loses & table["id"].notna().to_numpy(), reason)


def keep_one_row_of_each_precursor(rows: Rows, reason: str) -> None:
    """A precursor's rows in one run, such as its fragments, have one q-value. Rows that differ in it stand apart."""
    if "id" not in rows.table or not has_repeats(rows.table):
        return
    key: tuple[str, ...] = ("run", "id", "is_decoy")
    groups, size = group_codes(rows.table, key)
    if rows.has("q"):
        q = rows.table["q"].to_numpy(dtype=np.float64)
        differing = count_distinct(groups[q > group_min(groups, size, q)[groups]], size)
        if differing >= max(FEWEST_REPEATS, MOST_STRAY_REPEATS * count_distinct(groups, size)):
            key += "q", "score"
            rows.notes.append(say("notes.several_q", n=differing))
    keep_best(rows, key, reason)


def join_proteins(rows: Rows) -> None:
    """Where a match is repeated for each of its proteins, keep one row with all of them. It is a decoy if all are."""
    table = rows.table
    groups, size = group_codes(table, ("run", "id", "peptide", "charge", "score", "q"))
    repeated = np.flatnonzero((np.bincount(groups, minlength=size)[groups] > 1) & table["id"].notna().to_numpy())
    if not (len(repeated) and rows.has("proteins")):
        return
    proteins = table["proteins"].array
    repeated = repeated[np.lexsort((alphabetical_ranks(table["proteins"])[repeated], groups[repeated]))]
    starts = np.flatnonzero(np.diff(groups[repeated], prepend=-1))
    kept, known = repeated[starts], pa.array([*names(table["proteins"]), ""], pa.string())
    members = known.take(proteins.codes[repeated] % np.int64(len(known)))
    joined = pc.utf8_trim(pc.binary_join(pa.ListArray.from_arrays(np.append(starts, len(repeated)), members), ";"), ";")
    place = proteins.codes % np.int64(len(known))
    place[kept] = len(known) + np.arange(len(kept))
    table["proteins"] = to_text(pa.chunked_array([known, joined])).take(place)
    is_decoy = table["is_decoy"].to_numpy().copy()
    is_decoy[kept] = np.logical_and.reduceat(is_decoy[repeated], starts)
    table["is_decoy"] = is_decoy
    is_further = np.zeros(len(table), dtype=bool)
    is_further[np.delete(repeated, starts)] = True
    if rows.ledger:
        _record_merger(rows, groups, kept, is_further, _FURTHER_PROTEIN)
    rows.drop(is_further, _FURTHER_PROTEIN)


def unite(rows: Rows, unit: str) -> bool:
    """Peptide or protein lists in one file or several are a union, where each counts once. Returns if any recurred."""
    name = "peptide" if unit == "peptide" and rows.has("peptide") else "id"
    if not rows.has(name) or rows.table[name].isna().any():
        return False
    table = rows.table.assign(id=rows.table[name])
    groups, size = group_codes(table, ("id", "is_decoy"))
    if not (repeats := len(table) - count_distinct(groups, size)):
        return False
    texts = ["peptide", "proteins", "protein_group", "gene"]
    united = collapse(table, ["id"], keep=texts).rename(columns={"n_rows": "n_lists"})
    reason = f"{unit} that is in another list too"
    if rows.ledger:
        first = representatives(groups, size)
        united[SOURCE_ROW] = table[SOURCE_ROW].to_numpy()[first]
        _record_merger(rows, groups, first, ~np.isin(np.arange(len(table)), first), reason)
    rows.table = united
    rows.dropped[reason] += repeats
    rows.notes.append(say("notes.merged_lists", n=repeats, unit=unit))
    return True


def run_test(runs: Iterable[str]) -> Callable[[str], bool]:
    """Whether a cell names one of these runs, with or without its raw file's folder and ending."""
    known = set(map(without_ending, runs))
    return lambda cell: without_ending(without_folders(cell)) in known


def set_transfers_aside(rows: Rows, is_transfer: pd.Series, reason: str, options: ReadOptions) -> None:
    """Drop the matches that were carried over from another run. `fdrkit filter` writes those of the units it keeps."""
    if rows.ledger and is_transfer.any():
        transfers = rows.table[is_transfer]
        if "run" in transfers:
            transfers = transfers[~lookup(transfers["run"], run_test(options.exclude_runs), False)]
        rows.ledger.transfers.append((reason, transfers))
    rows.drop(is_transfer, reason)


def _record_merger(rows: Rows, groups: Ints, kept: Ints, dropped: Mask, reason: str) -> None:
    """Tell the ledger which of the `kept` rows stands for each `dropped` row of its group."""
    assert rows.ledger
    numbers, kept_of = rows.table[SOURCE_ROW].to_numpy(), np.full(groups.max() + 1, -1)
    kept_of[groups[kept]] = numbers[kept]
    rows.ledger.merge(numbers[dropped], kept_of[groups[dropped]], reason)
