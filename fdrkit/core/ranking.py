"""A list's ranking, which is by q-value and then by score: counting its q-values, and looking at its bottom."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fdrkit.core.codes import Floats, Ints, group_codes, rows_by_group
from fdrkit.core.qvalues import tdc_qvalues
from fdrkit.core.scored_rows import ScoredRows, Sorted
from fdrkit.parameters import ReadOptions


def recount(table: pd.DataFrame, options: ReadOptions, by: tuple[str, ...] = ()) -> Floats:
    """Target-decoy q-values from the scores, within each group of `by`."""
    score, is_decoy = table["score"].to_numpy(dtype=np.float64), table["is_decoy"].to_numpy()
    q = np.empty(len(table))
    for group in rows_by_group(*group_codes(table, by)):
        q[group] = tdc_qvalues(score[group], is_decoy[group], options.add_decoy, options.decoys_per_target)
    return q


def worst_rows(ids: ScoredRows, count: int) -> tuple[Ints, Floats]:
    """The `count` worst-ranked rows, and the weight of each.

    Rows that tie at the boundary are all there and count in proportion, so that row order cannot matter.
    """
    q = ids.values("q")
    boundary = Sorted(*(part[-count:] for part in ids.sorted_q)).merged()[-count]
    beyond, block = np.flatnonzero(q > boundary), np.flatnonzero(q == boundary)
    wanted = count - len(beyond)
    scores = np.nan_to_num(ids.values("score")[block], nan=-np.inf)
    edge = np.partition(scores, wanted - 1)[wanted - 1]
    below, tied = block[scores < edge], block[scores == edge]
    weights = np.repeat([1, (wanted - len(below)) / len(tied)], [len(beyond) + len(below), len(tied)])
    return np.concatenate([beyond, below, tied]), weights


def decoys_among_worst(ids: ScoredRows, counts: Sequence[int]) -> Floats:
    """The decoys among each number of worst-ranked rows. One that tied with a target for its spectrum is a half."""
    found = np.zeros(len(counts))
    for place, count in enumerate(counts):
        if count:
            rows, weights = worst_rows(ids, count)
            found[place] = weights @ ids.decoy_weights(rows)
    return found


def share_of_false_targets(ids: ScoredRows, is_ranked_by_score: bool) -> float:
    """π0 of a separate search: the targets below the decoys' median, over the decoys there (Storey at λ = 0.5)."""
    by_score = is_ranked_by_score and ids.sorted_score.size == len(ids)
    badness = -ids.values("score") if by_score else ids.values("q")
    is_low = badness >= np.nanmedian(badness[ids.is_decoy])
    targets, decoys = (int(np.count_nonzero(is_low & label)) for label in (~ids.is_decoy, ids.is_decoy))
    return float(min(max(targets, 1) / decoys * ids.decoys_per_target, 1))
