"""Eight estimators of π0, the share of true null hypotheses among p-values."""

from collections.abc import Callable
from typing import get_args

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq, nnls

from fdrkit.core.codes import Floats
from fdrkit.core.counting import in_bins
from fdrkit.core.qvalues import bh_levels
from fdrkit.core.threads import one_blas_thread
from fdrkit.errors import InputError
from fdrkit.parameters import DEFAULTS
from fdrkit.parameters.groups import Pi0Method

METHODS: tuple[str, ...] = get_args(Pi0Method)
TITLES = {
    "st.spline": "Storey, spline", "st.boot": "Storey, bootstrap", "jiang": "Jiang and Doerge", "histo": "Histogram",
    "langaas": "Langaas", "pounds": "Pounds", "abh": "Lowest slope", "slim": "SLIM",
}  # fmt: skip
_LAMBDAS = 0.05 + 0.05 * np.arange(19)


def estimate_pi0(
    p: ArrayLike, method: str = DEFAULTS.pi0_method, nbins: int = DEFAULTS.nbins, pz: float = DEFAULTS.pz
) -> float:
    """π0 by one of `METHODS`, from p-values divided by their maximum, capped at 1.

    Missing p-values are left out. `method` is st.spline, st.boot, jiang, histo, langaas, pounds, abh or slim. Returns
    the estimate. It is missing unless the p-values differ.
    """
    values = np.asarray(p, dtype=np.float64)
    if method not in METHODS:
        raise InputError(f"Unknown pi0_method {method!r}. Choose one of {', '.join(METHODS)}.")
    return estimate_from_sorted(np.sort(values[~np.isnan(values)]), (method,), nbins, pz)[method]


@one_blas_thread()
def estimate_from_sorted(p: Floats, methods: tuple[str, ...], nbins: int, pz: float) -> dict[str, float]:
    """Several estimates from p-values in rising order. They are missing unless the p-values differ."""
    if len(p) < 2 or p[0] == p[-1]:
        return dict.fromkeys(methods, np.nan)
    # A copy of a long list would set the peak memory of an audit.
    p = p if p[-1] == 1 else p / p[-1]
    estimators: dict[str, Callable[[], float]] = {
        "st.spline": lambda: _storey_spline(p),
        "st.boot": lambda: storey_bootstrap(p, _LAMBDAS),
        "jiang": lambda: _jiang(p, nbins),
        "histo": lambda: _histogram(p, nbins),
        "langaas": lambda: _langaas(p),
        "pounds": lambda: 2 * p.mean(),
        "abh": lambda: _lowest_slope(p),
        "slim": lambda: _slim(p, pz),
    }
    return {method: float(np.clip(estimators[method](), 0, 1)) for method in methods}


def _tail_estimates(p: Floats, lambdas: Floats) -> Floats:
    """π(λ) = #{p ≥ λ} / (m (1 - λ))."""
    return (len(p) - np.searchsorted(p, lambdas)) / (len(p) * (1 - lambdas))


def storey_bootstrap(sorted_p: Floats, lambdas: Floats) -> float:
    """The π(λ) with the least mean squared error about the 10% quantile of them all (Storey 2004)."""
    m, estimates = len(sorted_p), _tail_estimates(sorted_p, lambdas)
    above = m - np.searchsorted(sorted_p, lambdas)
    error = above * (1 - above / m) / (m * (1 - lambdas)) ** 2 + (estimates - np.quantile(estimates, 0.1)) ** 2
    return min(1.0, float(estimates[error == error.min()].min()))


def _storey_spline(p: Floats) -> float:
    """A cubic smoothing spline of 3 degrees of freedom through π(λ), read at the last λ."""
    n = len(_LAMBDAS)
    second_difference = np.diff(np.eye(n), 2, axis=0)
    gram = (4 * np.eye(n - 2) + np.eye(n - 2, k=1) + np.eye(n - 2, k=-1)) / 6
    roughness, basis = np.linalg.eigh(second_difference.T @ np.linalg.solve(gram, second_difference))
    roughness = np.maximum(roughness, 0)
    penalty = np.exp(brentq(lambda log: (1 / (1 + np.exp(log) * roughness)).sum() - 3, -10, 20))
    return float(basis[-1] @ (basis.T @ _tail_estimates(p, _LAMBDAS) / (1 + penalty * roughness)))


