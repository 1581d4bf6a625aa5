"""The four significance columns, from observed and permuted statistics."""

import numpy as np

from fdrkit.core.codes import Floats
from fdrkit.core.qvalues import bh_adjust, monotone
from fdrkit.diagnostics.pi0 import storey_bootstrap

_LAMBDAS = 0.01 + 0.01 * np.arange(95)


def significance(
    observed: Floats, null: Floats, beyond: Floats | None = None, least: Floats | float = 0
) -> tuple[dict[str, Floats], float]:
    """`pvalue`, `qvalue`, `FDR` and `BH.pvalue` of each feature, and π0. `null` has one row a permutation.

    Permutations only bound the p-value of a statistic that is beyond them all. There `beyond` serves, if it is smaller.
    No p-value is below `least`.
    """
    order = np.argsort(-observed, kind="stable")
    # A permutation that restores the groups gives the observed statistic, up to rounding.
    limits = observed[order] * (1 - 1e-12)
    as_large = np.empty(null.shape, dtype=np.int32)
    size = 0
    for row, permuted in zip(as_large, null, strict=True):
        known = np.sort(permuted[~np.isnan(permuted)])
        row[:] = len(known) - np.searchsorted(known, limits)
        size += len(known)
    p, fdr = np.empty((2, len(observed)))
    p[order] = as_large.sum(axis=0, dtype=np.int64) / size
    p = np.where(p > 0, p, 1 / size if beyond is None else np.minimum(1 / size, beyond))
    p = np.fmax(p, least)
    fdr[order] = monotone(np.median(as_large, axis=0, overwrite_input=True) / np.arange(1, len(observed) + 1))
    # With no large p-value at all the estimate is 0, which would make every q-value 0.
    pi0 = storey_bootstrap(np.sort(p), _LAMBDAS) or 1.0
    adjusted = bh_adjust(p)
    return {"pvalue": p, "qvalue": pi0 * adjusted, "FDR": fdr, "BH.pvalue": adjusted}, pi0
