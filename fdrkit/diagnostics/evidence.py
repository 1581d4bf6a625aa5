"""Where the errors of a list are. False PSMs scatter, into proteins of one peptide and peptides of one run."""

import math
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from fdrkit.core.codes import Ints
from fdrkit.core.counting import exact_interval
from fdrkit.diagnostics.level_tables import shown_levels
from fdrkit.rollup import ErrorRate, Level, RollUp
from fdrkit.rollup.level import counted_error
from fdrkit.rollup.protein_groups import ProteinGroups

# The bands, by their upper ends.
_PEPTIDE_BANDS = {1: "1", 2: "2", math.inf: "3+"}
_RUN_BANDS = {1: "1", 2: "2", 5: "3-5", 10: "6-10", math.inf: "11+"}


def error_by_evidence(rollup: RollUp) -> pd.DataFrame:
    """The error of protein groups by their unique peptides, and of precursors or peptides by their runs.

    It is of the list that its owner has: all the rows of a filtered export. Without decoys only the weakest band gets
    a figure, `fdr_hi`, as if all the errors were there.
    """
    levels, rows = {level.unit: level for level in shown_levels(rollup.as_exported)}, []
    if (proteins := levels.get("protein")) and isinstance(proteins.units, ProteinGroups):
        counts = proteins.table["n_unique_peptides"].to_numpy()
        rows += [("protein", "peptides", *band) for band in _by_band(proteins, counts, _PEPTIDE_BANDS)]
    if (lower := levels.get("precursor") or levels.get("peptide")) and len(lower.ids.runs) > 1:
        rows += [(lower.unit, "runs", *band) for band in _by_band(lower, lower.n_runs, _RUN_BANDS)]
    return pd.DataFrame(rows, columns=["unit", "by", "group", *ErrorRate._fields])


def _by_band(level: Level, counts: Ints, bands: Mapping[float, str]) -> Iterator[tuple[object, ...]]:
    band, labels = np.searchsorted(list(bands), counts), list(bands.values())
    filled = np.unique(band[level.is_target]).tolist()
    for place in filled:
        n = int(np.count_nonzero(level.is_target & (band == place)))
        if level.error.basis == "decoys":
            error = counted_error(level.table[band == place], level.decoy_scale)
        elif place == filled[0] and level.error.basis:
            most_false = np.fmax(level.error.fdr, level.error.fdr_hi) * level.error.n_accepted
            error = ErrorRate(n, fdr_hi=min(most_false / n, 1), basis=level.error.basis)
        else:
            error = ErrorRate(n)
        yield labels[place], *error


def entrapment_by_level(rollup: RollUp) -> pd.DataFrame:
    """The entrapments among the units above the list's own level: as exported, and after the filter.

    Units are independent where their rows are not, so the lower bound has an exact 95% interval.
    """
    rows = []
    for exported in shown_levels(rollup.as_exported)[1:] if rollup.ids.entrapment else ():
        filtered = rollup.level(exported.unit)
        for stage, level, chosen in (
            ("exported", exported, exported.is_target),
            ("filtered", filtered, filtered.is_kept),
        ):
            hits, total = int((level.is_entrapment & chosen).sum()), int(chosen.sum())
            if level.ids.entrapment and total:
                rows.append(
                    (level.unit, stage, total - hits, hits, hits / total, *map(float, exact_interval(hits, total)))
                )
    columns = ["unit", "stage", "n_original", "n_entrapment", "lower_bound_fdp", "lower_bound_lo", "lower_bound_hi"]
    return pd.DataFrame(rows, columns=columns)
