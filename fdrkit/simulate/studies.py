"""A simulated study: a DIA-NN folder with quantities, its log, and a sample sheet."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fdrkit.core.codes import Floats
from fdrkit.simulate.abundances import abundances
from fdrkit.simulate.scenarios import Scenario
from fdrkit.simulate.searches import dia_search
from fdrkit.simulate.writers import write, write_table

_CONDITIONS = {"control": 0, "low_dose": 1 / 3, "high_dose": 1}
_REPLICATES, _EARLIER_RUNS, _CHANGED_SHARE = 4, 8, 0.1
_LOG = """DIA-NN 2.2.0 (Data-Independent Acquisition by Neural Networks)
diann --f simulated --fasta simulated_proteome.fasta --cut K*,R*
"""


def study(folder: Path, scenario: Scenario, seed: int, as_in_0_4: bool = False) -> dict[str, Any]:
    """Write the files, and return the parameters that run the notebook `study` on them.

    `as_in_0_4` writes the two groups of version 0.4, which `verify` needs for its reports.
    """
    search = dia_search(4000, scenario, _EARLIER_RUNS if as_in_0_4 else _REPLICATES * len(_CONDITIONS), seed)
    (path,) = write(search, "diann", folder)
    group, run = (search[name].cat.codes.to_numpy() for name in ("protein", "run"))
    values, sheet = (_two_groups if as_in_0_4 else _three_groups)(group.max() + 1, seed)
    sheet = sheet.assign(sample=list(search["run"].cat.categories))
    quantities = 2 ** np.random.default_rng(seed).permutation(values)
    pd.read_parquet(path).assign(**{"PG.MaxLFQ": quantities[group, run].round()}).to_parquet(path)
    wide = pd.DataFrame(quantities.round(), columns=sheet["sample"].tolist())
    wide.insert(0, "Protein.Group", search["protein"].cat.categories)
    wide.insert(1, "Genes", None)
    wide = wide[~wide["Protein.Group"].str.startswith("rev_")]
    (log := path.with_suffix(".log.txt")).write_text(_LOG, encoding="utf-8")
    return {
        "inputs": [str(path)],
        "other_tables": [str(write_table(wide, path.with_suffix(".pg_matrix.tsv")))],
        "search_settings": str(log),
        "samples": str(write_table(sheet, folder / "simulated_samples.tsv")),
        **({"levels": ["treated"]} if as_in_0_4 else {"formula": "~ condition + batch"}),
    }


def _two_groups(n_proteins: int, seed: int) -> tuple[Floats, pd.DataFrame]:
    matrix, sheet = abundances(n_proteins, _EARLIER_RUNS, 0.1, 0, seed, batch_effect=0)
    return matrix.to_numpy(), sheet[["sample", "condition"]]


def _three_groups(n_proteins: int, seed: int) -> tuple[Floats, pd.DataFrame]:
    """A control and two doses, each in both of two batches. The low dose has a third of the effect of the high one."""
    matrix, sheet = abundances(n_proteins, _REPLICATES * len(_CONDITIONS), 0, 0, seed)
    rng, dose = np.random.default_rng([seed, 1]), np.repeat([*_CONDITIONS.values()], _REPLICATES)
    effect = (
        (rng.random(n_proteins) < _CHANGED_SHARE) * rng.choice([-1, 1], n_proteins) * rng.uniform(0.5, 2.5, n_proteins)
    )
    return matrix.to_numpy() + np.outer(effect, dose), sheet.assign(condition=np.repeat([*_CONDITIONS], _REPLICATES))
