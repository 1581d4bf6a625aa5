"""Counting when rows are not independent.

One analyte is fragmented many times, in many runs, and gets the same wrong peptide each time. So the rows of one
peptide are a cluster, and a count of rows is only as certain as its count of clusters.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import fft, special

from fdrkit.core.codes import Floats, Ints, Mask, codes
from fdrkit.core.counting import poisson_at_least
from fdrkit.core.lists import IdList

_LEVELS = np.array([0.025, 0.975])
_LONGEST_TRANSFORM = 2**17
LOOSER = 5
"""Cluster sizes are also taken at this multiple of the threshold, where there are more to learn from."""


def clusters_of(ids: IdList, rows: Ints) -> Ints:
    """Number these rows' clusters from 0: the peptide, else the precursor. A spectrum or a protein stands alone."""
    column = "peptide" if "peptide" in ids.table else None if ids.unit == "psm" else "id"
    if column is None or ids.unit == "protein":
        return np.arange(len(rows))
    named = codes(ids[column])[rows].astype(np.int64)
    return pd.factorize(np.where(named < 0, -1 - np.arange(len(rows)), 2 * named + ids.is_decoy[rows]))[0]


def accepted_decoys(ids: IdList, alpha: float) -> tuple[int, int]:
    """The decoys that a threshold accepts: their rows, and their clusters."""
    rows = np.flatnonzero(ids.is_decoy & (ids.values("q") <= alpha))
    return len(rows), len(np.unique(clusters_of(ids, rows)))


def false_targets(ids: IdList, alphas: Sequence[float]) -> Floats:
    """For each threshold, a 95% range of the number of false targets.

    It assumes sound decoys, and is missing where they cannot count the errors.
    """
    if not ids.counts_errors:
        return np.full((len(alphas), 2), np.nan)
    rows = np.flatnonzero(ids.is_decoy)
    clusters, q = clusters_of(ids, rows), ids.values("q")[rows]
    return np.array([range_at(alpha, clusters, q, ids.decoy_scale) for alpha in alphas])


def range_at(alpha: float, clusters: Ints, q: Floats, scale: float) -> tuple[float, float]:
    """The `clustered_range` at a threshold, from the cluster and the q-value of each row that is known to be false."""
    sizes, looser = (np.bincount(clusters[q <= limit]) for limit in (alpha, LOOSER * alpha))
    return clustered_range(sizes[sizes > 0], looser[looser > 0], scale)


def false_target_range(decoys: Any, decoys_per_target: float) -> tuple[Floats, Floats]:
    """The 2.5% and 97.5% quantiles of the number of false targets that come with D independent decoys.

    With k decoys for each target, a wrong match is a decoy with probability k / (k + 1), so the false targets met
    before decoy D + 1 are negative binomial.
    """
    size, share = np.asarray(decoys) + 1.0, decoys_per_target / (decoys_per_target + 1)
    low, high = (np.maximum(np.ceil(special.nbdtrik(level, size, share) - 1e-9), 0) + 0.0 for level in _LEVELS)
    return low, high


def clustered_range(sizes: Ints, looser_sizes: Ints, scale: float) -> tuple[float, float]:
    """The same for clusters: their number is negative binomial, and each is as large as some decoy cluster.

    The sizes at the threshold and at the looser one weigh the same. The sum's distribution comes exactly from its
    generating function, or for long lists from a gamma distribution with its first three moments.
    """
    if looser_sizes.max(initial=1) == 1:
        low, high = false_target_range(len(sizes), scale)
        return float(low), float(high)
    pools = [np.bincount(one, minlength=looser_sizes.max() + 1) / len(one) for one in (sizes, looser_sizes) if len(one)]
    pmf, shape, odds = np.mean(pools, axis=0), len(sizes) + 1, 1 / scale
    m1, m2, m3 = (odds * pmf @ np.arange(len(pmf), dtype=float) ** power for power in (1, 2, 3))
    mean, variance, third = shape * m1, shape * (m2 + m1**2), shape * (m3 + 3 * m1 * m2 + 2 * m1**3)
    length = int(mean + 20 * np.sqrt(variance)) + 4 * len(pmf)
    if length > _LONGEST_TRANSFORM:
        width = third / (2 * variance)
        ends = mean - variance / width + width * special.gammaincinv(variance / width**2, _LEVELS)
    else:
        length = fft.next_fast_len(length, real=True)
        ends = np.searchsorted(
            np.cumsum(fft.irfft((1 + odds * (1 - fft.rfft(pmf, length))) ** -shape, length)), _LEVELS
        )
    # One huge cluster can put the plain estimate outside that range, and it must not look ruled out.
    estimate = sizes.sum() / scale
    return float(min(max(np.floor(ends[0]), 0), np.floor(estimate))), float(np.ceil(max(ends[1], estimate)))


@dataclass(frozen=True)
class Excess:
    """Decoys against the number that was expected, with tests that count clusters."""

    decoys: float
    expected: float
    dispersion: float
    """How many times the variance of the count exceeds that of independent rows."""
    usual_ratio: float
    """The ratio again, had these decoys' clusters been of the list's usual size. A few huge ones cannot sway it."""
    usual_count: float
    """So many independent decoys would make `usual_ratio` as certain."""

    @property
    def ratio(self) -> float:
        return self.decoys / self.expected if self.expected else np.nan

    @property
    def p_value(self) -> float:
        """The chance of as many decoys, by the surer of the two ratios."""
        by_rows = poisson_at_least(self.decoys / self.dispersion, self.expected / self.dispersion)
        if not self.usual_ratio > 0:
            return by_rows
        return min(by_rows, poisson_at_least(self.usual_count, self.usual_count / self.usual_ratio))

    def chance_of_so_few(self, factor: float = 1) -> float:
        """The chance of as few decoys, if `factor` times the expected number were right."""
        dispersion = self.least_dispersion
        return 1 - poisson_at_least(self.decoys / dispersion + 1, factor * self.expected / dispersion)

    def could_show_twofold(self, evidence: float) -> bool:
        expected = self.expected / self.least_dispersion
        return poisson_at_least(2 * expected, expected) < evidence

    @property
    def least_dispersion(self) -> float:
        """The lesser of the dispersions behind `ratio` and `usual_ratio`."""
        return min(self.dispersion, max(self.decoys / self.usual_count, 1)) if self.usual_count else self.dispersion


def excess_of(ids: IdList, counted: Mask, expected: float) -> Excess:
    """The decoys among the `counted` rows, against their `expected` number."""
    rows = np.flatnonzero(ids.is_decoy)
    clusters = clusters_of(ids, rows)
    whole = np.bincount(clusters)
    part = np.bincount(clusters, ids.decoy_weights(rows) * counted[rows])
    if not (decoys := float(part.sum())):
        return Excess(0, expected, float(whole @ whole / whole.sum()), np.nan, 0)
    shares = part / whole
    uncertainty = (shares @ shares) / shares.sum() ** 2 + np.sum((whole - whole.mean()) ** 2) / whole.sum() ** 2
    usual_ratio = shares.sum() * whole.mean() / expected if expected else np.nan
    return Excess(decoys, expected, max(float(part @ part) / decoys, 1), float(usual_ratio), float(1 / uncertainty))
