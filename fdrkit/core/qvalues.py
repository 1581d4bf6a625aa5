"""Q-values and p-values from scores. `fdrkit.qvalues` offers them to users."""

import numpy as np
from numpy.typing import ArrayLike

from fdrkit.core.codes import Floats, Ints, group_min, representatives
from fdrkit.errors import InputError
from fdrkit.parameters import ReadOptions
from fdrkit.parameters.groups import PMethod, Ties

MIN_DECOYS_FOR_P = 50
SMALLEST_P = float(np.finfo(np.float64).tiny)
_DEFAULTS = ReadOptions()


def tdc_qvalues(
    score: ArrayLike,
    is_decoy: ArrayLike,
    add_decoy: float = _DEFAULTS.add_decoy,
    decoys_per_target: float = _DEFAULTS.decoys_per_target,
) -> Floats:
    """Target-decoy q-values: the smallest (D + `add_decoy`) / (`decoys_per_target` T) at or below each score.

    Tied scores share one q-value, so the result does not depend on row order. A missing score gets a missing q. A
    higher `score` is better. `add_decoy` is added to the decoy count. 1 makes the estimate control the FDR.
    """
    scores, decoy = np.asarray(score, dtype=np.float64), np.asarray(is_decoy, dtype=bool)
    q = np.full(len(scores), np.nan)
    order = np.argsort(-scores)[: np.count_nonzero(~np.isnan(scores))]
    if not len(order):
        return q
    ranked = scores[order]
    block_ends = np.flatnonzero(np.append(ranked[1:] != ranked[:-1], True))
    decoys = np.cumsum(decoy[order])[block_ends]
    targets = block_ends + 1 - decoys
    fdr = np.where(targets > 0, (decoys + add_decoy) / (decoys_per_target * np.maximum(targets, 1)), 1.0)
    q[order] = np.repeat(monotone(fdr), np.diff(block_ends, prepend=-1))
    return q


def pep_qvalues(pep: ArrayLike) -> Floats:
    """The mean PEP of all rows whose PEP is at most each row's own. Tied PEPs share one q-value."""
    distinct, place, counts = np.unique(np.asarray(pep, dtype=np.float64), return_inverse=True, return_counts=True)
    return (np.cumsum(distinct * counts) / np.cumsum(counts))[place]


def monotone(rates: Floats) -> Floats:
    """Turn estimated FDRs, in order from the best rank to the worst, into q-values.

    Each becomes the smallest FDR at its own rank or any worse one, and is at most 1.
    """
    capped = np.minimum(rates, 1)[::-1]
    return np.minimum.accumulate(capped, out=capped)[::-1]


def compete(spectrum: ArrayLike, score: ArrayLike, is_decoy: ArrayLike, *tiebreaks: ArrayLike) -> Ints:
    """Keep the best row of each spectrum. A tie between a target and a decoy goes to the decoy.

    `spectrum` is each row's spectrum, as a non-negative integer. A higher `score` is better. `*tiebreaks`: further
    values for each row. Remaining ties go to the lowest of each in turn.
    """
    groups = np.asarray(spectrum)
    size = int(groups.max(initial=0)) + 1
    rows: Ints = np.arange(len(groups))
    criteria = [-np.asarray(score, dtype=np.float64), -np.asarray(is_decoy, dtype=np.float64)]
    for criterion in [*criteria, *tiebreaks]:
        values = np.asarray(criterion)[rows].astype(np.float64)
        best = group_min(groups[rows], size, values)[groups[rows]]
        rows = rows[(values == best) | np.isnan(best)]
    return rows[representatives(groups[rows], size)]


def decoy_ecdf(score: Floats, sorted_decoy_scores: Floats) -> Floats:
    """(Decoys that score at least as well, plus 1) / (decoys + 1).

    A higher `score` is better. `sorted_decoy_scores` is the decoys' scores in rising order. Returns one p-value a row,
    missing where the score is.
    """
    n = len(sorted_decoy_scores)
    return np.where(np.isnan(score), np.nan, (n + 1 - np.searchsorted(sorted_decoy_scores, score)) / (n + 1))


def score_to_p(
    score: ArrayLike,
    method: PMethod,
    is_decoy: ArrayLike | None = None,
    ties: Ties = _DEFAULTS.ties,
    seed: int = _DEFAULTS.seed,
) -> Floats:
    """P-values from scores, clipped to [smallest positive double, 1].

    The methods `mascot` and `neglog10p` give 10^(-s/10), `evalue` gives the value itself, `rank` gives rank / (n + 1)
    with the highest score first, and `decoy_ecdf` compares each score with the decoys'.
    """
    scores = np.asarray(score, dtype=np.float64)
    if method in ("mascot", "neglog10p"):
        p = 10 ** (-np.maximum(scores, 0) / 10)
    elif method == "evalue":
        p = scores
    elif method == "rank":
        p = _ranks(scores, ties, seed) / (np.count_nonzero(~np.isnan(scores)) + 1)
    elif method == "decoy_ecdf":
        null = np.empty(0) if is_decoy is None else scores[np.asarray(is_decoy, dtype=bool) & ~np.isnan(scores)]
        if len(null) < MIN_DECOYS_FOR_P:
            raise InputError(
                f"decoy_ecdf p-values need {MIN_DECOYS_FOR_P} scored decoys, and there are {len(null)}. "
                "Export more decoys, or choose another p_method."
            )
        p = decoy_ecdf(scores, np.sort(null))
    else:
        raise InputError(f"Unknown p_method {method!r}. Choose mascot, neglog10p, evalue, rank or decoy_ecdf.")
    return np.clip(p, SMALLEST_P, 1)


def _ranks(scores: Floats, ties: Ties, seed: int) -> Floats:
    from scipy.stats import rankdata  # A second to import, and rarely needed.

    order = np.random.default_rng(seed).permutation(len(scores)) if ties == "random" else np.arange(len(scores))
    ranks = np.empty(len(scores))
    ranks[order] = rankdata(-scores[order], "ordinal" if ties in ("first", "random") else ties, nan_policy="omit")
    return ranks


def bh_adjust(p: ArrayLike) -> Floats:
    """Benjamini-Hochberg adjusted p-values. Missing values stay missing and are not counted.

    Returns one adjusted p-value for each, in the order given.
    """
    values = np.asarray(p, dtype=np.float64)
    m = np.count_nonzero(~np.isnan(values))
    order = np.argsort(values)[:m]
    adjusted = np.full(len(values), np.nan)
    adjusted[order] = bh_levels(values[order])
    return adjusted


def bh_levels(sorted_p: Floats) -> Floats:
    """For p-values in rising order, the lowest level at which Benjamini-Hochberg accepts each."""
    levels = sorted_p * len(sorted_p)
    levels /= np.arange(1, len(sorted_p) + 1)
    return monotone(levels)


def neglog10(values: ArrayLike) -> Floats:
    """-log10 of E-values or probabilities. A zero ranks one unit above the best positive value, and stays finite."""
    numbers = np.asarray(values, dtype=np.float64)
    positive = numbers[numbers > 0]
    score_of_zero = 1 - np.log10(positive.min()) if len(positive) else 0.0
    return np.where(numbers <= 0, score_of_zero, -np.log10(np.where(numbers <= 0, 1, numbers)))
