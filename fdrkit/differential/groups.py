"""What the features' values say group by group: which can be tested, which vanish, and each pair of groups."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from fdrkit.core.codes import Floats, Ints, Mask
from fdrkit.core.counting import ratio
from fdrkit.core.qvalues import bh_adjust
from fdrkit.differential.design import Design
from fdrkit.differential.linear import Fitter
from fdrkit.differential.moderated_tests import total_df, treat_p
from fdrkit.differential.questions import named_pairs
from fdrkit.experiment import Abundances
from fdrkit.parameters import DifferentialSettings

# Twenty groups make 190 pairs. More would be a table that nobody reads, and larger than the input.
MOST_GROUPS_PAIRED = 20
_CONTRAST_COLUMNS = ["contrast", "id", "logfc", "pvalue", "qvalue", "treat_p", "treat_q"]


def value_counts(values: Floats, design: Design) -> Ints:
    """Features by groups."""
    present = ~np.isnan(values)
    return np.column_stack(
        [present[:, design.level_of_sample == level].sum(axis=1) for level in range(len(design.levels))]
    )


def has_enough(values: Floats, design: Design, min_values: int) -> Mask:
    """Features by groups: whether it has `min_values` there, or all that a smaller group can give."""
    return value_counts(values, design) >= np.minimum(min_values, np.bincount(design.level_of_sample))


def on_off(data: Abundances, design: Design, min_values: int) -> pd.DataFrame:
    """The features in all the samples of a group and too few of another to test, the most abundant first."""
    counts, names = value_counts(data.values, design), np.array(design.levels, dtype=object)
    is_on, is_off = counts == np.bincount(design.level_of_sample), ~has_enough(data.values, design, min_values)
    rows = np.flatnonzero(is_on.any(axis=1) & is_off.any(axis=1))
    n_present = (counts * is_on)[rows].sum(axis=1)
    found = {
        "present_in": ["; ".join(names[is_on[row]]) for row in rows],
        "absent_in": ["; ".join(names[is_off[row]]) for row in rows],
        "n_present": n_present,
        "mean": ratio(np.where(is_on[rows][:, design.level_of_sample], data.values[rows], 0).sum(axis=1), n_present),
        "n_where_absent": (counts * is_off)[rows].sum(axis=1),
    }
    table = pd.DataFrame({"id": data.ids[rows], **found, **{name: one[rows] for name, one in data.about.items()}})
    return table.sort_values("mean", ascending=False, kind="stable", ignore_index=True)


def pairs_of(design: Design, named: Sequence[str]) -> list[tuple[int, int]]:
    """The pairs of the table `differential_contrasts`: the `named` ones, or all those of three groups or more."""
    if named:
        return named_pairs(design, named)
    is_due = 2 < len(design.levels) <= MOST_GROUPS_PAIRED and not design.term
    return list(combinations(range(len(design.levels)), 2)) if is_due else []


def contrasts(
    data: Abundances,
    fitter: Fitter,
    design: Design,
    plain: pd.DataFrame,
    pairs: Sequence[tuple[int, int]],
    settings: DifferentialSettings,
) -> pd.DataFrame:
    """limma's moderated t and TREAT for each pair, with the variances of the whole model. q is within a pair."""
    enough, df, tables = has_enough(data.values, design, settings.min_values), total_df(plain), []
    for first, second in pairs:
        fits = fitter.once(design.comparing(first, second))
        error = np.where(enough[:, first] & enough[:, second], fits.unscaled_sd * np.sqrt(plain["s2_post"]), np.nan)
        treat = treat_p(fits.coefficient, error, df, settings.min_change)
        p = treat if settings.method == "treat" else treat_p(fits.coefficient, error, df, 0)
        name = f"{design.levels[first]} - {design.levels[second]}"
        columns = (name, data.ids, fits.coefficient, p, bh_adjust(p), treat, bh_adjust(treat))
        tables.append(pd.DataFrame(dict(zip(_CONTRAST_COLUMNS, columns, strict=True))))
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=_CONTRAST_COLUMNS)
