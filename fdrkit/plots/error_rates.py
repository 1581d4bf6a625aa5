"""Figures of a list's estimated FDR by level and by subgroup, and of its mass errors."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from fdrkit.core.messages import label
from fdrkit.core.words import LEAST_FDR_SHOWN, amount, distinct_labels, fdr, percent, stated
from fdrkit.parameters import DEFAULTS
from fdrkit.plots.theme import (
    DECOY,
    GUIDE,
    TARGET,
    THIRD,
    as_percent,
    drawable,
    drawable_labels,
    finish,
    inches_wide,
    logarithmic,
    make_room_on_the_left,
    plot,
)
from fdrkit.rollup.level import WORTH_FILTERING

_MOST_GROUPS = 14


@plot
def error_by_level(table: pd.DataFrame, *, ax: Axes, alpha: float = DEFAULTS.alpha) -> None:
    """Each level's estimated FDR and its range, against the stated FDR. An estimate without decoys has a hollow mark.

    A row with `is_filtered` is labelled as the result of filtering the row before it. A row with `is_assumed` is
    labelled as an assumption.
    """
    table = table.dropna(subset=["fdr", "fdr_hi"], how="all")
    table = table.assign(**{name: False for name in ("is_filtered", "is_assumed") if name not in table})
    lists = list(table["list"].unique()) if "list" in table else []
    inputs = dict(zip(lists, drawable_labels(lists, 12, "figure.input_n"), strict=True))
    labels = []
    for row in table.itertuples():
        name = f"{amount(row.n_accepted)} " + label(
            "figure.after_filter" if row.is_filtered else f"levels.{row.unit}.many"
        )
        labels.append(f"{inputs[row.list]}: {name}" if len(inputs) > 1 and not row.is_filtered else name)
    is_high = table["fdr"].fillna(table["fdr_hi"]) > WORTH_FILTERING * alpha
    colours = [
        THIRD if after else DECOY if high else TARGET for after, high in zip(table["is_filtered"], is_high, strict=True)
    ]
    rates = table[["fdr", "fdr_lo", "fdr_hi"]].assign(fdr_lo=table["fdr_lo"].fillna(0)).to_numpy(float)
    _ranges(
        ax, labels, rates, list(map(_rate_in_words, table.itertuples())), alpha, colours, table["basis"] == "decoys"
    )
    for tick, is_filtered in zip(ax.get_yticklabels(), table["is_filtered"], strict=True):
        tick.set(color=GUIDE if is_filtered else "black", fontstyle="italic" if is_filtered else "normal")
    finish(ax, label("figure.estimated_fdr"), "", legend=False)


@plot
def subgroups(table: pd.DataFrame, *, ax: Axes, alpha: float = DEFAULTS.alpha) -> None:
    """The estimated FDR and its range, for the subgroups whose range has the highest lower end."""
    table = table.dropna(subset=["FDR_hat"]).nlargest(_MOST_GROUPS, ["fdp_lo", "FDR_hat"]).sort_index()
    labels = [
        drawable(f"{row.by.replace('_', ' ').capitalize()}: {row.group}", label("figure.group"), 30)
        for row in table.itertuples()
    ]
    notes = [
        label("figure.rate_of", fdr=percent(row.FDR_hat), n=amount(row.T_alpha))
        if row.D_alpha
        else label("figure.none_of", n=amount(row.T_alpha))
        for row in table.itertuples()
    ]
    _ranges(
        ax,
        labels,
        table[["FDR_hat", "fdp_lo", "fdp_hi"]].to_numpy(float),
        notes,
        alpha,
        [DECOY if is_high else TARGET for is_high in table["is_high"]],
        np.ones(len(table), bool),
    )
    finish(ax, label("figure.fdr_estimated_from_decoys"), "", legend=False)


@plot
def mass_errors(distribution: pd.DataFrame, *, ax: Axes) -> None:
    """The accepted targets by their centred mass error, with the suspect ones."""
    edges = np.append(distribution["lo"], distribution["hi"].iloc[-1])
    for column, name, colour in (
        ("n_target", label("figure.accepted_targets"), TARGET),
        ("n_suspect", label("figure.suspect"), DECOY),
    ):
        ax.stairs(distribution[column], edges, fill=True, facecolor=(*colour, 0.4), edgecolor=colour, label=name)
    ax.set_ylim(0.7, 2 * distribution["n_target"].max())
    logarithmic(ax, "y", percent=False)
    finish(ax, label("figure.centred_mass_error_ppm"), label("figure.count_log_scale"))


def _rate_in_words(row: Any) -> str:
    if row.basis == "stated":
        return label("figure.assumed" if row.is_assumed else "figure.by_tool", fdr=stated(row.fdr))
    if row.fdr > 0:
        return fdr(row.fdr)
    return label("figure.up_to", fdr=fdr(row.fdr_hi)) if row.fdr_hi >= LEAST_FDR_SHOWN else fdr(0)


def _ranges(
    ax: Axes, labels: list[str], rates: np.ndarray, notes: list[str], alpha: float, colours: list[Any], is_counted: Any
) -> None:
    """One row for each label: a mark at the rate, a bar over its range, and a note beside them."""
    ends = np.nanmax(rates, axis=1, initial=0)
    limit = max(ends.max(initial=0), 1.6 * alpha)
    for place, ((rate, low, high), note, colour, is_filled) in enumerate(
        zip(rates, notes, colours, is_counted, strict=True)
    ):
        ax.plot([low, high], [place, place], color=colour, linewidth=5, alpha=0.35, solid_capstyle="butt")
        ax.plot(
            rate,
            place,
            "o",
            color=colour,
            markersize=6,
            markerfacecolor=colour if is_filled else "white",
            markeredgewidth=1.2,
            clip_on=False,
            zorder=3,
        )
        ax.annotate(note, (max(ends[place], alpha), place), (7, 0), textcoords="offset points", va="center", fontsize=8)
    ax.axvline(alpha, color=GUIDE, linestyle="--", linewidth=0.9)
    ax.annotate(
        label("figure.stated", alpha=stated(alpha)),
        (alpha, 1),
        (0, 2),
        ("data", "axes fraction"),
        "offset points",
        ha="center",
        va="bottom",
        color=GUIDE,
        fontsize=8,
    )
    labels = distinct_labels(labels, max(int(7 * inches_wide(ax)), 15))
    make_room_on_the_left(ax, 0.066 * max(map(len, labels), default=0) + 0.15)
    # Each note must fit between its bar and the edge.
    free = np.maximum(1 - (0.062 * np.array([len(note) for note in notes]) + 0.05) / inches_wide(ax), 0.25)
    right = max(1.28 * limit, (np.maximum(ends, alpha) / free).max(initial=0))
    ax.set(xlim=(0, right), ylim=(len(labels) - 0.5, -0.5))
    ax.locator_params("x", nbins=int(np.clip(1.6 * inches_wide(ax), 2, 8)))
    ax.set_yticks(range(len(labels)), labels)
    ax.yaxis.grid(False)
    ax.set_xticks([tick for tick in ax.get_xticks() if tick <= min(1, right)])
    as_percent(ax.xaxis)
