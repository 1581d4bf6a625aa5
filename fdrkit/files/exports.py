"""Tables as CSV bytes: the same for the same input, and safe to open in a spreadsheet."""

import re
from typing import Any

import numpy as np
import pandas as pd

# Twelve digits are far more than any estimate deserves, and fewer than differ between processors.
_FLOAT_FORMAT = "%.12g"
_FORMULA_START = re.compile(r"\s*[=+\-@]|[\t\r]")


def inert(value: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe, which marks it as text."""
    return f"'{value}" if isinstance(value, str) and _FORMULA_START.match(value) else value


def to_csv(table: pd.DataFrame, separator: str = ",") -> bytes:
    """UTF-8 with a header row, and empty cells for missing values."""
    columns = {}
    for name, column in table.items():
        if column.dtype.kind == "f":
            # Most long columns repeat their values, and formatting is the slow part.
            places, distinct = pd.factorize(column.to_numpy(dtype=np.float64) + 0.0)
            columns[name] = np.array([*(_FLOAT_FORMAT % value for value in distinct.tolist()), ""], dtype=object)[
                places
            ]
        elif column.dtype.kind in "iub":
            columns[name] = column.to_numpy()
        else:
            places, distinct = pd.factorize(column)
            columns[name] = np.array([*map(inert, distinct), ""], dtype=object)[places]
    text = pd.DataFrame(columns, dtype=object).to_csv(
        sep=separator, index=False, header=[*map(inert, columns)], lineterminator="\n"
    )
    return text.encode(errors="replace")


def table_file(name: str, table: pd.DataFrame) -> tuple[str, bytes]:
    """A table's path in a report folder and its bytes. Per-row entrapment results are tab-separated."""
    if name.endswith("_entrapment_results"):
        return f"tables/{name}.tsv", to_csv(table, "\t")
    return f"tables/{name}.csv", to_csv(table)
