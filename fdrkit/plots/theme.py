"""The look of every figure, and the drawing steps that the families share."""

import functools
import inspect
import io
import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Literal

import matplotlib as mpl
import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib import font_manager, ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from fdrkit.core import messages
from fdrkit.core.words import distinct_labels, shortened, stated
from fdrkit.files.svg import rasterise
from fdrkit.parameters import ReportSettings

_COLOURBLIND = sns.color_palette("colorblind")
PALETTE = [_COLOURBLIND[i] for i in (0, 3, 2, 4, 1, 9, 5, 7)]
TARGET, DECOY, THIRD = PALETTE[:3]
GUIDE = "0.35"
SEQUENTIAL = "mako_r"
PANEL = "panel"
"""The label of a panel's axes, which tells them from those of a colour bar."""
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
_SIMULATED = "Simulated data"

# Narrower panels than this, in inches, are set one above the other.
_NARROWEST_PANEL = 2.1
_ALWAYS = ("text.parse_math", "svg.hashsalt")
_FONT_IN_SVG = re.compile(rb"font(?:-family)?: [^;\"]*?'([^']+)'")

_SHARED_DOCUMENTATION = """
ax
    The axes to draw on. By default those of a new figure.
size
    That new figure's width and height in inches.

Returns
-------
The figure. An empty table leaves it blank."""

Draw = Callable[[Axes], object]


class Plot(Figure):
    """A figure that shows itself in Jupyter, without pyplot."""

    def _repr_png_(self) -> bytes:
        return save(self, "png", 110)


def _style() -> Any:
    """fdrkit's look, but for the settings that the user has changed."""
    untouched = (name for name in _STYLE if name in _ALWAYS or mpl.rcParams[name] == mpl.rcParamsDefault[name])
    return mpl.rc_context({name: _STYLE[name] for name in untouched})


