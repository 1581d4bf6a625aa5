"""How many decoys stand behind a threshold, and how far the estimate moves with them."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fdrkit.core.clusters import false_targets
from fdrkit.core.codes import Floats, group_codes, group_min, has_repeats
from fdrkit.core.counting import decoy_fdr, histogram, ratio, tidy
from fdrkit.core.lists import IdList
from fdrkit.parameters import DEFAULTS

_SCORE_BINS = 60

FEWEST_DECOYS_DRAWN = 5
"""Fewer accepted decoys than this make a plot of noise."""


def stability(
    ids: IdList,
    alphas: Sequence[float] = DEFAULTS.alphas,
    k_fixed: int = DEFAULTS.k_fixed,
    k_sqrt_mult: float = DEFAULTS.k_sqrt_mult,
) -> pd.DataFrame:
    """The accepted targets T and decoys D at each threshold, the estimated FDR D/T, and how uncertain that is.

    The estimate's coefficient of variation is 1/√D. The table also gives (D ± k)/T, the estimate with k decoys more or
    fewer, where k is 1, `k_fixed`, or `k_sqrt_mult` × √D.

    `fdp_lo` and `fdp_hi` are a 95% range for the realised false discovery proportion; see `clusters.false_targets`.
    `beyond_export` marks thresholds past the one at which the export was cut, where the counts are incomplete.
    """
    decoys: np.ndarray
    targets, decoys = ids.sorted_q.at_most(alphas)
    if ids.counts_half_decoys:
        ties = np.searchsorted(np.sort(ids.values("q")[ids["is_tie"] == 1]), alphas, "right")
        decoys = decoys - ties / 2 if ties.any() else decoys
    k_sqrt = np.ceil(k_sqrt_mult * np.sqrt(decoys))

    def shifted(k: float | Floats) -> Floats:
        return decoy_fdr(ids, np.maximum(decoys + k, 0), targets)

    low, high = (np.minimum(ratio(count, targets), 1) for count in false_targets(ids, alphas).T)
    return pd.DataFrame(
        {
            "alpha": np.asarray(alphas, dtype=float),
            "T_alpha": targets,
            "D_alpha": decoys,
            "FDR_hat": shifted(0),
            "CV_hat": ratio(1, np.sqrt(decoys)),
            "FDR_minus1": shifted(-1),
            "FDR_plus1": shifted(1),
            "FDR_minusK": shifted(-k_fixed),
            "FDR_plusK": shifted(k_fixed),
            "k2sqrtD": k_sqrt if ids.n_decoy else np.nan,
            "FDR_minus2sqrtD": shifted(-k_sqrt),
            "FDR_plus2sqrtD": shifted(k_sqrt),
            "fdp_lo": low,
            "fdp_hi": high,
            "beyond_export": np.asarray(alphas) > min(ids.cut_at or 1, ids.reach),
        }
    )


def local_tail(
    ids: IdList,
    alphas: Sequence[float] = DEFAULTS.alphas,
    win_rel: float = DEFAULTS.win_rel,
    truncation: str = DEFAULTS.truncation,
) -> pd.DataFrame:
    """Rows and decoys in the window (α, α + `win_rel` α].

    A window that passes the export's ceiling is cut there if `truncation` is `cap`, and is otherwise missing.
    """
    lower = np.asarray(alphas, dtype=float)
    upper = np.minimum(tidy(lower * (1 + win_rel)), 1)
    truncated = upper > ids.ceiling
    usable = (lower < ids.ceiling) if truncation == "cap" else ~truncated
    upper = np.minimum(upper, ids.ceiling)
    targets, decoys = np.where(usable, np.subtract(ids.sorted_q.at_most(upper), ids.sorted_q.at_most(lower)), np.nan)
    known_decoys = decoys if ids.n_decoy else np.nan
    return pd.DataFrame(
        {
            "alpha": lower,
            "delta": tidy(lower * win_rel),
            "n_win": targets + decoys,
            "D_alpha_win": known_decoys,
            "decoy_frac_win": ratio(known_decoys, targets + decoys),
            "upper_used": np.where(usable, upper, np.nan),
            "truncated": truncated,
        }
    )


def elasticity(ids: IdList, alphas: Sequence[float] = DEFAULTS.alphas, eps: float = DEFAULTS.eps) -> pd.DataFrame:
    """The Jaccard index of the distinct targets accepted at α and at (1 + `eps`) α.

    Returns one row a threshold: both counts and their `jaccard`. It is `truncated` if the export ends before the looser
    one.
    """
    q = ids.sorted_q.targets
    if has_repeats(ids.table):
        groups, size = group_codes(ids.table, ("run", "id", "is_decoy"))
        q = np.sort(group_min(groups[~ids.is_decoy], size, ids.values("q")[~ids.is_decoy]))
    looser = tidy(np.asarray(alphas) * (1 + eps))
    n1, n2 = np.searchsorted(q, alphas, "right"), np.searchsorted(q, looser, "right")
    jaccard = np.where(n1 > 0, ratio(n1, n2), np.nan)
    columns = {"alpha": alphas, "eps": eps, "n1": n1, "n2": n2, "jaccard": jaccard, "truncated": looser > ids.ceiling}
    return pd.DataFrame(columns)


def score_distribution(ids: IdList) -> pd.DataFrame:
    """A histogram of targets and decoys by score, or by q where there is no score.

    Returns one row a bin: its edges `lo` and `hi`, `n_target` and `n_decoy`. `variable` says which it is of.
    """
    by_score = ids.sorted_score.size > 0
    values = ids.sorted_score if by_score else ids.sorted_q
    filled = [part for part in values if len(part)]
    # The outer thousandth is left out, so that a few extreme scores cannot squeeze the rest into one bin.
    low = min(part[len(part) // 1000] for part in filled)
    high = max(part[-1 - len(part) // 1000] for part in filled)
    edges = np.linspace(low, high if high > low else low + max(abs(low), 1e-3) / 10, _SCORE_BINS + 1)
    return histogram(values, edges).assign(variable="score" if by_score else "q")


def has_enough_decoys(stability: pd.DataFrame) -> bool:
    """Whether the estimate at some threshold of this table rests on enough decoys to be worth drawing."""
    within = stability[~stability["beyond_export"].astype(bool)]
    return bool(((within["FDR_hat"] > 0) & (within["D_alpha"] >= FEWEST_DECOYS_DRAWN)).any())
