"""What each version changed in the tables, so that `verify` can tell a corrected result from an altered one.

A change to any result needs an entry here. Keep it narrow: whatever it covers goes unchecked in older reports.
"""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass

from fdrkit.core.lists import IdList

Lists = Collection[IdList]


@dataclass(frozen=True)
class Correction:
    """Results that `version` put right. No `tables` means all of them, and no `columns` means whole rows."""

    version: str
    tables: tuple[str, ...]
    columns: tuple[str, ...]
    why: str
    applies: Callable[[Lists], bool] = lambda lists: True
    """Whether it bears on these lists. They are freshly read, so a manifest cannot claim it."""

    def covers(self, table: str, column: str | None) -> bool:
        return (not self.tables or table in self.tables) and (not self.columns or column in self.columns)


CORRECTIONS: tuple[Correction, ...] = ()
ADDED_CHECKS: dict[str, str] = {}
ADDED_TABLES: dict[str, str] = {}


@dataclass(frozen=True)
class Changes:
    """What has changed since the version that made a report."""

    corrections: tuple[Correction, ...]
    added_checks: frozenset[str]
    added_tables: frozenset[str]

    def excuse(self, table: str, column: str | None = None) -> Correction | None:
        """The correction that covers a column of a table, or its whole rows."""
        return next((one for one in self.corrections if one.covers(table, column)), None)


def changes_since(version: str, lists: Lists) -> Changes:
    return Changes(
        tuple(one for one in CORRECTIONS if is_before(version, one.version) and one.applies(lists)),
        frozenset(name for name, added in ADDED_CHECKS.items() if is_before(version, added)),
        frozenset(name for name, added in ADDED_TABLES.items() if is_before(version, added)),
    )


def is_before(version: object, other: str) -> bool:
    """Whether `version`, as a manifest gives it, is a version number and the older of the two."""
    if not re.fullmatch(r"\d{1,9}(\.\d{1,9})*", str(version), re.ASCII):
        return False
    return [*map(int, str(version).split("."))] < [*map(int, other.split("."))]
