"""Whether one group is noisier than another, judged over all the features."""

from typing import NamedTuple

import numpy as np
from scipy import special

from fdrkit.core.codes import Floats
from fdrkit.differential.design import Design
from fdrkit.differential.linear import Fitter
from fdrkit.differential.normalisation import FEWEST_FEATURES

_LARGEST_RATIO = 3
# A pooled variance is mostly the larger group's, so it understates a noisy smaller one much sooner.
_LARGEST_IN_SMALLER_GROUP = 1.5


class GroupVariances(NamedTuple):
    relative: Floats
    """Each group's typical variance, over that of the noisiest."""
    is_unequal: bool
    """The extremes clearly differ by more than a test of equal variances can bear."""


def group_variances(fitter: Fitter, design: Design) -> GroupVariances | None:
    """None if too few features have replicates in every group, as with pairs."""
    members = np.eye(len(design.levels))[:, design.level_of_sample]
    fits = fitter.fit(np.broadcast_to(design.matrix, (len(members), *design.matrix.shape)), members, 1)
    usable = (fits.variance > 0).all(axis=0)
    if np.count_nonzero(usable) < FEWEST_FEATURES:
        return None
    half = fits.df[:, usable] / 2
    logs = np.log(fits.variance[:, usable]) - special.digamma(half) + np.log(half)
    typical, sizes = logs.mean(axis=1), members.sum(axis=1)
    noisy, quiet = typical.argmax(), typical.argmin()
    gaps = logs[noisy] - logs[quiet]
    limit = _LARGEST_IN_SMALLER_GROUP if 1.4 * sizes[noisy] < sizes[quiet] else _LARGEST_RATIO
    is_unequal = gaps.mean() - 2 * gaps.std() / np.sqrt(len(gaps)) > np.log(limit)
    return GroupVariances(np.exp(typical - typical.max()), bool(is_unequal))
