"""Figures of whether the decoys are fair: their share among doubtful PSMs, and their kinds of peptide."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from fdrkit.core.messages import label
from fdrkit.plots.theme import DECOY, GUIDE, TARGET, as_percent, finish, make_room_on_the_left, plot, series


def _share_axis(ax: Axes, expected: float, highest: float) -> None:
    ax.axhline(expected, color=GUIDE, linestyle="--", linewidth=0.9, label=label("figure.expected_if_all_false"))
    ax.set_ylim(0, min(1, max(expected, highest) + 0.2))
    as_percent(ax.yaxis)


@plot
def decoy_share_by_band(bands: pd.DataFrame, *, ax: Axes, expected: float = 0.5) -> None:
    """The decoy share of each q-value band, at the band's mean q.

    `expected` is the decoy share of false PSMs, which is marked.
    """
    for rows, style in series(bands):
        ax.plot(rows["q_mean"], rows["decoy_frac"], **style)
    _share_axis(ax, expected, bands["decoy_frac"].max())
    ax.locator_params("x", nbins=5)
    as_percent(ax.xaxis)
    finish(ax, label("figure.mean_q_value_of_the_band"), label("figure.decoy_share"), legend=False)


@plot
def decoy_share_by_rank(ranked: pd.DataFrame, *, ax: Axes) -> None:
    """The decoy share along the ranked list, with 95% intervals."""
    for rows, style in series(ranked):
        place = (rows["rank_lo"] - 1 + rows["rank_hi"]) / 2 / rows["rank_hi"].max()
        ax.fill_between(place, rows["ci95_lo"], rows["ci95_hi"], color=style["color"], alpha=0.2, linewidth=0)
        ax.plot(place, rows["decoy_frac"], **{**style, "marker": "" if len(rows) > 10 else style["marker"]})
    _share_axis(ax, ranked["expected"].iloc[0], ranked["decoy_frac"].max())
    ax.set_xticks(np.linspace(0, 1, 5))
    as_percent(ax.xaxis)
    finish(ax, label("figure.place"), label("figure.decoy_share"), loc="upper left")


@plot
def decoy_likeness(kinds: pd.DataFrame, *, ax: Axes, by: str = "ends") -> None:
    """The targets beside the decoys: the share of each that is of each kind.

    `kinds` is the table `decoy_likeness` of one list. `by` is `ends`, `length` or `missed cleavages`.
    """
    rows = kinds[kinds["by"] == by]
    places = np.arange(len(rows))
    for shift, column, name, colour in (
        (-0.2, "n_target", label("figure.targets"), TARGET),
        (0.2, "n_decoy", label("figure.decoys"), DECOY),
    ):
        ax.barh(places + shift, rows[column] / rows[column].sum(), 0.38, label=name, color=colour, linewidth=0)
    ax.set_yticks(places, [f"{row.kind}{' *' if row.stands_out else ''}" for row in rows.itertuples()])
    ax.invert_yaxis()
    ax.grid(axis="y", visible=False)
    ax.locator_params("x", nbins=3)
    as_percent(ax.xaxis)
    make_room_on_the_left(ax, 0.1 + 0.058 * (rows["kind"].str.len().max() + 2))
    finish(ax, label("figure.share_of_peptides"), "", by.capitalize(), legend=by == "ends")
