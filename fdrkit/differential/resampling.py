"""The fits under every bootstrap and permutation."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from fdrkit.core.codes import Floats, Ints
from fdrkit.core.threads import one_blas_thread
from fdrkit.differential.design import Design
from fdrkit.differential.draws import Draws
from fdrkit.differential.linear import Fits, Fitter
from fdrkit.differential.moderation import moderate
from fdrkit.differential.reproducibility import WEIGHTS, overlaps

# Chunks are sized by the data alone, so the arithmetic is the same on any number of workers.
_CELLS_PER_CHUNK = 60_000


@dataclass(frozen=True)
class Resampled:
    """Sums of overlap counts by weights and list size, and d and s under each permutation."""

    total: Ints
    total_of_squares: Ints
    null_total: Ints
    null_d: Floats
    null_s: Floats


def effect_and_error(fits: Fits, s2_post: Floats, design: Design) -> tuple[Floats, Floats]:
    """d and s: the absolute contrast and its moderated error, or for more groups F times s, and the variance."""
    if len(design.levels) == 2:
        return np.abs(fits.coefficient), fits.unscaled_sd * np.sqrt(s2_post)
    return fits.group_mean_square, s2_post


def resample(
    values: Floats,
    design: Design,
    draws: Draws,
    sizes: Ints,
    workers: int | None,
    advance: Callable[[int], object],
) -> Resampled:
    """Fit every resample. Without list `sizes` the bootstraps are not needed, and are skipped."""
    fitter, niter = Fitter(values), len(draws.permutations) // 2
    n_columns = design.matrix.shape[1]
    nulls = draws.permutations if draws.every_null is None else draws.every_null
    null_d, null_s = np.empty((2, len(nulls), len(values)))

    def fit(designs: Floats, weights: Floats) -> tuple[Floats, Floats]:
        fits = fitter.fit(designs, weights, design.n_group_columns)
        s2_post = np.array(
            [moderate(variance, df).s2_post for variance, df in zip(fits.variance, fits.df, strict=True)]
        )
        return effect_and_error(fits, s2_post, design)

    def fit_permuted(permutations: Ints) -> tuple[Floats, Floats]:
        designs = design.matrix[permutations]
        if draws.group_only:
            designs[:, :, : -design.n_group_columns] = design.matrix[:, : -design.n_group_columns]
        return fit(designs, np.ones(permutations.shape))

    def run(pairs: Ints) -> Ints:
        rows = np.concatenate([pairs, pairs + niter])
        if draws.every_null is None:
            null_d[rows], null_s[rows] = fit_permuted(draws.permutations[rows])
        if not len(sizes):
            return np.zeros((3, len(WEIGHTS), 0), dtype=np.int64)
        permuted = rows if draws.every_null is None else [place_of[row.tobytes()] for row in draws.permutations[rows]]
        shared = overlaps(
            *fit(np.broadcast_to(design.matrix, (len(rows), *design.matrix.shape)), draws.weights[rows]), sizes
        )
        by_chance = overlaps(null_d[permuted], null_s[permuted], sizes)
        return np.array([shared.sum(axis=1), (shared**2).sum(axis=1), by_chance.sum(axis=1)])

    place_of = {row.tobytes(): place for place, row in enumerate(nulls)}
    step = max(1, int(_CELLS_PER_CHUNK / len(values) / max(1, n_columns / 10) ** 2))
    chunks = [np.arange(start, min(start + step, niter)) for start in range(0, niter, step)]
    sums = np.zeros((3, len(WEIGHTS), len(sizes)), dtype=np.int64)
    with one_blas_thread(), ThreadPoolExecutor(workers or min(os.cpu_count() or 1, 8)) as pool:
        for start in range(0, len(nulls), step) if draws.every_null is not None else ():
            null_d[start : start + step], null_s[start : start + step] = fit_permuted(nulls[start : start + step])
        for pairs, part in zip(chunks, pool.map(run, chunks), strict=True):
            sums += part
            advance(len(pairs))
    return Resampled(sums[0], sums[1], sums[2], null_d, null_s)
