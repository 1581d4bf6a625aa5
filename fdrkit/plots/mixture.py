"""Figures of one group's mixture model."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from fdrkit.core.messages import as_label, label, say
from fdrkit.plots.theme import DECOY, GUIDE, TARGET, THIRD, as_count, finish, plot

_PEPS = {
    "pep": (say("figure.mixture"), TARGET),
    "pep_decoy": (say("figure.decoys"), DECOY),
    "pep_tool": (say("figure.tool"), THIRD),
}


def _bins(histogram: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    edges = np.append(histogram["lo"], histogram["hi"].iloc[-1])
    return edges, (edges[:-1] + edges[1:]) / 2


@plot
def mixture_components(histogram: pd.DataFrame, *, ax: Axes) -> None:
    """The scores with both fitted components. `histogram` is one group's rows of `mixture_histogram`."""
    edges, middles = _bins(histogram)
    ax.stairs(
        histogram["n_target"] + histogram["n_decoy"], edges, fill=True, color="0.82", label=label("figure.all_hits")
    )
    ax.plot(middles, histogram["expected_wrong"], color=DECOY, label=label("figure.false_fitted"))
    ax.plot(middles, histogram["expected_right"], color=TARGET, label=label("figure.true_fitted"))
    ax.plot(
        middles,
        histogram["expected_wrong"] + histogram["expected_right"],
        ":",
        color="black",
        label=label("figure.sum"),
    )
    as_count(ax.yaxis)
    finish(ax, label("figure.score"), label("figure.count"), loc="upper right")


@plot
def targets_against_decoys(histogram: pd.DataFrame, *, ax: Axes, decoys_per_target: float = 1) -> None:
    """Targets and decoys, with the decoys that the fitted false PSMs imply.

    `histogram` is one group's rows of `mixture_histogram`.
    """
    edges, middles = _bins(histogram)
    ax.stairs(histogram["n_confident"], edges, fill=True, color=(*TARGET, 0.35), label=label("figure.targets"))
    ax.stairs(histogram["n_decoy"], edges, fill=True, color=(*DECOY, 0.45), label=label("figure.decoys"))
    implied = histogram["expected_wrong"] * decoys_per_target / (1 + decoys_per_target)
    ax.plot(middles, implied, color="black", linewidth=0.9, label=label("figure.decoys_by_the_fit"))
    as_count(ax.yaxis)
    finish(ax, label("figure.score"), label("figure.count"), loc="upper right")


@plot
def em_steps(log_likelihoods: list[float], *, ax: Axes) -> None:
    """The mean log-likelihood after each EM step."""
    ax.plot(np.arange(1, len(log_likelihoods) + 1), log_likelihoods, marker="o" if len(log_likelihoods) < 40 else "")
    as_count(ax.xaxis)
    finish(ax, label("figure.em_step"), label("figure.mean_log_likelihood"))


@plot
def pep_against_score(mixture_pep: pd.DataFrame, *, ax: Axes) -> None:
    """Each kind of PEP against the score, averaged in narrow bins of score.

    `mixture_pep` is one group's rows of `mixture_pep`.
    """
    score = mixture_pep["score"]
    edges = np.linspace(score.min(), score.quantile(0.99), 150)
    means = mixture_pep[["score", *_PEPS]].groupby(np.searchsorted(edges, score.clip(upper=edges[-1] + 1e-9))).mean()
    for column, (name, colour) in _PEPS.items():
        if len(known := means[:-1].dropna(subset=[column])):
            ax.plot(known["score"], known[column], color=colour, label=as_label(name))
    ax.axhline(0, color=GUIDE, linewidth=0.5)
    ax.set_ylim(-0.03, 1.03)
    finish(ax, label("figure.score"), label("figure.pep"), loc="upper right")
