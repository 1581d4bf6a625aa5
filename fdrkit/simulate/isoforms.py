"""A simulated search of a database in which most peptides are shared between the isoforms of a gene."""

import numpy as np
import pandas as pd

from fdrkit.core.qvalues import tdc_qvalues
from fdrkit.simulate.scenarios import Scenario
from fdrkit.simulate.searches import sequences

_MEAN_PEPTIDES = 25
_EXPRESSED_SHARE = 0.4
_SECOND_ISOFORM_SHARE = 0.15
# An isoform skips a stretch of up to this share of its gene's peptides, and has this many of its own on average.
_MOST_SKIPPED = 0.4
_OWN_PEPTIDES = 2


def isoform_search(
    spectra: int = 50_000, genes: int = 5000, isoforms: float = 3, seed: int = 0
) -> tuple[pd.DataFrame, set[str]]:
    """A search with every accession of each match, as a plain table.

    True PSMs follow the proteins' abundances, and wrong ones fall on any peptide of the database alike. `isoforms` is
    the mean number of isoforms that a gene has beside its main protein. Returns the matches (`id`, `run`, `peptide`,
    `proteins`, `is_decoy`, `score`, `q`), and the accessions in the sample.
    """
    rng, plan = np.random.default_rng(seed), Scenario()
    holders: list[list[str]] = []
    present, peptides, weights = set(), [], []
    for gene in range(genes):
        proteins = _isoforms(rng, f"SIM{gene:06d}", isoforms, holders)
        if rng.random() < _EXPRESSED_SHARE:
            for name in rng.permutation(list(proteins))[: 1 + (rng.random() < _SECOND_ISOFORM_SHARE)].tolist():
                present.add(name)
                peptides += proteins[name]
                weights.append(rng.lognormal(0, 1.5) * rng.lognormal(0, 1.2, len(proteins[name])))
    chances = np.concatenate(weights)
    is_correct = rng.random(spectra) < plan.correct_share
    right, wrong = rng.choice(peptides, spectra, p=chances / chances.sum()), rng.integers(len(holders), size=spectra)
    target, decoy = rng.normal(size=(2, spectra))
    peptide, is_decoy = np.where(is_correct, right, wrong), ~is_correct & (decoy > target)
    score = np.where(is_correct, plan.separation + target, np.maximum(target, decoy))
    cells = [";".join(f"{prefix}{name}" for name in names) for names in holders for prefix in ("", "rev_")]
    table = {
        "id": np.arange(spectra),
        "run": pd.Categorical.from_codes(rng.integers(4, size=spectra), [f"simulated_{n}" for n in range(1, 5)]),
        "peptide": sequences(2 * peptide + is_decoy),
        "proteins": np.array(cells, dtype=object)[2 * peptide + is_decoy],
        "is_decoy": is_decoy,
        "score": score,
        "q": tdc_qvalues(score, is_decoy),
    }
    return pd.DataFrame(table), present


def _isoforms(rng: np.random.Generator, gene: str, mean: float, holders: list[list[str]]) -> dict[str, list[int]]:
    """A gene's proteins with their peptides. Each new peptide is added to `holders`, with the proteins that have it."""

    def new_peptides(count: int) -> list[int]:
        holders.extend([] for _ in range(count))
        return list(range(len(holders) - count, len(holders)))

    main = new_peptides(2 + int(rng.gamma(2, _MEAN_PEPTIDES / 2)))
    proteins = {gene: main}
    for number in range(2, 2 + rng.poisson(mean)):
        skipped = int(rng.uniform(0, _MOST_SKIPPED) * len(main))
        start = rng.integers(len(main) - skipped + 1)
        proteins[f"{gene}-{number}"] = main[:start] + main[start + skipped :] + new_peptides(rng.poisson(_OWN_PEPTIDES))
    for name, own in proteins.items():
        for peptide in own:
            holders[peptide].append(name)
    return proteins