def _first_flat_bin(p: Floats, nbins: int) -> tuple[int, Floats]:
    """The first bin no higher than the mean of itself and those to its right, and those means."""
    counts = in_bins(p, np.arange(nbins + 1) / nbins)[0]
    tail_means = np.cumsum(counts[::-1])[::-1] / np.arange(nbins, 0, -1)
    return int(np.argmax(counts <= tail_means)), tail_means


def _histogram(p: Floats, nbins: int) -> float:
    first, tail_means = _first_flat_bin(p, nbins)
    return float(tail_means[first] / tail_means[0])


def _jiang(p: Floats, nbins: int) -> float:
    first, _ = _first_flat_bin(p, nbins)
    return float(_tail_estimates(p, np.arange(max(first - 1, 0), nbins, dtype=np.float64) * (1 / nbins)).mean())


def _lowest_slope(p: Floats) -> float:
    m = len(p)
    # The first fall often comes early, which spares the rest of a long list.
    for n in (min(m, 10_000), m):
        slopes = (1 - p[:n]) / np.arange(m, m - n, -1)
        if (falls := slopes[1:] < slopes[:-1]).any():
            break
    slope = slopes[1 + np.argmax(falls)]
    return min(np.floor(1 + 1 / slope), m) / m if slope > 0 else 1.0


def _langaas(p: Floats) -> float:
    """The weight of the uniform in the likeliest mixture of it and triangular densities on a grid of 0.01.

    The densities are straight between grid points, so fine bins stand in for the p-values. Each step solves the
    log-likelihood's quadratic approximation by non-negative least squares.
    """
    counts, sums = in_bins(p, np.arange(1001) / 1000)
    x, share = sums[counts > 0] / counts[counts > 0], counts[counts > 0] / len(p)
    ends = np.arange(1, 101) / 100
    densities = np.column_stack([np.ones(len(x)), 2 * np.maximum(ends - x[:, None], 0) / ends**2])

    def objective(weights: Floats) -> float:
        # The maximum of this has weights that sum to 1, with no constraint needed.
        return float(share @ np.log(np.maximum(densities @ weights, 1e-300)) - weights.sum())

    weights = np.full(len(ends) + 1, 1 / (len(ends) + 1))
    for _ in range(100):
        scaled = densities / (densities @ weights)[:, None]
        hessian = scaled.T @ (scaled * share[:, None])
        root = np.linalg.cholesky(hessian + 1e-9 * np.diag(np.diag(hessian) + 1))
        step = nnls(root.T, np.linalg.solve(root, 2 * share @ scaled - 1), maxiter=10_000)[0] - weights
        before = objective(weights)
        weights = max((weights + size * step for size in (0, 1, 0.5, 0.25, 0.1, 0.01)), key=objective)
        if objective(weights) - before < 1e-10:
            break
    return float(weights[0] / weights.sum())


def _slim(p: Floats, pz: float) -> float:
    m = len(p)
    points = 0.1 + 0.09 * (np.arange(10)[:, None] + np.arange(11) / 10)
    centred = points - points.mean(axis=1, keepdims=True)
    slopes = (centred * np.searchsorted(p, points) / m).sum(axis=1) / (centred**2).sum(axis=1)
    candidates = np.minimum(np.quantile(slopes, np.arange(1, 100) / 100), 1)
    # π0 · q < pz · π0 / (1 - (1 - pz) π0), with π0 divided out.
    called = np.searchsorted(bh_levels(p), pz / (1 - (1 - pz) * candidates)) / m
    return float(candidates[np.argmin(np.abs(called - np.searchsorted(p, pz, "right") / m))])
