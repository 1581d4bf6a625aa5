"""The known-absent share and the false localisation rate against the truth, in simulated studies.

python benchmarks/transfers_and_sites.py [STUDIES]

Each kind of study is simulated STUDIES times, by default 300. A sound one has no false transfers, and on average
at most the stated 1% of each run's values are false.
"""

import sys
from typing import Any

import numpy as np
import pandas as pd

import fdrkit
from fdrkit import diagnostics, simulate
from fdrkit.differential.checks.known_absent import judged
from fdrkit.experiment import read_experiment

ALPHA = 0.01
# The false groups, which each have one run, come on top of this.
FALSE_IDENTIFICATIONS = 0.009
STUDIES = {
    "Sound": {"false_transfers": 0},
    "Sound, the same errors in every run": {"false_transfers": 0, "recurring": True},
    "Sound, 300 proteins": {"false_transfers": 0, "recurring": True, "proteins": 300},
    "Sound, every error on an absent protein": {"false_transfers": 0, "recurring": True, "is_worst": True},
    "False transfers to 5% of the gaps": {"false_transfers": 0.05},
    "False transfers to 15% of the gaps": {"false_transfers": 0.15},
}


def known_absent(seed: int, is_worst: bool = False, **plan: Any) -> dict[str, float]:
    groups, sheet, truth = simulate.transfer_study(false_identifications=FALSE_IDENTIFICATIONS, seed=seed, **plan)
    detections = read_experiment(groups, sheet).detections
    assert detections
    if is_worst:
        # The check's hardest sound case: the bound is the whole error, and each error recurs in every run.
        absent = detections.is_absent[:, 0]
        n_true = np.count_nonzero(detections.is_found[~absent, 0])
        is_false = np.random.default_rng(seed).random(absent.sum()) < ALPHA * n_true / (1 - ALPHA) / absent.sum()
        detections.is_found[np.ix_(absent, detections.is_marked)] = is_false[:, None]
    shares = diagnostics.known_absent(detections).set_index("sample")["share"]
    truth = shares if is_worst else truth[shares.index]
    return {
        "true share": truth.mean(),
        "known-absent share": shares.mean(),
        "samples above the truth": (shares > truth).mean(),
        "alerts": judged(detections, ALPHA).outcome == "alert",
    }


def localization(seed: int) -> pd.DataFrame:
    sites, _, is_misplaced = simulate.site_study(samples=2, seed=seed)
    table, targets = diagnostics.localization(fdrkit.read(sites)["site"]), sites["Reverse"] == ""
    truths = [is_misplaced[targets & (sites["Localization prob"] >= one)].mean() for one in table["min_probability"]]
    return table.assign(truth=truths)


def main(n_studies: int) -> None:
    seeds = range(n_studies)
    rows = {name: pd.DataFrame([known_absent(seed, **plan) for seed in seeds]).mean() for name, plan in STUDIES.items()}
    print(pd.DataFrame(rows).T.to_string(float_format="{:.2%}".format), end="\n\n")
    rates = pd.concat(map(localization, seeds)).groupby("min_probability")[["flr", "truth"]].mean()
    print(rates.to_string(formatters=dict.fromkeys(rates, "{:.2%}".format)))


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 300)
