"""How far each sample of a log2 matrix lies above or below the others."""

from typing import Literal

import numpy as np
import pandas as pd

from fdrkit.core.codes import Floats

Centre = Literal["median", "mode"]
# The features that the most samples have are used, and at least so many, so that no sample is centred on a handful.
_FEWEST_COMMON_FEATURES = 50


def narrowest_half(values: Floats) -> Floats:
    """The half of the known values that lie closest together, in order."""
    ordered = np.sort(values[~np.isnan(values)])
    half = len(ordered) // 2
    start = int(np.argmin(ordered[half:] - ordered[: len(ordered) - half])) if len(ordered) else 0
    return ordered[start : start + half + 1]


def densest(values: Floats) -> float:
    """The middle of the narrowest half, which changed features do not pull as they do the median. 0 for no values."""
    return float(np.median(half)) if len(half := narrowest_half(values)) else 0.0


def common_features(values: Floats) -> Floats:
    """The rows that the most samples have, each less its mean."""
    present = (~np.isnan(values)).sum(axis=1)
    least = np.sort(present)[-min(_FEWEST_COMMON_FEATURES, len(present))]
    # One nearly empty sample must not narrow the choice to the few features that it has.
    usual = np.count_nonzero(~sparse_samples(values))
    common = values[present >= max(min(least, usual), 1)]
    return common - np.nanmean(common, axis=1, keepdims=True)


def sparse_samples(values: Floats) -> np.ndarray:
    """Marks the samples with under half as many values as the median sample."""
    counts = (~np.isnan(values)).sum(axis=0)
    return counts < np.median(counts) / 2


def sample_offsets(values: Floats, centre: Centre) -> Floats:
    """How far each sample's typical feature lies from its mean."""
    deviations = common_features(values)
    if centre == "median":
        return pd.DataFrame(deviations).median().fillna(0).to_numpy()
    return np.array([densest(sample) for sample in deviations.T])
