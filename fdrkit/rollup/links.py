"""Which rows belong to which groups of a tool's own protein table, by the tool's own keys."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fdrkit.core.codes import Ints, Mask, codes, names
from fdrkit.core.lists import IdList
from fdrkit.core.units import protein_column
from fdrkit.rollup.accession_index import index_accessions
from fdrkit.rollup.matches import incidence

# Where fewer of the accepted rows name a group of the table, the two files spell their accessions differently.
_FEWEST_LINKED = 0.5
# The tool's own keys are spelt alike, so that a table which is cut short still links.
_FEWEST_BY_OWN_KEYS = 0.01


@dataclass(frozen=True)
class Links:
    rows: Ints
    groups_of_rows: sparse.csr_array
    """Those `rows` of one list, by the rows of a protein list."""

    def groups_with_rows(self, chosen: Mask | None = None) -> Mask:
        return self.groups_of_rows.T @ (np.ones(len(self.rows), dtype=bool) if chosen is None else chosen)

    def in_groups(self, chosen: Mask) -> Mask:
        return self.groups_of_rows @ chosen


def links(ids: IdList, rows: Ints, groups: IdList) -> Links | None:
    """A row is in the group that the tool gave it to, or else in any that it matches. None if the two do not link."""
    if not (found := _by_names(ids, rows, groups)):
        return None
    is_linked = found.in_groups(~groups.is_decoy)[~ids.is_decoy[rows]]
    fewest = _FEWEST_BY_OWN_KEYS if _has_own_keys(ids, groups) else _FEWEST_LINKED
    return found if not len(is_linked) or is_linked.mean() >= fewest else None


def by_own_keys(ids: IdList, rows: Ints, groups: IdList) -> Links | None:
    """The same however few rows link, but only where the tool has written each row's group."""
    return _by_names(ids, rows, groups) if _has_own_keys(ids, groups) else None


def _has_own_keys(ids: IdList, groups: IdList) -> bool:
    return "protein_group" in ids.table or ("group_ids" in ids.table and "group_ids" in groups.table)


def _by_names(ids: IdList, rows: Ints, groups: IdList) -> Links | None:
    if "protein_group" not in ids.table and "group_ids" in ids.table and "group_ids" in groups.table:
        own, theirs = "group_ids", ["group_ids"]
    else:
        own = "protein_group" if "protein_group" in ids.table else protein_column(ids)
        theirs = [name for name in ("id", "proteins") if name in groups.table]
    if not own:
        return None
    columns = [ids[own], *(groups[name] for name in theirs)]
    in_cells, start, named = index_accessions(*columns).in_cells, 0, []
    for column, places in zip(columns, [rows, *[np.arange(len(groups))] * len(theirs)], strict=True):
        cell = codes(column)[places].astype(np.int64)
        has_cell = np.flatnonzero(cell >= 0)
        named.append(incidence(has_cell, cell[has_cell] + start, len(places), in_cells.shape[0]) @ in_cells)
        start += len(names(column))
    return Links(rows, (named[0] @ sum(named[2:], named[1]).T).tocsr())
