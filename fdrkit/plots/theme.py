"""The look of every figure, and the drawing steps that the families share."""

import functools
import io
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Literal

import matplotlib as mpl
import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib import font_manager, ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from fdrkit.core.words import shortened, stated
from fdrkit.parameters import ReportSettings

_COLOURBLIND = sns.color_palette("colorblind")
PALETTE = [_COLOURBLIND[i] for i in (0, 3, 2, 4, 1, 9, 5, 7)]
TARGET, DECOY, THIRD = PALETTE[:3]
GUIDE = "0.35"
SEQUENTIAL = "mako_r"
MARKERS = "osD^vP<>"
_DEFAULTS = ReportSettings()
_STYLE = {
    **sns.axes_style("whitegrid", {"grid.color": "0.92", "axes.edgecolor": "0.6", "font.sans-serif": ["DejaVu Sans"]}),
    **sns.plotting_context("paper", font_scale=0.85),
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.formatter.useoffset": False,
    "legend.fontsize": 7,
    "legend.frameon": True,
    "legend.edgecolor": "none",
    "lines.markersize": 3.5,
    "svg.fonttype": "none",
    "svg.hashsalt": "fdrkit",
    # Labels come from users' files, and a dollar sign in one is just a dollar sign.
    "text.parse_math": False,
}
# Margins in inches. Fixing them spares a trial drawing of every figure.
_LEFT, _RIGHT, _BELOW, _ABOVE = 0.68, 0.16, 0.48, 0.24
# A legend with longer labels would hide the data, so it goes above the panels.
_LONGEST_LABEL_INSIDE = 20
_LEGEND_COLUMNS = 3

Draw = Callable[[Axes], object]


def panels(
    draws: Sequence[Draw], width: float = _DEFAULTS.figure_width, height: float = _DEFAULTS.figure_height
) -> Figure:
    """A figure with one panel for each of `draws`, two to a row unless there are three."""
    columns = 3 if len(draws) == 3 else min(len(draws), 2)
    rows = -(-len(draws) // columns)
    cell_width, cell_height = width / columns, height * (1 if rows == 1 else 0.9)
    with mpl.rc_context(_STYLE):
        figure = Figure((width, cell_height * rows))
        for place, draw in enumerate(draws):
            row, column = divmod(place, columns)
            left, bottom = column * cell_width + _LEFT, (rows - 1 - row) * cell_height + _BELOW
            size = (cell_width - _LEFT - _RIGHT) / width, (cell_height - _BELOW - _ABOVE) / (cell_height * rows)
            draw(figure.add_axes((left / width, bottom / (cell_height * rows), *size)))
    if figure.legends:
        _add_room_above(figure, 0.16 * -(-len(figure.legends[0].texts) // _LEGEND_COLUMNS))
    return figure


def _add_room_above(figure: Figure, inches: float) -> None:
    scale = figure.get_figheight() / (figure.get_figheight() + inches)
    figure.set_figheight(figure.get_figheight() + inches)
    for ax in figure.axes:
        left, bottom, width, height = ax.get_position(original=True).bounds
        ax.set_position((left, bottom * scale, width, height * scale))


def make_room_on_the_left(ax: Axes, inches: float) -> None:
    """Widen the left margin to this, for long labels."""
    left, bottom, width, height = ax.get_position().bounds
    extra = min(max(inches - _LEFT, 0) * ax.figure.dpi / ax.figure.bbox.width, width / 2)
    ax.set_position((left + extra, bottom, width - extra, height))


def save(figure: Figure, kind: Literal["png", "svg"], dpi: float = _DEFAULTS.figure_dpi) -> bytes:
    """The figure as a file's bytes, the same on every run."""
    buffer = io.BytesIO()
    options: dict[str, Any] = {"metadata": {"Date": None}} if kind == "svg" else {}
    with mpl.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(buffer, format=kind, dpi=dpi, **options)
    return buffer.getvalue()


def plot(draw: Callable[..., None]) -> Callable[..., Figure]:
    """Give a function of a table and axes an optional `ax`, and make it return the figure."""

    @functools.wraps(draw)
    def on_axes(*tables: Any, ax: Axes | None = None, **options: Any) -> Figure:
        if ax is None:
            return panels([lambda new: draw(*tables, ax=new, **options)])
        draw(*tables, ax=ax, **options)
        return ax.figure  # type: ignore[return-value]

    return on_axes


def series(table: pd.DataFrame, by: str = "list") -> Iterator[tuple[pd.DataFrame, dict[str, Any]]]:
    """Each series' rows with its label and colour. No more are drawn than there are colours to tell them apart."""
    names = table[by] if by in table else pd.Series("", index=table.index)
    order = list(names.cat.categories if isinstance(names.dtype, pd.CategoricalDtype) else names.unique())
    for place, (name, colour) in enumerate(zip(order, PALETTE, strict=False)):
        if len(rows := table[names == name]):
            yield (
                rows,
                {"label": drawable(str(name), f"Series {place + 1}", 34), "color": colour, "marker": MARKERS[place]},
            )


def lines(ax: Axes, table: pd.DataFrame, x: str, y: str, by: str = "list", markers: bool = True) -> None:
    for rows, style in series(table.dropna(subset=[y]), by):
        ax.plot(rows[x], rows[y], **(style if markers else {**style, "marker": ""}))


def drawable(text: str, fallback: str, limit: int) -> str:
    """A user's text as a label, or `fallback` if the font would show it as boxes."""
    font = font_manager.get_font(font_manager.findfont("DejaVu Sans"))
    text = shortened(text, limit)
    # A legend passes over labels that begin with an underscore.
    return (" " * text.startswith("_") + text) if all(font.get_char_index(ord(char)) for char in text) else fallback


def finish(ax: Axes, x: str, y: str, title: str = "", legend: bool = True, loc: Any = "best") -> None:
    ax.set(xlabel=x, ylabel=y)
    ax.set_title(drawable(title, "", 44))
    handles, labels = ax.get_legend_handles_labels()
    if legend and len(labels) > 2 and max(map(len, labels)) > _LONGEST_LABEL_INSIDE and not ax.figure.legends:
        ax.figure.legend(handles, labels, loc="upper center", ncols=_LEGEND_COLUMNS)
    elif legend and len(labels) > 1:
        ax.legend(loc=loc)


def as_percent(axis: Any) -> None:
    axis.set_major_formatter(lambda value, _: stated(round(value, 12)))


def as_count(axis: Any) -> None:
    axis.set_major_locator(ticker.MaxNLocator(5, integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))
    axis.set_major_formatter(_count)


def logarithmic(ax: Axes, which: Literal["x", "y"], percent: bool = True) -> None:
    """A logarithmic axis with plain labels. Call it after the data is drawn."""
    axis = getattr(ax, f"{which}axis")
    getattr(ax, f"set_{which}scale")("log")
    low, high = getattr(ax, f"get_{which}lim")()
    most = 7 if which == "y" else int(np.clip(2 * ax.bbox.width / ax.figure.dpi, 2, 7))
    axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5) if high < 8 * most * low else (1,), numticks=most + 1))
    axis.set_minor_locator(ticker.NullLocator())
    as_percent(axis) if percent else axis.set_major_formatter(_count)


