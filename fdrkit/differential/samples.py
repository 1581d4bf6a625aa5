"""The samples as a whole: how they lie to each other, and which stands apart."""

import numpy as np
import pandas as pd

from fdrkit.core.codes import Floats, Mask
from fdrkit.differential.design import Design
from fdrkit.experiment import Abundances
from fdrkit.experiment.centring import common_features, sparse_samples

FEW_VALUES = "far fewer values than the rest"
FAR_FROM_GROUP = "far from its own group"
# In multiples of the usual distance between replicates. A sample this far off has over ten times their variance.
_FARTHEST = 2.5


def sample_table(data: Abundances, design: Design, is_pull_down: bool = False) -> pd.DataFrame:
    """Each sample's number of values, first two principal components, and distance from its group."""
    is_sparse, deviations = sparse_samples(data.values), common_features(data.values)
    # A bait pulls down more than its control does, so there a sample is held against its own group.
    for level in range(len(design.levels)) if is_pull_down else ():
        is_sparse[design.level_of_sample == level] = sparse_samples(data.values[:, design.level_of_sample == level])
    filled = np.nan_to_num(deviations)
    variances, axes = (part[..., ::-1] for part in np.linalg.eigh(filled.T @ filled))
    # An axis has no sign of its own, so the one that a library happens to choose is replaced.
    axes = axes[:, :2] * np.sign(axes[np.abs(axes[:, :2]).argmax(axis=0), [0, 1]])
    scores, shares = axes * np.sqrt(variances[:2].clip(0)), variances[:2] / (variances.sum() or 1)
    distance = _relative_distances(deviations, design, is_sparse)
    return pd.DataFrame(
        {
            "sample": data.sheet.index,
            "group": np.array(design.levels)[design.level_of_sample],
            "n_values": (~np.isnan(data.values)).sum(axis=0),
            "missing_share": np.isnan(data.values).mean(axis=0),
            "pc1": scores[:, 0],
            "pc2": scores[:, 1],
            "pc1_share": shares[0],
            "pc2_share": shares[1],
            "distance": distance,
            "stands_apart": np.select([is_sparse, distance > _FARTHEST], [FEW_VALUES, FAR_FROM_GROUP], ""),
        }
    )


def group_cvs(data: Abundances, design: Design) -> list[float]:
    """Each group's median coefficient of variation, of the unlogged values and before any covariate."""
    cvs = []
    for level in range(len(design.levels)):
        logs = pd.DataFrame(data.values[:, design.level_of_sample == level])
        # Relative to each row's largest, so that values that are no logarithms cannot overflow.
        values = 2 ** logs.sub(logs.max(axis=1), axis=0)
        cvs.append(float((values.std(axis=1) / values.mean(axis=1)).dropna().median()))
    return cvs


def _relative_distances(deviations: Floats, design: Design, is_sparse: Mask) -> Floats:
    """The distance to the nearest sample of the same group, after covariates, over what is usual."""
    filled, present = np.nan_to_num(deviations), (~np.isnan(deviations)).astype(float)
    covariates = slice(1, -design.n_group_columns)
    effects = design.matrix[:, covariates] @ np.linalg.lstsq(design.matrix, filled.T)[0][covariates]
    adjusted = (filled - effects.T) * present
    squares, shared = (adjusted**2).T @ present, present.T @ present
    distances = np.sqrt(((squares + squares.T - 2 * adjusted.T @ adjusted) / shared.clip(1)).clip(0))
    level = design.level_of_sample
    is_mate = (level[:, None] == level) & ~np.eye(len(level), dtype=bool) & ~(is_sparse[:, None] | is_sparse)
    nearest = pd.DataFrame(np.where(is_mate & (shared > 0), distances, np.nan)).min(axis=1)
    if not nearest.max() > 0:
        return np.full(len(level), np.nan)
    # A group that is noisy throughout has no odd sample. That is for the check of the variances to say.
    usual = nearest.groupby(level).transform("median").clip(lower=nearest.median())
    return (nearest / usual.where(usual > 0)).to_numpy()
