"""A simulated table of phosphosites, whose localisation probabilities are calibrated."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from fdrkit.simulate.abundances import abundances

_FALSE_SHARE, _AMBIGUOUS_SHARE, _SITES_PER_PROTEIN = 0.007, 0.35, 4


class SiteStudy(NamedTuple):
    sites: pd.DataFrame
    """As MaxQuant's Phospho (STY)Sites.txt."""
    sheet: pd.DataFrame
    is_misplaced: np.ndarray
    """For each row, whether the phosphate is truly on another residue."""


def site_study(sites: int = 3000, samples: int = 8, seed: int = 0) -> SiteStudy:
    """Two groups of samples. A site is misplaced with a chance of 1 minus its probability, so those are calibrated.

    Returns the table of `sites` rows, with as many decoys as false targets on average, its sheet, and the truth.
    """
    matrix, sheet = abundances(sites, samples, seed=seed, batch_effect=0)
    rng = np.random.default_rng([seed, 3])
    kind = rng.choice(["true", "false", "decoy"], sites, p=[1 - 2 * _FALSE_SHARE, _FALSE_SHARE, _FALSE_SHARE])
    is_ambiguous = rng.random(sites) < _AMBIGUOUS_SHARE
    best = np.where(is_ambiguous, rng.uniform(0.3, 1, sites), rng.beta(60, 0.4, sites)).round(4)
    numbers, places = np.divmod(rng.permutation(sites), _SITES_PER_PROTEIN)
    proteins = [f"{'REV__' * (one == 'decoy')}SIM{n + 1:05d}" for one, n in zip(kind, numbers, strict=True)]
    peps = 10 ** -np.where(kind == "true", rng.uniform(1.8, 20, sites), rng.uniform(1.3, 3, sites))
    columns = {
        "Proteins": proteins,
        "Positions within proteins": 100 * places + rng.integers(1, 100, sites),
        "Gene names": [f"GENE{n + 1}" for n in numbers],
        "Amino acid": rng.choice(list("STY"), sites, p=[0.84, 0.14, 0.02]),
        "Localization prob": best,
        "PEP": [float(f"{pep:.4g}") for pep in peps],
        "Reverse": np.where(kind == "decoy", "+", ""),
    }
    for name, values in matrix.items():
        own = best * np.where(rng.random(sites) < 0.1, rng.uniform(0.5, 1, sites), 1)
        columns[f"Localization prob {name}"] = np.where(values.isna(), np.nan, own).round(4)
        columns[f"Intensity {name}"] = (2**values).fillna(0).round().to_numpy()
    return SiteStudy(pd.DataFrame(columns), sheet[["sample", "condition"]], rng.random(sites) >= best)
