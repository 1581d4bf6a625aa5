"""Which datasets of a batch have a count far from those of their neighbours."""

import math
from statistics import median

import numpy as np

from fdrkit.core.codes import Floats, Mask

# Of two datasets that differ, either could be the odd one.
_FEWEST_DATASETS = 3
# The median of three withstands a borderline dataset among them, and stays close to a slow trend.
_NEIGHBOURS = 3
_FAR_RATIO = 2
# Small counts differ twofold by chance, so a gap must also be this many Poisson standard deviations.
_FAR_DEVIATIONS = 4
# So large a share of a batch makes a level of its own.
_SHARE_OF_A_LEVEL = 1 / 3
# Fewer in a row are bad days, however short the batch is.
_FEWEST_IN_A_LASTING_STEP = 10
# Most starts give the same marks, and each takes a pass over the batch.
_MOST_STARTS = 10


def stands_out(counts: Floats) -> Mask:
    """Which counts are far below, or far above, the nearest ones that are not. A slow trend or a lasting step is not.

    The comparison spreads both ways from one sound dataset. Faults mostly lower a count, so that dataset is sought
    among the highest: it is the one that leaves the fewest marks.
    """
    found, is_known = np.zeros(len(counts), dtype=bool), ~np.isnan(counts)
    known = counts[is_known]
    if len(known) < _FEWEST_DATASETS:
        return found
    n_of_a_level = math.ceil(_SHARE_OF_A_LEVEL * len(known))
    # At least two, since the very highest may be the odd one.
    highest = np.argsort(-known, kind="stable")[: max(n_of_a_level, 2)]
    starts = highest[:: math.ceil(len(highest) / _MOST_STARTS)]
    marks = min((_marks_from(known, start) for start in starts), key=np.count_nonzero)
    sound = np.flatnonzero(~marks)
    for end in (slice(sound[0]), slice(sound[-1] + 1, None)):
        if len(known[end]) >= max(n_of_a_level, _FEWEST_IN_A_LASTING_STEP):
            marks[end] = stands_out(known[end])
    found[is_known] = marks
    return found


def _marks_from(counts: Floats, start: int) -> Mask:
    marks = np.zeros(len(counts), dtype=bool)
    for places in (range(start + 1, len(counts)), range(start - 1, -1, -1)):
        sound = [counts[start]]
        for at in places:
            marks[at] = _is_far(counts[at], median(sound[-_NEIGHBOURS:]))
            if not marks[at]:
                sound.append(counts[at])
    return marks


def _is_far(count: float, level: float) -> bool:
    low, high = sorted((count, level))
    return high > _FAR_RATIO * low and high - low > _FAR_DEVIATIONS * math.sqrt(high)
