"""Figures of one group's mixture model."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from fdrkit.plots.theme import DECOY, GUIDE, TARGET, THIRD, as_count, finish, plot

_PEPS = {"pep": ("Mixture", TARGET), "pep_decoy": ("Decoys", DECOY), "pep_tool": ("Tool", THIRD)}


def _bins(histogram: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    edges = np.append(histogram["lo"], histogram["hi"].iloc[-1])
    return edges, (edges[:-1] + edges[1:]) / 2


@plot
def mixture_components(histogram: pd.DataFrame, *, ax: Axes) -> None:
    """The scores with both fitted components. `histogram` is one group's rows of `mixture_histogram`."""
    edges, middles = _bins(histogram)
    ax.stairs(histogram["n_target"] + histogram["n_decoy"], edges, fill=True, color="0.82", label="All hits")
    ax.plot(middles, histogram["expected_wrong"], color=DECOY, label="False, fitted")
    ax.plot(middles, histogram["expected_right"], color=TARGET, label="True, fitted")
    ax.plot(middles, histogram["expected_wrong"] + histogram["expected_right"], ":", color="black", label="Sum")
    as_count(ax.yaxis)
    finish(ax, "Score", "Count", loc="upper right")


@plot
def targets_against_decoys(histogram: pd.DataFrame, *, ax: Axes, decoys_per_target: float = 1) -> None:
    """Targets and decoys, with the decoys that the fitted false PSMs imply.

    `histogram` is one group's rows of `mixture_histogram`.
    """
    edges, middles = _bins(histogram)
    ax.stairs(histogram["n_confident"], edges, fill=True, color=(*TARGET, 0.35), label="Targets")
    ax.stairs(histogram["n_decoy"], edges, fill=True, color=(*DECOY, 0.45), label="Decoys")
    implied = histogram["expected_wrong"] * decoys_per_target / (1 + decoys_per_target)
    ax.plot(middles, implied, color="black", linewidth=0.9, label="Decoys by the fit")
    as_count(ax.yaxis)
    finish(ax, "Score", "Count", loc="upper right")


@plot
def em_steps(log_likelihoods: list[float], *, ax: Axes) -> None:
    """The mean log-likelihood after each EM step."""
    ax.plot(np.arange(1, len(log_likelihoods) + 1), log_likelihoods, marker="o" if len(log_likelihoods) < 40 else "")
    as_count(ax.xaxis)
    finish(ax, "EM step", "Mean log-likelihood")


@plot
def pep_against_score(mixture_pep: pd.DataFrame, *, ax: Axes) -> None:
    """Each kind of PEP against the score, averaged in narrow bins of score.

    `mixture_pep` is one group's rows of `mixture_pep`.
    """
    score = mixture_pep["score"]
    edges = np.linspace(score.min(), score.quantile(0.99), 150)
    means = mixture_pep[["score", *_PEPS]].groupby(np.searchsorted(edges, score.clip(upper=edges[-1] + 1e-9))).mean()
    for column, (label, colour) in _PEPS.items():
        if len(known := means[:-1].dropna(subset=[column])):
            ax.plot(known["score"], known[column], color=colour, label=label)
    ax.axhline(0, color=GUIDE, linewidth=0.5)
    ax.set_ylim(-0.03, 1.03)
    finish(ax, "Score", "PEP", loc="upper right")
