"""The decoy share at the bottom of the ranking, and how much of a shortage true matches can explain."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from fdrkit.core.clusters import clusters_of
from fdrkit.core.lists import IdList
from fdrkit.core.ranking import worst_rows
from fdrkit.diagnostics.checks.finding import EVIDENCE

SHARE_GAP = 0.05
"""A decoy share this far from a half matters. Ordinary real searches gave 0.44 to 0.54, and two-pass ones 0.38."""
# The allowance for true matches at the bottom was fitted to sound simulated searches: its factor, how much more the
# doubled window needs, and the share of it, with a cap, that an alert does not rely on.
_OVERLAP_FACTOR, _WIDE_OVERLAP = 0.1, 1.5
_DOUBTED_OVERLAP, _MOST_DOUBTED_OVERLAP = 0.4, 0.015


@dataclass(frozen=True)
class Window:
    """The `n` worst-ranked rows. They are tested as distinct peptides, and restated for one decoy for each target."""

    n: int
    share: float
    distinct: float
    distinct_share: float
    gap: float
    """`distinct_share` less a half."""
    overlap: float
    """How much of a shortage the true matches among them can explain."""

    @property
    def unexplained(self) -> float:
        return self.gap if self.gap > 0 else max(-self.gap - self.overlap, 0)

    @property
    def is_off(self) -> bool:
        """Whether the gap is clear, and large enough to matter. Overlap is an estimate, so its last part is kept."""
        if self.gap >= 0:
            return self.unexplained >= SHARE_GAP and self.chance() < EVIDENCE / 2
        doubted = min(_DOUBTED_OVERLAP * self.overlap, _MOST_DOUBTED_OVERLAP)
        return self.unexplained + doubted >= SHARE_GAP and self.chance() < EVIDENCE

    def chance(self, beyond: float = 0) -> float:
        """The chance of such a gap on this side, if overlap and a further `beyond` were all that there is to it."""
        return float(special.ndtr(-2 * (self.unexplained - beyond) * np.sqrt(self.distinct)))


def _window(ids: IdList, n: int, overlap: float) -> Window:
    rows, weights = worst_rows(ids, n)
    clusters, decoyness = clusters_of(ids, rows), ids.decoy_weights(rows)
    totals = np.bincount(clusters, weights)
    counts = np.minimum(totals, 1)
    share = float(counts @ (np.bincount(clusters, weights * decoyness) / totals) / counts.sum())
    k = ids.decoys_per_target
    restated = share / k / (share / k + 1 - share)
    # With unequal chances a row says less: this many rows would be as certain at a half.
    distinct = float(counts.sum()) * 4 * k / (k + 1) ** 2
    return Window(n, float(weights @ decoyness) / n, distinct, share, restated - 0.5, overlap)


def _overlap(ids: IdList) -> float:
    """How far true matches alone pull the decoy share below a half at the bottom of a weakly separated search.

    It grows with the true matches that rank below the best eighth of the decoys, over the number of decoys, and with
    the share of true matches below the best fortieth. The factor is what sound simulated searches gave.
    """
    k, ranked = ids.decoys_per_target, ids.sorted_q
    targets, decoys = ranked.at_most(np.quantile(ranked.decoys, [1 / 40, 1 / 8]))
    true = ids.n_target - ids.n_decoy / k
    below_strict, below_loose = np.maximum(true - (targets - decoys / k), 0)
    return float(min(_OVERLAP_FACTOR * below_loose / (ids.n_decoy / k) * below_strict / true, 0.25)) if true > 0 else 0


def windows(ids: IdList, n: int) -> Iterator[Window]:
    """The `n` worst rows, and then twice as many, which give more power but reach true matches sooner."""
    overlap = _overlap(ids)
    yield _window(ids, n, overlap)
    if 2 * n <= ids.sorted_q.size:
        yield _window(ids, 2 * n, _WIDE_OVERLAP * overlap)
