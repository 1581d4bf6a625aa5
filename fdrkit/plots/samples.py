"""Figures of the samples, from the table `differential_samples`. A colour stands for a group."""

from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from fdrkit.core.messages import as_label, label
from fdrkit.plots.differential import name_points
from fdrkit.plots.theme import GUIDE, MARKERS, PALETTE, as_count, as_percent, drawable_labels, finish, inches_wide, plot

# More names than these would cover each other, so then only the samples that stand apart have theirs.
_MOST_POINTS_NAMED, _MOST_BARS_NAMED = 36, 60
# In inches, of the smallest text.
_LETTER_WIDTH, _LINE_HEIGHT = 0.052, 0.1
_LEGEND_ROWS = 15


def _colours(samples: pd.DataFrame) -> dict[str, Any]:
    groups = list(dict.fromkeys(samples["group"]))
    if len(groups) <= len(PALETTE):
        return dict(zip(groups, PALETTE, strict=False))
    paired = sns.color_palette("tab20")
    colours = [*paired[::2], *paired[1::2]] if len(groups) <= len(paired) else sns.color_palette("husl", len(groups))
    return dict(zip(groups, colours, strict=False))


def _points(ax: Axes, samples: pd.DataFrame, x: pd.Series, y: pd.Series, batch: str = "") -> None:
    """With a legend at the right. A shape stands for a batch, or where there is none for a group."""
    colours, by = _colours(samples), "batch" if "batch" in samples else "group"
    kinds = sorted(set(samples["batch"])) if by == "batch" else list(colours)
    shapes = {kind: MARKERS[place % len(MARKERS)] for place, kind in enumerate(kinds)}
    for (group, kind), rows in samples.groupby([samples["group"], samples[by].rename("kind")]).groups.items():
        ax.plot(x[rows], y[rows], shapes[kind], color=colours[group], markersize=5, clip_on=False)
    keys = [(colour, shapes[group] if by == "group" else "o") for group, colour in colours.items()]
    names = drawable_labels(colours, 26, "figure.group_n")
    if by == "batch":
        keys += [(GUIDE, shape) for shape in shapes.values()]
        names += drawable_labels([f"{batch} {kind}".strip() for kind in kinds], 26, "figure.batch_n")
    columns = -(-len(names) // _LEGEND_ROWS)
    room = min(columns * (0.45 + 1.15 * _LETTER_WIDTH * max(map(len, names))) / inches_wide(ax), 0.5)
    left, bottom, width, height = ax.get_position().bounds
    ax.set_position((left, bottom, width * (1 - room), height))
    handles = [Line2D([], [], color=colour, marker=shape, markersize=5, linestyle="") for colour, shape in keys]
    ax.legend(handles, names, loc="upper left", bbox_to_anchor=(1.01, 1.06), ncols=columns, labelspacing=0.35)


def _name_samples(ax: Axes, samples: pd.DataFrame, x: pd.Series, y: pd.Series) -> None:
    names = pd.Series(drawable_labels(samples["sample"], 16, "figure.sample_n"), samples.index)
    if len(samples) > _MOST_POINTS_NAMED:
        if (is_odd := samples["stands_apart"].fillna("") != "").any():
            name_points(ax, x[is_odd], y[is_odd], names[is_odd])
        return
    ax.margins(0.16, 0.12)
    (left, right), (low, high) = ax.get_xlim(), ax.get_ylim()
    size = np.array([inches_wide(ax), ax.get_position().height * ax.figure.bbox.height / ax.figure.dpi])
    points = np.column_stack([(x - left) / (right - left), (y - low) / (high - low)]) * size
    # Boxes in inches, as left, right and middle height. The points themselves must stay in view too.
    taken = [(across - 0.03, across + 0.03, up) for across, up in points]
    for point, name, at in zip(points, names, zip(x, y, strict=True), strict=True):
        side, rise = _free_place(point, _LETTER_WIDTH * len(name), taken, size)
        line = {"arrowstyle": "-", "color": "0.7", "linewidth": 0.4, "relpos": (side < 0, 0.5), "shrinkA": 0}
        offset, alignment = (72 * side, 72 * rise), "left" if side > 0 else "right"
        options = {
            "ha": alignment,
            "va": "center",
            "fontsize": 6,
            "arrowprops": line if rise or abs(side) > 0.1 else None,
        }
        ax.annotate(name, at, offset, textcoords="offset points", **options)  # type: ignore[arg-type]


def _free_place(
    point: np.ndarray, width: float, taken: list[tuple[float, float, float]], size: np.ndarray
) -> tuple[float, float]:
    """The offset in inches of the nearest place for a name that is within the axes and not `taken`, which it joins."""
    sides = (sign * distance for distance in (0.06, 0.2, 0.2 + width) for sign in (1, -1))
    offsets = [(side, step * _LINE_HEIGHT) for side in sides for step in range(-12, 13)]
    for side, rise in sorted(offsets, key=lambda offset: np.hypot(*offset)):
        left, up = point[0] + side - (width if side < 0 else 0), point[1] + rise
        is_free = all(
            abs(up - at) >= 0.95 * _LINE_HEIGHT or left > end or left + width < start for start, end, at in taken
        )
        if is_free and 0 <= left <= size[0] - width and 0.05 <= up <= size[1]:
            taken.append((left, left + width, up))
            return side, rise
    return offsets[12]


@plot
def sample_components(samples: pd.DataFrame, *, ax: Axes, batch: str = "") -> None:
    """The samples' first two principal components, with their names.

    If `samples` has a column `batch`, each of its values gets a shape, and `batch` is what the legend calls them.
    """
    _points(ax, samples, samples["pc1"], samples["pc2"], batch)
    _name_samples(ax, samples, samples["pc1"], samples["pc2"])
    shares = (f"{samples[f'pc{number}_share'].iloc[0]:.0%}" for number in (1, 2))
    first, second = (label("figure.component", n=number, share=share) for number, share in enumerate(shares, 1))
    finish(ax, first, second, legend=False)


def name_bars(ax: Axes, samples: pd.Series, is_odd: np.ndarray) -> None:
    """Label a bar for each of the `samples`. Where they are many, only the odd ones are named."""
    is_named = is_odd | (len(samples) <= _MOST_BARS_NAMED)
    names = np.array(drawable_labels(samples, 16, "figure.sample_n"), dtype=object)[is_named]
    longest = _LETTER_WIDTH * max(map(len, names), default=0)
    is_upright = 1.3 * longest > inches_wide(ax) / len(samples)
    ax.set_xticks(np.flatnonzero(is_named), names, fontsize=6.5, rotation=90 if is_upright else 0)
    for tick, stands_apart in zip(ax.get_xticklabels(), is_odd[is_named], strict=True):
        tick.set_fontweight("bold" if stands_apart else "normal")
    if is_upright:
        left, bottom, width, height = ax.get_position().bounds
        extra = np.clip((1.2 * longest - 0.3) * ax.figure.dpi / ax.figure.bbox.height, 0, height / 2)
        ax.set_position((left, bottom + extra, width, height - extra))
    ax.margins(x=0.01)
    ax.xaxis.grid(False)


@plot
def sample_counts(samples: pd.DataFrame, *, ax: Axes, counted: str = "proteins") -> None:
    """How many of the `counted` rows have a value in each sample, group by group."""
    colours = _colours(samples)
    samples = pd.concat([samples[samples["group"] == group] for group in colours])
    places, is_odd = np.arange(len(samples)), (samples["stands_apart"].fillna("") != "").to_numpy()
    ax.bar(places, samples["n_values"], color=[colours[group] for group in samples["group"]], linewidth=0)
    name_bars(ax, samples["sample"], is_odd)
    as_count(ax.yaxis)
    finish(ax, "", label("figure.quantified", proteins=as_label(counted)), legend=False)


@plot
def missing_values(samples: pd.DataFrame, *, ax: Axes) -> None:
    """The share of the features that each sample lacks, by group."""
    places, is_odd = pd.Series(np.arange(1, len(samples) + 1), samples.index), samples["stands_apart"].fillna("") != ""
    _points(ax, samples, places, samples["missing_share"])
    top = max(samples["missing_share"].max(), 0.05)
    ax.set_ylim(-0.05 * top, 1.15 * top)
    if is_odd.any():
        name_points(ax, places[is_odd], samples["missing_share"][is_odd], samples["sample"][is_odd])
    as_percent(ax.yaxis)
    as_count(ax.xaxis)
    finish(ax, label("figure.sample_number"), label("figure.missing_values"), legend=False)
