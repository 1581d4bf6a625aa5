"""The units that some rows of a list fall into: PSMs, precursors or peptides. Protein groups build on these."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from fdrkit.core.codes import Floats, Ints, codes, dense_codes, group_min, member_of_each
from fdrkit.core.units import unit_names
from fdrkit.rollup.matches import Matches, best_of, incidence


@dataclass(frozen=True, eq=False)
class Units:
    """Matches, sorted into units. A target and a decoy of one name are two units."""

    matches: Matches
    of_match: Ints
    """The unit of each match."""
    table: pd.DataFrame
    """One row a unit: `label`, `is_decoy`, `n_matches`, and the `best_q` and `score` of its best row."""

    def __len__(self) -> int:
        return len(self.table)

    def least(self, values: np.ndarray) -> Floats:
        """Each unit's smallest value, given one for every row of the list."""
        return group_min(self.of_match, len(self), self.matches.least(values))

    def total(self, values: np.ndarray) -> Floats:
        """Each unit's sum, given a value for every row of the list."""
        return np.bincount(self.of_match, self.matches.total(values), len(self)).astype(np.float64)

    def in_runs(self) -> sparse.csr_array:
        """Which runs each unit was seen in, as a matrix of units by runs."""
        n_matches = len(self.matches)
        return incidence(self.of_match, np.arange(n_matches), len(self), n_matches) @ self.matches.in_runs()


def units_of(matches: Matches, unit: str) -> Units:
    """These matches as PSMs, precursors or peptides. Those that name none are left out."""
    names = unit_names(matches.ids, unit, matches.rows)
    if names is None:
        return each_match(matches)
    is_named = codes(names) >= 0
    return gathered(matches.where(is_named), codes(names)[is_named], names.array[is_named])


def each_match(matches: Matches) -> Units:
    """Every match as a unit of its own."""
    ids, rows = matches.ids, matches.rows
    columns = {"label": ids["id"].array.take(rows), "is_decoy": ids.is_decoy[rows], "n_matches": matches.n_rows}
    table = pd.DataFrame({**columns, "best_q": matches.best_q, "score": matches.score}, copy=False)
    return Units(matches, np.arange(len(rows)), table)


def gathered(matches: Matches, key: Ints, labels: pd.Categorical) -> Units:
    """One unit for each non-negative `key` and label. `labels` names each match's unit."""
    is_decoy = matches.ids.is_decoy[matches.rows]
    of_match, size = dense_codes(2 * key.astype(np.int64) + is_decoy)
    example = member_of_each(of_match, size)
    best_q, score = best_of(of_match, size, matches.best_q, matches.score)
    n_matches = np.bincount(of_match, matches.n_rows, size).astype(np.int64)
    columns = {"label": labels.take(example), "is_decoy": is_decoy[example], "n_matches": n_matches}
    return Units(matches, of_match, pd.DataFrame({**columns, "best_q": best_q, "score": score}, copy=False))


def ranks(table: pd.DataFrame, first: Floats | None = None) -> Floats:
    """Each unit's rank from 0, by its best row, or by rising `first` before that. Equal units share a rank."""
    keys = [-np.nan_to_num(table["score"].to_numpy(), nan=-np.inf), table["best_q"].fillna(np.inf).to_numpy()]
    if first is not None:
        keys.append(first)
    order = np.lexsort(keys)
    differs = np.logical_or.reduce([key[order][1:] != key[order][:-1] for key in keys])
    result = np.zeros(len(table))
    result[order[1:]] = np.cumsum(differs)
    return result
