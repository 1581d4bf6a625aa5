"""Audit the stated false discovery rate of a proteomics result file.

>>> lists = fdrkit.read("report.parquet")
>>> audit = fdrkit.audit(lists, alpha=0.01)
>>> audit.verdict, audit.tables["headline"]
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.5.0"

# Loaded on first use, so that the command line starts without pandas.
_HOMES = {
    "Audit": "analyses.audit",
    "IdList": "core.lists",
    "InputError": "errors",
    "accepted": "filtering.selection",
    "audit": "analyses.audit",
    "entrap": "analyses.entrap",
    "estimate_peps": "analyses.mixture_pep",
    "limrots": "differential",
    "read": "readers",
    "read_scores": "readers",
    "read_settings": "readers.settings",
    "select": "analyses.subset",
    "study": "analyses.study",
}
_SUBPACKAGES = ("diagnostics", "differential", "levels", "plots", "qvalues", "report", "simulate")
__all__ = [
    "Audit",
    "IdList",
    "InputError",
    "accepted",
    "audit",
    "entrap",
    "estimate_peps",
    "limrots",
    "read",
    "read_scores",
    "read_settings",
    "select",
    "study",
]

if TYPE_CHECKING:
    from fdrkit.analyses.audit import Audit, audit
    from fdrkit.analyses.entrap import entrap
    from fdrkit.analyses.mixture_pep import estimate_peps
    from fdrkit.analyses.study import study
    from fdrkit.analyses.subset import select
    from fdrkit.core.lists import IdList
    from fdrkit.differential import limrots
    from fdrkit.errors import InputError
    from fdrkit.filtering.selection import accepted
    from fdrkit.readers import read, read_scores
    from fdrkit.readers.settings import read_settings


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"fdrkit.{_HOMES[name]}"), name)
    if name in _SUBPACKAGES:
        return import_module(f"fdrkit.{name}")
    raise AttributeError(f"module 'fdrkit' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, *_SUBPACKAGES]
