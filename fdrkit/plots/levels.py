"""Figures of what a list holds: its error by level, by subgroup and by mass."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from fdrkit.core.lists import UNIT_LABELS
from fdrkit.core.words import amount, percent, shortened, stated
from fdrkit.parameters import DEFAULTS
from fdrkit.plots.theme import (
    DECOY,
    GUIDE,
    TARGET,
    as_percent,
    drawable,
    finish,
    inches_wide,
    logarithmic,
    make_room_on_the_left,
    plot,
)

_MOST_GROUPS = 14


@plot
def error_by_level(table: pd.DataFrame, *, ax: Axes, alpha: float = DEFAULTS.alpha) -> None:
    """Each level's error rate and its range, against the stated FDR. A hollow mark rests on no decoys."""
    table = table.dropna(subset=["fdr", "fdr_hi"], how="all")
    labels = [UNIT_LABELS[unit].replace("PSMs", "Matches") for unit in table["unit"]]
    if "list" in table and table["list"].nunique() > 1:
        labels = [
            f"{drawable(str(name), 'Input', 14)}: {label}" for name, label in zip(table["list"], labels, strict=True)
        ]
    notes = [
        f"{percent(row.fdr)}, as stated" if row.basis == "stated" else _rate_in_words(row) for row in table.itertuples()
    ]
    is_high = table["fdr"].fillna(table["fdr_hi"]) > 1.5 * alpha
    _ranges(
        ax,
        labels,
        table[["fdr", "fdr_lo", "fdr_hi"]].to_numpy(float),
        notes,
        alpha,
        is_high,
        table["basis"] == "decoys",
    )
    finish(ax, "Share that is wrong", "", legend=False)


@plot
def subgroups(table: pd.DataFrame, *, ax: Axes, alpha: float = DEFAULTS.alpha) -> None:
    """The groups whose range starts highest, each with its error rate."""
    table = table.dropna(subset=["FDR_hat"]).nlargest(_MOST_GROUPS, ["fdp_lo", "FDR_hat"]).sort_index()
    labels = [
        drawable(f"{row.by.replace('_', ' ').capitalize()}: {row.group}", "Group", 30) for row in table.itertuples()
    ]
    notes = [
        f"{percent(row.FDR_hat)} of {amount(row.T_alpha)}" if row.D_alpha else f"none of {amount(row.T_alpha)}"
        for row in table.itertuples()
    ]
    _ranges(
        ax,
        labels,
        table[["FDR_hat", "fdp_lo", "fdp_hi"]].to_numpy(float),
        notes,
        alpha,
        table["is_high"],
        np.ones(len(table), bool),
    )
    finish(ax, "FDR estimated from decoys", "", legend=False)


@plot
def mass_errors(distribution: pd.DataFrame, *, ax: Axes) -> None:
    """The accepted targets by their centred mass error, from `mass_error_distribution`, with the suspect ones."""
    edges = np.append(distribution["lo"], distribution["hi"].iloc[-1])
    for column, label, colour in (("n_target", "Accepted targets", TARGET), ("n_suspect", "Suspect", DECOY)):
        ax.stairs(distribution[column], edges, fill=True, facecolor=(*colour, 0.4), edgecolor=colour, label=label)
    ax.set_ylim(0.7, 2 * distribution["n_target"].max())
    logarithmic(ax, "y", percent=False)
    finish(ax, "Centred mass error (ppm)", "Count (log scale)")


def _rate_in_words(row: Any) -> str:
    if np.isnan(row.fdr) or row.fdr == 0:
        return (
            f"{percent(row.fdr_lo)} to {percent(row.fdr_hi)}"
            if row.fdr_lo > 0
            else f"under {percent(row.fdr_hi)}"
            if row.fdr_hi > 0
            else "near 0%"
        )
    return percent(row.fdr)


def _ranges(
    ax: Axes, labels: list[str], rates: np.ndarray, notes: list[str], alpha: float, is_high: Any, is_counted: Any
) -> None:
    """One row for each label: a mark at the rate, a bar over its range, and a note beside them."""
    ends = np.nanmax(rates, axis=1, initial=0)
    limit = max(ends.max(initial=0), 1.6 * alpha)
    for place, ((rate, low, high), note, warns, is_filled) in enumerate(
        zip(rates, notes, is_high, is_counted, strict=True)
    ):
        colour = DECOY if warns else TARGET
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
        f"Stated: {stated(alpha)}",
        (alpha, 1),
        (0, 2),
        ("data", "axes fraction"),
        "offset points",
        ha="center",
        va="bottom",
        color=GUIDE,
        fontsize=8,
    )
    labels = [shortened(label, max(int(7 * inches_wide(ax)), 15)) for label in labels]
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
