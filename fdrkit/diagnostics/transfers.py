"""How much of each run rests on match between runs.

No error rate is estimated. Reversed hits among the transfers only repeat the errors of the runs that they came from.
"""

from collections.abc import Sequence

import pandas as pd

from fdrkit.core.lists import IdList
from fdrkit.core.transfers import RunTransfers
from fdrkit.core.units import height

_COUNTS = ("n_identified", "n_transferred", "n_empty")


def transfers(ids: IdList | Sequence[RunTransfers]) -> pd.DataFrame:
    """The identified and the transferred targets of each run, at each level that the input marks.

    `ids` is an input's main list, or the `data.transfers` of a test. Returns one row for each level and run, the lowest
    level first. `share` is the transfers over both kinds. A level without any transfer has no rows, and neither has a
    subset from `fdrkit.select`, since the counts are of the whole input.
    """
    counts = (() if ids.selection else ids.transfers) if isinstance(ids, IdList) else ids
    table = pd.DataFrame(sorted(counts, key=lambda one: height(one.unit)), columns=list(RunTransfers._fields))
    table = table.astype(dict.fromkeys(_COUNTS, int))
    table = table.groupby(["run", "unit"], sort=False, as_index=False).sum()
    table = table[table.groupby("unit")["n_transferred"].transform("sum") > 0]
    return _with_share(table[table["n_identified"] + table["n_transferred"] > 0].reset_index(drop=True))


def by_level(table: pd.DataFrame) -> pd.DataFrame:
    """The rows of the table `transfers` summed over the runs, with the `lowest` and the `highest` share of a run.

    `share_of_filled` is the share without the marks on empty cells.
    """
    sums = {name: (name, "sum") for name in _COUNTS}
    levels = table.groupby("unit", sort=False).agg(**sums, lowest=("share", "min"), highest=("share", "max"))
    filled = levels["n_transferred"] - levels["n_empty"]
    return _with_share(levels.assign(share_of_filled=filled / (levels["n_identified"] + filled)).reset_index())


def _with_share(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(share=table["n_transferred"] / (table["n_identified"] + table["n_transferred"]))
