"""A stored table against a freshly computed one."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import zip_longest
from pathlib import PurePosixPath
from typing import Any

from fdrkit.core.errors import quoted
from fdrkit.render.verify.corrections import Changes, Correction
from fdrkit.render.verify.cross_checks import table_rows

# Tables hold twelve digits, and another processor or library version may move the last few.
_TOLERANCE = 1e-9
# Langaas's π0 is found by steps that stop at about this precision, so it moves with the threads that BLAS uses.
_TOLERANCE_OF_LANGAAS = 1e-5

Row = dict[str, str]


@dataclass
class Comparison:
    """The first difference that nothing explains, and the first that each correction does."""

    difference: str = ""
    corrected: dict[Correction, str] = field(default_factory=dict)
    added_checks: set[str] = field(default_factory=set)


def compare(stored: bytes, fresh: bytes, name: str, changes: Changes, pi0_method: object = None) -> Comparison:
    """Compare two versions of the file `name`. Columns that a later version added are passed over."""
    result, table = Comparison(), PurePosixPath(name).stem
    if stored == fresh:
        return result
    old, new = table_rows(stored, name), table_rows(fresh, name)
    if table == "checks":
        result.added_checks = {row["check"] for row in new} & changes.added_checks
        new = [row for row in new if row["check"] not in result.added_checks]
    for column, what in _differences(old, new, pi0_method if table == "fdr_curve" else None):
        if not (correction := changes.excuse(table, column)):
            result.difference = what
            break
        result.corrected.setdefault(correction, what)
    return result


def _differences(old: list[Row], new: list[Row], method: object) -> Iterator[tuple[str | None, str]]:
    """The first difference in each column, and then any in the number of rows, which has no column."""
    seen = set()
    for number, (old_row, new_row) in enumerate(zip_longest(old, new), 1):
        if old_row is None or new_row is None:
            yield None, f"it has {'fewer' if old_row is None else 'more'} rows"
            return
        for column, value in old_row.items():
            is_rough = column in ("pi0", "FDR_hat") and new_row.get("method", method) == "langaas"
            if column not in seen and not _same(value, wanted := new_row.get(column), is_rough):
                seen.add(column)
                yield column, f"row {number}, column {quoted(column)} is {quoted(value)} and should be {quoted(wanted)}"


def _same(stored: Any, fresh: Any, is_rough: bool) -> bool:
    margin = _TOLERANCE_OF_LANGAAS if is_rough else 1e-300
    try:
        return stored == fresh or math.isclose(float(stored), float(fresh), rel_tol=_TOLERANCE, abs_tol=margin)
    except (TypeError, ValueError):
        return False
