"""Q-values and p-values from scores. Arrays in, arrays out; higher scores are better unless said otherwise."""

from fdrkit.core.qvalues import (
    MIN_DECOYS_FOR_P,
    SMALLEST_P,
    bh_adjust,
    bh_levels,
    compete,
    decoy_ecdf,
    monotone,
    neglog10,
    pep_qvalues,
    score_to_p,
    tdc_qvalues,
)

__all__ = [
    "MIN_DECOYS_FOR_P",
    "SMALLEST_P",
    "bh_adjust",
    "bh_levels",
    "compete",
    "decoy_ecdf",
    "monotone",
    "neglog10",
    "pep_qvalues",
    "score_to_p",
    "tdc_qvalues",
]
