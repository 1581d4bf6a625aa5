"""LimROTS: the statistic whose top lists are the most reproducible, tested against permutations."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fdrkit.core.codes import Floats, Ints
from fdrkit.core.messages import say
from fdrkit.core.progress import Progress
from fdrkit.differential.design import Design
from fdrkit.differential.draws import (
    ENOUGH_PERMUTATIONS,
    MIN_PERMUTATIONS,
    CannotResample,
    Draws,
    as_given,
    bootstraps_vary,
    draw,
)
from fdrkit.differential.linear import Fitter
from fdrkit.differential.reproducibility import WEIGHTS, list_sizes, statistic, z_scores
from fdrkit.differential.resampling import Resampled, effect_and_error, resample
from fdrkit.differential.significance import significance
from fdrkit.errors import InputError
from fdrkit.parameters import DifferentialSettings

MAX_NULL_STATISTICS = 400_000_000
OPTIMUM_COLUMNS = ["a1", "a2", "k", "R", "Z", "pi0", "niter", "K"]
Z_COLUMNS = ["a1", "a2", "k", "R", "R0", "Z"]


class Test(NamedTuple):
    """The outcome of either method, for the tested features."""

    columns: dict[str, Floats]
    """`statistics`, `pvalue`, `qvalue`, `FDR` and `BH.pvalue`."""
    optimum: pd.DataFrame
    ztable: pd.DataFrame
    null: Floats
    draws: Draws | None


def rots_test(
    values: Floats,
    design: Design,
    plain: pd.DataFrame,
    settings: DifferentialSettings,
    resamples: tuple[Ints, Ints] | None,
) -> Test:
    """`plain` has limma's rows for these `values`, and `least_p`. Raises `CannotResample` for an unsuited design."""
    if design.term:
        raise CannotResample(say("method.why.term", term=design.term))
    group_only = settings.permute_group_only
    draws = as_given(resamples, design, group_only) if resamples else _draws(design, settings)
    sizes, niter = _list_sizes(len(values), settings), len(draws.permutations) // 2
    with Progress("Resampling", niter) as progress:
        drawn = resample(values, design, draws, sizes, settings.workers, progress.advance)
    optimum, ztable = _optimise(drawn, sizes, niter, settings)
    fits = Fitter(values).once(design.matrix, design.n_group_columns)
    observed = statistic(*effect_and_error(fits, plain["s2_post"].to_numpy(), design), optimum["a1"], optimum["a2"])
    null = drawn.null_d
    for row, errors in zip(null, drawn.null_s, strict=True):
        row[:] = statistic(row, errors, optimum["a1"], optimum["a2"])
    columns, pi0 = significance(
        observed, null, None if resamples else plain["p"].to_numpy(), plain["least_p"].to_numpy()
    )
    optimum |= {"pi0": pi0, "niter": niter, "K": settings.K or len(values) // 4}
    return Test({"statistics": observed, **columns}, pd.DataFrame([optimum]), ztable, null, draws)


def _draws(design: Design, settings: DifferentialSettings) -> Draws:
    """A user who asks for LimROTS gets it on designs where `auto` would prefer limma."""
    is_auto = settings.method == "auto"
    fewest = ENOUGH_PERMUTATIONS if is_auto else MIN_PERMUTATIONS
    draws = draw(design, settings.niter, settings.seed, settings.permute_group_only, fewest)
    if is_auto and settings.a1 is None and not bootstraps_vary(design):
        raise CannotResample(say("method.why.few_strata"))
    return draws


def _list_sizes(n_features: int, settings: DifferentialSettings) -> Ints:
    """The top lists to compare."""
    if 2 * settings.niter * n_features > MAX_NULL_STATISTICS:
        raise InputError(
            f"niter is too large for {n_features:,} features. Use at most {MAX_NULL_STATISTICS // 2 // n_features:,}."
        )
    if settings.a1 is not None:
        return np.empty(0, dtype=int)
    if settings.K and n_features < settings.K:
        raise InputError(
            f"K is {settings.K}, but only {n_features:,} features can be tested. Lower it, or leave it out."
        )
    if not len(sizes := list_sizes(settings.K or n_features // 4)):
        raise InputError(
            f"{n_features} features are too few to compare top lists, which needs 24. Give the whole matrix, or fix "
            "the statistic with a1 and a2."
        )
    return sizes


def _optimise(
    drawn: Resampled, sizes: Ints, niter: int, settings: DifferentialSettings
) -> tuple[dict[str, Any], pd.DataFrame]:
    z = z_scores(drawn.total, drawn.total_of_squares, drawn.null_total, niter)
    a1, a2 = np.repeat(WEIGHTS, len(sizes), axis=0).T
    shares = {"R": (drawn.total / niter / sizes).ravel(), "R0": (drawn.null_total / niter / sizes).ravel()}
    ztable = pd.DataFrame({"a1": a1, "a2": a2, "k": np.tile(sizes, len(WEIGHTS)), **shares, "Z": z.ravel()})
    if settings.a1 is not None:
        return {"a1": settings.a1, "a2": settings.a2, "k": np.nan, "R": np.nan, "Z": np.nan}, ztable
    if np.isnan(z).all():
        raise CannotResample(say("method.why.same_lists"))
    best = ztable[ztable["Z"] == np.nanmax(z)].sort_values("k", kind="stable")
    return best[["a1", "a2", "k", "R", "Z"]].to_dict("records")[0], ztable
