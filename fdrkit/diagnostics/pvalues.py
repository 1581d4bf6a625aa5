"""Calibration of p-values, π0 and Benjamini-Hochberg. Each function takes a list, or a table with a column `p`."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from fdrkit.core.codes import Floats, Ints, group_codes, rows_by_group
from fdrkit.core.counting import histogram, ratio, tidy
from fdrkit.core.lists import IdList
from fdrkit.core.qvalues import bh_levels
from fdrkit.core.scored_rows import Sorted
from fdrkit.diagnostics.pi0 import METHODS, estimate_from_sorted
from fdrkit.errors import InputError, listed, quoted
from fdrkit.parameters import DEFAULTS

MAX_STRATA = 5000
# Unevenness must be significant at 1% by Kolmogorov's test, on enough p-values, and large enough to move π0.
_KOLMOGOROV_99, _FEWEST_LARGE_P, _LEAST_UNEVENNESS = 1.63, 50, 0.05
# Built by steps, as R's seq does: a p-value that lies exactly on a grid point then counts as it does in diagFDR.
_U = np.concatenate([0.001 + 0.001 * np.arange(100), np.minimum(0.11 + 0.01 * np.arange(90), 1)])
_LAMBDAS = np.arange(10, 20) / 20

PValues: TypeAlias = IdList | pd.DataFrame


def p_calibration_ecdf(
    ids: PValues,
    stratify: Sequence[str] = DEFAULTS.stratify,
    u_grid: Sequence[float] = DEFAULTS.u_grid,
    min_n: int = DEFAULTS.min_n_calibration,
) -> pd.DataFrame:
    """The share `Fhat` of p-values up to each u, which is u itself for true nulls."""
    u = _grid(u_grid, _U)
    return _by_stratum(ids, stratify, min_n, lambda p: {"u": u, "Fhat": _ecdf(p, u)}, keep=("u",))


def p_calibration_summary(
    ids: PValues,
    u_max: float = DEFAULTS.u_max,
    stratify: Sequence[str] = DEFAULTS.stratify,
    u_grid: Sequence[float] = DEFAULTS.u_grid,
    min_n: int = DEFAULTS.min_n_calibration,
) -> pd.DataFrame:
    """The largest and the mean excess of `Fhat` over u, up to `u_max`. True discoveries raise both."""
    u = _grid(u_grid, _U)
    u = u[u <= u_max]

    def summarise(p: Sorted) -> dict[str, Any]:
        excess = _ecdf(p, u) - u
        return {"max_inflation": [excess.max()], "auc_inflation": [np.trapezoid(np.maximum(excess, 0), u) / u[-1]]}

    return _by_stratum(ids, stratify, min_n, summarise)


def pi0_storey(
    ids: PValues,
    stratify: Sequence[str] = DEFAULTS.stratify,
    lambdas: Sequence[float] = DEFAULTS.lambdas,
    min_n: int = DEFAULTS.min_n_storey,
) -> pd.DataFrame:
    """π0(λ) = #{p > λ} / ((1 - λ) m), clipped to [0, 1]."""
    grid = _grid(lambdas, _LAMBDAS)
    return _by_stratum(ids, stratify, min_n, lambda p: {"lambda": grid, "pi0_hat": _storey(p, grid)}, ("lambda",))


def pi0_storey_summary(
    ids: PValues,
    stratify: Sequence[str] = DEFAULTS.stratify,
    lambdas: Sequence[float] = DEFAULTS.lambdas,
    min_n: int = DEFAULTS.min_n_storey,
) -> pd.DataFrame:
    """The level and the spread of π0(λ)."""

    def summarise(p: Sorted) -> dict[str, Any]:
        estimates = _storey(p, _grid(lambdas, _LAMBDAS))
        low, median, high = np.quantile(estimates, [0.25, 0.5, 0.75])
        return {"median_pi0": [median], "sd_pi0": [pd.Series(estimates).std()], "iqr_pi0": [high - low]}

    return _by_stratum(ids, stratify, min_n, summarise)


def pi0_estimators(
    ids: PValues, nbins: int = DEFAULTS.nbins, pz: float = DEFAULTS.pz, stratify: Sequence[str] = DEFAULTS.stratify
) -> pd.DataFrame:
    """The eight estimators, on all rows and, where there are decoys, on targets and decoys apart."""

    def estimate(p: Sorted) -> dict[str, Any]:
        subsets = {"all": p.merged(), **({"target": p.targets, "decoy": p.decoys} if len(p.decoys) else {})}
        estimates = [estimate_from_sorted(values, METHODS, nbins, pz) for values in subsets.values()]
        return {
            "subset": np.repeat(list(subsets), len(METHODS)),
            "method": METHODS * len(subsets),
            "pi0": [value for estimate in estimates for value in estimate.values()],
        }

    return _by_stratum(ids, stratify, 2, estimate, keep=("subset", "method"))


