"""limma with an error floor.

Real groups differ slightly in most proteins, through run order, ion suppression and normalisation. Replicates do not
show that error, so limma calls precisely measured proteins that have not changed. The floor adds it to every standard
error.
"""

import numpy as np
from scipy import special

from fdrkit.core.codes import Floats

FLOORS = np.arange(11) / 100
"""The log2 errors that are tried. A floor above 0.1 would hide changes that most studies look for."""


def p_values(difference: Floats, error: Floats, df: Floats, floor: float = 0) -> Floats:
    """2 P(t > |d| / √(s² + τ²)), for a difference d, its moderated standard error s and a floor τ."""
    return 2 * special.stdtr(df, -np.abs(difference) / np.hypot(error, floor))


def least_floor(difference: Floats, error: Floats, df: Floats) -> float:
    """The least of `FLOORS` at which p-values are no denser in (0.1, 0.5] than above 0.5, or else the largest."""
    for floor in FLOORS:
        p = p_values(difference, error, df, floor)
        # Each count over the width of its range, in whole numbers so that a tie is exact.
        if 5 * np.count_nonzero((p > 0.1) & (p <= 0.5)) <= 4 * np.count_nonzero(p > 0.5):
            break
    return float(floor)
