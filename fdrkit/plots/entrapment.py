"""Figures of entrapment estimates against the stated FDR."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from fdrkit.core.messages import as_label, label, say
from fdrkit.plots.theme import DECOY, TARGET, THIRD, as_percent, diagonal, finish, plot

ESTIMATES = {
    "lower_bound_fdp": (say("figure.lower_bound"), DECOY),
    "combined_fdp": (say("figure.combined"), TARGET),
    "paired_fdp": (say("figure.paired"), THIRD),
}


def _axes(ax: Axes, limit: float, y: str, title: str) -> None:
    diagonal(ax, limit)
    ax.set_ylim(bottom=0)
    ax.locator_params("x", nbins=5)
    as_percent(ax.xaxis)
    as_percent(ax.yaxis)
    finish(ax, label("figure.stated_fdr"), y, title, loc="upper left")


@plot
def entrapment_estimates(
    curve: pd.DataFrame, *, ax: Axes, intervals: pd.DataFrame | None = None, title: str = ""
) -> None:
    """One list's estimates against the stated FDR.

    `curve` is the table `entrapment_curve`. `intervals` is the table `entrapment`, for the lower bound's 95% intervals.
    """
    for column, (name, colour) in ESTIMATES.items():
        if curve[column].notna().any():
            ax.plot(curve["alpha"], curve[column], color=colour, label=as_label(name))
    if intervals is not None:
        shown = intervals[intervals["alpha"].between(curve["alpha"].max() / 12, curve["alpha"].max())]
        ax.vlines(shown["alpha"], shown["lower_bound_lo"], shown["lower_bound_hi"], color=DECOY, alpha=0.3, linewidth=4)
    _axes(ax, curve["alpha"].max(), label("figure.estimated_error_rate"), title)


@plot
def entrapment_by_run(table: pd.DataFrame, *, ax: Axes, limit: float = 1) -> None:
    """One list's estimates in each run. `limit` is the largest stated FDR to draw."""
    shown = table[table["alpha"] <= limit]
    runs = shown["run"].nunique()
    for column, (name, colour) in ESTIMATES.items():
        if shown[column].notna().any():
            curves = shown[["alpha", column]].to_numpy(dtype=float).reshape(runs, -1, 2)
            opacity = max(0.1, min(0.8, 8 / runs))
            ax.add_collection(
                LineCollection(list(curves), colors=[colour], linewidths=0.7, alpha=opacity, label=as_label(name))
            )
    _axes(ax, shown["alpha"].max(), label("figure.estimated_error_rate"), label("figure.one_line_for_each_run"))
