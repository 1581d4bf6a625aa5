"""The simulated input that each notebook runs on when it is given none."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from fdrkit.readers.registry import TOOLS
from fdrkit.simulate.abundances import abundances, p_values
from fdrkit.simulate.declared import main_layout
from fdrkit.simulate.scenarios import Scenario, scenario_of
from fdrkit.simulate.searches import dia_search, pair_table, search
from fdrkit.simulate.sites import site_study
from fdrkit.simulate.studies import study
from fdrkit.simulate.transfers import transfer_study
from fdrkit.simulate.writers import write, write_table

_TOOL_FOR_DIAGNOSTIC = {"scope": "diann", "proteins": "diann", "entrapment": "diann", "mixture_pep": "openms"}


def example(
    notebook: str,
    folder: str | Path,
    scenario: str | Scenario = "sound",
    seed: int = 0,
    first_release: bool = False,
    as_in_0_4: bool = False,
) -> dict[str, Any]:
    """Write simulated files for a notebook.

    `first_release` writes the values that version 0.1.0 wrote, which `verify` needs for its reports, and
    `as_in_0_4` the study of version 0.4. Returns the parameters that run the notebook on those files.
    """
    Path(folder).mkdir(parents=True, exist_ok=True)
    plan = scenario_of(scenario)
    if notebook == "pvalues":
        return {"inputs": [str(write_table(p_values(seed=seed), Path(folder, "simulated_pvalues.tsv")))]}
    if notebook == "study":
        return study(Path(folder), plan, seed, as_in_0_4)
    if notebook == "transfers":
        groups, sheet, _ = transfer_study(seed=seed)
        return {
            "inputs": [str(write_table(groups, Path(folder, "simulated_proteinGroups.txt")))],
            "samples": str(write_table(sheet, Path(folder, "simulated_samples.tsv"))),
        }
    if notebook == "sites":
        sites, sheet, _ = site_study(seed=seed)
        return {
            "inputs": [str(write_table(sites, Path(folder, "simulated_Phospho (STY)Sites.txt")))],
            "samples": str(write_table(sheet, Path(folder, "simulated_samples.tsv"))),
        }
    if notebook == "differential":
        matrix, sheet = abundances(seed=seed)
        return {
            "inputs": [str(write_table(matrix.reset_index(), Path(folder, "simulated_matrix.tsv")))],
            "samples": str(write_table(sheet, Path(folder, "simulated_samples.tsv"))),
            "group": "condition",
            "formula": "~ 0 + condition + batch",
            "levels": ["treated"],
            "truth_pattern": "_changed$",
        }
    tool = notebook if notebook in TOOLS else _TOOL_FOR_DIAGNOSTIC.get(notebook, "mokapot")
    plan = replace(plan, entrapment=plan.entrapment or notebook == "entrapment")
    is_run_wise = getattr(main_layout(tool), "scope", "") == "run"
    matches = (dia_search if is_run_wise else search)(scenario=plan, seed=seed)
    if notebook == "mixture_pep":
        # Real engines' false PSMs are the best of many candidates, and so follow the model's Gumbel.
        rng, n = np.random.default_rng(seed), len(matches)
        matches["score"] = np.where(matches["is_correct"], rng.normal(5, 1.2, n), rng.gumbel(1, 0.6, n))
    if first_release:
        matches = matches.drop(columns=["mass_error_ppm", "rt"], errors="ignore").assign(decoy_chance=matches["pep"])
    parameters: dict[str, Any] = {"inputs": [str(path) for path in write(matches, tool, folder)]}
    if plan.entrapment and notebook != "mixture_pep":
        parameters["pairs"] = str(write_table(pair_table(matches), Path(folder, "simulated_pairs.tsv")))
    if plan.decoys_per_target != 1:
        parameters["decoys_per_target"] = plan.decoys_per_target
    return parameters
