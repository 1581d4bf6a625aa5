"""Proteins by the short names under which a report lists them."""

import numpy as np
import pandas as pd

from fdrkit.core.codes import Mask
from fdrkit.core.messages import in_series, say
from fdrkit.core.words import shortened
from fdrkit.differential import Differential
from fdrkit.differential.moderated_tests import row_means


def first_member(group: str | None) -> str | None:
    """A protein group or its genes, cut after the first."""
    if not isinstance(group, str):
        return None
    first, _, others = group.partition(";")
    return f"{first};…" if others else first


def with_names(table: pd.DataFrame, result: Differential) -> pd.DataFrame:
    """Rows of one of the result's tables, with their labels as `name`, and with `n_peptides` if only as missing."""
    labels = result.data.labels.set_axis(result.data.ids)
    return table.assign(name=table["id"].map(labels), n_peptides=table.get("n_peptides"))


def most_abundant(result: Differential, is_only: Mask, level: int, names: pd.Series, most: int) -> str:
    """The names of the marked rows, by their mean in the group at this place in the levels."""
    means = row_means(result.data.values[is_only][:, result.design.level_of_sample == level])
    return listed_names(names[np.flatnonzero(is_only)[np.argsort(-means, kind="stable")]], most)


def listed_names(names: pd.Series, most: int) -> str:
    more = [say("comparisons.more", n=len(names) - most)] if len(names) > most else []
    return in_series([*(shortened(name, 30) for name in names[:most]), *more])
