"""Which parameters each notebook takes, and how its tables are computed without it, as `fdrkit verify` needs."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import fdrkit
from fdrkit.parameters import (
    AuditSettings,
    DifferentialSettings,
    EntrapmentOptions,
    Group,
    MixtureSettings,
    ReadOptions,
    ReportSettings,
    StudySettings,
    check,
)

if TYPE_CHECKING:
    import pandas as pd

    from fdrkit.core.lists import IdList


class Computed(NamedTuple):
    """What a notebook saves, and the lists that it comes from."""

    tables: dict[str, "pd.DataFrame"]
    verdict: str | None
    lists: list["IdList"]
    write_filtered: Callable[[Path], list[str]] = lambda folder: []


def groups_of(notebook: str) -> tuple[type[Group], ...]:
    """The parameter groups of a built-in notebook."""
    if notebook == "differential":
        return ReportSettings, DifferentialSettings
    if notebook == "study":
        return ReportSettings, ReadOptions, EntrapmentOptions, AuditSettings, DifferentialSettings, StudySettings
    if notebook == "mixture_pep":
        return ReportSettings, ReadOptions, MixtureSettings
    return ReportSettings, ReadOptions, EntrapmentOptions, AuditSettings


def pick(parameters: Mapping[str, Any], *groups: type[Group]) -> dict[str, Any]:
    """Those of the parameters that belong to these groups."""
    return {name: value for name, value in parameters.items() if any(name in group.model_fields for group in groups)}


def compute(notebook: str, parameters: Mapping[str, Any], selection: Sequence[str] = ()) -> Computed:
    """The results of the built-in notebook of this name, on the rows that meet the conditions in `selection`."""
    from fdrkit.levels import per_row_results, with_levels

    inputs, tool = parameters["inputs"], parameters.get("tool")
    if notebook == "differential":
        result = fdrkit.limrots(inputs, **pick(parameters, DifferentialSettings))
        return Computed(result.tables, result.verdict, [])
    if notebook == "study":
        whole = fdrkit.study(inputs, tool=tool, **pick(parameters, *groups_of(notebook)[1:]))
        lists = whole.audit.lists if whole.audit else {}
        return Computed(whole.tables, whole.verdict, list(lists.values()), whole.write_filtered)
    if notebook == "mixture_pep":
        hits = fdrkit.read_scores(inputs, tool, **pick(parameters, ReadOptions))
        estimate = fdrkit.estimate_peps(hits, **pick(parameters, MixtureSettings))
        return Computed(estimate.tables, estimate.verdict, [hits])
    lists = fdrkit.read(inputs, tool, **pick(parameters, ReadOptions, EntrapmentOptions))
    for condition in selection:
        lists = fdrkit.select(lists, str(condition))
    is_entrapment = notebook == "entrapment"
    settings = pick(parameters, AuditSettings)
    audited = with_levels(lists, check(AuditSettings, settings).alpha) if is_entrapment else lists
    audit = fdrkit.audit(audited, **settings)
    tables = audit.tables | (per_row_results(lists) if is_entrapment else {})
    return Computed(tables, audit.verdict, list(audit.lists.values()))
