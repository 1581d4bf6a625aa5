"""Bootstraps and permutations, and the fits under them."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
from threadpoolctl import threadpool_limits

from fdrkit.core.codes import Floats, Ints, rows_by_group
from fdrkit.differential.design import Design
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


def draw(design: Design, niter: int, seed: int) -> tuple[Ints, Ints]:
    """2 `niter` bootstraps within the design's strata, and as many permutations, as rows of sample positions."""
    rng = np.random.default_rng(seed)
    n = len(design.strata)
    bootstraps = np.empty((2 * niter, n), dtype=np.intp)
    for members in rows_by_group(design.strata, int(design.strata.max()) + 1):
        bootstraps[:, members] = rng.choice(members, (2 * niter, len(members)))
    return bootstraps, rng.permuted(np.tile(np.arange(n), (2 * niter, 1)), axis=1)


def effect_and_error(fits: Fits, s2_post: Floats, design: Design) -> tuple[Floats, Floats]:
    """d and s: the absolute contrast and its moderated error, or for more groups F times s, and the variance."""
    if len(design.levels) == 2:
        return np.abs(fits.coefficient), fits.unscaled_sd * np.sqrt(s2_post)
    return fits.group_mean_square, s2_post


def resample(
    values: Floats,
    design: Design,
    bootstraps: Ints,
    permutations: Ints,
    sizes: Ints,
    permute_group_only: bool,
    workers: int | None,
    advance: Callable[[int], object],
) -> Resampled:
    """Fit every resample. Without list `sizes` the bootstraps are not needed, and are skipped."""
    fitter, niter = Fitter(values), len(permutations) // 2
    n_samples, n_columns = design.matrix.shape
    null_d, null_s = np.empty((2, 2 * niter, len(values)))

    def fit(designs: Floats, weights: Floats) -> tuple[Floats, Floats]:
        fits = fitter.fit(designs, weights, design.n_group_columns)
        s2_post = np.array(
            [moderate(variance, df).s2_post for variance, df in zip(fits.variance, fits.df, strict=True)]
        )
        return effect_and_error(fits, s2_post, design)

    def run(pairs: Ints) -> Ints:
        rows = np.concatenate([pairs, pairs + niter])
        designs = design.matrix[permutations[rows]]
        if permute_group_only:
            designs[:, :, : -design.n_group_columns] = design.matrix[:, : -design.n_group_columns]
        d, s = null_d[rows], null_s[rows] = fit(designs, np.ones((len(rows), n_samples)))
        if not len(sizes):
            return np.zeros((3, len(WEIGHTS), 0), dtype=np.int64)
        drawn = np.array([np.bincount(row, minlength=n_samples) for row in bootstraps[rows]], dtype=float)
        shared = overlaps(*fit(np.broadcast_to(design.matrix, designs.shape), drawn), sizes)
        return np.array([shared.sum(axis=1), (shared**2).sum(axis=1), overlaps(d, s, sizes).sum(axis=1)])

    step = max(1, int(_CELLS_PER_CHUNK / len(values) / max(1, n_columns / 10) ** 2))
    chunks = [np.arange(start, min(start + step, niter)) for start in range(0, niter, step)]
    sums = np.zeros((3, len(WEIGHTS), len(sizes)), dtype=np.int64)
    with threadpool_limits(1), ThreadPoolExecutor(workers or min(os.cpu_count() or 1, 8)) as pool:
        for pairs, part in zip(chunks, pool.map(run, chunks), strict=True):
            sums += part
            advance(len(pairs))
    return Resampled(sums[0], sums[1], sums[2], null_d, null_s)
