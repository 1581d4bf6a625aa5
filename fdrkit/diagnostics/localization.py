"""The false localisation rate of modification sites, by the tool's own probabilities. No decoy tests those."""

import numpy as np
import pandas as pd

from fdrkit.core.lists import IdList
from fdrkit.rollup.level import contaminant_rows

_USUAL_THRESHOLDS = (0, 0.5, 0.75, 0.9, 0.99)


def localization(ids: IdList) -> pd.DataFrame:
    """The target sites at or above each localisation probability, and the mean of 1 minus that probability among them.

    `ids` is a list of sites. Contaminants are not counted. Returns one row for each of 0, 0.5, 0.75, 0.9, 0.99 and the
    list's `min_localization`, or none if the table has no probabilities.
    """
    rows = []
    if "localization" in ids.table:
        probabilities = ids.values("localization")[~ids.is_decoy & ~contaminant_rows(ids)]
        for least in sorted({*_USUAL_THRESHOLDS, ids.min_localization}):
            kept = probabilities[probabilities >= least]
            rows.append((float(least), len(kept), 1 - kept.mean() if len(kept) else np.nan))
    return pd.DataFrame(rows, columns=["min_probability", "n_sites", "flr"])