def bh_headline(
    ids: PValues,
    alpha: float = DEFAULTS.alpha,
    boundary: str = DEFAULTS.boundary,
    win_rel: float = DEFAULTS.win_rel,
    delta: float = DEFAULTS.delta,
    stratify: Sequence[str] = DEFAULTS.stratify,
) -> pd.DataFrame:
    """The Benjamini-Hochberg cut-off t, the discoveries, and the p-values just past t."""

    def summarise(p: Sorted) -> dict[str, Any]:
        (cutoff,), (discoveries,) = _bh(p.merged(), [alpha])
        upper = cutoff * (1 + win_rel) if boundary == "mult" else cutoff + delta
        near = sum(p.at_most(upper)) - discoveries if discoveries else np.nan
        return {"alpha": alpha, "m": p.size, "t_alpha": [cutoff], "R_alpha": discoveries, "N_boundary": near}

    width = {"win": win_rel, "delta": np.nan} if boundary == "mult" else {"win": np.nan, "delta": delta}
    return _by_stratum(ids, stratify, 1, summarise).assign(boundary_type=boundary, **width)


def bh_accepted(
    ids: PValues, alpha: float = DEFAULTS.alpha, stratify: Sequence[str] = DEFAULTS.stratify
) -> pd.DataFrame:
    """The rows that Benjamini-Hochberg accepts within each stratum, the smallest p-value first."""
    ids = _as_list(ids)
    p, parts = ids.values("p"), []
    for stratum, rows in _rows_of_strata(ids, [stratify] if isinstance(stratify, str) else stratify).items():
        (cutoff,), _ = _bh(np.sort(p[rows][~np.isnan(p[rows])]), [alpha])
        kept = rows[p[rows] <= cutoff]
        table = ids.table.iloc[kept][["id", "run", "is_decoy"]].astype({"id": object, "run": object}).assign(p=p[kept])
        parts.append(table.sort_values(["p", "id", "run", "is_decoy"]).assign(stratum=stratum, alpha=alpha))
    return pd.concat(parts, ignore_index=True)[["stratum", "alpha", "id", "run", "is_decoy", "p"]]


def bh_elasticity(
    ids: PValues,
    alphas: Sequence[float] = DEFAULTS.alphas,
    eps: float = DEFAULTS.eps,
    stratify: Sequence[str] = DEFAULTS.stratify,
) -> pd.DataFrame:
    """How the Benjamini-Hochberg discoveries change from α to (1 + `eps`) α. Two empty sets agree fully."""
    looser = np.minimum(tidy(np.asarray(alphas) * (1 + eps)), 1)

    def compare(p: Sorted) -> dict[str, Any]:
        (cutoff, cutoff2), (found, found2) = (np.split(part, 2) for part in _bh(p.merged(), [*alphas, *looser]))
        columns = {"alpha": alphas, "alpha_perturbed": looser, "t_alpha": cutoff, "t_alpha_perturbed": cutoff2}
        jaccard = np.where(found2 > 0, ratio(found, found2), 1)
        return {**columns, "R_alpha": found, "R_alpha_perturbed": found2, "jaccard": jaccard}

    return _by_stratum(ids, stratify, 1, compare)


def fdr_curve(
    ids: PValues,
    pi0_method: str = DEFAULTS.pi0_method,
    nbins: int = DEFAULTS.nbins,
    pz: float = DEFAULTS.pz,
    stratify: Sequence[str] = DEFAULTS.stratify,
    t_grid: Sequence[float] = DEFAULTS.t_grid,
) -> pd.DataFrame:
    """The estimated FDR at each p-value cut-off t, which is π0 m t / R(t).

    Of the m p-values, R(t) are at most t. π0 is the estimated share of true null hypotheses.
    """
    cutoffs = _grid(t_grid, np.logspace(-6, 0, 400))

    def curve(p: Sorted) -> dict[str, Any]:
        pi0 = estimate_from_sorted(p.merged(), (pi0_method,), nbins, pz)[pi0_method]
        found = np.add(*p.at_most(cutoffs))
        return {"t": cutoffs, "R": found, "pi0": pi0, "FDR_hat": np.minimum(ratio(pi0 * p.size * cutoffs, found), 1)}

    return _by_stratum(ids, stratify, 2, curve, keep=("t",))


