"""Whether a wrong match is as likely to be a decoy as a target, which every decoy estimate assumes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from fdrkit.core.counting import bin_labels, binomial_test, in_bins, ratio, wilson_interval
from fdrkit.core.lists import IdList
from fdrkit.parameters import DEFAULTS

_MOST_RANK_BINS = 40
_FEWEST_ROWS_IN_RANK_BIN = 25


def expected_share(ids: IdList) -> float:
    """The share of decoys among false PSMs."""
    return ids.decoys_per_target / (ids.decoys_per_target + 1)


def _tested(ids: IdList, n: Any) -> Any:
    """The rows that a decoy share is of. Without decoys there are none, so that it is missing and not 0."""
    return n if ids.n_decoy else np.zeros_like(n)


def equal_chance_bands(ids: IdList, qband_breaks: Sequence[float] = DEFAULTS.qband_breaks) -> pd.DataFrame:
    """Rows and decoys in right-closed bands of q, up to the ceiling. Empty bands are left out."""
    edges = np.array([*(edge for edge in qband_breaks if edge < ids.ceiling), ids.ceiling])
    edges = edges if len(edges) > 1 else np.repeat(edges, 2)
    (targets, target_sum), (decoys, decoy_sum) = (in_bins(part, edges) for part in ids.sorted_q)
    n = targets + decoys
    columns = {"qbin": bin_labels(edges), "n": n, "n_decoy": decoys, "decoy_frac": ratio(decoys, _tested(ids, n))}
    return pd.DataFrame({**columns, "q_mean": ratio(target_sum + decoy_sum, n)})[n > 0].reset_index(drop=True)


def equal_chance_pooled(
    ids: IdList,
    qband_breaks: Sequence[float] = DEFAULTS.qband_breaks,
    low_conf: tuple[float, float] = DEFAULTS.low_conf,
    min_N: int = DEFAULTS.min_N,
) -> pd.DataFrame:
    """The decoy share of the bands whose mean q lies in `low_conf`, with a Wilson interval and an exact test.

    Returns one row. `pi_D_hat` is the share, and `effect_abs` its distance from the expected one.
    """
    bands = equal_chance_bands(ids, qband_breaks)
    n, decoys = (int(bands[name][bands["q_mean"].between(*low_conf)].sum()) for name in ("n", "n_decoy"))
    tested = _tested(ids, n)
    share = float(ratio(decoys, tested))
    low, high = wilson_interval(decoys, tested)
    row = {
        "qmax_export": ids.ceiling,
        "low_lo": low_conf[0],
        "low_hi": low_conf[1],
        "N_test": n,
        "N_D_test": decoys,
        "pi_D_hat": share,
        "effect_abs": abs(share - expected_share(ids)),
        "ci95_lo": float(low),
        "ci95_hi": float(high),
        "p_value_binom": binomial_test(decoys, n, expected_share(ids)) if tested else np.nan,
        "pass_minN": n >= min_N,
    }
    return pd.DataFrame([row])


def equal_chance_ranked(ids: IdList) -> pd.DataFrame:
    """The decoy share along the list ranked by q, in bins of about equal size that never split a tie."""
    ranked = ids.sorted_q.merged()
    n_bins = int(np.clip(len(ranked) // _FEWEST_ROWS_IN_RANK_BIN, 1, _MOST_RANK_BINS))
    edges = np.unique(ranked[np.arange(1, n_bins + 1) * len(ranked) // n_bins - 1])
    # A tie that spills just past an edge would leave a sliver of a bin after it.
    sizes = np.diff(np.searchsorted(ranked, edges, "right"), prepend=0)
    edges = edges[np.append(sizes[:-1] >= len(ranked) / n_bins / 2, True)]
    targets, decoys = (np.diff(count, prepend=0) for count in ids.sorted_q.at_most(edges))
    n = targets + decoys
    low, high = wilson_interval(decoys, _tested(ids, n))
    columns = {"rank_lo": np.cumsum(n) - n + 1, "rank_hi": np.cumsum(n), "q_hi": edges, "n": n, "n_decoy": decoys}
    share = ratio(decoys, _tested(ids, n))
    return pd.DataFrame(
        {**columns, "decoy_frac": share, "ci95_lo": low, "ci95_hi": high, "expected": expected_share(ids)}
    )
