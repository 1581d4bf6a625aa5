"""Which parameters each built-in notebook takes."""

from collections.abc import Mapping
from typing import Any

from fdrkit.parameters.base import Group
from fdrkit.parameters.groups import (
    AuditSettings,
    DifferentialSettings,
    EntrapmentOptions,
    MixtureSettings,
    ReadOptions,
    ReportSettings,
    StudySettings,
)


def analysis_of(notebook: str) -> str:
    """Some notebooks run a whole study, and differ from that notebook only in what they show and simulate."""
    return "study" if notebook in ("transfers", "sites") else notebook


def groups_of(notebook: str) -> tuple[type[Group], ...]:
    """The parameter groups of a built-in notebook."""
    if notebook == "differential":
        return ReportSettings, DifferentialSettings
    if analysis_of(notebook) == "study":
        return ReportSettings, ReadOptions, EntrapmentOptions, AuditSettings, DifferentialSettings, StudySettings
    if notebook == "mixture_pep":
        return ReportSettings, ReadOptions, MixtureSettings
    return ReportSettings, ReadOptions, EntrapmentOptions, AuditSettings


def pick(parameters: Mapping[str, Any], *groups: type[Group]) -> dict[str, Any]:
    """Those of the parameters that belong to these groups."""
    return {name: value for name, value in parameters.items() if any(name in group.model_fields for group in groups)}
