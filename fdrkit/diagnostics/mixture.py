"""PEPs from scores alone: a two-component mixture fitted by expectation-maximisation."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special
from scipy.optimize import isotonic_regression

from fdrkit.core.codes import Floats
from fdrkit.core.threads import one_blas_thread
from fdrkit.errors import InputError
from fdrkit.parameters import MixtureSettings, check

MIN_SCORES = 10
MIN_DISTINCT_SCORES = 5
FEW_SCORES = 200
_SCORES_TO_COMPARE_MODELS = 50
_CLEARLY_LIKELIER = 5
_MOST_POINTS = 4000
_STARTING_SPLITS = (0.5, 0.8, 0.2, 0.95)
_FAMILIES = ("Gumbel", "Gauss")
_KERNEL_BINS = 1024
_GUMBEL_SD = np.pi / np.sqrt(6)


class CannotFit(InputError):
    """The scores do not support a two-component model."""


@dataclass(frozen=True)
class Mixture:
    """A Gumbel or Gaussian for false PSMs and a Gaussian or a kernel density for right ones."""

    family: str
    wrong_share: float
    wrong_location: float
    wrong_scale: float
    right_mean: float
    right_sd: float
    kernel: tuple[Floats, Floats] | None = field(default=None, repr=False, compare=False)
    """Evenly spaced scores and the true PSMs' density at each, if that is no Gaussian."""

    def log_densities(self, score: Floats) -> tuple[Floats, Floats]:
        """The logarithm of each component's density times its share."""
        wrong = _log_density(self.family, score, self.wrong_location, self.wrong_scale)
        right = _log_density("Gauss", score, self.right_mean, self.right_sd)
        if self.kernel:
            right = np.log(np.maximum(np.interp(score, *self.kernel), 1e-300))
        return wrong + np.log(self.wrong_share), right + np.log1p(-self.wrong_share)

    def cdf(self, score: Floats) -> Floats:
        z = np.clip((score - self.wrong_location) / self.wrong_scale, -50, None)
        wrong = np.exp(-np.exp(-z)) if self.family == "Gumbel" else special.ndtr(z)
        right = special.ndtr((score - self.right_mean) / self.right_sd)
        if self.kernel:
            grid, density = self.kernel
            right = np.interp(score, grid, (np.cumsum(density) - density / 2) / density.sum())
        return self.wrong_share * wrong + (1 - self.wrong_share) * right

    def pep(self, score: ArrayLike) -> Floats:
        """Bayes' rule, held level beyond the scores at which one component's tail would turn it round."""
        grid = np.linspace(self.wrong_location - 8 * self.wrong_scale, self.right_mean + 12 * self.right_sd, 20_001)
        log_odds = np.subtract(*self.log_densities(grid))
        peak = int(np.argmax(np.where(grid <= self.right_mean, log_odds, -np.inf)))
        falling = np.minimum.accumulate(log_odds[peak:])
        scores = np.asarray(score, dtype=np.float64)
        return special.expit(np.interp(scores, grid[peak:], falling))


@dataclass(frozen=True)
class MixtureFit:
    """A fitted mixture.

    `misfit` is the largest gap between its distribution function and the scores'. If the other distribution of wrong
    matches fits clearly better, `rival_gap` is the mean distance between the two models' PEPs.
    """

    model: Mixture
    steps: tuple[tuple[Mixture, float], ...]
    converged: bool
    n_fitted: int = 0
    n_outliers: int = 0
    misfit: float = np.nan
    rival_gap: float = 0

    @property
    def quality(self) -> str:
        """`good`, `fair` or `poor`, allowing for sampling noise; `unknown` if there are too few scores to tell."""
        noise = 1 / np.sqrt(self.n_fitted)
        if self.misfit > max(0.02, 1.2 * noise) or self.rival_gap > 0.05:
            return "poor"
        if self.n_fitted < FEW_SCORES:
            return "unknown"
        return "good" if self.misfit <= max(0.008, 0.6 * noise) and self.converged and self.rival_gap < 0.01 else "fair"


