"""Figures of a list against its threshold."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from fdrkit.core.messages import label
from fdrkit.diagnostics.stability import has_enough_decoys
from fdrkit.plots.theme import as_count, as_percent, diagonal, finish, lines, logarithmic, plot, series, threshold_axis


def _within_export(table: pd.DataFrame) -> pd.DataFrame:
    return table[~table["beyond_export"].astype(bool)]


@plot
def accepted(stability: pd.DataFrame, *, ax: Axes, alpha: float | None = None) -> None:
    """Accepted targets against the threshold.

    Parameters
    ----------
    stability
        The table `stability`.
    alpha
        The stated FDR, which is marked.
    """
    lines(ax, _within_export(stability), "alpha", "T_alpha")
    threshold_axis(ax, alpha)
    ax.set_ylim(bottom=0)
    as_count(ax.yaxis)
    finish(ax, label("figure.stated_fdr"), label("figure.accepted_targets"))


@plot
def decoy_counts(stability: pd.DataFrame, *, ax: Axes, alpha: float | None = None) -> None:
    """Accepted decoys against the threshold."""
    table = _within_export(stability)
    lines(ax, table[table["D_alpha"] > 0], "alpha", "D_alpha")
    threshold_axis(ax, alpha)
    logarithmic(ax, "y", percent=False)
    finish(ax, label("figure.stated_fdr"), label("figure.accepted_decoys"), loc="upper left")


@plot
def decoy_cv(stability: pd.DataFrame, *, ax: Axes, alpha: float | None = None, legend: bool = True) -> None:
    """The relative uncertainty 1/√D against the threshold."""
    lines(ax, _within_export(stability), "alpha", "CV_hat")
    threshold_axis(ax, alpha)
    ax.set_ylim(bottom=0)
    as_percent(ax.yaxis)
    finish(ax, label("figure.stated_fdr"), label("figure.relative_uncertainty"), legend=legend)


@plot
def window_decoys(local_tail: pd.DataFrame, *, ax: Axes, alpha: float | None = None, legend: bool = True) -> None:
    """Decoys just past each threshold."""
    lines(ax, local_tail, "alpha", "D_alpha_win")
    threshold_axis(ax, alpha)
    as_count(ax.yaxis)
    finish(ax, label("figure.stated_fdr"), label("figure.decoys_just_beyond"), legend=legend)


@plot
def elasticity(table: pd.DataFrame, *, ax: Axes, alpha: float | None = None, legend: bool = True) -> None:
    """Overlap of a list with the one at a slightly looser threshold."""
    lines(ax, table[~table["truncated"].astype(bool)], "alpha", "jaccard")
    threshold_axis(ax, alpha)
    as_percent(ax.yaxis)
    finish(ax, label("figure.stated_fdr"), label("figure.overlap_with_a_looser_list"), legend=legend)


@plot
def fdr_estimate(stability: pd.DataFrame, *, ax: Axes, alpha: float | None = None) -> None:
    """D/T against the threshold, with the first list's 95% range."""
    table = _within_export(stability)
    table = table[table["FDR_hat"] > 0]
    if table.empty:
        return
    first, style = next(series(table))
    floor = min(table["alpha"].min(), table["FDR_hat"].min()) / 2
    low, high = np.maximum(first["fdp_lo"], floor), first["fdp_hi"]
    ax.vlines(first["alpha"], low, high, color=style["color"], alpha=0.3, linewidth=5, label=label("figure.range"))
    lines(ax, table, "alpha", "FDR_hat")
    diagonal(ax, table["alpha"].max(), table["alpha"].min())
    threshold_axis(ax, alpha)
    logarithmic(ax, "y")
    finish(ax, label("figure.stated_fdr"), label("figure.fdr_estimated_from_decoys"), loc="lower right")


@plot
def by_threshold(stability: pd.DataFrame, *, ax: Axes, alpha: float | None = None) -> None:
    """The estimated FDR at each threshold, or the accepted targets where there are too few decoys for an estimate."""
    if _within_export(stability)["T_alpha"].any():
        (fdr_estimate if has_enough_decoys(stability) else accepted)(stability, ax=ax, alpha=alpha)
