"""Error rates of peptides and proteins where no decoys can count them. All rest on the tool's own figures."""

from dataclasses import dataclass

import numpy as np
from scipy import special
from scipy.optimize import brentq, isotonic_regression

from fdrkit.core.codes import Floats, Ints, group_min
from fdrkit.core.lists import IdList
from fdrkit.core.qvalues import monotone
from fdrkit.rollup.protein_groups import ProteinGroups
from fdrkit.rollup.units import Units, ranks

# A row's chance of being wrong is kept above 0, so that its logarithm exists.
_LEAST_PEP = 1e-9
# The scale c is sought between e to the minus and plus this, far past any that those chances can need.
_WIDEST_LOG_SCALE = 80


@dataclass(frozen=True)
class Estimate:
    """How many of a level's target units are wrong. Proteins have bounds only, and `wrong` is then missing."""

    wrong: float
    fewest: float
    most: float
    q: Floats
    """For each unit, the least error of a list that reaches down to its best row. For proteins, by the upper bound."""


def uses_peps(ids: IdList) -> bool:
    """Whether the PEPs give the rows' chances: in DIA, and where q was not the tool's and no decoys bear it out."""
    has_peps = len(peps := ids.sorted_pep.targets) > 0 and peps[0] < peps[-1]
    return bool(has_peps and (ids.scope == "run" or (ids.q_recomputed and not ids.counts_errors)))


def row_errors(ids: IdList, rows: Ints) -> Floats:
    """Each row's chance of being wrong, for the rows that are `rows`. Decoys and all others have 0.

    The errors down to each q are q times the rows so far, and the chance is the isotonic slope of that.
    """
    rows, chances = rows[~ids.is_decoy[rows]], np.zeros(len(ids))
    known = ids.values("pep")[rows] if uses_peps(ids) else np.full(len(rows), np.nan)
    if np.isnan(known).any():
        levels, place = np.unique(ids.deciding_q[rows], return_inverse=True)
        counts = np.bincount(place, _repeats(ids, rows))
        slopes = np.diff(levels * np.cumsum(counts), prepend=0) / counts
        known = np.where(np.isnan(known), isotonic_regression(slopes, weights=counts).x[place], known)
    chances[rows] = np.clip(known, _LEAST_PEP, 1)
    return chances


def estimate_units(units: Units, row_peps: Floats, most_false: float) -> Estimate:
    """A peptide or precursor of n rows is wrong with chance P = cw / (1 + cw), where w is its rows' least chance.

    c makes the sum of nP the expected number of wrong rows. At most `most_false` units are wrong.
    """
    is_target = ~units.table["is_decoy"].to_numpy()
    least, n, errors = (values[is_target] for values in _of_units(units, row_peps))
    chances = _scaled(least, n, errors.sum())
    q = np.full(len(units), np.nan)
    q[is_target] = _running_error(ranks(units.table[is_target], least), chances, np.ones(len(n)), most_false)
    wrong = min(chances.sum(), most_false)
    # From wrong units that repeat as often as right ones, to wrong ones that never repeat.
    fewest, most = errors.sum() / max(n.sum(), 1) * len(n), min(errors.sum(), len(n), most_false)
    return Estimate(wrong, min(fewest, wrong), max(most, wrong), q)


def estimate_groups(groups: ProteinGroups, row_peps: Floats, most_false: float) -> Estimate:
    """The same on the groups' unique peptides, with w / n for w.

    At least those groups are wrong whose peptides all are, and at most one for each wrong peptide.
    """
    peptides, is_target = groups.peptides, ~groups.table["is_decoy"].to_numpy()
    counted = (groups.owner >= 0) & ~peptides.table["is_decoy"].to_numpy()
    least, n, errors = (values[counted] for values in _of_units(peptides, row_peps))
    chances, owner = _scaled(least / n, n, errors.sum()), groups.owner[counted]
    all_wrong = np.exp(np.bincount(owner, np.log(chances), len(groups))[is_target]).sum()
    # A group enters the list with its best peptide, and every peptide down to there adds to the bound.
    rank = ranks(peptides.table[counted], least)
    entry = group_min(owner, len(groups), rank)[is_target]
    added = np.append(np.zeros(len(rank)), np.ones(len(entry)))
    running = _running_error(np.append(rank, entry), np.append(chances, np.zeros(len(entry))), added, most_false)
    q = np.full(len(groups), np.nan)
    q[is_target] = running[len(rank) :]
    most = min(chances.sum(), len(entry), most_false)
    return Estimate(np.nan, min(all_wrong, most), most, q)


def bounding_q(units: Units | ProteinGroups, row_peps: Floats, most_false: float) -> Floats:
    """For each target unit, the most error of a list down to its best row: every wrong row is another unit.

    This is for merged runs, whose wrong rows seldom repeat. In simulation the estimate's 1% list was 1.8% wrong there.
    """
    rising = np.sort(row_peps[units.matches.list_rows()[0]])
    least, is_target = units.least(row_peps), ~units.table["is_decoy"].to_numpy()
    limits, place, counts = np.unique(least[is_target], return_inverse=True, return_counts=True)
    wrong = np.cumsum(rising)[np.searchsorted(rising, limits, "right") - 1]
    q = np.full(len(units), np.nan)
    q[is_target] = monotone(np.minimum(wrong, most_false) / np.cumsum(counts))[place]
    return q


def most_false_by_q(q: Floats) -> float:
    """The most of these units that are wrong, if their q-values hold: the least t·N(q ≤ t) + N(q > t) over all t."""
    rising = np.sort(q[~np.isnan(q)])
    passing = np.arange(1, len(rising) + 1)
    return float(np.min(rising * passing + len(q) - passing, initial=len(q)))


def _repeats(ids: IdList, rows: Ints) -> Floats:
    """How many rows each stands for. A union's q-values were counted in the lists that it was merged from."""
    return ids.values("n_lists")[rows] if "n_lists" in ids.table else np.ones(len(rows))


def _of_units(units: Units, row_peps: Floats) -> tuple[Floats, Floats, Floats]:
    """Each unit's least chance, number of rows and expected number of wrong rows."""
    ids, least = units.matches.ids, units.least(row_peps)
    if "n_lists" not in ids.table:
        return least, units.table["n_matches"].to_numpy(dtype=np.float64), units.total(row_peps)
    return least, units.total(ids.values("n_lists")), units.total(row_peps * ids.values("n_lists"))


def _scaled(odds: Floats, n: Floats, errors: float) -> Floats:
    """The odds as chances, scaled alike until they account for all the errors."""
    if not len(odds):
        return odds
    logs, errors = np.log(odds), min(errors, n.sum() * (1 - _LEAST_PEP))

    def surplus(log_scale: float) -> float:
        return float(np.sum(n * special.expit(logs + log_scale))) - errors

    return special.expit(logs + brentq(surplus, -_WIDEST_LOG_SCALE, _WIDEST_LOG_SCALE))


def _running_error(rank: Floats, wrong: Floats, added: Floats, most_false: float) -> Floats:
    """The sum of `wrong` over that of `added` down to each rank, made monotone."""
    place = rank.astype(np.intp)
    wrong_so_far, size = (np.cumsum(np.bincount(place, values)) for values in (wrong, added))
    return monotone(np.minimum(wrong_so_far, most_false) / np.maximum(size, 1))[place]
