"""Empirical Bayes moderation of residual variances (Smyth 2004; robustly, Phipson et al. 2016).

The variances are taken to follow a scaled F distribution. Its scale is the prior variance, and its second degrees of
freedom say how much weight the prior gets.
"""

from typing import NamedTuple

import numpy as np
from scipy import special
from scipy.optimize import brentq

from fdrkit.core.codes import Floats
from fdrkit.differential.smoothing import lowess, natural_spline

_WINSOR_TAILS = (0.05, 0.1)
_NEARLY_INFINITE_DF = 1e6
_NODES, _NODE_WEIGHTS = np.polynomial.legendre.leggauss(128)


class Moderated(NamedTuple):
    df_prior: Floats
    s2_prior: Floats
    s2_post: Floats


def moderate(variance: Floats, df: Floats, abundance: Floats | None = None, robust: bool = False) -> Moderated:
    """Shrink each feature's variance towards a prior. Missing stays missing.

    With each feature's mean `abundance`, the prior follows a trend. Returns each feature's prior degrees of freedom,
    prior variance and posterior variance.
    """
    known = ~np.isnan(variance)
    result = np.full((3, len(variance)), np.nan)
    if np.count_nonzero(known) < 3:
        return Moderated(*result)
    variance, df, abundance = variance[known], df[known], None if abundance is None else abundance[known]
    df_prior, s2_prior = (_robust_prior if robust else _prior)(variance, df, abundance)
    own_weight = df / (df + df_prior)
    result[0, known], result[1, known] = df_prior, s2_prior
    result[2, known] = own_weight * variance + (1 - own_weight) * s2_prior
    return Moderated(*result)


def _floored(variance: Floats, share_of_median: float) -> Floats:
    return np.maximum(variance, share_of_median * (np.median(variance) or 1))


def _prior(variance: Floats, df: Floats, abundance: Floats | None) -> tuple[float, Floats | float]:
    """Match the mean and variance of the log variances."""
    variance = _floored(variance, 1e-5)
    # Degrees of freedom are small whole numbers, so the special functions are looked up.
    half = np.maximum(np.arange(df.max() + 1), 1) / 2
    place = df.astype(np.intp)
    unbiased = np.log(variance) - (special.digamma(half) - np.log(half))[place]
    centre, rank = unbiased.mean(), 1
    if abundance is not None:
        centre, rank = natural_spline(abundance, unbiased, 2 + (len(df) >= 6) + (len(df) >= 30))
    excess = ((unbiased - centre) ** 2).sum() / (len(df) - rank) - special.zeta(2, half)[place].mean()
    if excess <= 1e-8:
        return np.inf, variance.mean() if abundance is None else np.exp(centre)
    # The trigamma function of y lies between 1/y and 1/y + 1/y², which brackets its inverse.
    prior_half = brentq(lambda y: special.zeta(2, y) - excess, 1 / excess, 1 + 1 / excess, rtol=1e-14)
    return 2 * prior_half, np.exp(centre + special.digamma(prior_half) - np.log(prior_half))


def _robust_prior(variance: Floats, df: Floats, abundance: Floats | None) -> tuple[Floats, Floats]:
    """Match winsorized moments, then give less prior to features whose variance is too large to belong."""
    variance = _floored(variance, 1e-12)
    plain_df, plain_scale = _prior(variance, df, abundance)
    plain_df, df1 = min(plain_df, _NEARLY_INFINITE_DF), df.max()
    if df.min() < df1:
        variance = np.where(df < df1, plain_scale * _same_quantile(variance / plain_scale, df, df1, plain_df), variance)
    # Older SciPy rounds an extreme quantile to 0.
    log_variance = np.log(variance.clip(1e-300))
    if abundance is None:
        trim = int(_WINSOR_TAILS[1] * len(df))
        trend = np.full(len(df), np.sort(log_variance)[trim : len(df) - trim].mean())
    else:
        trend = lowess(abundance, log_variance, span=0.4)
    residual = log_variance - trend
    winsorized = np.clip(residual, *np.quantile(residual, [_WINSOR_TAILS[0], 1 - _WINSOR_TAILS[1]]))

    def unexplained(log_df2: float) -> float:
        return float(winsorized.var(ddof=1) - _winsorized_moments(df1, np.exp(log_df2))[1])

    # Trimming outliers can only narrow the spread, so the plain estimate is a lower limit.
    low, high = np.log(plain_df), np.log(_NEARLY_INFINITE_DF)
    df2 = np.exp(high if unexplained(high) <= 0 else low if unexplained(low) >= 0 else brentq(unexplained, low, high))
    scale = np.exp(trend + winsorized.mean() - _winsorized_moments(df1, df2)[0])
    return _df_with_outliers(variance / scale, df1, df2), scale


def _same_quantile(f: Floats, df: Floats, df1: float, df2: float) -> Floats:
    """The F values with `df1` degrees of freedom that are as extreme as `f` is with `df`."""
    lower, upper = (np.maximum(tail(df, df2, f), 1e-100) for tail in (special.fdtr, special.fdtrc))
    return np.where(
        lower < upper, special.fdtri(df1, df2, lower), 1 / np.maximum(special.fdtri(df2, df1, upper), 1e-100)
    )


def _winsorized_moments(df1: float, df2: float) -> tuple[float, float]:
    """The mean and variance of log F with both tails winsorized."""
    ends = np.log(special.fdtri(df1, df2, [_WINSOR_TAILS[0], 1 - _WINSOR_TAILS[1]]))
    z = ends.mean() + _NODES * np.ptp(ends) / 2
    mass = _NODE_WEIGHTS * np.exp(df1 / 2 * z - (df1 + df2) / 2 * np.log1p(df1 * np.expm1(z) / (df1 + df2)))
    values = np.concatenate([ends, z])
    weights = np.concatenate([_WINSOR_TAILS, mass / mass.sum() * (1 - sum(_WINSOR_TAILS))])
    mean = weights @ values
    return float(mean), float(weights @ (values - mean) ** 2)


def _df_with_outliers(f: Floats, df1: float, df2: float) -> Floats:
    """Each feature's prior degrees of freedom: `df2`, lowered by its probability of being an outlier."""

    def log_tail(value: Floats | float, df: float) -> Floats:
        return np.log(np.maximum(special.fdtrc(df1, df, value), 1e-300))

    order = np.argsort(-f)
    share_as_large = (np.arange(len(f)) + 0.5) / len(f)
    belongs = np.exp(np.minimum(log_tail(f[order], df2) - np.log(share_as_large), 0))
    df2 = min(df2, len(f) * df1)
    # An outlier's degrees of freedom are those that would make the largest variance a typical one.
    outlier_df = df2
    for _ in range(2):
        outlier_df *= min(np.log(0.5) / min(log_tail(f.max(), outlier_df), -1e-12), 1)
    by_rank = belongs * df2 + (1 - belongs) * outlier_df
    # A larger variance must never get a stronger prior. The most extreme features share their lowest running mean.
    running_mean = np.cumsum(by_rank) / np.arange(1, len(f) + 1)
    by_rank[: running_mean.argmin() + 1] = running_mean.min()
    result = np.empty(len(f))
    result[order] = np.maximum.accumulate(by_rank)
    return result
