"""Figures of a differential abundance analysis."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from fdrkit.core.messages import label
from fdrkit.core.words import distinct_labels
from fdrkit.differential import Differential
from fdrkit.plots.theme import (
    DECOY,
    GUIDE,
    SEQUENTIAL,
    TARGET,
    as_percent,
    diagonal,
    drawable,
    finish,
    inches_wide,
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
    sides: Sequence[str] = (),
) -> None:
    """Significance against log2 fold change.

    `contrast` is what the fold change is of. `labels` are the names to write, under the index of their features.
    `sides` are the groups in which the left half and the right half are higher.
    """
    height = -np.log10(p.clip(lower=1e-300))
    for rows, name, colour in (
        (~changed, label("figure.not_called"), "0.7"),
        (changed, label("figure.called_changed"), TARGET),
    ):
        # As pixels, so that the SVG file does not grow with the matrix.
        ax.plot(fold_change[rows], height[rows], ".", color=colour, markersize=3, label=name, rasterized=True)
    if labels is not None and len(labels):
        name_points(ax, fold_change[labels.index], height[labels.index], labels)
    axis = label("figure.fold_change")
    finish(ax, drawable(f"{axis}, {contrast}".rstrip(", "), axis, 46), label("figure.log_p"), title, False)
    for side, (key, group) in enumerate(zip(("figure.higher_left", "figure.higher_right"), sides, strict=False)):
        if name := drawable(group, "", len(group)):
            ax.text(side, 1.02, label(key, group=name), transform=ax.transAxes, ha=("left", "right")[side], fontsize=8)


@plot
def comparison(
    rows: pd.DataFrame, test: Differential, *, ax: Axes, n_named: int = _MOST_NAMED, title: str = ""
) -> None:
    """The volcano plot of one comparison, with the names of its top calls and of its two groups.

    `rows` are that comparison's in the table `comparisons`, and `test` is the result that the table is from. At most
    ten calls are named. A `title` takes the place of the groups' names.
    """
    question = next(one.question for one in test.comparisons if one.question.name == rows["comparison"].iloc[0])
    groups = distinct_labels(test.design.levels, 18)
    sides = () if test.design.term or title else (groups[question.second], groups[question.first])
    calls = rows[rows["called"]].assign(size=lambda calls: -calls["log2_change"].abs())
    top = calls.sort_values(["pvalue", "size"], kind="stable")["id"][:n_named]
    labels = top.map(test.data.short_names.set_axis(test.data.ids))
    columns = (rows[name] for name in ("log2_change", "pvalue", "called"))
    volcano(*columns, ax=ax, contrast=test.design.term, title=title, labels=labels, sides=sides)


def name_points(ax: Axes, x: pd.Series, y: pd.Series, names: pd.Series) -> None:
    """Write the names in a column at each side, in the order of their points' heights, so that none covers another."""
    points = pd.DataFrame({"x": x, "y": y, "name": names}).dropna()[:_MOST_NAMED].sort_values("y", ascending=False)
    (left, right), (low, high) = ax.get_xlim(), ax.get_ylim()
    written = dict(zip(points.index, distinct_labels(points["name"], 14), strict=True))
    is_right, room = (
        points["x"] > (0 if left < 0 < right else (left + right) / 2),
        min(0.9 / inches_wide(ax), 0.36) * (right - left),
    )
    ax.set_xlim(left - room * (~is_right).any(), right + room * is_right.any())
    for side, edge, alignment in ((is_right, right, "left"), (~is_right, left, "right")):
        ceiling = 1 - _LINE_OF_TEXT / 2
        for still_to_come, point in zip(range(side.sum(), 0, -1), points[side].itertuples(), strict=True):
            place = max(min((point.y - low) / (high - low), ceiling), still_to_come * _LINE_OF_TEXT)
            ax.annotate(
                drawable(written[point.Index], "?", 40),
                (point.x, point.y),
                (edge, low + place * (high - low)),
                ha=alignment,
                va="center",
                fontsize=7,
                arrowprops={"arrowstyle": "-", "color": GUIDE, "linewidth": 0.4, "relpos": (alignment == "right", 0.5)},
            )
            ceiling = place - _LINE_OF_TEXT


@plot
def z_surface(ztable: pd.DataFrame, optimum: pd.DataFrame, *, ax: Axes) -> None:
    """The reproducibility Z for each a1 and list size, with the chosen point. The top row is the statistic d alone."""
    surface = ztable.pivot(index=["a2", "a1"], columns="k", values="Z").sort_index(ascending=[False, True])
    image = ax.imshow(surface, SEQUENTIAL, origin="lower", aspect="auto", interpolation="nearest")
    ax.figure.colorbar(image, ax=ax, label=label("figure.reproducibility_z"), fraction=0.1, pad=0.02)
    best = optimum.iloc[0]
    place = surface.columns.get_loc(best["k"]), surface.index.get_loc((best["a2"], best["a1"]))
    ax.plot(*place, "o", markersize=8, markerfacecolor="none", markeredgecolor=DECOY, markeredgewidth=2, clip_on=False)
    columns = np.unique(np.linspace(0, len(surface.columns) - 1, 8).astype(int))
    ax.set_xticks(columns, [f"{size:,.0f}" for size in surface.columns[columns]])
    rows = [*range(0, len(surface) - 5, 10), len(surface) - 1]
    ax.set_yticks(rows, [f"{a1:g}" if a2 else label("figure.d_alone") for a2, a1 in surface.index[rows]])
    ax.grid(False)
    finish(ax, label("figure.size_of_the_top_list"), label("figure.constant_a1"))


@plot
def realised_fdr(truth: pd.DataFrame, *, ax: Axes) -> None:
    """The share of false calls against the stated FDR, for each method."""
    lines(ax, truth, "alpha", "realised_fdp", by="method")
    diagonal(ax, truth["alpha"].max())
    as_percent(ax.xaxis)
    as_percent(ax.yaxis)
    finish(ax, label("figure.stated_fdr"), label("figure.realised_false_share"))
