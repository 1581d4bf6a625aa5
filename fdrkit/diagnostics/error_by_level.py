"""What the accepted rows amount to as peptides and as proteins.

Right matches pile up on few peptides and proteins while wrong ones scatter, so the error rate rises with each level.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special
from scipy.optimize import brentq, isotonic_regression

from fdrkit.core.codes import Floats, Ints, codes, group_codes, group_min, representatives
from fdrkit.core.facts import BH_SOURCE
from fdrkit.core.lists import IdList
from fdrkit.core.units import LEVELS, own_list, own_unit, unit_names
from fdrkit.diagnostics.clusters import false_target_range, false_targets
from fdrkit.parameters import DEFAULTS

USUAL_PROTEIN_FILTER = 0.01


class Level(NamedTuple):
    unit: str
    n_accepted: int
    fdr: float = np.nan
    fdr_lo: float = np.nan
    fdr_hi: float = np.nan
    basis: str | None = None


def error_by_level(
    ids: IdList, alpha: float = DEFAULTS.alpha, lists: Mapping[str, IdList] | None = None
) -> pd.DataFrame:
    """The error rate at the list's own level and each above it. `lists` are the others that were read with it.

    `basis` is `decoys` (distinct decoys over distinct targets), `q_values` (see `estimate_from_q`), or `stated`, where
    the tool has a figure of its own at that level and nothing is estimated. It is missing if there is no figure.
    """
    own = own_unit(ids)
    units = [own, *(unit for unit in LEVELS[2:] if own in LEVELS and LEVELS.index(unit) > LEVELS.index(own))]
    accepted = np.flatnonzero(ids.values("q") <= alpha)
    found = (_level(ids, unit, accepted, alpha, lists or {}) for unit in units) if ids.q_source != BH_SOURCE else ()
    return pd.DataFrame([level for level in found if level], columns=Level._fields)


def _level(ids: IdList, unit: str, accepted: Ints, alpha: float, lists: Mapping[str, IdList]) -> Level | None:
    is_decoy = ids.is_decoy[accepted]
    is_own = unit == own_unit(ids) and ids.scope == "global"
    names = None if is_own else unit_names(ids, unit, accepted)
    if names is None and not is_own:
        return None
    targets, decoys = (int(rows.sum() if names is None else names[rows].nunique()) for rows in (~is_decoy, is_decoy))
    if not targets:
        return Level(unit, 0) if unit == own_unit(ids) else None
    if ids.facts.lost_decoys and ids.facts.filtered_on.level == unit:
        return Level(unit, targets, max(alpha, USUAL_PROTEIN_FILTER), basis="stated")
    if ids.counts_errors and decoys_have_names(ids, unit):
        low, high = false_targets(ids, [alpha])[0] if is_own else false_target_range(decoys, ids.decoy_scale)
        rate, low, high = (min(float(false) / targets, 1) for false in (decoys / ids.decoy_scale, low, high))
        return Level(unit, targets, rate, low, high, "decoys")
    # The estimate from q-values has been tried only on DDA searches, and knows nothing of a filter on proteins.
    tools_own = own_list(lists, ids, unit)
    if ids.scope == "global" and not (tools_own and unit == "protein" and ids.facts.lost_decoys):
        if not ids.values("q")[accepted].any():
            return Level(unit, targets)
        return Level(unit, targets, *estimate_from_q(ids, unit, accepted[~is_decoy]), "q_values")
    if tools_own:
        return Level(unit, int(tools_own.sorted_q.at_most(alpha)[0]), alpha, basis="stated")
    if unit == ids.unit:
        return Level(unit, int(np.count_nonzero(~is_decoy)), alpha, basis="stated")
    return Level(unit, targets)


def decoys_have_names(ids: IdList, unit: str) -> bool:
    """MaxQuant leaves its decoys' proteins empty, which would look like a protein FDR of 0."""
    column = next((name for name in ("protein_group", "proteins") if name in ids.table), "id")
    return unit != "protein" or bool((codes(ids[column])[ids.is_decoy] >= 0).mean() > 0.5)


def local_errors(ids: IdList, rows: Ints) -> Floats:
    """Each accepted target's chance of being wrong, if the q-values are true.

    The errors down to each q are q times the rows so far, and the chance is the isotonic slope of that. Where q was
    counted from decoys that a filter had thinned, the PEPs say it better.
    """
    pep = ids.values("pep")[rows]
    if ids.q_recomputed and not ids.counts_errors and not np.isnan(pep).all():
        return np.clip(np.nan_to_num(pep, nan=1), 1e-9, 1)
    levels, place, counts = np.unique(ids.values("q")[rows], return_inverse=True, return_counts=True)
    slopes = np.diff(levels * np.cumsum(counts), prepend=0) / counts
    return np.clip(isotonic_regression(slopes, weights=counts).x, 1e-9, 1)[place]


def estimate_from_q(ids: IdList, unit: str, rows: Ints) -> tuple[float, float, float]:
    """The error rate of these target rows at a level, and its bounds, taking the stated q-values as true.

    A peptide with n rows is wrong with chance P = cw / (1 + cw), where w is its least local error and c makes the sum
    of nP the expected number of wrong rows. For proteins w is divided by n. At least those are wrong whose peptides
    all are, and at most one for each wrong peptide, so there is a range and no estimate.
    """
    size = len(rows)
    if "n_lists" in ids.table:
        # A union's q-values were counted in the lists that it was merged from.
        rows = np.repeat(rows, ids["n_lists"].to_numpy()[rows])
    p = local_errors(ids, rows)
    if unit == own_unit(ids):
        rate = min(float(p.sum()) / size, 1)
        return (rate, np.nan, np.nan) if size == len(rows) else (np.nan, float(p.mean()), rate)
    named = unit_names(ids, "precursor" if unit == "precursor" else "peptide", rows)
    parts = pd.DataFrame({"peptide": np.arange(len(rows)) if named is None else named})
    if unit == "protein":
        parts["protein"] = unit_names(ids, unit, rows)
        is_named = parts["protein"].notna().to_numpy()
        parts, p = parts[is_named], p[is_named]
    peptide = pd.factorize(group_codes(parts, parts.columns)[0])[0]
    n = np.bincount(peptide)
    least = group_min(peptide, len(n), p)
    if unit != "protein":
        rate = float(_chances(least, n, p.sum()).mean())
        return rate, min(float(p.mean()), rate), float(np.clip(p.sum() / len(n), rate, 1))
    chances = _chances(least / n, n, p.sum())
    protein = pd.factorize(codes(parts["protein"])[representatives(peptide, len(n))])[0]
    all_wrong = np.exp(np.bincount(protein, np.log(np.maximum(chances, 1e-300))))
    return np.nan, float(all_wrong.mean()), min(float(chances.sum()) / len(all_wrong), 1)


def _chances(odds: Floats, n: Ints, errors: float) -> Floats:
    """The odds, scaled alike until the chances account for all the errors."""
    logs = np.log(odds)
    errors = min(errors, n.sum() * (1 - 1e-9))
    return special.expit(logs + brentq(lambda shift: n @ special.expit(logs + shift) - errors, -80, 80))
