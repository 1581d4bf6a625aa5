"""Q-values for the rows of a table."""

import numpy as np
import pandas as pd

from fdrkit.core.codes import Floats, group_codes, rows_by_group
from fdrkit.parameters import ReadOptions
from fdrkit.qvalues import tdc_qvalues


def recount(table: pd.DataFrame, options: ReadOptions, by: tuple[str, ...] = ()) -> Floats:
    """Target-decoy q-values from the scores, within each group of `by`."""
    score, is_decoy = table["score"].to_numpy(dtype=np.float64), table["is_decoy"].to_numpy()
    q = np.empty(len(table))
    for group in rows_by_group(*group_codes(table, by)):
        q[group] = tdc_qvalues(score[group], is_decoy[group], options.add_decoy, options.decoys_per_target)
    return q
