"""Which bootstraps and permutations a design allows."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, product

import numpy as np
import pandas as pd

from fdrkit.core.codes import Floats, Ints, Mask, rows_by_group
from fdrkit.core.messages import say
from fdrkit.differential.design import Design
from fdrkit.errors import InputError

MIN_PERMUTATIONS = 3
# What three against three gives. With fewer, the permuted statistics are too few and too alike for a null.
ENOUGH_PERMUTATIONS = 9
# With fewer distinct bootstraps, a pair is often the same one twice, and agrees whatever the statistic.
_ENOUGH_BOOTSTRAPS = 25


class CannotResample(InputError):
    """LimROTS does not suit the design. `why` is a clause that can follow "because"."""

    def __init__(self, why: str) -> None:
        super().__init__(f"LimROTS cannot be used, because {why}. Set method to auto or limma.")
        self.why = why


@dataclass(frozen=True)
class Draws:
    """Rows b and b + niter of `weights` and of `permutations` are a pair."""

    weights: Floats
    """How often each bootstrap draws each sample."""
    permutations: Ints
    group_only: bool
    every_null: Ints | None = None
    """Where they are few: each distinct permutation, once."""
    n_replaced: int = 0
    """Draws that reproduced the groups, and were drawn again."""


def as_given(resamples: tuple[Ints, Ints], design: Design, group_only: bool) -> Draws:
    bootstraps, permutations = (np.asarray(part, dtype=np.intp) for part in resamples)
    n = len(design.strata)
    is_shaped = bootstraps.shape == permutations.shape and bootstraps.shape[1:] == (n,) and len(bootstraps) % 2 == 0
    if not (is_shaped and len(bootstraps) >= 4 and np.isin([bootstraps, permutations], np.arange(n)).all()):
        raise InputError(f"resamples must be two arrays of 2 niter rows, each row {n} sample positions from 0.")
    return Draws(_counts(bootstraps, n), permutations, group_only)


def draw(design: Design, niter: int, seed: int, group_only: bool, fewest: int = MIN_PERMUTATIONS) -> Draws:
    """A permutation that reproduces the groups, or swaps them whole, is no null draw and is never among them.

    Raises `CannotResample` if the samples can be regrouped in under `fewest` other ways.
    """
    rng, n = np.random.default_rng(seed), len(design.strata)
    weights = _bootstraps(design, 2 * niter, rng)
    group_only = group_only or bool(design.block)
    blocks = _members(np.zeros(n, dtype=np.intp) if design.block_of_sample is None else design.block_of_sample)
    # Samples of one kind can be exchanged without changing the model.
    kinds = design.level_of_sample if group_only else np.unique(design.matrix, axis=0, return_inverse=True)[1].ravel()
    if math.prod(_n_arrangements(kinds[block]) for block in blocks) <= max(2 * niter, 100):
        nulls = _every_null(design, blocks, kinds, group_only, fewest)
        first = rng.integers(0, len(nulls), niter)
        second = (first + rng.integers(1, len(nulls), niter)) % len(nulls)
        return Draws(weights, nulls[np.concatenate([first, second])], group_only, nulls)
    permutations, n_drawn = np.tile(np.arange(n), (2 * niter, 1)), 0
    again = np.arange(2 * niter)
    while len(again):
        for block in blocks:
            permutations[np.ix_(again, block)] = rng.permuted(np.tile(block, (len(again), 1)), axis=1)
        n_drawn += len(again)
        again = again[_keeps_groups(design, permutations[again])]
    return Draws(weights, permutations, group_only, n_replaced=n_drawn - 2 * niter)


def bootstraps_vary(design: Design) -> bool:
    """Whether the blocks, or else the strata, allow enough distinct bootstraps."""
    blocks = design.block_of_sample
    sizes = np.bincount(design.strata) if blocks is None else [blocks.max() + 1]
    return math.prod(math.comb(2 * size - 1, size) for size in map(int, sizes)) >= _ENOUGH_BOOTSTRAPS


def _bootstraps(design: Design, count: int, rng: np.random.Generator) -> Floats:
    """Whole blocks; or samples within their strata, or within their groups if the strata are too small."""
    n = len(design.strata)
    if design.block_of_sample is not None:
        n_blocks = int(design.block_of_sample.max()) + 1
        return _counts(rng.integers(0, n_blocks, (count, n_blocks)), n_blocks)[:, design.block_of_sample]
    drawn = np.empty((count, n), dtype=np.intp)
    for members in _members(design.strata if bootstraps_vary(design) else design.level_of_sample):
        drawn[:, members] = rng.choice(members, (count, len(members)))
    return _counts(drawn, n)


def _members(labels: Ints) -> list[Ints]:
    return rows_by_group(labels, int(labels.max()) + 1)


def _counts(drawn: Ints, n: int) -> Floats:
    return np.array([np.bincount(row, minlength=n) for row in drawn], dtype=float)


def _partition(levels: Ints) -> bytes:
    """The same for any two labellings that put the same samples together."""
    return pd.factorize(levels)[0].tobytes()


def _keeps_groups(design: Design, permutations: Ints) -> Mask:
    """For one permutation or each of many: whether every sample gets the label of the first one in its group."""
    level = design.level_of_sample
    labels, first_in_group = level[permutations], np.unique(level, return_index=True)[1][level]
    return (labels == labels[..., first_in_group]).all(axis=-1)


def _n_arrangements(kinds: Ints) -> int:
    return math.factorial(len(kinds)) // math.prod(map(math.factorial, np.bincount(kinds)))


def _arrangements(samples: Ints, kinds: Ints) -> Iterator[Ints]:
    """Every order of the samples in which their kinds differ."""
    if not len(samples):
        yield samples
        return
    is_first = kinds[samples] == kinds[samples[0]]
    for rest in _arrangements(samples[~is_first], kinds):
        for places in combinations(range(len(samples)), int(is_first.sum())):
            order, is_placed = np.empty_like(samples), np.isin(np.arange(len(samples)), places)
            order[is_placed], order[~is_placed] = samples[is_first], rest
            yield order


def _every_null(design: Design, blocks: list[Ints], kinds: Ints, group_only: bool, fewest: int) -> Ints:
    covariates, distinct = design.matrix[:, : -design.n_group_columns], {}
    for orders in product(*(_arrangements(block, kinds) for block in blocks)):
        permutation = np.empty(len(kinds), dtype=np.intp)
        permutation[np.concatenate(blocks)] = np.concatenate(orders)
        if not _keeps_groups(design, permutation):
            model = (
                _partition(design.level_of_sample[permutation]),
                b"" if group_only else covariates[permutation].tobytes(),
            )
            distinct[model] = permutation
    if (count := len({groups for groups, _ in distinct})) < fewest:
        raise CannotResample(say("method.why.few_samples", n=len(kinds), ways=count))
    return np.array(list(distinct.values()))
