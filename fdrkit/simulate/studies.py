"""A simulated study: a DIA-NN folder with quantities, its log, and a sample sheet."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fdrkit.simulate.abundances import abundances
from fdrkit.simulate.scenarios import Scenario
from fdrkit.simulate.searches import dia_search
from fdrkit.simulate.writers import write, write_table

_RUNS = 8
_LOG = """DIA-NN 2.2.0 (Data-Independent Acquisition by Neural Networks)
diann --f simulated --fasta simulated_proteome.fasta --cut K*,R*
"""


def study(folder: Path, scenario: Scenario, seed: int) -> dict[str, Any]:
    """Write the files, and return the parameters that run the notebook `study` on them."""
    search = dia_search(4000, scenario, _RUNS, seed)
    (path,) = write(search, "diann", folder)
    group, run = (search[name].cat.codes.to_numpy() for name in ("protein", "run"))
    matrix, sheet = abundances(group.max() + 1, _RUNS, 0.1, 0, seed, batch_effect=0)
    quantities = 2 ** np.random.default_rng(seed).permutation(matrix.to_numpy())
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
        "samples": str(write_table(sheet[["sample", "condition"]], folder / "simulated_samples.tsv")),
        "levels": ["treated"],
    }
