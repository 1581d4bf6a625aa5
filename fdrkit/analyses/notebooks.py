"""Which parameters each notebook takes, and how its tables are computed without it, as `fdrkit verify` needs."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import fdrkit
from fdrkit.parameters import (
    AuditSettings,
    DifferentialSettings,
    EntrapmentOptions,
    Group,
    MixtureSettings,
    ReadOptions,
    ReportSettings,
)

if TYPE_CHECKING:
    import pandas as pd


def groups_of(notebook: str) -> tuple[type[Group], ...]:
    """The parameter groups of a built-in notebook."""
    if notebook == "differential":
        return ReportSettings, DifferentialSettings
    if notebook == "mixture_pep":
        return ReportSettings, ReadOptions, MixtureSettings
    return ReportSettings, ReadOptions, EntrapmentOptions, AuditSettings


def pick(parameters: Mapping[str, Any], *groups: type[Group]) -> dict[str, Any]:
    """Those of the parameters that belong to these groups."""
    return {name: value for name, value in parameters.items() if any(name in group.model_fields for group in groups)}


def compute(notebook: str, parameters: Mapping[str, Any]) -> tuple[dict[str, "pd.DataFrame"], list[object]]:
    """The tables that the built-in notebook of this name saves, and the lists or the result that they come from."""
    from fdrkit.levels import per_row_results, with_levels

    inputs, tool = parameters["inputs"], parameters.get("tool")
    if notebook == "differential":
        result = fdrkit.limrots(inputs, **pick(parameters, DifferentialSettings))
        return result.tables, [result]
    if notebook == "mixture_pep":
        hits = fdrkit.read_scores(inputs, tool, **pick(parameters, ReadOptions))
        return fdrkit.estimate_peps(hits, **pick(parameters, MixtureSettings)).tables, [hits]
    lists = fdrkit.read(inputs, tool, **pick(parameters, ReadOptions, EntrapmentOptions))
    is_entrapment = notebook == "entrapment"
    audit = fdrkit.audit(with_levels(lists) if is_entrapment else lists, **pick(parameters, AuditSettings))
    return audit.tables | (per_row_results(lists) if is_entrapment else {}), list(audit.lists.values())