@one_blas_thread()
def fit_mixture(score: ArrayLike, **settings: Any) -> MixtureFit:
    """Fit the scores as a mixture of two distributions, one of false PSMs and one of true PSMs.

    A higher `score` is better. Returns the fit, whose `model.pep` turns scores into PEPs. Raises `CannotFit` if the
    scores are too few, or do not show two populations.
    """
    chosen = check(MixtureSettings, settings)
    finite = np.asarray(score, dtype=np.float64)
    finite = np.sort(finite[np.isfinite(finite)])
    if len(finite) < MIN_SCORES:
        raise CannotFit(f"there are {len(finite)} usable scores, and a fit needs at least {MIN_SCORES}")
    scores, n_outliers = _without_outliers(finite, chosen.outlier_handling)
    if chosen.incorrectly_assigned == "auto" or chosen.correctly_assigned == "kernel":
        # Many outliers are the true PSMs themselves, and a pile at the lowest score is a cap, as of E-values.
        scores, n_outliers = (finite, 0) if n_outliers > 0.01 * len(finite) else (scores, n_outliers)
        lowest, second = np.append(np.unique(scores, return_counts=True)[1], 0)[:2]
        scores = scores[lowest:] if second and lowest > max(0.01 * len(scores), 10 * second) else scores
    x, weight = _weighted_points(scores)
    if len(x) < MIN_DISTINCT_SCORES:
        raise CannotFit(f"the scores take only {len(x)} distinct values, and a fit needs {MIN_DISTINCT_SCORES}")
    spread = np.sqrt(np.cov(x, aweights=weight, ddof=0))
    # Without a floor, a component can shrink onto one repeated score, where the likelihood is infinite.
    floor = max(0.02 * float(spread), float(np.diff(x).min()) / 2)
    alone = max(_log_likelihood_alone(family, x, weight, floor) for family in _FAMILIES)
    gaussian = {family: _best_fit(x, weight, floor, family, chosen) for family in _FAMILIES}
    fits, family = gaussian, str(chosen.incorrectly_assigned)
    if family == "auto" or chosen.correctly_assigned == "kernel":
        free = {
            name: fit and _with_kernel(fit, x, weight, len(scores), floor, chosen) for name, fit in gaussian.items()
        }
        fits = free if chosen.correctly_assigned == "kernel" else gaussian
        if family == "auto":
            # Beside a Gaussian, a Gumbel's long tail wins by taking the weak true PSMs. Beside a kernel it cannot.
            family = max(_FAMILIES, key=lambda name: fit.steps[-1][1] if (fit := free[name]) else -np.inf)
    best = fits[family]
    # The second component costs three parameters (Bayesian information criterion). A handful of scores can never
    # earn them, and get a fit of unknown quality instead.
    price = 3 * np.log(len(scores)) if len(scores) >= _SCORES_TO_COMPARE_MODELS else 0
    if best is None or 2 * len(scores) * (best.steps[-1][1] - alone) <= price:
        raise CannotFit("the scores look like one population, with no separate group of true PSMs above it")
    misfit = np.abs(best.model.cdf(x) - (np.cumsum(weight) - weight / 2)).max()
    # Overlapping components can follow the histogram closely and still split it wrongly, which the other family shows.
    other = None if chosen.incorrectly_assigned == "auto" else fits["Gauss" if family == "Gumbel" else "Gumbel"]
    gap = 0.0
    if other and len(scores) * (other.steps[-1][1] - best.steps[-1][1]) > _CLEARLY_LIKELIER:
        gap = float(weight @ np.abs(other.model.pep(x) - best.model.pep(x)))
    return replace(best, n_fitted=len(scores), n_outliers=n_outliers, misfit=float(misfit), rival_gap=gap)


def _best_fit(x: Floats, weight: Floats, floor: float, family: str, settings: MixtureSettings) -> MixtureFit | None:
    fits = (fit for split in _STARTING_SPLITS if (fit := _run_em(x, weight, split, floor, family, settings)))
    return max(fits, key=lambda fit: fit.steps[-1][1], default=None)


def _without_outliers(scores: Floats, handling: str) -> tuple[Floats, int]:
    if handling == "none":
        return scores, 0
    if handling == "ignore_extreme_percentiles":
        low, high = np.quantile(scores, [0.01, 0.99])
    else:
        first, third = np.quantile(scores, [0.25, 0.75])
        low, high = first - 3 * (third - first), third + 3 * (third - first)
    kept = scores[(scores >= low) & (scores <= high)]
    treated = np.clip(scores, kept[0], kept[-1]) if handling == "set_iqr_to_closest_valid" else kept
    return treated, len(scores) - len(kept)


