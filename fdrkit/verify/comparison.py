"""A stored table against a freshly computed one."""

import math
from itertools import zip_longest
from pathlib import PurePosixPath
from typing import Any

from fdrkit.core.errors import quoted
from fdrkit.report.manifest import Manifest
from fdrkit.verify.cross_checks import is_earlier, table_rows

# Tables hold twelve digits, and another processor or library version may move the last few.
_TOLERANCE = 1e-9
# Simulated inputs are made again, and some are stored in single precision, where rounding moves the seventh digit.
_TOLERANCE_OF_SIMULATED = 1e-5
# Langaas's π0 is found by steps that stop at about this precision, so it moves with the threads that BLAS uses.
_TOLERANCE_OF_LANGAAS = 1e-5


def first_difference(stored: bytes, fresh: bytes, name: str, record: Manifest) -> str:
    """Where two versions of the report's file `name` first differ, in words. Empty if they agree.

    Only the stored columns are compared, since a later version may have added others. It may also put the `reason` of
    a check in other words.
    """
    if stored == fresh:
        return ""
    tolerance = _TOLERANCE_OF_SIMULATED if record.get("simulated") else _TOLERANCE
    pi0_method = record["parameters"].get("pi0_method") if PurePosixPath(name).stem == "fdr_curve" else None
    for number, (old, new) in enumerate(zip_longest(table_rows(stored, name), table_rows(fresh, name)), 1):
        if old is None or new is None:
            return f"it has {'fewer' if old is None else 'more'} rows"
        if is_earlier(record) and "outcome" in old:
            old.pop("reason", None)
        for column, value in old.items():
            is_langaas = column in ("pi0", "FDR_hat") and new.get("method", pi0_method) == "langaas"
            if not _same(value, new.get(column), tolerance, _TOLERANCE_OF_LANGAAS if is_langaas else 0):
                return (
                    f"row {number}, column {quoted(column)} is {quoted(value)} and should be {quoted(new.get(column))}"
                )
    return ""


def _same(stored: Any, fresh: Any, tolerance: float, margin: float) -> bool:
    if stored == fresh:
        return True
    # A count is exact, however large it is.
    if str(stored).isdigit() and str(fresh).isdigit():
        return False
    try:
        return math.isclose(float(stored), float(fresh), rel_tol=tolerance, abs_tol=max(margin, 1e-300))
    except (TypeError, ValueError):
        return False
