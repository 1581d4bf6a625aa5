"""What a first page says of the things that a stated FDR does not cover."""

from collections.abc import Iterator

import pandas as pd

from fdrkit.core.messages import say
from fdrkit.core.words import percent
from fdrkit.diagnostics.transfers import by_level
from fdrkit.differential import Differential


def transferred(table: pd.DataFrame, unit: str) -> Iterator[str]:
    """The share of transfers in the table `transfers`: at the level `unit` if it has that, and else at its highest."""
    if len(table):
        levels = by_level(table).set_index("unit")
        unit = unit if unit in levels.index else levels.index[-1]
        share, of_filled = (percent(levels[name][unit]) for name in ("share", "share_of_filled"))
        key = "summary.transfers" if share == of_filled else "summary.transfers.with_empty"
        yield say(key, share=share, of_filled=of_filled, level=say(f"rows.{unit}.one"))


def transfers_in_test(test: Differential) -> Iterator[str]:
    """What becomes of the calls without the transfers. It follows the sentence on their share."""
    n_called = sum(int(one.is_called.sum()) for one in test.comparisons)
    if test.data.n_transferred and test.settings.transfers == "drop":
        yield say("summary.transfers.dropped")
    elif test.data.n_transferred and n_called:
        n = test.tables["comparison_summary"]["n_needing_transfers"].sum()
        yield say("summary.transfers.needed", n=n, total=n_called)
