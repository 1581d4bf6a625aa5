"""Whether posterior error probabilities mean what they say."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fdrkit.core.codes import Floats, blocks
from fdrkit.core.counting import bin_labels, decoy_fdr, histogram, in_bins, ratio, tidy
from fdrkit.core.lists import IdList
from fdrkit.parameters import DEFAULTS

TDC_LIMIT = 0.5
_DISTRIBUTION_BINS = 40


def pep_reliability_bins(ids: IdList, pep_binwidth: float = DEFAULTS.pep_binwidth) -> pd.DataFrame:
    """Mean PEP and decoy share of all rows in right-closed bins. A perfect PEP of x gives a share of x / (1 + x)."""
    edges = _edges(1, pep_binwidth)
    (targets, target_sum), (decoys, decoy_sum) = (in_bins(part, edges) for part in ids.sorted_pep)
    n = targets + decoys
    scaled = decoys / ids.decoy_scale
    rate = ratio(scaled, targets + scaled) if _has_decoy_peps(ids) else np.nan
    columns = {"bin": bin_labels(edges), "pep_mean": ratio(target_sum + decoy_sum, n), "decoy_rate": rate, "n": n}
    return pd.DataFrame(columns)[n > 0].reset_index(drop=True)


def pep_reliability_tdc(
    ids: IdList, pep_binwidth: float = DEFAULTS.pep_binwidth, pep_add_decoy: float = DEFAULTS.pep_add_decoy
) -> pd.DataFrame:
    """In left-closed bins up to 0.5: the targets' mean PEP, and their error rate min(1, (D + add) / max(T, 1))."""
    edges = _edges(TDC_LIMIT, pep_binwidth)
    (targets, target_sum), (decoys, decoy_sum) = (in_bins(part, edges, right_closed=False) for part in ids.sorted_pep)
    error_rate = decoy_fdr(ids, decoys + pep_add_decoy, np.maximum(targets, 1)) if _has_decoy_peps(ids) else np.nan
    table = pd.DataFrame(
        {
            "bin": bin_labels(edges, right_closed=False),
            "n_target": targets,
            "n_decoy": decoys,
            "pep_mean_targets": ratio(target_sum, targets),
            "pep_mean_all": ratio(target_sum + decoy_sum, targets + decoys),
            "err_hat_target": np.minimum(error_rate, 1),
            "pep_bin_mid": tidy((edges[:-1] + edges[1:]) / 2),
        }
    )
    return table[targets + decoys > 0].reset_index(drop=True)


def pep_IPE(
    ids: IdList,
    pep_binwidth: float = DEFAULTS.pep_binwidth,
    pep_n_min: int = DEFAULTS.pep_n_min,
    pep_max: float = DEFAULTS.pep_max,
    pep_add_decoy: float = DEFAULTS.pep_add_decoy,
) -> pd.DataFrame:
    """The size-weighted mean gap between stated and observed error, over bins that are full and confident enough.

    `IPE` uses `pep_reliability_bins` and is biased; `IPE_tdc` uses `pep_reliability_tdc` and counts targets. Returns
    one row. A figure is missing if no bin counts.
    """

    def mean_gap(stated: pd.Series, observed: pd.Series, n: pd.Series) -> float:
        used = (n >= pep_n_min) & (stated <= pep_max) & observed.notna()
        return float(ratio(((stated - observed).abs() * n)[used].sum(), n[used].sum()))

    bins, tdc = pep_reliability_bins(ids, pep_binwidth), pep_reliability_tdc(ids, pep_binwidth, pep_add_decoy)
    return pd.DataFrame(
        {
            "IPE": [mean_gap(bins["pep_mean"], bins["decoy_rate"], bins["n"])],
            "IPE_tdc": [mean_gap(tdc["pep_mean_targets"], tdc["err_hat_target"], tdc["n_target"])],
        }
    )


def pep_decoy_sanity(ids: IdList, pep_thresholds: Sequence[float] = DEFAULTS.pep_thresholds) -> pd.DataFrame:
    """How many targets and decoys have a confident PEP."""
    targets, decoys = ids.sorted_pep.at_most(pep_thresholds)
    n_target, n_decoy = map(len, ids.sorted_pep)
    counts = {"n_decoy": n_decoy, "n_target": n_target, "decoy_le": decoys, "target_le": targets}
    shares = {"frac_decoy_le": ratio(decoys, n_decoy), "frac_target_le": ratio(targets, n_target)}
    return pd.DataFrame({"threshold": pep_thresholds, **counts, **shares})


def sumpep(ids: IdList, alphas: Sequence[float] = DEFAULTS.alphas) -> pd.DataFrame:
    """The sum of the accepted targets' PEPs: how many the tool itself expects to be false. Needs no decoys."""
    limits, place = np.unique(alphas, return_inverse=True)
    by_band = np.zeros((2, len(limits) + 1))
    for block in blocks(len(ids)):
        pep = ids.values("pep")[block]
        rows = ~ids.is_decoy[block] & ~np.isnan(pep)
        band = np.searchsorted(limits, ids.values("q")[block][rows])
        by_band += [np.bincount(band, weights, len(limits) + 1) for weights in (None, pep[rows])]
    counts, total = np.cumsum(by_band, axis=1)[:, place]
    n = counts.astype(np.int64)
    columns = {"alpha": alphas, "n_targets": n, "sum_PEP": np.where(n > 0, total, np.nan), "mean_PEP": ratio(total, n)}
    return pd.DataFrame(columns)


def pep_distribution(ids: IdList) -> pd.DataFrame:
    """A histogram of targets and decoys by PEP, up to the largest."""
    largest = max((part[-1] for part in ids.sorted_pep if len(part)), default=1)
    return histogram(ids.sorted_pep, np.linspace(0, largest or 1, _DISTRIBUTION_BINS + 1))


def _has_decoy_peps(ids: IdList) -> bool:
    return len(ids.sorted_pep.decoys) > 0


def _edges(limit: float, width: float) -> Floats:
    return np.unique(np.minimum(tidy(np.arange(np.ceil(limit / width) + 1) * width), limit))
