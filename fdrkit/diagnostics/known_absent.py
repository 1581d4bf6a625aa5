"""Proteins that were found in a sample that cannot hold them (Lim et al. 2019, J Proteome Res 18:4020)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fdrkit.core.codes import Mask

COLUMNS = ["sample", "n_found", "n_absent_found", "n_absent_transferred", "share", "n_absent_candidates"]


@dataclass(frozen=True, repr=False)
class Detections:
    """Which proteins have a value in which run. Each mask is of proteins by runs."""

    samples: np.ndarray
    """The sample of each run."""
    is_marked: Mask
    """The runs for which the sheet names absent proteins."""
    is_found: Mask
    is_transferred: Mask
    is_absent: Mask


def known_absent(detections: Detections | None) -> pd.DataFrame:
    """How many of each sample's proteins cannot be in it.

    `detections` is the `data.detections` of a test whose sample sheet has the column `absent`. Returns one row for each
    sample that names absent proteins, with the counts of repeated injections added up. `share` is a lower bound on the
    sample's false identifications and carry-over together.
    """
    if detections is None:
        return pd.DataFrame(columns=COLUMNS)
    rows, found = [], detections.is_found
    n_runs_found = found.sum(axis=1)
    for sample in dict.fromkeys(detections.samples[detections.is_marked]):
        runs = (detections.samples == sample) & detections.is_marked
        own, absent = found[:, runs], detections.is_absent[:, runs]
        is_elsewhere = n_runs_found > found[:, detections.samples == sample].sum(axis=1)
        n_found, n_absent = int(own.sum()), int((own & absent).sum())
        n_transferred = int((own & absent & detections.is_transferred[:, runs]).sum())
        share = n_absent / n_found if n_found else np.nan
        rows.append((sample, n_found, n_absent, n_transferred, share, int(absent[is_elsewhere].sum())))
    return pd.DataFrame(rows, columns=COLUMNS)
