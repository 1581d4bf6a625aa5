"""Figures of overlap between lists and between runs."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from fdrkit.core.messages import label
from fdrkit.core.words import distinct_labels, percent, without_shared_words
from fdrkit.plots.theme import (
    DECOY,
    GUIDE,
    SEQUENTIAL,
    TARGET,
    as_count,
    as_percent,
    drawable,
    drawable_labels,
    finish,
    inches_wide,
    list_label,
    plot,
)

_MOST_NAMED = 24
_MOST_ANNOTATED = 7
_RUN_LABEL_LENGTH = 12
_LETTER_WIDTH = 0.07
"""Inches, in a tick label."""


def _run_axis(ax: Axes, runs: list[str]) -> str:
    """Name the runs along x if their labels fit, and otherwise number them. Returns the axis title."""
    room = int(inches_wide(ax) / _LETTER_WIDTH / len(runs)) - 1
    labels = drawable_labels(without_shared_words(runs, room), _RUN_LABEL_LENGTH, "figure.run_n")
    if max(map(len, labels)) <= room:
        ax.set_xticks(np.arange(1, len(runs) + 1), labels)
        return label("figure.run")
    as_count(ax.xaxis)
    return label("figure.run_number")


def _heatmap(ax: Axes, overlap: np.ndarray, labels: list[str], counted: str) -> None:
    n, is_narrow = len(overlap), inches_wide(ax) < 4
    if is_narrow:
        # A square in the middle of a wide panel leaves room for its labels and its scale. Here room must be made.
        left, bottom, width, height = ax.get_position().bounds
        ax.set_position((left + 0.2 * width, bottom, 0.55 * width, height))
        labels = distinct_labels(labels, 14)
    lowest = min(np.floor(20 * np.nanmin(overlap, initial=1)) / 20, 0.95)
    image = ax.imshow(overlap, SEQUENTIAL, vmin=lowest, vmax=1, extent=(0.5, n + 0.5, n + 0.5, 0.5))
    ax.grid(False)
    as_percent(
        ax.figure.colorbar(
            image, cax=ax.inset_axes((1.05, 0, 0.04, 1)), label=label("figure.shared_jaccard_index")
        ).ax.yaxis
    )
    if n > (_MOST_NAMED // 2 if is_narrow else _MOST_NAMED):
        as_count(ax.xaxis)
        as_count(ax.yaxis)
        finish(ax, label("figure.numbered", what=counted), label("figure.numbered", what=counted))
        return
    size = 7.5 if n <= 14 and not is_narrow else 5.5
    ax.set_xticks(np.arange(1, n + 1), [str(i + 1) for i in range(n)], fontsize=size)
    ax.set_yticks(np.arange(1, n + 1), [f"{name} ({i + 1})" for i, name in enumerate(labels)], fontsize=size)
    finish(ax, label("figure.numbered", what=counted), "")
    if n <= (4 if is_narrow else _MOST_ANNOTATED):
        for (row, column), value in np.ndenumerate(overlap):
            colour = "white" if value > lowest + 0.4 * (1 - lowest) else "black"
            ax.text(column + 1, row + 1, percent(value), ha="center", va="center", color=colour, fontsize=7)


@plot
def scope_heatmap(scope: pd.DataFrame, *, ax: Axes, alpha: float) -> None:
    """Overlap between the lists at one threshold. Lists of different units are left blank."""
    rows = scope[scope["alpha"] == alpha]
    names = list(dict.fromkeys([*rows["label1"], *rows["label2"]]))
    overlap = np.where(np.eye(len(names)), 1, np.nan)
    first, second = (pd.Index(names).get_indexer(rows[side]) for side in ("label1", "label2"))
    overlap[first, second] = overlap[second, first] = rows["jaccard"]
    _heatmap(
        ax, overlap, [drawable(list_label(name), label("figure.list"), 34) for name in names], label("figure.list")
    )


@plot
def run_overlap(run_jaccard: pd.DataFrame, *, ax: Axes) -> None:
    """Overlap between the runs of one list."""
    n = round(np.sqrt(len(run_jaccard)))
    overlap = run_jaccard["jaccard"].to_numpy(dtype=float).reshape(n, n)
    runs = drawable_labels(run_jaccard["run1"].iloc[:n], _RUN_LABEL_LENGTH, "figure.run_n")
    _heatmap(ax, overlap, runs, label("figure.run"))


@plot
def per_run(table: pd.DataFrame, *, ax: Axes) -> None:
    """Each run's D/T, or its accepted targets where there are no decoys."""
    has_decoys = table["FDR_hat"].notna().any()
    values = table["FDR_hat" if has_decoys else "T_alpha"]
    ax.plot(np.arange(1, len(table) + 1), values, "o", color=TARGET, markersize=4.5 if len(table) < 60 else 1.5)
    if has_decoys:
        ax.axhline(table["alpha"].iloc[0], color=GUIDE, linestyle="--", linewidth=0.9)
    (as_percent if has_decoys else as_count)(ax.yaxis)
    ax.set_ylim(0, 1.15 * max(values.max(), table["alpha"].iloc[0] if has_decoys else 1))
    finish(
        ax,
        _run_axis(ax, list(table["run"])),
        label("figure.fdr_estimated_from_decoys") if has_decoys else label("figure.accepted_targets"),
    )


@plot
def run_union(table: pd.DataFrame, *, ax: Axes, alpha: float | None = None) -> None:
    """The merged list's D/T as runs are added, or its size where there are no decoys."""
    has_decoys = table["FDR_hat"].notna().any()
    values = table["FDR_hat" if has_decoys else "n_target"]
    ax.plot(table["n_runs"], values, marker="o" if len(table) < 40 else "", color=DECOY if has_decoys else TARGET)
    if has_decoys and alpha:
        ax.axhline(alpha, color=GUIDE, linestyle="--", linewidth=0.9)
    (as_percent if has_decoys else as_count)(ax.yaxis)
    as_count(ax.xaxis)
    ax.set_ylim(0, 1.15 * max(values.max(), (alpha or 1e-3) if has_decoys else 1))
    finish(
        ax,
        label("figure.runs_merged"),
        label("figure.fdr_of_the_merged_list") if has_decoys else label("figure.distinct_targets"),
    )
