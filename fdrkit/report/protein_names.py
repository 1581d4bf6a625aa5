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
    return group.partition(";")[0] + ";…" * (";" in group) if isinstance(group, str) else None


def most_abundant(result: Differential, is_only: Mask, level: int, names: pd.Series, most: int) -> str:
    """The names of the marked rows, by their mean in the group at this place in the levels."""
    means = row_means(result.data.values[is_only][:, result.design.level_of_sample == level])
    return listed_names(names[np.flatnonzero(is_only)[np.argsort(-means, kind="stable")]], most)


def listed_names(names: pd.Series, most: int) -> str:
    more = [say("comparisons.more", n=len(names) - most)] if len(names) > most else []
    return in_series([*(shortened(name, 30) for name in names[:most]), *more])
