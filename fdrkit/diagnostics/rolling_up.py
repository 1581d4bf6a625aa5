"""From a list to its levels. Where the decoy count refutes a tool's q-values, a level counts its own."""

from collections.abc import Mapping

import pandas as pd

from fdrkit.core.lists import IdList
from fdrkit.core.units import LEVELS, height, own_list, own_unit
from fdrkit.diagnostics.checks import decoy_ratio
from fdrkit.diagnostics.checks.finding import Status
from fdrkit.diagnostics.level_tables import accepted_errors, group_table
from fdrkit.parameters import DEFAULTS
from fdrkit.rollup import RollUp

Lists = Mapping[str, IdList]


def roll_up(ids: IdList, alpha: float = DEFAULTS.alpha, lists: Lists | None = None) -> RollUp:
    """The levels of the main list `ids` at `alpha`. `lists` are the others that were read with it."""
    settings = DEFAULTS.model_copy(update={"alpha": alpha})
    by_level = {own_unit(ids): ids}
    for unit in dict.fromkeys([*LEVELS[height(ids.unit) :], "site"]):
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

    `lists` are those that were read with it, which may hold the tool's own file of peptides or proteins. Returns one
    row a level. `basis` is `decoys`, `q_values` (an estimate from the rows' own figures), `q_bound` (a bound from the
    tool's q-values at that level) or `stated`. It is missing where there is no figure.
    """
    return accepted_errors(roll_up(ids, alpha, lists))


def protein_groups(ids: IdList, alpha: float = DEFAULTS.alpha, lists: Lists | None = None) -> pd.DataFrame:
    """The protein groups of the accepted rows, best first, with their support and whether each is accepted.

    `lists` are those that were read with it, which may hold the tool's own file of proteins. Returns one row a group,
    decoys included. The targets are the proteins that `error_by_level` counts.
    """
    return group_table(roll_up(ids, alpha, lists))
