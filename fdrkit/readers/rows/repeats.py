"""Rows that repeat a spectrum, a precursor, a peptide or a protein."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fdrkit.core.codes import Ints, Mask, count_distinct, group_codes, group_min, names, representatives
from fdrkit.core.collapse import alphabetical_ranks, collapse
from fdrkit.files.cells import to_text
from fdrkit.files.ledger import SOURCE_ROW
from fdrkit.files.loader import Rows
from fdrkit.qvalues import compete


def keep_best(rows: Rows, by: tuple[str, ...], reason: str) -> None:
    """Keep the best row for each value of `by`: by score, or by q where there is no score."""
    table = rows.table
    groups, size = group_codes(table, by)
    if "id" not in table or count_distinct(groups, size) == len(table):
        return
    merit = table["score"] if rows.has("score") else -table["q"] if rows.has("q") else np.zeros(len(table))
    # Equal rows are told apart by their content, so that their order in the file cannot matter.
    tiebreaks = [table[name].to_numpy() for name in ("q", "pep") if rows.has(name)]
    tiebreaks += [alphabetical_ranks(table[name]) for name in ("peptide", "proteins") if rows.has(name)]
    loses = np.ones(len(table), dtype=bool)
    loses[compete(groups, merit, table["is_decoy"], *tiebreaks)] = False
    is_decoy, badness = table["is_decoy"].to_numpy(), -np.asarray(merit, dtype=np.float64)
    if "is_decoy" not in by:
        best_target = group_min(groups, size, np.where(is_decoy, np.nan, badness))
        if (is_tie := is_decoy & (badness == best_target[groups])).any():
            table["is_tie"] = is_tie
    if rows.ledger and SOURCE_ROW in table:
        # A further row of the same peptide is the same match, where one of another peptide lost to it.
        matches = group_codes(table, (*by, "is_decoy", *["peptide"] * ("is_decoy" not in by)))[0]
        _record_merger(rows, matches, np.flatnonzero(~loses), loses)
    rows.drop(loses & table["id"].notna().to_numpy(), reason)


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
        _record_merger(rows, groups, kept, is_further)
    rows.drop(is_further, "further protein of a match")


def unite(rows: Rows, unit: str) -> bool:
    """Peptide or protein lists given together are a union, in which each counts once. Returns whether any recurred."""
    name = "peptide" if unit == "peptide" and rows.has("peptide") else "id"
    if not rows.has(name) or rows.table[name].isna().any():
        return False
    table = rows.table.assign(id=rows.table[name])
    united = collapse(table, ["id"], keep=["peptide", "proteins"]).rename(columns={"n_rows": "n_lists"})
    if not (repeats := len(rows.table) - len(united)):
        return False
    if rows.ledger:
        groups, size = group_codes(table, ("id", "is_decoy"))
        first = representatives(groups, size)
        united[SOURCE_ROW] = table[SOURCE_ROW].to_numpy()[first]
        _record_merger(rows, groups, first, np.ones(len(table), dtype=bool))
    rows.table = united
    rows.dropped[f"{unit} that is in another list too"] += repeats
    rows.notes.append(
        f"The {unit} lists were merged, so that each {unit} counts once with its best q-value. Right ones recur and "
        "wrong ones rarely do, so the union holds more errors than any one list."
    )
    return True


def _record_merger(rows: Rows, groups: Ints, kept: Ints, dropped: Mask) -> None:
    """Tell the ledger which of the `kept` rows stands for each `dropped` row of its group."""
    assert rows.ledger
    numbers, kept_of = rows.table[SOURCE_ROW].to_numpy(), np.full(groups.max() + 1, -1)
    kept_of[groups[kept]] = numbers[kept]
    rows.ledger.merge(numbers[dropped], kept_of[groups[dropped]])
