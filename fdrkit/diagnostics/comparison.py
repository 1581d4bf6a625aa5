"""Searches side by side at equal error. Counts at a stated 1% would reward the search that understates its errors."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from fdrkit.core.accessions import members, plain_accession, without_ending
from fdrkit.core.codes import Floats
from fdrkit.core.qvalues import monotone
from fdrkit.diagnostics.level_tables import shown_levels
from fdrkit.rollup import Level, QOrigin, RollUp
from fdrkit.rollup.units import ranks

_COLUMNS = ["list", "search", "unit", "n_accepted", "fdr", "n_at_equal_error", "n_only", "measure"]


def comparison(rollups: Mapping[str, RollUp]) -> pd.DataFrame:
    """For each level that all the searches have: what each accepts, and what it holds at α by one `measure`.

    That is entrapment if all have it (`combined`, or without r the `lower_bound`), else the `decoys` if those of all
    can count the errors, else none. `n_only` counts the accepted units that no other search accepts.
    """
    shown = [{level.unit: level for level in shown_levels(rollup)} for rollup in rollups.values()]
    rows = []
    for unit in (unit for unit in shown[0] if len(shown) > 1 and all(unit in one for one in shown)):
        levels = [one[unit] for one in shown]
        measure = _measure(levels)
        for (name, rollup), level, only in zip(rollups.items(), levels, _found_by_one(levels), strict=True):
            error, at_equal_error = level.error.fdr, np.nan
            if measure:
                at_equal_error = _count_at_alpha(rollup, unit, measure)
            if measure in ("combined", "lower_bound") and level.error.n_accepted:
                error = min(_false_by_unit(level, measure).sum() / level.error.n_accepted, 1)
            rows.append(
                (name, rollup.ids.input_name, unit, level.error.n_accepted, error, at_equal_error, only, measure)
            )
    return pd.DataFrame(rows, columns=_COLUMNS)


def _measure(levels: Sequence[Level]) -> str | None:
    # A list without a single entrapment hit was most likely not searched against them.
    if all(level.ids.entrapment and level.ids["is_entrapment"].any() for level in levels):
        return "combined" if all(level.ids.entrapment and level.ids.entrapment.r for level in levels) else "lower_bound"
    return None if any(np.isnan(level.decoy_scale) for level in levels) else "decoys"


def _false_by_unit(level: Level, measure: str) -> Floats:
    """The false targets that each unit stands for."""
    if measure == "decoys":
        return np.where(level.is_target, 0.0, 1 / level.decoy_scale)
    r = level.ids.entrapment.r if level.ids.entrapment and measure == "combined" else None
    return np.where(level.is_entrapment, 1 + 1 / r if r else 1.0, 0.0)


def _count_at_alpha(rollup: RollUp, unit: str, measure: str) -> int:
    """The targets of the longest list, in the search's own order, whose error by the measure is at most α."""
    source = rollup.files.get(unit, rollup)
    # A cautious search holds more than it accepts. Groups of all its rows, though, would be made of wrong peptides.
    is_grouped = unit == "protein" and source.ids.unit != "protein"
    level = (source if is_grouped else replace(source, takes_all_rows=True, applies_further_qs=False)).level(unit)
    own_order = level.table["q"].fillna(np.inf).to_numpy() if level.q_origin is QOrigin.TOOL else None
    survives = ~level.table["lost"].to_numpy()
    rank = ranks(level.table, own_order).astype(np.intp)[survives]
    added = level.ids.add_decoy / level.decoy_scale if measure == "decoys" else 0
    false = added + np.cumsum(np.bincount(rank, _false_by_unit(level, measure)[survives]))
    targets = np.cumsum(np.bincount(rank, level.is_target[survives]))
    return int(targets[monotone(false / np.maximum(targets, 1)) <= rollup.alpha].max(initial=0))


def _found_by_one(levels: Sequence[Level]) -> list[float]:
    """How many accepted units of each search no other has. Two tools do not spell spectra or precursors alike."""
    if levels[0].unit not in ("peptide", "protein") and len({level.ids.tool for level in levels}) > 1:
        return [np.nan] * len(levels)
    keys = [_keys(level) for level in levels]
    everything = [set().union(*one) for one in keys]
    counts = []
    for place, own in enumerate(keys):
        others = set().union(*everything[:place], *everything[place + 1 :])
        counts.append(float(sum(map(others.isdisjoint, own))))
    return counts


def _keys(level: Level) -> list[tuple[object, ...]]:
    """The names that each target unit could go by in another search. A group goes by each of its leaders."""
    labels = level.table["label"][level.is_target].tolist()
    if level.unit == "protein":
        return [tuple(map(plain_accession, members(one))) for one in labels]
    if level.unit == "psm" and len(level.ids.runs) > 1:
        runs = level.ids["run"].iloc[level.units.matches.rows[level.is_target]].astype(str).map(without_ending)
        return [(spectrum,) for spectrum in zip(runs, labels, strict=True)]
    return [(label,) for label in labels]
