"""PEPs from decoys with no model of the scores, and how any PEP compares with the decoys."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import isotonic_regression

from fdrkit.core.codes import Floats, Mask
from fdrkit.core.counting import ratio
from fdrkit.parameters import ReadOptions

COMPARED_LEVELS = (0.01, 0.05, 0.1)
_DEFAULTS = ReadOptions()


def decoy_pep(score: ArrayLike, is_decoy: ArrayLike, decoys_per_target: float = _DEFAULTS.decoys_per_target) -> Floats:
    """A target's PEP at each score: f / (k (1 - f)), and at most 1.

    f is the share of decoys at that score, by isotonic regression, and k is `decoys_per_target`.

    A higher `score` is better. Returns one PEP a row. It is missing where the score is, and everywhere if there is no
    decoy.
    """
    scores, decoy = np.asarray(score, dtype=np.float64), np.asarray(is_decoy, dtype=bool)
    pep = np.full(len(scores), np.nan)
    known = ~np.isnan(scores)
    if decoy[known].any():
        _, place, counts = np.unique(scores[known], return_inverse=True, return_counts=True)
        share = isotonic_regression(np.bincount(place, decoy[known]) / counts, weights=counts, increasing=False).x
        pep[known] = np.minimum(share / np.maximum((1 - share) * decoys_per_target, 1e-300), 1)[place]
    return pep


def among_targets(pep: Floats, decoys_per_target: float) -> Floats:
    """Restate the chance that any hit is wrong as the chance that a target is, since the decoys are known to be."""
    return pep / (1 + decoys_per_target * (1 - pep))


def pep_comparison(
    peps: Mapping[str, Floats],
    is_decoy: Mask,
    decoys_per_target: float = _DEFAULTS.decoys_per_target,
    levels: Sequence[float] = COMPARED_LEVELS,
) -> pd.DataFrame:
    """For each kind of PEP and level: the longest list whose targets' mean PEP is within it, and its decoys.

    `mean_abs_gap` is the targets' mean distance from the PEP called `decoy`, if there is one. `peps`: each kind's PEP
    for every row, by its name. `levels` are the mean PEPs at which to cut the list.
    """
    rows = []
    for name, pep in peps.items():
        targets, decoys = (np.sort(pep[~np.isnan(pep) & label]) for label in (~is_decoy, is_decoy))
        if not len(targets):
            continue
        gaps = np.abs(pep - peps.get("decoy", np.nan))[~is_decoy]
        gap = float(ratio(np.nansum(gaps), np.count_nonzero(~np.isnan(gaps))))
        ends = np.flatnonzero(np.append(targets[1:] != targets[:-1], True)) + 1
        running_mean = np.cumsum(targets)[ends - 1] / ends
        for level in levels:
            n = int(np.append(0, ends)[np.count_nonzero(running_mean <= level)])
            n_decoy = int(np.searchsorted(decoys, targets[n - 1], "right")) if n else 0
            by_decoys = float(ratio(n_decoy, n * decoys_per_target)) if len(decoys) else np.nan
            rows.append((name, level, n, n_decoy, float(ratio(targets[:n].sum(), n)), by_decoys, gap))
    columns = ["source", "alpha", "T_alpha", "D_alpha", "mean_PEP", "FDR_hat", "mean_abs_gap"]
    return pd.DataFrame(rows, columns=columns)