def p_distribution(ids: PValues) -> pd.DataFrame:
    """Histograms of targets and decoys by p (`scale` plain) and by -log10 p (`scale` neglog10)."""
    p = _as_list(ids).sorted_p
    smallest = min((part[len(part) // 1000] for part in p if len(part)), default=0.1)
    log_edges = np.linspace(0, max(-np.log10(max(smallest, 1e-300)), 1), 41)
    log_limits = 10 ** -log_edges[::-1]
    log_limits[0] = 0
    logarithmic = histogram(p, log_limits)[::-1].assign(lo=log_edges[:-1], hi=log_edges[1:], scale="neglog10")
    return pd.concat([histogram(p, np.arange(41) / 40).assign(scale="plain"), logarithmic], ignore_index=True)


def are_nulls_even(ecdf: pd.DataFrame) -> bool | None:
    """Whether the p-values above 0.5, nearly all nulls, are even in one stratum's `p_calibration_ecdf`, or None."""
    upper = ecdf[ecdf["u"] > 0.4999].dropna(subset=["Fhat"])
    if upper.empty or (n := upper["n"].iloc[0] * (1 - upper["Fhat"].iloc[0])) < _FEWEST_LARGE_P:
        return None
    gap = ((upper["Fhat"] - upper["Fhat"].iloc[0]) / (1 - upper["Fhat"].iloc[0]) - (2 * upper["u"] - 1)).abs().max()
    return not gap > max(_KOLMOGOROV_99 / n**0.5, _LEAST_UNEVENNESS)


def _ecdf(p: Sorted, u: Floats) -> Floats:
    return ratio(np.add(*p.at_most(u)), p.size)


def _grid(given: Sequence[float], usual: Floats) -> Floats:
    return np.asarray(given, dtype=np.float64) if len(given) else usual


def _storey(p: Sorted, lambdas: Floats) -> Floats:
    return np.clip((1 - _ecdf(p, lambdas)) / (1 - lambdas), 0, 1)


def _bh(p: Floats, alphas: Sequence[float]) -> tuple[Floats, Floats]:
    """For each α, the largest sorted p with p ≤ iα/m and its place i."""
    # The margin keeps a p-value that lies exactly on the line from being lost to rounding.
    found = np.searchsorted(bh_levels(p), np.asarray(alphas) * (1 + 1e-14), "right")
    return np.append(p, np.nan)[found - 1], found


def _as_list(ids: PValues) -> IdList:
    if isinstance(ids, IdList):
        return ids
    if "p" not in ids or not ids["p"].dropna().between(0, 1).all():
        raise InputError("The table needs a column p with values between 0 and 1.")
    return IdList(ids)


def _rows_of_strata(ids: IdList, stratify: Sequence[str]) -> dict[str, Ints]:
    for name in stratify:
        if name not in ids.table:
            raise InputError(f"Cannot stratify by {quoted(name)}. The columns are {listed(ids.columns, 12)}.")
    groups = [rows for rows in rows_by_group(*group_codes(ids.table, stratify)) if len(rows)]
    if len(groups) > MAX_STRATA:
        raise InputError(
            f"stratify gives {len(groups):,} strata, over the limit of {MAX_STRATA:,}. Choose a coarser one."
        )
    firsts = ([ids[name].iloc[rows[0]] for name in stratify] for rows in groups)
    labels = (" | ".join("missing" if pd.isna(value) else str(value) for value in values) or "all" for values in firsts)
    return dict(sorted(zip(labels, groups, strict=True), key=lambda stratum: stratum[0]))


def _strata(ids: IdList, stratify: Sequence[str]) -> dict[str, Sorted]:
    if not stratify:
        return {"all": ids.sorted_p}
    p, strata = ids.values("p"), {}
    for stratum, rows in _rows_of_strata(ids, stratify).items():
        known = rows[~np.isnan(p[rows])]
        strata[stratum] = Sorted(np.sort(p[known[~ids.is_decoy[known]]]), np.sort(p[known[ids.is_decoy[known]]]))
    return strata


def _by_stratum(
    ids: PValues,
    stratify: Sequence[str],
    minimum: int,
    compute: Callable[[Sorted], dict[str, Any]],
    keep: tuple[str, ...] = ("alpha", "alpha_perturbed", "m"),
) -> pd.DataFrame:
    """Stack `compute` over the strata. One under the minimum keeps only the `keep` columns, and gets a note."""
    parts = []
    for stratum, p in _strata(_as_list(ids), [stratify] if isinstance(stratify, str) else stratify).items():
        enough = p.size >= minimum
        columns = {
            name: values if enough or name in keep else np.full(np.shape(values), np.nan)
            for name, values in compute(p).items()
        }
        note = "" if enough else f"fewer than {minimum:,} p-values"
        parts.append(pd.DataFrame({"stratum": stratum, **columns, "n": p.size, "note": note}))
    return pd.concat(parts, ignore_index=True)
