"""Figures of p-values. A table with several strata gives one series for each."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from fdrkit.core.messages import label
from fdrkit.diagnostics.pi0 import TITLES
from fdrkit.plots.theme import GUIDE, PALETTE, as_percent, finish, lines, logarithmic, plot, threshold_axis


@plot
def ecdf_excess(ecdf: pd.DataFrame, *, ax: Axes) -> None:
    """The distribution function of the p-values minus the uniform one."""
    lines(ax, ecdf.assign(excess=ecdf["Fhat"] - ecdf["u"]), "u", "excess", by="stratum", markers=False)
    ax.axhline(0, color=GUIDE, linestyle="--", linewidth=0.9)
    finish(ax, label("figure.p_value"), label("figure.excess_over_uniform"))


@plot
def calibration_plot(ecdf: pd.DataFrame, estimators: pd.DataFrame, *, ax: Axes) -> None:
    """The distribution function of 1 - p in one stratum. It should follow the line of π0 until the true effects."""
    for colour, row in zip(PALETTE, estimators[estimators["subset"] == "all"].itertuples(), strict=False):
        ax.plot([0, 1], [0, row.pi0], color=colour, linewidth=0.8, label=f"{TITLES[row.method]} {row.pi0:.2f}")
    ax.plot(np.append(1, 1 - ecdf["u"]), np.append(1, 1 - ecdf["Fhat"]), color="black")
    finish(ax, label("figure.one_minus_p"), label("figure.cumulative_share"), legend=False)
    ax.legend(loc="upper left", ncols=2, fontsize=5.5, handlelength=0.8, columnspacing=0.6)


@plot
def pi0_by_lambda(storey: pd.DataFrame, *, ax: Axes) -> None:
    """Storey's π0 against λ. It should be level."""
    lines(ax, storey, "lambda", "pi0_hat", by="stratum")
    ax.set_ylim(0, 1.05)
    finish(ax, label("figure.lambda"), label("figure.pi0"))


@plot
def fdr_curve(table: pd.DataFrame, *, ax: Axes) -> None:
    """The estimated FDR against the p-value cut-off."""
    lines(ax, table[table["FDR_hat"] > 0], "t", "FDR_hat", by="stratum", markers=False)
    logarithmic(ax, "x", percent=False)
    logarithmic(ax, "y")
    finish(ax, label("figure.p_value_cut_off"), label("figure.estimated_fdr"))


@plot
def bh_elasticity(table: pd.DataFrame, *, ax: Axes, alpha: float | None = None) -> None:
    """Overlap of the Benjamini-Hochberg list with the one at a slightly looser level."""
    lines(ax, table[table["R_alpha_perturbed"] > 0], "alpha", "jaccard", by="stratum")
    threshold_axis(ax, alpha)
    as_percent(ax.yaxis)
    finish(ax, label("figure.benjamini_hochberg_level"), label("figure.overlap_with_a_looser_list"))
