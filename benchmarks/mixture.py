"""Accuracy and time of mixture-model PEPs on simulated scores, and optionally against OpenMS on a real search.

    python benchmarks/mixture.py [SEARCH.idXML OPENMS_PEPS.idXML]
    python benchmarks/mixture.py --searches TABLE...    # complete real searches, whose labels no fit sees

The second file is IDPosteriorErrorProbability's output for the first.
"""

import sys
from pathlib import Path

import measure
import numpy as np
import pandas as pd
from scipy import stats

import fdrkit
from fdrkit.diagnostics import decoy_pep, fit_mixture, pep_comparison
from fdrkit.diagnostics.decoy_pep import among_targets

CASES = {
    "70% Gumbel(1, 0.7), 30% Gaussian(6, 1.5)": (stats.gumbel_r(1, 0.7), stats.norm(6, 1.5)),
    "Wrong model: the right matches are Gamma(2, scale 2.5) from 1.5": (
        stats.gumbel_r(1, 0.7),
        stats.gamma(2, 1.5, 2.5),
    ),
    "Wrong model: the wrong matches are Gaussian(1, 1)": (stats.norm(1, 1), stats.norm(4, 1.5)),
}


def simulated() -> None:
    print("| 100,000 simulated scores | Mean absolute PEP error | Fit reported as | Time |\n|---|---|---|---|")
    for label, (wrong, right) in CASES.items():
        rng = np.random.default_rng(0)
        scores = np.concatenate([wrong.rvs(70_000, rng), right.rvs(30_000, rng)])
        truth = 0.7 * wrong.pdf(scores) / (0.7 * wrong.pdf(scores) + 0.3 * right.pdf(scores))
        fit, seconds = fit_mixture(scores), measure.seconds(lambda scores=scores: fit_mixture(scores), 3)
        print(f"| {label} | {np.abs(fit.model.pep(scores) - truth).mean():.2g} | {fit.quality} | {seconds:.2f} s |")


def against_openms(search: str, theirs: str) -> None:
    hits = fdrkit.read_scores(search)
    peps = {
        "fdrkit": fdrkit.estimate_peps(hits).tables["mixture_pep"]["pep"].to_numpy(),
        "OpenMS": fdrkit.read_scores(theirs).values("pep"),
    }
    print(
        "\n| PEPs | Brier score | Mean gap to decoy PEPs | Targets (FDR by decoys) at a mean PEP of 1% | 5% | 10% |\n"
        + "|---" * 6
        + "|"
    )
    for name, pep in peps.items():
        # A wrong hit is a decoy half the time, so half the PEP predicts the label.
        brier = np.mean((pep / 2 - hits.is_decoy) ** 2)
        both = {name: among_targets(pep, 1), "decoy": decoy_pep(hits["score"], hits.is_decoy)}
        rows = pep_comparison(both, hits.is_decoy).query("source == @name")
        lists = " | ".join(f"{row.T_alpha} ({row.FDR_hat:.1%})" for row in rows.itertuples())
        print(f"| {name} | {brier:.4f} | {rows['mean_abs_gap'].iloc[0]:.3f} | {lists} |")


def real_searches(paths: list[str]) -> None:
    """The decoys' FDR at each model's 1% list."""
    rates = {}
    for path in map(Path, paths):
        table = fdrkit.estimate_peps(fdrkit.read_scores(path), ignore_bad_data=True).tables["mixture_choices"]
        rates[path.stem] = table["FDR_hat"].set_axis(table["incorrectly_assigned"] + ", " + table["correctly_assigned"])
    table = pd.DataFrame(rates).T
    print(f"| Search | {' | '.join(table)} |\n" + "|---" * (1 + table.shape[1]) + "|")
    for name, row in table.iterrows():
        print(f"| {name} | {' | '.join('–' if np.isnan(rate) else f'{rate:.2%}' for rate in row)} |")
    holds = (table >= 0.005) & (table <= 0.02)
    print(f"| From 0.5% to 2% | {' | '.join(map(str, holds.sum()))} |\n\nWith some setting: {holds.any(axis=1).sum()}")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--searches"]:
        real_searches(sys.argv[2:])
    else:
        simulated()
        if sys.argv[1:]:
            against_openms(*sys.argv[1:])
