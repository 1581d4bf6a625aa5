"""Figures of protein-level error rates."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from fdrkit.core.messages import label
from fdrkit.parameters import DEFAULTS
from fdrkit.plots.theme import GUIDE, TARGET, as_count, as_percent, finish, plot, series


@plot
def label_rules(table: pd.DataFrame, *, ax: Axes) -> None:
    """One list's protein-level D/T under each label rule."""
    labels = [label(f"figure.rule.{rule}").replace(" ", "\n") for rule in table["label_rule"]]
    ax.bar(labels, table["FDR_hat"], width=0.6, color=TARGET)
    ax.axhline(table["alpha"].iloc[0], color=GUIDE, linestyle="--", linewidth=0.9)
    ax.xaxis.grid(False)
    as_percent(ax.yaxis)
    finish(ax, "", label("figure.protein_fdr_by_decoys"))


@plot
def picked_proteins(picked: pd.DataFrame, *, ax: Axes, alpha: float = DEFAULTS.alpha) -> None:
    """Picked target proteins against the threshold.

    `picked` is the table `picked_protein`. The axis runs to five times `alpha`.
    """
    limits = np.linspace(0, min(1, 5 * alpha), 101)
    for rows, style in series(picked):
        counts = np.searchsorted(np.sort(rows["q"][~rows["is_decoy"].astype(bool)]), limits, "right")
        ax.step(limits, counts, where="post", **{**style, "marker": ""})
    ax.axvline(alpha, color=GUIDE, linestyle=":", linewidth=0.9)
    as_percent(ax.xaxis)
    as_count(ax.yaxis)
    finish(ax, label("figure.picked_protein_fdr"), label("figure.accepted_proteins"))
