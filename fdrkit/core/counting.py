"""Small numeric tools that the diagnostics share."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from fdrkit.core.codes import Floats, Ints
from fdrkit.core.lists import IdList
from fdrkit.core.scored_rows import Sorted

Z_95 = float(special.ndtri(0.975))


def ratio(numerator: Any, denominator: Any) -> Floats:
    """A quotient that is missing where the denominator is 0."""
    top, bottom = np.broadcast_arrays(np.asarray(numerator, dtype=float), np.asarray(denominator, dtype=float))
    return np.divide(top, bottom, out=np.full(top.shape, np.nan), where=bottom != 0)


def decoy_fdr(ids: IdList, decoys: Any, targets: Any) -> Floats:
    """D / T, scaled by the decoys for each false target. Missing, and never 0, where decoys cannot count the errors."""
    return ratio(decoys, np.asarray(targets) * ids.decoy_scale)


def tidy(value: Any) -> Floats:
    """A computed threshold as the decimal that was meant: 0.01 + 0.002 must accept a q-value of 0.012."""
    return np.array([float(f"{item:.14g}") for item in np.atleast_1d(value)])


def in_bins(values: Floats, edges: Floats, right_closed: bool = True) -> tuple[Ints, Floats]:
    """The count and the sum of sorted `values` in each bin. Both outer edges are included."""
    stops = np.searchsorted(values, edges, "right" if right_closed else "left")
    stops[0], stops[-1] = np.searchsorted(values, edges[0], "left"), np.searchsorted(values, edges[-1], "right")
    counts = np.diff(stops)
    sums = np.zeros(len(counts))
    if counts.any():
        sums[counts > 0] = np.add.reduceat(values[: stops[-1]], stops[:-1][counts > 0])
    return counts, sums


def bin_labels(edges: Sequence[float] | Floats, right_closed: bool = True) -> list[str]:
    labels = [
        f"{'(' if right_closed else '['}{low:.4g},{high:.4g}{']' if right_closed else ')'}"
        for low, high in pairwise(edges)
    ]
    labels[0] = f"[{labels[0][1:]}"
    labels[-1] = f"{labels[-1][:-1]}]"
    return labels


def histogram(values: Sorted, edges: Floats) -> pd.DataFrame:
    """Targets and decoys in each bin, so that figures never see single rows."""
    n_target, n_decoy = (in_bins(part, edges)[0] for part in values)
    return pd.DataFrame({"lo": edges[:-1], "hi": edges[1:], "n_target": n_target, "n_decoy": n_decoy})


def wilson_interval(successes: Any, n: Any) -> tuple[Floats, Floats]:
    share = ratio(successes, n)
    pull = ratio(Z_95**2, n)
    centre = (share + pull / 2) / (1 + pull)
    half_width = np.sqrt(share * (1 - share) * pull + pull**2 / 4) / (1 + pull)
    return np.maximum(centre - half_width, 0), np.minimum(centre + half_width, 1)


def exact_interval(successes: Any, n: Any) -> tuple[Floats, Floats]:
    """The Clopper-Pearson 95% interval of a share."""
    hits, total = np.asarray(successes, dtype=float), np.asarray(n, dtype=float)
    low = np.where(hits > 0, special.betaincinv(np.maximum(hits, 1e-9), total - hits + 1, 0.025), 0.0)
    high = np.where(hits < total, special.betaincinv(hits + 1, np.maximum(total - hits, 1e-9), 0.975), 1.0)
    return np.where(total > 0, low, np.nan), np.where(total > 0, high, np.nan)


def binomial_test(successes: int, n: int, share: float) -> float:
    """The exact two-sided p-value: the probability of all counts that are no likelier than the one seen.

    Every audit needs this, and loading `scipy.stats` for its `binomtest` would add half a second to each.
    """
    counts = np.arange(n + 1)
    log_pmf = counts * np.log(share) + (n - counts) * np.log1p(-share) - special.betaln(counts + 1, n - counts + 1)
    pmf = np.exp(log_pmf - log_pmf.max())
    return min(1.0, float(pmf[log_pmf <= log_pmf[successes] + 1e-7].sum() / pmf.sum()))


def poisson_at_least(count: float, mean: float) -> float:
    return float(special.gammainc(count, mean)) if count > 0 else 1.0
