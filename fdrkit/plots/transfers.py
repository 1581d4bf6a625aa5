"""Figures of transfers between runs, and of proteins that are known to be absent."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from fdrkit.core.messages import label
from fdrkit.core.words import stated
from fdrkit.plots.samples import name_bars
from fdrkit.plots.theme import DECOY, GUIDE, TARGET, as_count, as_percent, finish, plot

# The legend stands in one row above the tallest bar.
_HEADROOM = 1.25


def _stacked(ax: Axes, names: pd.Series, own: pd.Series, transferred: pd.Series, own_label: str) -> None:
    places = np.arange(len(names))
    ax.bar(places, own, color=TARGET, linewidth=0, label=own_label)
    if transferred.any():
        ax.bar(places, transferred, bottom=own, color=DECOY, linewidth=0, label=label("figure.transferred"))
    name_bars(ax, names, np.zeros(len(names), dtype=bool))


@plot
def transfers(table: pd.DataFrame, *, ax: Axes, unit: str = "") -> None:
    """Each run's identified and transferred targets at the level `unit`, by default the highest in the table."""
    unit = unit or table["unit"].iloc[-1]
    rows = table[table["unit"] == unit]
    _stacked(ax, rows["run"], rows["n_identified"], rows["n_transferred"], label("figure.identified_in_run"))
    ax.set_ylim(0, _HEADROOM * (rows["n_identified"] + rows["n_transferred"]).max())
    as_count(ax.yaxis)
    finish(ax, "", label(f"levels.{unit}.title"), legend=False)
    ax.legend(loc="upper right", ncols=2)


@plot
def known_absent(table: pd.DataFrame, *, ax: Axes, stated_fdr: float | None = None) -> None:
    """The share of each sample's proteins that cannot be in it, with a line at `stated_fdr`."""
    transferred = (table["n_absent_transferred"] / table["n_found"]).fillna(0)
    shares = table["share"].fillna(0)
    own_label = label("figure.identified_in_run" if transferred.any() else "figure.found")
    _stacked(ax, table["sample"], shares - transferred, transferred, own_label)
    if stated_fdr:
        line = label("figure.stated", alpha=stated(stated_fdr))
        ax.axhline(stated_fdr, color=GUIDE, linestyle="--", linewidth=0.9, label=line)
    ax.set_ylim(0, _HEADROOM * max(shares.max(), stated_fdr or 0) or None)
    as_percent(ax.yaxis)
    finish(ax, "", label("figure.share_known_absent"), legend=False)
    ax.legend(loc="upper right", ncols=3)
