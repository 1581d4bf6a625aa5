"""The figure of the sites' localisation."""

import pandas as pd
from matplotlib.axes import Axes

from fdrkit.core.messages import as_label, label, number_of
from fdrkit.plots.theme import TARGET, as_percent, finish, plot


@plot
def localization(table: pd.DataFrame, *, ax: Axes) -> None:
    """One list's false localisation rate at each threshold, with the number of sites that are left there."""
    bars = ax.bar([f"{least:g}" for least in table["min_probability"]], table["flr"].fillna(0), 0.6, color=TARGET)
    ax.bar_label(bars, [as_label(number_of(n, "site")) for n in table["n_sites"]], padding=2, fontsize=7)
    ax.set_ylim(0, 1.15 * table["flr"].fillna(0).max() or 0.01)
    ax.xaxis.grid(False)
    as_percent(ax.yaxis)
    finish(ax, label("figure.min_probability"), label("figure.flr"))
