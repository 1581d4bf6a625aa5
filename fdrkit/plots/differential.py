"""Figures of a differential abundance analysis."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from fdrkit.plots.theme import (
    DECOY,
    GUIDE,
    MARKERS,
    PALETTE,
    SEQUENTIAL,
    TARGET,
    as_count,
    as_percent,
    diagonal,
    drawable,
    finish,
    legend_columns,
    lines,
    plot,
)

_MOST_NAMED = 10
_LINE_OF_TEXT = 0.075


@plot
def volcano(
    fold_change: pd.Series,
    p: pd.Series,
    changed: pd.Series,
    *,
    ax: Axes,
    contrast: str = "",
    title: str = "",
    labels: pd.Series | None = None,
) -> None:
    """Significance against log2 fold change.

    `contrast` is what the fold change is of. `labels` are the names to write, under the index of their features.
    """
    height = -np.log10(p.clip(lower=1e-300))
    for rows, label, colour in ((~changed, "Not called", "0.7"), (changed, "Called changed", TARGET)):
        # As pixels, so that the SVG file does not grow with the matrix.
        ax.plot(fold_change[rows], height[rows], ".", color=colour, markersize=3, label=label, rasterized=True)
    if labels is not None:
        _name_points(ax, fold_change[labels.index], height[labels.index], labels)
    finish(
        ax,
        drawable(f"log2 fold change, {contrast}".rstrip(", "), "log2 fold change", 46),
        "-log10 p-value",
        title,
        False,
    )


def _name_points(ax: Axes, x: pd.Series, y: pd.Series, names: pd.Series) -> None:
    """Write the names in a column at each side, in the order of their points' heights, so that none covers another."""
    points = pd.DataFrame({"x": x, "y": y, "name": names}).dropna()[:_MOST_NAMED].sort_values("y", ascending=False)
    (left, right), (low, high) = ax.get_xlim(), ax.get_ylim()
    is_right, room = points["x"] > (left + right) / 2, 0.3 * (right - left)
    ax.set_xlim(left - room * (~is_right).any(), right + room * is_right.any())
    for side, edge, alignment in ((is_right, right, "left"), (~is_right, left, "right")):
        ceiling = 1 - _LINE_OF_TEXT / 2
        for still_to_come, point in zip(range(side.sum(), 0, -1), points[side].itertuples(), strict=True):
            place = max(min((point.y - low) / (high - low), ceiling), still_to_come * _LINE_OF_TEXT)
            ax.annotate(
                drawable(str(point.name), "?", 14),
                (point.x, point.y),
                (edge, low + place * (high - low)),
                ha=alignment,
                va="center",
                fontsize=7,
                arrowprops={"arrowstyle": "-", "color": GUIDE, "linewidth": 0.4, "relpos": (alignment == "right", 0.5)},
            )
            ceiling = place - _LINE_OF_TEXT


@plot
def sample_components(samples: pd.DataFrame, *, ax: Axes) -> None:
    """The samples' first two principal components, by group."""
    _by_group(ax, samples, samples["pc1"], samples["pc2"])
    first, second = (f"Component {number} ({samples[f'pc{number}_share'].iloc[0]:.0%})" for number in (1, 2))
    finish(ax, first, second, legend=False)


@plot
def missing_values(samples: pd.DataFrame, *, ax: Axes) -> None:
    """The share of the features that each sample lacks, by group."""
    _by_group(ax, samples, pd.Series(np.arange(1, len(samples) + 1), samples.index), samples["missing_share"])
    top = max(samples["missing_share"].max(), 0.05)
    ax.set_ylim(-0.05 * top, 1.15 * top)
    as_percent(ax.yaxis)
    as_count(ax.xaxis)
    finish(ax, "Sample, in the table's order", "Missing values", legend=False)
    if 1 < samples["group"].nunique() <= _MOST_NAMED:
        ax.figure.legend(*ax.get_legend_handles_labels(), loc="upper center", ncols=legend_columns(ax.figure))


def _by_group(ax: Axes, samples: pd.DataFrame, x: pd.Series, y: pd.Series) -> None:
    for number, (name, rows) in enumerate(samples.groupby("group").groups.items()):
        marker = MARKERS[(number + number // len(MARKERS)) % len(MARKERS)]
        label = drawable(str(name), f"Group {number + 1}", 12)
        ax.plot(x[rows], y[rows], marker, color=PALETTE[number % len(PALETTE)], markersize=4, label=label)
    is_odd = samples["stands_apart"].fillna("") != ""
    if is_odd.any():
        _name_points(ax, x[is_odd], y[is_odd], samples["sample"][is_odd].str[-14:])


@plot
def z_surface(ztable: pd.DataFrame, optimum: pd.DataFrame, *, ax: Axes) -> None:
    """The reproducibility Z for each a1 and list size, with the chosen point. The top row is the statistic d alone."""
    surface = ztable.pivot(index=["a2", "a1"], columns="k", values="Z").sort_index(ascending=[False, True])
    image = ax.imshow(surface, SEQUENTIAL, origin="lower", aspect="auto", interpolation="nearest")
    ax.figure.colorbar(image, ax=ax, label="Reproducibility Z", fraction=0.1, pad=0.02)
    best = optimum.iloc[0]
    place = surface.columns.get_loc(best["k"]), surface.index.get_loc((best["a2"], best["a1"]))
    ax.plot(*place, "o", markersize=8, markerfacecolor="none", markeredgecolor=DECOY, markeredgewidth=2, clip_on=False)
    columns = np.unique(np.linspace(0, len(surface.columns) - 1, 8).astype(int))
    ax.set_xticks(columns, [f"{size:,.0f}" for size in surface.columns[columns]])
    rows = [*range(0, len(surface) - 5, 10), len(surface) - 1]
    ax.set_yticks(rows, [f"{a1:g}" if a2 else "d alone" for a2, a1 in surface.index[rows]])
    ax.grid(False)
    finish(ax, "Size of the top list", "Constant a1")


@plot
def realised_fdr(truth: pd.DataFrame, *, ax: Axes) -> None:
    """The share of false calls against the stated FDR, for each method."""
    lines(ax, truth, "alpha", "realised_fdp", by="method")
    diagonal(ax, truth["alpha"].max())
    as_percent(ax.xaxis)
    as_percent(ax.yaxis)
    finish(ax, "Stated FDR", "Realised false share")
