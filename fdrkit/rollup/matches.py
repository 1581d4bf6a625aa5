"""The rows that levels are built from. A precursor's rows in many runs are pooled, which saves most of the work."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from fdrkit.core.codes import (
    Floats,
    Ints,
    Mask,
    codes,
    counts_of,
    dense_codes,
    group_min,
    member_of_each,
    varies_within,
)
from fdrkit.core.lists import IdList

# Rows are pooled only if they agree in every column that can sort them into different units.
_TELLING_COLUMNS = ("peptide", "charge", "proteins", "protein_group", "leading_proteins", "gene")


@dataclass(frozen=True, eq=False)
class _Pools:
    """Rows of a list, each in a pool."""

    ids: IdList
    rows: Ints
    of_row: Ints
    size: int
    least: dict[str, Floats] = field(default_factory=dict)

    @cached_property
    def in_runs(self) -> sparse.csr_array:
        run, n_runs = codes(self.ids["run"])[self.rows], len(self.ids["run"].array.categories)
        named = slice(None) if run.min(initial=0) >= 0 else run >= 0
        return incidence(self.of_row[named], run[named], self.size, n_runs)


@dataclass(frozen=True, eq=False)
class Matches:
    """Rows of a list, or pools of rows that belong to the same units. Each array has one entry for each."""

    pools: _Pools
    places: Ints
    """Which of the `pools` these are."""
    rows: Ints
    """A row that stands for each."""
    n_rows: Ints
    best_q: Floats
    score: Floats

    def __len__(self) -> int:
        return len(self.places)

    @property
    def ids(self) -> IdList:
        return self.pools.ids

    def where(self, chosen: Mask) -> "Matches":
        if chosen.all():
            return self
        return replace(self, **{name: values[chosen] for name, values in vars(self).items() if name != "pools"})

    def least(self, values: np.ndarray) -> Floats:
        """The smallest value of each, given one for every row of the list."""
        pools = self.pools
        return group_min(pools.of_row, pools.size, values, pools.rows)[self.places]

    def least_of(self, column: str) -> Floats:
        """The same for a column of the list, which is worked out once for all the levels."""
        pools = self.pools
        if column not in pools.least:
            pools.least[column] = group_min(pools.of_row, pools.size, self.ids[column].to_numpy(), pools.rows)
        return pools.least[column][self.places]

    def total(self, values: np.ndarray) -> Floats:
        """The sum of each, given a value for every row of the list."""
        return np.bincount(self.pools.of_row, values[self.pools.rows], self.pools.size).astype(np.float64)[self.places]

    def in_runs(self) -> sparse.csr_array:
        """Which runs each was seen in, as a matrix with a column for each run."""
        return self.pools.in_runs[self.places]

    def list_rows(self) -> tuple[Ints, Ints]:
        """All the rows that these stand for, and for each its place here."""
        place = np.full(self.pools.size, -1, dtype=np.int32)
        place[self.places] = np.arange(len(self))
        place = place[self.pools.of_row]
        return self.pools.rows[place >= 0], place[place >= 0]


def single_rows(ids: IdList, rows: Ints) -> Matches:
    """These rows, each by itself."""
    places = np.arange(len(rows))
    pools = _Pools(ids, rows, places, len(rows))
    return Matches(pools, places, rows, np.ones(len(rows), int), ids.deciding_q[rows], ids.values("score")[rows])


def pooled_rows(ids: IdList, rows: Ints, distinctions: Iterable[Mask] = ()) -> Matches:
    """These rows, pooled by id and label. `distinctions` are masks over the list, and keep rows apart too."""
    of_row, size = dense_codes(2 * codes(ids["id"])[rows].astype(np.int64) + ids.is_decoy[rows])
    for column in (*(codes(ids[name]) for name in _TELLING_COLUMNS if name in ids.table), *distinctions):
        values = column[rows]
        if varies_within(of_row, size, values):
            of_row, size = dense_codes(of_row.astype(np.int64) * (int(values.max()) + 2) + values.astype(np.int64) + 1)
    if ids.sorted_score.size:
        best_q, score = best_of(of_row, size, ids.deciding_q[rows], ids.values("score")[rows])
    else:
        best_q, score = group_min(of_row, size, ids.deciding_q, rows), np.full(size, np.nan)
    examples, n_rows = rows[member_of_each(of_row, size)], counts_of(of_row, size)[:-1]
    return Matches(_Pools(ids, rows, of_row, size), np.arange(size), examples, n_rows, best_q, score)


def best_of(groups: Ints, size: int, q: Floats, score: Floats) -> tuple[Floats, Floats]:
    """The q-value and score of each group's best member, by q and then by score."""
    best_q = group_min(groups, size, q)
    leading = np.flatnonzero(q == best_q[groups])
    return best_q, -group_min(groups[leading], size, -score[leading])


def incidence(rows: Ints, columns: Ints, n_rows: int, n_columns: int) -> sparse.csr_array:
    """A sparse matrix that is true at these places, which may repeat."""
    index = np.int32 if max(n_rows, n_columns, len(rows)) < 2**31 else np.int64
    places = rows.astype(index, copy=False), columns.astype(index, copy=False)
    return sparse.csr_array((np.ones(len(rows), dtype=bool), places), shape=(n_rows, n_columns))
