"""Every parameter's name, default, range and meaning, for Python, the notebooks and the command line alike."""

from fdrkit.parameters.base import Group, check, split
from fdrkit.parameters.database import DatabaseSettings
from fdrkit.parameters.groups import (
    ALL_GROUPS,
    AuditSettings,
    DifferentialSettings,
    EntrapmentOptions,
    MixtureSettings,
    ReadOptions,
    ReportSettings,
    StudySettings,
)

DEFAULTS = AuditSettings()

__all__ = [
    "ALL_GROUPS",
    "DEFAULTS",
    "AuditSettings",
    "DatabaseSettings",
    "DifferentialSettings",
    "EntrapmentOptions",
    "Group",
    "MixtureSettings",
    "ReadOptions",
    "ReportSettings",
    "StudySettings",
    "check",
    "split",
]