def _weighted_points(scores: Floats) -> tuple[Floats, Floats]:
    """The distinct scores and their shares. Many are pooled into narrow bins, which makes each step's cost fixed."""
    x, counts = np.unique(scores, return_counts=True)
    if len(x) > _MOST_POINTS:
        by_value, by_rank = np.linspace(x[0], x[-1], _MOST_POINTS // 2), x[:: len(x) * 2 // _MOST_POINTS]
        starts = np.unique(np.searchsorted(x, np.concatenate([by_value, by_rank])))
        pooled = np.add.reduceat(counts, starts)
        x, counts = np.add.reduceat(x * counts, starts) / pooled, pooled
    return x, counts / len(scores)


def _run_em(
    x: Floats, weight: Floats, split: float, floor: float, family: str, settings: MixtureSettings
) -> MixtureFit | None:
    """EM from calling the lowest `split` of the scores wrong. None if the true PSMs vanish, shrink or end below."""
    is_wrong = (np.cumsum(weight) - weight / 2 < split).astype(float)
    steps: list[tuple[Mixture, float]] = []
    converged = False
    while len(steps) < settings.max_nr_iterations and not converged:
        share = float(weight @ is_wrong)
        if not 1e-6 < share < 1 - 1e-6:
            return None
        wrong = _fit_component(family, x, weight * is_wrong, floor)
        model = Mixture(family, share, *wrong, *_fit_component("Gauss", x, weight * (1 - is_wrong), floor))
        log_wrong, log_right = model.log_densities(x)
        is_wrong = special.expit(log_wrong - log_right)
        steps.append((model, float(weight @ np.logaddexp(log_wrong, log_right))))
        converged = len(steps) > 1 and abs(steps[-1][1] - steps[-2][1]) < 10**-settings.neg_log_delta
    if family == "Gauss" and model.right_mean < model.wrong_location:
        model = Mixture(family, 1 - share, model.right_mean, model.right_sd, *wrong)
    wrong_mean = model.wrong_location + (np.euler_gamma * model.wrong_scale if family == "Gumbel" else 0)
    return (
        MixtureFit(model, tuple(steps), converged) if model.right_mean > wrong_mean and model.right_sd > floor else None
    )


def _with_kernel(
    start: MixtureFit, x: Floats, weight: Floats, n: int, floor: float, settings: MixtureSettings
) -> MixtureFit:
    """Go on with a weighted kernel density for the true PSMs.

    Left free, it would take the false PSMs too. So the chance of being right may only rise with the score, and is
    0 up to one scale above the false PSMs' peak. The bandwidth is twice Scott's, for the same reason.
    """
    from scipy import ndimage  # Slow to import, and no audit needs it.

    edges = np.linspace(x[0], x[-1], _KERNEL_BINS + 1)
    grid, width, steps = (edges[:-1] + edges[1:]) / 2, edges[1] - edges[0], list(start.steps)
    model, converged = start.model, False
    for _ in range(settings.max_nr_iterations):
        is_wrong = special.expit(np.subtract(*model.log_densities(x)))
        is_wrong[x < min(model.wrong_location + model.wrong_scale, model.right_mean)] = 1
        is_wrong = isotonic_regression(is_wrong, weights=weight, increasing=False).x
        right = weight * (1 - is_wrong)
        if not 1e-6 < right.sum() < 1 - 1e-6:
            break
        mean, sd = _fit_component("Gauss", x, right, floor)
        bandwidth = max(2 * sd * (n * right.sum()) ** -0.2, floor)
        density = ndimage.gaussian_filter1d(np.histogram(x, edges, weights=right)[0], bandwidth / width)
        wrong = _fit_component(model.family, x, weight * is_wrong, floor)
        model = Mixture(model.family, 1 - right.sum(), *wrong, mean, sd, (grid, density / (right.sum() * width)))
        steps.append((model, float(weight @ np.logaddexp(*model.log_densities(x)))))
        if converged := abs(steps[-1][1] - steps[-2][1]) < 10**-settings.neg_log_delta:
            break
    return MixtureFit(model, tuple(steps), converged)


def _fit_component(family: str, x: Floats, weight: Floats, floor: float) -> tuple[float, float]:
    """The maximum-likelihood location and scale of weighted scores."""
    weight = weight / weight.sum()
    mean = float(weight @ x)
    sd = max(float(np.sqrt(weight @ (x - mean) ** 2)), floor)
    if family == "Gauss":
        return mean, sd
    centred, log_weight = x - mean, np.log(np.maximum(weight, 1e-300))

    def tilt(scale: float) -> tuple[Floats, float]:
        exponent = np.where(weight > 0, log_weight - centred / scale, -np.inf)
        terms = np.exp(exponent - exponent.max())
        return terms / terms.sum(), float(exponent.max() + np.log(terms.sum()))

    # The scale solves scale = mean - (mean of x weighted by exp(-x / scale)); Newton's method finds it in a few steps.
    scale = sd / _GUMBEL_SD
    for _ in range(50):
        tilted, _ = tilt(scale)
        shift = tilted @ centred
        step = (scale + shift) / (1 + tilted @ (centred - shift) ** 2 / scale**2)
        scale, before = max(scale - step, scale / 2, floor / _GUMBEL_SD), scale
        if abs(scale - before) < 1e-7 * scale:
            break
    return mean - scale * tilt(scale)[1], float(scale)


def _log_density(family: str, x: Floats, location: float, scale: float) -> Floats:
    z = (x - location) / scale
    if family == "Gumbel":
        return -z - np.exp(np.minimum(-z, 600)) - np.log(scale)
    return -z * z / 2 - np.log(scale * np.sqrt(2 * np.pi))


def _log_likelihood_alone(family: str, x: Floats, weight: Floats, floor: float) -> float:
    return float(weight @ _log_density(family, x, *_fit_component(family, x, weight, floor)))
