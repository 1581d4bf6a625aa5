"""False calls and power of LimROTS in small, paired and faulty designs, on simulated matrices of 2,000 features.

python benchmarks/designs.py [EXPERIMENTS]
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple

import numpy as np
import pandas as pd

from fdrkit import simulate
from fdrkit.differential import limrots

NITER = 50


class Plan(NamedTuple):
    treated: int = 3
    controls: int = 3
    changed: float = 0.1
    is_paired: bool = False
    shift: float = 0
    variance_ratio: float = 1


PLANS = {
    "3 against 3": Plan(),
    "3 against 3, no change": Plan(changed=0),
    "6 pairs": Plan(6, 6, is_paired=True),
    "6 pairs, no change": Plan(6, 6, 0, is_paired=True),
    "6 against 6, shifted by 0.05": Plan(6, 6, shift=0.05),
    "6 against 6, shifted by 0.5": Plan(6, 6, shift=0.5),
    "4 against 4, twice the variance": Plan(4, 4, variance_ratio=2),
    "4 against 4, nine times the variance": Plan(4, 4, variance_ratio=9),
    "3 against 9, twice the variance in the 3": Plan(3, 9, variance_ratio=2),
}


def judge(plan: Plan, seed: int) -> dict[str, float]:
    half = max(plan.treated, plan.controls)
    matrix, sheet = simulate.abundances(2000, 2 * half, plan.changed, 0, seed, batch_effect=0)
    rng, treated = np.random.default_rng([seed, 1]), matrix.columns[half:]
    noise = matrix.iloc[:, :half].std(axis=1).to_numpy()[:, None] * rng.normal(size=(2000, half))
    matrix[treated] += plan.shift + np.sqrt(plan.variance_ratio - 1) * noise
    if plan.is_paired:
        matrix += np.tile(rng.normal(0, 0.6, (2000, half)), 2)
    sheet = sheet.assign(subject=np.arange(2 * half) % half)[: half + plan.treated]
    formula = "~ condition" + " + subject" * plan.is_paired
    result = limrots(matrix, sheet, "condition", formula, niter=NITER, seed=seed, workers=1)
    is_changed = matrix.index.str.endswith("_changed")
    called, by_limma = (
        result.tables["differential"]["qvalue"] <= 0.05,
        result.tables["differential_limma"]["BH.pvalue"] <= 0.05,
    )
    return {
        "False calls": (called & ~is_changed).sum() / max(called.sum(), 1),
        "Any call": called.any(),
        "Power": called[is_changed].mean(),
        "limma's power": by_limma[is_changed].mean(),
        "Alert": result.verdict == "ALERT",
    }


def main() -> None:
    count = int(sys.argv[1]) if sys.argv[1:] else 100
    print("| Design | False calls | Any call | Power | limma's power | Alert |\n" + "|---" * 6 + "|")
    with ProcessPoolExecutor() as pool:
        for name, plan in PLANS.items():
            seeds = range(count if not plan.changed else count // 4)
            means = pd.DataFrame(pool.map(judge, [plan] * len(seeds), seeds)).astype(float).mean()
            print(f"| {name} | {' | '.join('–' if np.isnan(one) else f'{one:.1%}' for one in means)} |", flush=True)


if __name__ == "__main__":
    main()
