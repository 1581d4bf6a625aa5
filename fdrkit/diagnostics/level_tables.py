"""What a list amounts to as peptides and as proteins: the tables of its roll-up.

True PSMs pile up on few peptides and proteins while wrong ones scatter, so the error rate rises with each level.
"""

from typing import Any

import numpy as np
import pandas as pd

from fdrkit.rollup import ErrorRate, Level, RollUp
from fdrkit.rollup.protein_groups import ProteinGroups, listed_groups, shortest_gene

_ERROR_COLUMNS = ["unit", *ErrorRate._fields]
_SUPPORT = ["n_peptides", "n_unique_peptides", "n_matches", "n_runs"]
GROUP_COLUMNS = ["protein_group", "members", "name", "is_decoy", *_SUPPORT, "q", "accepted", "basis"]


def shown_levels(rollup: RollUp) -> list[Level]:
    """The levels that have a target. The list's own is there even without one, but p-values have no levels."""
    if rollup.ids.q_kind == "p_values":
        return []
    own, *higher = map(rollup.level, rollup.units)
    # Beside a table of proteins alone, the sites are the one level below the list's own.
    lower = [rollup.level("site")] if "site" in rollup.files and "site" not in rollup.units else []
    return [*(one for one in lower if one.error.n_accepted), own, *(one for one in higher if one.error.n_accepted)]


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
    return "protein" in rollup.units and rollup.ids.q_kind != "p_values"


def group_table(rollup: RollUp) -> pd.DataFrame:
    """The table `protein_groups`."""
    return groups_of_level(rollup)[GROUP_COLUMNS] if has_groups(rollup) else pd.DataFrame(columns=GROUP_COLUMNS)


def groups_of_level(rollup: RollUp, **columns: Any) -> pd.DataFrame:
    """The protein level's table with names and support, best first. `columns` are in the order of the level."""
    level = rollup.level("protein")
    groups, table = level.units, level.table.assign(basis=level.q_origin.in_tables, **columns)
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
