"""What a list amounts to as peptides and as proteins: the tables of its roll-up.

True PSMs pile up on few peptides and proteins while wrong ones scatter, so the error rate rises with each level.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from fdrkit.core.facts import BH_SOURCE
from fdrkit.core.lists import IdList
from fdrkit.core.units import LEVELS, height, own_list, own_unit
from fdrkit.diagnostics.checks import decoy_ratio
from fdrkit.diagnostics.checks.finding import Status
from fdrkit.parameters import DEFAULTS
from fdrkit.rollup import ErrorRate, Level, RollUp
from fdrkit.rollup.protein_groups import ProteinGroups, listed_groups, shortest_gene

Lists = Mapping[str, IdList]
_ERROR_COLUMNS = ["unit", *ErrorRate._fields]
_SUPPORT = ["n_peptides", "n_unique_peptides", "n_matches", "n_runs"]
GROUP_COLUMNS = ["protein_group", "members", "name", "is_decoy", *_SUPPORT, "q", "accepted", "basis"]


def roll_up(ids: IdList, alpha: float = DEFAULTS.alpha, lists: Lists | None = None) -> RollUp:
    """The levels of the main list `ids` at `alpha`. `lists` are the others that were read with it."""
    settings = DEFAULTS.model_copy(update={"alpha": alpha})
    by_level = {own_unit(ids): ids}
    for unit in LEVELS[height(ids.unit) :]:
        if other := own_list(lists or {}, ids, unit):
            # A recount beside the tool's own q-values is no further level.
            by_level[unit] = other if other.collapsed_by or unit != ids.unit else ids
    files = {unit: roll_up(one, alpha) for unit, one in by_level.items() if one is not ids and not one.collapsed_by}
    refuted = frozenset(
        unit
        for unit, one in by_level.items()
        if unit not in files and decoy_ratio.CHECK.run(one, settings).status in (Status.ALERT, Status.CAUTION)
    )
    return RollUp(ids, alpha, files, refuted)


def error_by_level(ids: IdList, alpha: float = DEFAULTS.alpha, lists: Lists | None = None) -> pd.DataFrame:
    """The error rate among the accepted rows, at the list's own level and each above it.

    `lists` is the lists that were read with it, which may hold the tool's own file of peptides or proteins. Returns one
    row a level. `basis` is `decoys`, `q_values` (an estimate from the rows' own figures), `q_bound` (a bound from the
    tool's q-values at that level) or `stated`. It is missing where there is no figure.
    """
    return accepted_errors(roll_up(ids, alpha, lists))


def protein_groups(ids: IdList, alpha: float = DEFAULTS.alpha, lists: Lists | None = None) -> pd.DataFrame:
    """The protein groups of the accepted rows, best first, with their support and whether each is accepted.

    `lists` is the lists that were read with it, which may hold the tool's own file of proteins. Returns one row a
    group, decoys included. The targets are the proteins that `error_by_level` counts.
    """
    return group_table(roll_up(ids, alpha, lists))


def shown_levels(rollup: RollUp) -> list[Level]:
    """The levels that have a target. The list's own is there even without one, but p-values have no levels."""
    if rollup.ids.q_source == BH_SOURCE:
        return []
    own, *higher = map(rollup.level, rollup.units)
    return [own, *(level for level in higher if level.error.n_accepted)]


def accepted_errors(rollup: RollUp) -> pd.DataFrame:
    """The table `error_by_level`."""
    return pd.DataFrame([(level.unit, *level.error) for level in shown_levels(rollup)], columns=_ERROR_COLUMNS)


def exported_errors(rollup: RollUp) -> pd.DataFrame:
    """The table `error_as_exported`, which has no rows where the list that its owner has is the accepted one."""
    levels = shown_levels(rollup.as_exported) if rollup.as_exported is not rollup else []
    rows = [(level.unit, *level.error, rollup.n_failing(level.unit)) for level in levels]
    return pd.DataFrame(rows, columns=[*_ERROR_COLUMNS, "n_failing"])


def filtered_errors(rollup: RollUp) -> pd.DataFrame:
    """The table `error_after_filter`: each level as `fdrkit filter` would leave it, if asked for that level."""
    rows = [(level.unit, *level.error_if_filtered) for level in shown_levels(rollup)]
    return pd.DataFrame(rows, columns=_ERROR_COLUMNS)


def has_groups(rollup: RollUp) -> bool:
    return "protein" in rollup.units and rollup.ids.q_source != BH_SOURCE


def group_table(rollup: RollUp) -> pd.DataFrame:
    """The table `protein_groups`."""
    return groups_of_level(rollup)[GROUP_COLUMNS] if has_groups(rollup) else pd.DataFrame(columns=GROUP_COLUMNS)


def groups_of_level(rollup: RollUp, **columns: Any) -> pd.DataFrame:
    """The protein level's table with names and support, best first. `columns` are in the order of the level."""
    level = rollup.level("protein")
    groups, table = level.units, level.table.assign(basis=level.basis.in_tables, **columns)
    if isinstance(groups, ProteinGroups):
        table = table.assign(
            protein_group=table["label"],
            members=groups.accessions.joined(groups.members),
            name=groups.genes(),
            n_runs=level.n_runs if level.ids.runs else np.nan,
        )
    else:
        labels, support = listed_groups(groups, None if level.ids is rollup.ids else rollup.matches)
        genes = shortest_gene(level.ids, groups.matches.rows, groups.of_match, len(groups))
        table = table.assign(protein_group=labels, members=labels, name=genes, **support)
    order = ["q", "best_q", "score", "protein_group", "is_decoy"]
    return table.sort_values(order, ascending=[True, True, False, True, True], ignore_index=True)
