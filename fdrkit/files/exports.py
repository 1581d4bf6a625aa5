"""Tables as CSV bytes: the same for the same input, and safe to open in a spreadsheet."""

import re
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

# Twelve digits are far more than any estimate deserves, and fewer than differ between processors.
_DIGITS = 12
_FORMULA_START = re.compile(r"\s*[=+\-@]|[\t\r]")


def inert(value: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe, which marks it as text."""
    return f"'{value}" if isinstance(value, str) and _FORMULA_START.match(value) else value


def to_csv(table: pd.DataFrame, separator: str = ",") -> bytes:
    """UTF-8 with a header row, and empty cells for missing values."""
    # A blank line would be no row at all.
    missing = '""' if len(table.columns) == 1 else ""
    headings = separator.join(_cell(name, separator) for name in table.columns)
    if table.empty:
        return f"{headings}\n".encode()
    columns = [_cells(column, separator) for _, column in table.items()]
    lines = pc.binary_join_element_wise(
        *columns, _as_arrow(separator), null_handling="replace", null_replacement=missing
    )
    return b"\n".join([headings.encode(), *lines.cast(pa.large_binary()).to_pylist(), b""])


def _as_arrow(text: str) -> pa.Scalar:
    return pa.scalar(text, pa.large_string())


def _cell(value: Any, separator: str) -> str:
    text = str(inert(value)).encode(errors="replace").decode()
    needs_quotes = separator in text or '"' in text or "\n" in text or "\r" in text
    return '"' + text.replace('"', '""') + '"' if needs_quotes else text


def _cells(column: pd.Series, separator: str) -> pa.Array:
    """Most long columns of text repeat their values, so each value is formatted once."""
    if column.dtype.kind == "f":
        return _numbers(column.to_numpy(dtype=np.float64) + 0.0)
    places, distinct = pd.factorize(column)
    texts = pa.array([_cell(value, separator) or None for value in distinct], pa.large_string())
    return texts.take(pa.array(places, mask=places < 0))


def _numbers(values: np.ndarray) -> pa.Array:
    """As %.12g writes them. Arrow is ten times as fast, but only for the sizes that neither gives an exponent."""
    sizes = np.abs(values)
    is_plain = (sizes >= 1e-4) & (sizes < 1e9)
    scale = 10.0 ** (_DIGITS - 1 - np.floor(np.log10(np.where(is_plain, sizes, 1))))
    rounded = np.rint(np.where(is_plain, values, 0) * scale) / scale
    texts = pa.array(rounded, mask=np.isnan(values)).cast(pa.large_string())
    if not (is_other := ~is_plain & (sizes > 0)).any():
        return texts
    others = pa.array([f"{value:.{_DIGITS}g}" for value in values[is_other].tolist()], pa.large_string())
    return pc.replace_with_mask(texts, is_other, others)


def table_file(name: str, table: pd.DataFrame) -> tuple[str, bytes]:
    """A table's path in a report folder and its bytes. Per-row entrapment results are tab-separated."""
    if name.endswith("_entrapment_results"):
        return f"tables/{name}.tsv", to_csv(table, "\t")
    return f"tables/{name}.csv", to_csv(table)
