"""What the bottom of a ranking is like, and so whether it can be tested for equal chance."""

import numpy as np

from fdrkit.core.lists import IdList
from fdrkit.diagnostics.equal_chance import decoys_among_worst

# Below these values of decoys per target in the whole export, it is taken for a filtered one.
_TAIL_ON_OWN_RANKING = 0.02
_TAIL_ON_OTHER_RANKING = 0.06
_LONG_TAIL = 0.1
# A cut at or past this q-value leaves little but wrong matches at the bottom.
_HARMLESS_CUT = 0.5
DECOYS_TO_RESCALE = 1000


def is_cut_short(ids: IdList) -> bool:
    """Whether the export was filtered before the null end. A long tail that tapers ends near a round q by chance."""
    if ids.cut_at is None or ids.cut_at >= _HARMLESS_CUT:
        return False
    return ids.q_max_export is not None or not (_scores_taper(ids) and _q_follows_score(ids))


def reaches_null_end(ids: IdList) -> bool:
    """Whether a shortage of decoys at the bottom must be the decoys' fault, and cannot come from a filter.

    The decoy share itself cannot tell, so this looks at how many decoys there are and at how the scores end.
    """
    if is_cut_short(ids):
        return False
    tail = ids.n_decoy / (ids.decoys_per_target * ids.n_target)
    tapers = _scores_taper(ids)
    if tapers:
        # A filter on some other quantity leaves a taper too, so it proves more if the tool's own q follows the score.
        own_ranking = not (ids.q_recomputed or ids.pep_inherited) and _q_follows_score(ids)
        return tail >= (_TAIL_ON_OWN_RANKING if own_ranking else _TAIL_ON_OTHER_RANKING)
    return tail >= _LONG_TAIL and (tapers is None or _has_levelled_off(ids))


def targets_end_early(ids: IdList) -> bool:
    """Whether the targets were filtered and the decoys were not, which leaves only decoys at the bottom."""
    if ids.q_recomputed and len(ids.sorted_score.targets):
        below = np.searchsorted(ids.sorted_score.decoys, ids.sorted_score.targets[0])
    else:
        below = ids.n_decoy - ids.sorted_q.at_most(ids.cut_at or 1)[1]
    return bool(below >= 0.25 * ids.n_decoy)


def did_not_compete(ids: IdList) -> bool:
    """Whether there is a decoy for every target, as when the two are searched apart. Competition leaves fewer."""
    return abs(ids.n_decoy / ids.decoys_per_target - ids.n_target) <= 0.02 * ids.n_target


def overlap_allowance(ids: IdList) -> float:
    """How far true matches alone could pull the decoy share below a half at the bottom of a weakly separated search.

    It grows with the true matches that are not yet accepted at 5%, and with those accepted only between 1% and 5%, each
    over the number of decoys. The slopes and the caps lie just above what sound simulated searches gave.
    """
    wrong = ids.n_decoy / ids.decoys_per_target
    strict, loose = ids.sorted_q.at_most([0.01, 0.05])[0]
    missed = ids.n_target - wrong - loose
    return float(max(min(0.1 * missed / wrong, 0.2), min(0.085 * (loose - strict) / wrong, 0.072)))


def _q_follows_score(ids: IdList) -> bool:
    q, score = ids.values("q")[ids.is_decoy], ids.values("score")[ids.is_decoy]
    return bool((np.diff(q[np.lexsort((-q, score))]) <= 0).all())


def _scores_taper(ids: IdList) -> bool | None:
    """Whether the decoys' scores thin out at the low end, where a filter would leave them at their densest."""
    scores = ids.sorted_score.decoys
    if len(scores) < 100:
        return None
    lowest, low, middle = np.quantile(scores, [0.005, 0.15, 0.5])
    if middle == low:
        return False
    # Over an even or falling density this is at most 0.41; over a Gumbel's lower tail it is 1.0, a Gaussian's 1.5.
    return bool((low - lowest) / (middle - low) > 0.62) and not _is_spike(scores)


def _is_spike(scores: np.ndarray) -> bool:
    """Whether the lowest score holds so many rows that the scores are too coarse to show a taper."""
    return bool(np.searchsorted(scores, scores[0], "right") > 0.1 * len(scores))


def _has_levelled_off(ids: IdList) -> bool:
    """Whether the worst half of the list's decoys lie no thicker than the quarter of them before."""
    ranked = ids.sorted_q
    middle, upper = np.quantile(ranked.decoys, [0.5, 0.25])
    sizes = [ranked.size - int(sum(ranked.at_most(limit))) for limit in (middle, upper)]
    if not 0 < sizes[0] < sizes[1]:
        return False
    bottom, both = decoys_among_worst(ids, sizes)
    return bool(bottom / sizes[0] < 1.1 * (both - bottom) / (sizes[1] - sizes[0]))


def decoys_per_false_target(ids: IdList) -> float:
    """How many decoys stand for one false target.

    Searched apart, true matches keep their decoys, so decoys outnumber false targets by the ratio seen at the bottom.
    """
    if not did_not_compete(ids) or is_cut_short(ids) or ids.n_decoy < DECOYS_TO_RESCALE:
        return ids.decoys_per_target
    n = ids.n_decoy // 2
    decoys = decoys_among_worst(ids, [n])[0]
    return max(ids.decoys_per_target, decoys / max(n - decoys, 1))
