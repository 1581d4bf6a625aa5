"""A simulated study with match between runs, in which half of the samples lack a second species."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from fdrkit.simulate.abundances import abundances

_KINDS = {"HUMAN": 0.738, "YEAST": 0.25, "false": 0.006, "decoy": 0.006}
_TRANSFERRED_IF_MISSED = 0.7


class TransferStudy(NamedTuple):
    groups: pd.DataFrame
    """As MaxQuant's proteinGroups.txt."""
    sheet: pd.DataFrame
    false_share: pd.Series
    """The true share of each sample's values that is false."""


def transfer_study(
    proteins: int = 2000,
    samples: int = 8,
    false_transfers: float = 0.15,
    false_identifications: float = 0.005,
    recurring: bool = False,
    seed: int = 0,
) -> TransferStudy:
    """Human proteins in every sample, and yeast proteins only in the treated half.

    `false_transfers` is the chance that a protein which a run lacks is given a wrong peak, and `false_identifications`
    the expected share of a run's identifications that is false. With `recurring`, those fall on the same proteins in
    every run. Returns the table, its sample sheet with the column `absent`, and the truth.
    """
    matrix, sheet = abundances(proteins, samples, missing_share=0, seed=seed, batch_effect=0)
    rng, values = np.random.default_rng([seed, 2]), matrix.to_numpy()
    # A false group and a decoy are alike in being in no sample.
    kind = rng.choice(list(_KINDS), proteins, p=list(_KINDS.values()))
    lacks_yeast, is_unreal = (sheet["condition"] == "control").to_numpy(), np.isin(kind, ["false", "decoy"])
    is_present = ~np.outer(kind == "YEAST", lacks_yeast) & ~is_unreal[:, None]
    is_identified = is_present & (rng.random(values.shape) < special.expit((values - 20) / 1.2))
    chance = false_identifications * is_identified.sum(axis=0) / (~is_identified).sum(axis=0)
    is_wrong = ~is_identified & (rng.random((proteins, 1 if recurring else samples)) < chance)
    is_wrong[np.flatnonzero(is_unreal), rng.integers(samples, size=is_unreal.sum())] = True
    is_identified |= is_wrong
    is_listed = is_identified.any(axis=1)
    is_open = ~is_identified & is_listed[:, None]
    is_right_peak = is_open & is_present & (rng.random(values.shape) < _TRANSFERRED_IF_MISSED)
    is_wrong_peak = is_open & ~is_right_peak & (rng.random(values.shape) < false_transfers)
    is_false, is_found = is_wrong | is_wrong_peak, is_identified | is_right_peak | is_wrong_peak
    intensities = np.where(is_found, 2 ** np.where(is_false, rng.normal(18, 1, values.shape), values), 0).round()

    prefixes, species = np.where(kind == "decoy", "REV__", ""), np.where(is_unreal, "HUMAN", kind)
    ids = [f"{prefix}SIM{n:05d}_{one}" for n, (prefix, one) in enumerate(zip(prefixes, species, strict=True), 1)]
    columns = {
        "Protein IDs": ids,
        "Majority protein IDs": ids,
        "Score": np.where(is_unreal, rng.uniform(2, 8, proteins), rng.uniform(2, 320, proteins)).round(2),
        "Reverse": np.where(kind == "decoy", "+", ""),
    }
    types = np.select([is_identified, is_found], ["By MS/MS", "By matching"], "")
    for family, cells in (("Identification type", types), ("LFQ intensity", intensities)):
        columns |= {f"{family} {name}": column for name, column in zip(sheet["sample"], cells.T, strict=True)}
    groups = pd.DataFrame(columns)[is_listed].sort_values("Score", ascending=False, kind="stable", ignore_index=True)
    groups.insert(2, "Q-value", ((groups["Reverse"] == "+").cumsum() / (groups["Reverse"] == "").cumsum()).round(6))
    is_target = kind != "decoy"
    return TransferStudy(
        groups,
        sheet[["sample", "condition"]].assign(absent=np.where(lacks_yeast, "_YEAST", "")),
        pd.Series(is_false[is_target].sum(axis=0) / is_found[is_target].sum(axis=0), list(sheet["sample"])),
    )