def threshold_axis(ax: Axes, alpha: float | None) -> None:
    """The stated FDR along x, with the audited one marked."""
    if alpha:
        ax.axvline(alpha, color=GUIDE, linestyle=":", linewidth=0.9)
    logarithmic(ax, "x")


def diagonal(ax: Axes, limit: float, start: float = 0, label: str = "As stated") -> None:
    ax.plot([start, limit], [start, limit], color=GUIDE, linestyle="--", linewidth=0.9, label=label)


def _count(value: float, _: object = None) -> str:
    if value >= 1e5:
        return f"{value / 1e6:g}M" if value >= 1e6 else f"{value / 1e3:g}k"
    return f"{value:,.0f}" if value >= 1 else f"{value:g}"


@plot
def distribution(table: pd.DataFrame, *, ax: Axes, label: str = "Score", title: str = "") -> None:
    """Targets and decoys from `score_distribution`, `pep_distribution`, or one scale of `p_distribution`."""
    edges = np.append(table["lo"], table["hi"].iloc[-1])
    for column, name, colour in (("n_target", "Targets", TARGET), ("n_decoy", "Decoys", DECOY)):
        if table[column].any():
            ax.stairs(
                table[column], edges, fill=True, facecolor=(*colour, 0.3), edgecolor=colour, linewidth=1, label=name
            )
    counts = (table["n_target"] + table["n_decoy"]).to_numpy()
    # One towering bin would flatten all the others.
    is_spiked = counts.max() > 25 * max(np.median(counts[counts > 0]), 1)
    if is_spiked:
        ax.set_ylim(0.7, 2 * counts.max())
        logarithmic(ax, "y", percent=False)
    else:
        as_count(ax.yaxis)
    ax.locator_params("x", nbins=5)
    finish(ax, drawable(label, "Score", 44), "Count (log scale)" if is_spiked else "Count", title)
