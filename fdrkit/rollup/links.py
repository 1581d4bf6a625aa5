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


@dataclass(frozen=True)
class Links:
    rows: Ints
    groups_of_rows: sparse.csr_array
    """Those `rows` of one list, by the rows of a protein list."""

    def groups_with_rows(self) -> Mask:
        return self.groups_of_rows.T @ np.ones(len(self.rows), dtype=bool)

    def in_groups(self, chosen: Mask) -> Mask:
        return self.groups_of_rows @ chosen


def links(ids: IdList, rows: Ints, groups: IdList) -> Links | None:
    """A row is in the group that the tool gave it to, or else in any that it matches. None if the two do not link."""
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
    found = Links(rows, (named[0] @ sum(named[2:], named[1]).T).tocsr())
    is_linked = found.in_groups(~groups.is_decoy)[~ids.is_decoy[rows]]
    return found if not len(is_linked) or is_linked.mean() >= _FEWEST_LINKED else None
