"""From a list's rows to its precursors, peptides and protein groups. Every count of those is read from here."""

from fdrkit.rollup.ladder import RollUp
from fdrkit.rollup.level import ErrorRate, Level, QOrigin

__all__ = ["ErrorRate", "Level", "QOrigin", "RollUp"]
