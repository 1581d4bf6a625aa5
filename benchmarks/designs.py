"""False calls and power in small, paired and faulty designs, on simulated matrices of 2,000 features.

python benchmarks/designs.py [EXPERIMENTS [PART_OF_A_NAME]] [--method floor|auto]

Each design is tried EXPERIMENTS times with no change, and as often with a tenth of the features changed.
Every sheet also has columns that move no feature, some of which go with the groups.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fdrkit import simulate
from fdrkit.diagnostics.checks.finding import Status
from fdrkit.differential import limrots

NITER = 50
FEATURES = 2000
METHODS = ("floor", "auto")
APART = ("confounding", "widespread_change", "unused_factor")
"""The checks whose alerts and cautions are also counted by themselves, in all the experiments."""


class Plan(NamedTuple):
    treated: int = 3
    controls: int = 3
    kind: str = "groups"
    shift: float = 0
    variance_ratio: float = 1
    missing: float = 0


PLANS = {
    "2 against 2": Plan(2, 2),
    "2 against 3": Plan(2, 3),
    "3 against 3": Plan(),
    "3 against 3, a fifth missing": Plan(missing=0.2),
    "3 pairs": Plan(kind="pairs"),
    "6 pairs": Plan(6, 6, "pairs"),
    "Three groups of 3": Plan(3, 6, "three groups"),
    "A number, over 8 samples": Plan(4, 4, "number"),
    "An interaction, 3 in each of four cells": Plan(6, 6, "interaction"),
    "3 against 3, injected three times and averaged": Plan(kind="injections"),
    "6 against 6, shifted by 0.05": Plan(6, 6, shift=0.05),
    "6 against 6, shifted by 0.5": Plan(6, 6, shift=0.5),
    "4 against 4, twice the variance": Plan(4, 4, variance_ratio=2),
    "4 against 4, nine times the variance": Plan(4, 4, variance_ratio=9),
    "3 against 9, twice the variance in the 3": Plan(3, 9, variance_ratio=2),
}


def experiment(plan: Plan, changed: float, seed: int) -> tuple[pd.DataFrame, pd.DataFrame, dict[str, Any]]:
    """The matrix, the sheet and the settings."""
    half = max(plan.treated, plan.controls)
    matrix, sheet = simulate.abundances(FEATURES, 2 * half, changed, 0, seed, batch_effect=0)
    rng, treated, place = np.random.default_rng([seed, 1]), matrix.columns[half:], np.arange(2 * half)
    noise = matrix.iloc[:, :half].std(axis=1).to_numpy()[:, None] * rng.normal(size=(FEATURES, half))
    matrix[treated] += plan.shift + np.sqrt(plan.variance_ratio - 1) * noise
    sheet, settings = sheet[["sample", "condition"]], {}
    if plan.kind == "pairs":
        matrix += np.tile(rng.normal(0, 0.6, (FEATURES, half)), 2)
        sheet, settings = sheet.assign(subject=place % half), {"formula": "~ condition + subject"}
    elif plan.kind == "three groups":
        sheet = sheet.assign(condition=sheet["condition"].mask(place < 3, "untreated"))
    elif plan.kind == "number":
        sheet = sheet.assign(condition=place + 10 * (place >= half))
    elif plan.kind == "interaction":
        # The treated samples are the cells a, x and b, y, so that the change is in the interaction alone.
        sheet = sheet.assign(condition=list("aaabbb") * 2, treat=list("yyyxxxxxxyyy"))
        settings = {"formula": "~ condition * treat", "term": "condition:treat"}
    elif plan.kind == "injections":
        runs = [(matrix + rng.normal(0, 0.1, matrix.shape)).add_suffix(f"_{run}") for run in range(3)]
        matrix = pd.concat(runs, axis=1)
        sheet = pd.concat([sheet.assign(subject=place)] * 3, ignore_index=True).assign(sample=matrix.columns)
        return matrix, sheet, {"average_by": "subject"}
    return matrix.mask(rng.random(matrix.shape) < plan.missing), sheet[: half + plan.treated], settings


def with_harmless_columns(sheet: pd.DataFrame, seed: int) -> pd.DataFrame:
    rng, size = np.random.default_rng([seed, 2]), len(sheet)
    # Injections are averaged, and a column must then be the same for all of a subject's.
    of_row = sheet["subject"].to_numpy() if size > 12 else np.arange(size)
    nearly_the_group = np.roll(pd.factorize(sheet["condition"])[0] == 0, 1)
    columns = {"sex": rng.choice(["f", "m"], size), "age": rng.integers(20, 80, size), "order": np.arange(size)}
    columns |= {"rack": np.where(nearly_the_group, "a", "b"), "replicate": np.arange(size) % 3}
    return sheet.assign(**{name: column[of_row] for name, column in columns.items()})


def judge(plan: Plan, changed: float, seed: int, method: str) -> dict[str, float]:
    """The calls are those of each comparison under the error floor, and otherwise those of the one overall test."""
    matrix, sheet, settings = experiment(plan, changed, seed)
    sheet = with_harmless_columns(sheet, seed)
    result = limrots(matrix, sheet, niter=NITER, seed=seed, workers=1, method=method, **settings)
    is_changed = matrix.index.str.endswith("_changed")
    if result.is_by_comparison:
        # Of three groups, the two that are not treated are alike.
        is_treated = np.isin(result.design.levels, ["treated"])
        differs = [
            plan.kind != "three groups" or is_treated[one.question.first] != is_treated[one.question.second]
            for one in result.comparisons
        ]
        is_true = np.outer(differs, is_changed)
        called = np.array([one.is_called for one in result.comparisons])
        by_limma = np.array([one.is_called_by_limma for one in result.comparisons])
    else:
        is_true, called = is_changed[None], result.is_called.to_numpy()[None]
        by_limma = (result.tables["differential_limma"]["BH.pvalue"] <= 0.05).to_numpy()[None]
    return {
        "any": called.any(axis=1).mean(),
        "false": ((called & ~is_true).sum(axis=1) / called.sum(axis=1).clip(1)).mean(),
        "power": called[is_true].sum() / max(is_true.sum(), 1),
        "limma": by_limma[is_true].sum() / max(is_true.sum(), 1),
        "alert": result.verdict == "ALERT",
        **{check: result.findings[check].status in (Status.ALERT, Status.CAUTION) for check in APART},
        "by_limma": result.method == "limma",
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("experiments", nargs="?", type=int, default=100)
    parser.add_argument("part_of_a_name", nargs="?", default="")
    parser.add_argument("--method", choices=METHODS, action="append", help="by default both")
    arguments = parser.parse_args()
    count = arguments.experiments
    print(
        "| Design | Method | Any call with no change | False calls | Power | limma's power | Alert | Confounding "
        "| Widespread change | Unused factor |\n" + "|---" * 10 + "|"
    )
    with ProcessPoolExecutor() as pool:
        for (name, plan), method in product(PLANS.items(), arguments.method or METHODS):
            if arguments.part_of_a_name not in name:
                continue
            null, found = (
                pd.DataFrame(pool.map(judge, [plan] * count, [changed] * count, range(count), [method] * count))
                .astype(float)
                .mean()
                for changed in (0, 0.1)
            )
            figures = (null["any"], *found[["false", "power", "limma", "alert"]], *((null + found) / 2)[list(APART)])
            shares = " | ".join(f"{one:.1%}" for one in figures)
            title = "Error floor" if method == "floor" else "limma" if found["by_limma"] else "LimROTS"
            print(f"| {name} | {title} | {shares} |", flush=True)


if __name__ == "__main__":
    main()
