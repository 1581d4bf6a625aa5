"""Figures of stated against observed error probabilities."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from fdrkit.core.messages import label
from fdrkit.plots.theme import GUIDE, diagonal, finish, lines, logarithmic, plot, threshold_axis


@plot
def pep_reliability_tdc(table: pd.DataFrame, *, ax: Axes) -> None:
    """The targets' error rate by the decoys against their mean PEP."""
    lines(ax, table.dropna(subset=["pep_mean_targets"]), "pep_mean_targets", "err_hat_target")
    diagonal(ax, table["pep_mean_all"].max() * 1.1, label=label("figure.calibrated"))
    finish(ax, label("figure.mean_pep_of_targets"), label("figure.error_rate_by_decoys"), loc="upper left")


@plot
def pep_reliability(bins: pd.DataFrame, *, ax: Axes) -> None:
    """The decoy share against the mean PEP of all rows, with the curve x / (1 + x) of a perfect PEP."""
    lines(ax, bins, "pep_mean", "decoy_rate")
    x = np.linspace(0, min(1, bins["pep_mean"].max() * 1.1))
    ax.plot(x, x / (1 + x), color=GUIDE, linestyle="--", linewidth=0.9, label=label("figure.calibrated"))
    finish(ax, label("figure.mean_pep_of_all_hits"), label("figure.decoy_share"), loc="upper left")


@plot
def mean_pep(sumpep: pd.DataFrame, *, ax: Axes, alpha: float | None = None) -> None:
    """The accepted targets' mean PEP against the threshold."""
    table = sumpep[sumpep["mean_PEP"] > 0]
    lines(ax, table, "alpha", "mean_PEP")
    diagonal(ax, table["alpha"].max(), table["alpha"].min())
    threshold_axis(ax, alpha)
    logarithmic(ax, "y")
    finish(ax, label("figure.stated_fdr"), label("figure.mean_pep_of_accepted_targets"), loc="lower right")
