"""A stored table against a freshly computed one."""

import gzip
import json
import math
from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path, PurePosixPath
from typing import IO, Any

import pandas as pd
import pyarrow.parquet as pq

from fdrkit.analyses.notebooks import Computed
from fdrkit.errors import quoted
from fdrkit.report.manifest import Manifest
from fdrkit.verify.cross_checks import Folder, is_earlier, table_rows

# Tables hold twelve digits, and another processor or library version may move the last few.
_TOLERANCE = 1e-9
# Simulated inputs are made again, and some are stored in single precision, where rounding moves the seventh digit.
_TOLERANCE_OF_SIMULATED = 1e-5
# Langaas's π0 is found by steps that stop at about this precision, so it moves with the threads that BLAS uses.
_TOLERANCE_OF_LANGAAS = 1e-5


def first_difference(stored: bytes, fresh: bytes, name: str, record: Manifest) -> str:
    """Where two versions of the report's file `name` first differ, in words. Empty if they agree.

    Only the stored columns are compared, since a later version may have added others. It may also put the `reason` of
    a check, or the `interpretation` of the flags, in other words.
    """
    if stored == fresh:
        return ""
    tolerance = _TOLERANCE_OF_SIMULATED if record.get("simulated") else _TOLERANCE
    pi0_method = record["parameters"].get("pi0_method") if PurePosixPath(name).stem == "fdr_curve" else None
    for number, (old, new) in enumerate(zip_longest(table_rows(stored, name), table_rows(fresh, name)), 1):
        if old is None or new is None:
            return f"it has {'fewer' if old is None else 'more'} rows"
        if is_earlier(record):
            old.pop("reason" if "outcome" in old else "interpretation", None)
        for column, value in old.items():
            is_langaas = column in ("pi0", "FDR_hat") and new.get("method", pi0_method) == "langaas"
            if not _same(value, new.get(column), tolerance, _TOLERANCE_OF_LANGAAS if is_langaas else 0):
                return (
                    f"row {number}, column {quoted(column)} is {quoted(value)} and should be {quoted(new.get(column))}"
                )
    return ""


def changed_filtered_tables(folder: Folder, record: Manifest, fresh: Computed, scratch: Path) -> Iterator[str]:
    """A study's filtered tables, against the same cut from the inputs again."""
    again = {f"filtered/{name}": scratch / name for name in fresh.write_filtered(scratch)}
    for name in sorted(again.keys() | {name for name in record["outputs"] if name.startswith("filtered/")}):
        if name not in again or name not in record["outputs"]:
            yield f"{quoted(name)} {'is not made from the inputs' if name not in again else 'should be in the report'}."
        elif (folder / name).is_file():
            with (folder / name).open("rb") as stored, again[name].open("rb") as written:
                if any(one != other for one, other in zip_longest(_values(stored, name), _values(written, name))):
                    yield f"{quoted(name)} does not hold the rows that the filter keeps of the inputs."


def _values(file: IO[bytes], name: str) -> Iterator[object]:
    """A table's content piece by piece, without what depends on the library that wrote it."""
    try:
        if name.endswith(".fdrkit.json"):
            yield json.load(file) | {"sha256": None, "fdrkit": None}
        elif name.endswith(".xlsx"):
            yield pd.read_excel(file, header=None).to_csv()
        elif name.endswith(".parquet"):
            for batch in pq.ParquetFile(file).iter_batches():
                yield batch.to_pandas().to_json(orient="split", double_precision=15)
        else:
            yield from gzip.GzipFile(fileobj=file) if name.endswith(".gz") else file
    except (ValueError, TypeError, OSError, EOFError):
        yield "damaged"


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
