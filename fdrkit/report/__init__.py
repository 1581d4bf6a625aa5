"""What a notebook shows and saves: its sections, which templates put into words, and the record of its result."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__all__ = ["Report", "sections"]

if TYPE_CHECKING:
    from fdrkit.report import sections
    from fdrkit.report.document import Report


def __getattr__(name: str) -> Any:
    # Loaded on first use: the command line needs the manifest from this package, and not pandas.
    if name == "sections":
        return import_module("fdrkit.report.sections")
    if name == "Report":
        return import_module("fdrkit.report.document").Report
    raise AttributeError(f"module 'fdrkit.report' has no attribute {name!r}")
