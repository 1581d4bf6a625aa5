"""A DataFrame as the headings and cells of a report's table."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from fdrkit.core.words import amount, estimated, percent, stated
from fdrkit.report.glossary import HEADINGS, RATES

# A wider table overprints in the PDF.
MOST_COLUMNS = 6
# These may be halves or missing, and so no integers.
_COUNTS = ("D_alpha", "n", "m", "R_alpha", "N_boundary", "n_at_equal_error", "n_only")


def as_cells(frame: pd.DataFrame, most_rows: int) -> list[tuple[list[str], list[list[str]]]]:
    """One table, or for many columns several that each repeat the first."""
    is_numbered = frame.index.names == [None] and frame.index.dtype.kind in "iu"
    frame = (frame if is_numbered else frame.reset_index(allow_duplicates=True)).dropna(axis=1, how="all")
    if "list" in frame and frame["list"].nunique() == 1 and frame.shape[1] > 1:
        frame = frame.drop(columns="list")
    columns = [[_heading(name), *map(_writer(name), values[:most_rows])] for name, values in frame.items()]
    parts = (
        [*columns[:1], *columns[start : start + MOST_COLUMNS - 1]]
        for start in range(1, max(len(columns), 2), MOST_COLUMNS - 1)
    )
    tables = ([list(row) for row in zip(*part, strict=True)] for part in parts)
    return [(rows[0], rows[1:]) for rows in tables if rows]


def _heading(name: Any) -> str:
    words = str(name).replace("_", " ")
    return HEADINGS.get(name, words.capitalize() if words.islower() else words)


def _writer(name: Any) -> Callable[[Any], str]:
    def write(value: Any) -> str:
        if pd.api.types.is_scalar(value) and pd.isna(value):
            return "–"
        if pd.api.types.is_bool(value):
            return "Yes" if value else "No"
        if pd.api.types.is_integer(value):
            return f"{value:,}"
        if not pd.api.types.is_float(value):
            return str(value)
        if name in RATES:
            return estimated(value) if name == "FDR_hat" else percent(value)
        if name == "alpha":
            return stated(value)
        return amount(value) if name in _COUNTS or 1000 <= abs(value) < 1e15 else f"{value:.3g}"

    return write