def panels(
    draws: Sequence[Draw], width: float = _DEFAULTS.figure_width, height: float = _DEFAULTS.figure_height
) -> Figure:
    """A figure with one panel for each of `draws`: two to a row unless there are three, or fewer if it is narrow.

    `draws`: functions that each draw on the axes that they are given. `width` is the figure's and `height` one row's,
    in inches.
    """
    columns = min(3 if len(draws) == 3 else 2, len(draws), max(int(width / _NARROWEST_PANEL), 1))
    rows = -(-len(draws) // columns)
    cell_width, cell_height = width / columns, height * (1 if rows == 1 else 0.9)
    with _style():
        figure = Plot((width, cell_height * rows))
        for place, draw in enumerate(draws):
            row, column = divmod(place, columns)
            left, bottom = column * cell_width + _LEFT, (rows - 1 - row) * cell_height + _BELOW
            size = (cell_width - _LEFT - _RIGHT) / width, (cell_height - _BELOW - _ABOVE) / (cell_height * rows)
            ax = figure.add_axes((left / width, bottom / (cell_height * rows), *size), label=PANEL)
            # The functions of `fdrkit.plots` take their axes by name.
            if isinstance(draw, functools.partial) and hasattr(draw.func, "__wrapped__"):
                draw(ax=ax)
            else:
                draw(ax)
    if figure.legends:
        _add_room_above(figure, 0.16 * -(-len(figure.legends[0].texts) // legend_columns(figure)))
    return figure


def legend_columns(figure: Any) -> int:
    return int(np.clip(figure.bbox.width / figure.dpi / _NARROWEST_PANEL, 1, 3))


def inches_wide(ax: Axes) -> float:
    return ax.get_position(original=True).width * ax.figure.bbox.width / ax.figure.dpi


def mark_as_simulated(figure: Figure) -> None:
    """So that a figure taken out of its report still says so."""
    if all(text.get_text() != _SIMULATED for text in figure.texts):
        figure.text(0.995, 0.005, _SIMULATED, ha="right", va="bottom", fontsize=6, color=DECOY, weight="bold")


def has_data(figure: Figure) -> bool:
    """Whether more is drawn than guide lines."""
    return not figure.axes or not all(map(is_blank, figure.axes))


def is_blank(ax: Axes) -> bool:
    drawn = (line for line in ax.lines if line.get_color() != GUIDE)
    is_filled = ax.patches or ax.images or ax.collections
    return not (is_filled or any(pd.notna(np.asarray(line.get_ydata())).any() for line in drawn))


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
    """The figure as a file's bytes, the same on every run. `dpi` is the resolution of whatever is drawn as pixels."""
    buffer = io.BytesIO()
    options: dict[str, Any] = {"metadata": {"Date": None}} if kind == "svg" else {}
    with _style(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(buffer, format=kind, dpi=dpi, **options)
    return buffer.getvalue()


def svg_and_pngs(figure: Figure, dpi: float, *others: float) -> list[bytes]:
    """The figure as SVG, and as PNG at `dpi` and any other resolutions. fdrkit's own are drawn only once."""
    svg = save(figure, "svg", dpi)
    # Only matplotlib is sure to find a font of the user's, and to draw any figure as the user saw it.
    is_plain = isinstance(figure, Plot) and set(_FONT_IN_SVG.findall(svg)) <= {b"DejaVu Sans"}
    return [svg, *(rasterise(svg, one) if is_plain else save(figure, "png", one) for one in (dpi, *others))]


def plot(draw: Callable[..., None]) -> Callable[..., Figure]:
    """Give a function of a table and axes an optional `ax` or `size` in inches, and make it return the figure."""

    @functools.wraps(draw)
    def on_axes(*tables: Any, ax: Axes | None = None, size: Sequence[float] = (), **options: Any) -> Figure:
        if ax is None:
            return panels([lambda new: on_axes(*tables, ax=new, **options)], *size)
        if not tables or len(tables[0]):
            draw(*tables, ax=ax, **options)
        return ax.figure  # type: ignore[return-value]

    on_axes.__doc__ = inspect.cleandoc(draw.__doc__ or "") + _SHARED_DOCUMENTATION
    return on_axes


def series(table: pd.DataFrame, by: str = "list") -> Iterator[tuple[pd.DataFrame, dict[str, Any]]]:
    """Each series' rows with its label and colour. No more are drawn than there are colours to tell them apart."""
    names = table[by] if by in table else pd.Series("", index=table.index)
    order = list(names.cat.categories if isinstance(names.dtype, pd.CategoricalDtype) else names.unique())
    cycle = mpl.rcParams["axes.prop_cycle"]
    colours = PALETTE if cycle == mpl.rcParamsDefault["axes.prop_cycle"] else cycle.by_key().get("color", PALETTE)
    for place, (name, colour, marker) in enumerate(zip(order, colours, MARKERS, strict=False)):
        if len(rows := table[names == name]):
            label = (
                list_label(str(name)) if by == "list" else messages.label("figure.all") if name == "all" else str(name)
            )
            yield (
                rows,
                {
                    "label": drawable(label, messages.label("figure.series", n=place + 1), 34),
                    "color": colour,
                    "marker": marker,
                },
            )


def list_label(name: str) -> str:
    """Words for a list's name, such as run_precursor. Words stay as they are."""
    source, colon, own = name.rpartition(":")
    if not re.fullmatch("[a-z_]+", own):
        return name
    words = (
        messages.label(f"figure.list.{own}")
        if messages.has_message(f"figure.list.{own}")
        else own.replace("_", " ").capitalize()
    )
    return f"{source}: {words}" if colon else words


def lines(ax: Axes, table: pd.DataFrame, x: str, y: str, by: str = "list", markers: bool = True) -> None:
    for rows, style in series(table.dropna(subset=[y]), by):
        ax.plot(rows[x], rows[y], **(style if markers else {**style, "marker": ""}))


def drawable(text: str, fallback: str, limit: int) -> str:
    """A user's text as a label, or `fallback` if the font would show it as boxes."""
    font = font_manager.get_font(font_manager.findfont("DejaVu Sans"))
    text = shortened(text, limit)
    if not all(font.get_char_index(ord(char)) for char in text):
        return fallback
    # A legend passes over labels that begin with an underscore.
    return f" {text}" if text.startswith("_") else text


def drawable_labels(names: Iterable[str], limit: int, fallback: str) -> list[str]:
    """Users' names as labels of about `limit` characters, and never so short that two look the same.

    `fallback` is the key of the label that numbers a name which the font cannot draw.
    """
    short = distinct_labels(names, limit)
    return [drawable(name, messages.label(fallback, n=number), len(name)) for number, name in enumerate(short, 1)]


def finish(ax: Axes, x: str, y: str, title: str = "", legend: bool = True, loc: Any = "best") -> None:
    ax.set(xlabel=x, ylabel=y)
    ax.set_title(drawable(title, "", min(int(16 * inches_wide(ax)), 44)))
    handles, labels = ax.get_legend_handles_labels()
    if legend and len(labels) > 2 and max(map(len, labels)) > _LONGEST_LABEL_INSIDE and not ax.figure.legends:
        ax.figure.legend(handles, labels, loc="upper center", ncols=legend_columns(ax.figure))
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
    if not axis.get_data_interval()[1] > 0:
        return
    getattr(ax, f"set_{which}scale")("log")
    low, high = getattr(ax, f"get_{which}lim")()
    most = 7 if which == "y" else int(np.clip(2 * ax.bbox.width / ax.figure.dpi, 2, 7))
    axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5) if high < 8 * most * low else (1,), numticks=most + 1))
    axis.set_minor_locator(ticker.NullLocator())
    if percent:
        as_percent(axis)
    else:
        axis.set_major_formatter(_count)


def threshold_axis(ax: Axes, alpha: float | None) -> None:
    """The stated FDR along x, with the audited one marked."""
    if alpha:
        ax.axvline(alpha, color=GUIDE, linestyle=":", linewidth=0.9)
    logarithmic(ax, "x")


def diagonal(ax: Axes, limit: float, start: float = 0, label: str = "") -> None:
    ax.plot(
        [start, limit],
        [start, limit],
        color=GUIDE,
        linestyle="--",
        linewidth=0.9,
        label=label or messages.label("figure.as_stated"),
    )


def _count(value: float, _: object = None) -> str:
    if value >= 1e5:
        return f"{value / 1e6:g}M" if value >= 1e6 else f"{value / 1e3:g}k"
    return f"{value:,.0f}" if value >= 1 else f"{value:g}"


@plot
def distribution(table: pd.DataFrame, *, ax: Axes, label: str = "Score", title: str = "") -> None:
    """A histogram of targets and decoys.

    `table` is `score_distribution`, `pep_distribution`, or one scale of `p_distribution`.
    """
    if not (table["n_target"] + table["n_decoy"]).any():
        return
    edges = np.append(table["lo"], table["hi"].iloc[-1])
    for column, name, colour in (
        ("n_target", messages.label("figure.targets"), TARGET),
        ("n_decoy", messages.label("figure.decoys"), DECOY),
    ):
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
    counted = messages.label("figure.count_log_scale" if is_spiked else "figure.count")
    finish(ax, drawable(messages.as_label(label), messages.label("figure.score"), 44), counted, title)
