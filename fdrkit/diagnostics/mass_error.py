"""The share of false PSMs that precursor mass errors show. It needs no decoys.

True PSMs have tight errors, and wrong ones spread over the search's tolerance.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fdrkit.core.accessions import DECOY_MARK, members
from fdrkit.core.clusters import clusters_of
from fdrkit.core.codes import Floats, Ints, Mask, codes, names, renamed, rows_by_group, taken
from fdrkit.core.counting import Z_95
from fdrkit.core.lists import IdList, once_for_each_list
from fdrkit.core.units import protein_column, unit_names
from fdrkit.parameters import DEFAULTS

MIN_ROWS = 200
CORE_SIGMAS = 5
_NEIGHBOURS = 200
_LEAST_CONTRAST = 0.02
_BINS = 80


@dataclass(frozen=True)
class MassErrors:
    """The accepted targets' centred errors, and the estimate from them. `fdr` is missing if they cannot tell."""

    residuals: Floats
    is_suspect: Mask
    sigma_ppm: float
    window: tuple[float, float]
    fdr: float = np.nan
    standard_error: float = np.nan


def mass_error(ids: IdList, alpha: float = DEFAULTS.alpha) -> pd.DataFrame:
    """The share of false PSMs among the accepted targets, by their precursor masses.

    Returns one row: `fdr`, and a 95% interval with peptides as clusters. There is none without enough masses.
    """
    columns = ["n", "n_suspect", "fdr", "fdr_lo", "fdr_hi", "sigma_ppm", "window_ppm"]
    if not (found := mass_errors(ids, alpha)):
        return pd.DataFrame(columns=columns)
    rates = np.clip(found.fdr + np.array([0, -Z_95, Z_95]) * found.standard_error, 0, 1)
    row = len(found.residuals), int(found.is_suspect.sum()), *rates, found.sigma_ppm, found.window[1] - found.window[0]
    return pd.DataFrame([row], columns=columns)


def mass_error_distribution(ids: IdList, alpha: float = DEFAULTS.alpha) -> pd.DataFrame:
    """A histogram of the accepted targets' centred errors, and of the suspect ones among them."""
    if not (found := mass_errors(ids, alpha)) or found.window[0] == found.window[1]:
        return pd.DataFrame(columns=["lo", "hi", "n_target", "n_suspect"])
    edges = np.linspace(*found.window, _BINS + 1)
    everything, suspect = (
        np.histogram(part, edges)[0] for part in (found.residuals, found.residuals[found.is_suspect])
    )
    return pd.DataFrame({"lo": edges[:-1], "hi": edges[1:], "n_target": everything, "n_suspect": suspect})


@once_for_each_list
def mass_errors(ids: IdList, alpha: float) -> MassErrors | None:
    """None if too few accepted targets have a mass error, or if the list is run-wise, as those of DIA are."""
    if "mass_error_ppm" not in ids.table or ids.scope == "run":
        return None
    rows = np.flatnonzero(~ids.is_decoy & (ids.values("q") <= alpha) & np.isfinite(ids.values("mass_error_ppm")))
    return _estimate(ids, rows) if len(rows) >= MIN_ROWS else None


def _estimate(ids: IdList, rows: Ints) -> MassErrors:
    """(t - t0) / (t1 - t0), where t is the suspect share, t0 that of the better half, and t1 that of false PSMs."""
    residuals, is_better = _centred(ids, rows), _better_half(ids, rows)
    sigma = 1.4826 * float(np.median(np.abs(residuals[is_better])))
    low, high = map(float, np.quantile(residuals, [0.0005, 0.9995]))
    in_core = np.abs(residuals) <= CORE_SIGMAS * sigma
    is_suspect = ~in_core
    for named in (unit_names(ids, "peptide", rows), _first_proteins(ids, rows)):
        if named is not None:
            is_suspect &= ~(named.isin(named[in_core].dropna()).to_numpy())
    found = MassErrors(residuals, is_suspect, sigma, (low, high))
    if sigma == 0 or low == high:
        return found
    outside = 1 - (min(high, CORE_SIGMAS * sigma) - max(low, -CORE_SIGMAS * sigma)) / (high - low)
    background = float(is_suspect[is_better].mean())
    if (contrast := outside - background) <= _LEAST_CONTRAST:
        return found
    # Each row's part in t - t0, summed over its peptide.
    influence = (is_suspect - is_suspect.mean()) / len(rows) - is_better * (is_suspect - background) / is_better.sum()
    spread = float(np.sqrt(np.sum(np.bincount(clusters_of(ids, rows), influence) ** 2)))
    # With no suspect row the spread is 0, though one more might have been seen.
    return replace(
        found,
        fdr=(float(is_suspect.mean()) - background) / contrast,
        standard_error=max(spread, 1 / len(rows)) / contrast,
    )


def _first_proteins(ids: IdList, rows: Ints) -> pd.Series | None:
    """Each row's first target accession by the alphabet, so that their order in the file cannot matter."""

    def first(cell: str) -> str | None:
        accessions = members(cell)
        if len(accessions) > 1:
            accessions = [name for name in accessions if not DECOY_MARK.search(name)] or accessions
        return min(accessions, default=None)

    column = protein_column(ids)
    return pd.Series(renamed(taken(ids[column], rows), first)) if column else None


def _centred(ids: IdList, rows: Ints) -> Floats:
    """The errors less the median of their neighbours in retention time, within each run."""
    errors = ids.values("mass_error_ppm")[rows]
    rt = ids.values("rt")[rows] if "rt" in ids.table else np.full(len(rows), np.nan)
    residuals = np.empty(len(rows))
    for run in rows_by_group(codes(ids["run"])[rows] + np.int64(1), len(names(ids["run"])) + 1):
        if not len(run):
            continue
        residuals[run] = errors[run] - np.median(errors[run])
        timed = run[~np.isnan(rt[run])]
        if len(np.unique(rt[timed])) >= _NEIGHBOURS:
            # Equal times are ordered by the errors' last digits, which is as good as at random and ignores row order.
            order = timed[np.lexsort((errors[timed], errors[timed] * 997 % 1, rt[timed]))]
            residuals[order] = errors[order] - pd.Series(errors[order]).rolling(_NEIGHBOURS, 1, center=True).median()
    return residuals


def _better_half(ids: IdList, rows: Ints) -> Mask:
    """By q and then by score, with all the rows that tie at the middle."""
    q, score = ids.values("q")[rows], np.nan_to_num(ids.values("score")[rows], nan=-np.inf)
    middle = np.lexsort((-score, q))[(len(rows) - 1) // 2]
    return (q < q[middle]) | ((q == q[middle]) & (score >= score[middle]))
