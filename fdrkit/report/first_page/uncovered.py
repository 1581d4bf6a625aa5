"""What a first page says of the things that a stated FDR does not cover."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from fdrkit.analyses.audit import Audit
from fdrkit.core.messages import in_series, joined, say
from fdrkit.core.units import claims_of
from fdrkit.core.words import fdr, percent, significant, stated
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


def localization_of(audit: Audit, name: str) -> pd.DataFrame:
    """The rows of the table `localization` of the input whose main list has this `name`."""
    return audit.rows("localization", *claims_of(audit.lists, audit.lists[name]))


def localized(audit: Audit, name: str, is_brief: bool = False) -> Iterator[str]:
    """The false localisation rate of an input's sites, before and after `min_localization`.

    `is_brief` is for a first page on which the sites are only one of several levels.
    """
    if all(level.unit != "site" for level in audit.summaries[name].levels):
        return
    if (table := localization_of(audit, name)).empty:
        yield say("summary.sites.no_probabilities")
        return
    least, flr = audit.rollups[name].level("site").ids.min_localization, table.set_index("min_probability")["flr"]
    if is_brief:
        yield say("summary.sites.flr_in_brief", flr=fdr(flr[0]))
    elif np.isnan(flr[least]) or flr[least] == flr[0]:
        yield say("summary.sites.flr", flr=fdr(flr[0]))
    else:
        yield say("summary.sites.flr_filtered", flr=fdr(flr[0]), least=significant(least), filtered=fdr(flr[least]))


def passing_sites(audit: Audit, name: str) -> str:
    """How many of a site table's sites the filter keeps, and on what grounds."""
    ids, level = audit.lists[name], audit.rollups[name].as_exported.level("site")
    values = {"n": audit.summaries[name].n_passing, "total": level.error.n_accepted}
    grounds = [say("summary.sites.fdr", alpha=stated(audit.settings.alpha))] if level.error.basis else []
    if "localization" in ids.table and ids.min_localization:
        grounds.append(say("summary.sites.probability", least=significant(ids.min_localization)))
    passing = say("summary.sites.passing", grounds=in_series(grounds), **values) if grounds else ""
    return joined([passing, "" if level.error.basis else say("summary.sites.no_fdr")])
