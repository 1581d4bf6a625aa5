"""Tables as people keep them, matrices and sample sheets alike: with row names, short rows and notes."""

import csv
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from fdrkit.core.codes import Floats
from fdrkit.files.cells import to_numbers
from fdrkit.files.header import ROW_NAME, Accepts
from fdrkit.files.loader import read_columns
from fdrkit.files.source import Source, inspect, text_lines
from fdrkit.files.text import Cells
from fdrkit.parameters import ReadOptions

_PERSEUS_ROW = "#!{"


def table_source(item: Any, accepts: Accepts) -> Source:
    """A matrix or a sheet, whose rows may be named in a column without a heading, and may lack their last cells."""
    if isinstance(item, pd.DataFrame) and not item.index.equals(pd.RangeIndex(len(item))):
        item = item.reset_index(names=ROW_NAME, allow_duplicates=True)
    source = replace(inspect(item, accepts), pads_rows=True)
    if source.kind == "xml":
        raise source.error("is XML, not a table. Give a CSV, TSV, Parquet or xlsx file.")
    if source.kind == "text":
        # R's write.table gives the column of row names no heading.
        lines = islice(text_lines(source, "replace"), source.header_row + 1, source.header_row + 3)
        widths = {len(row) for row in csv.reader(lines, delimiter=source.delimiter) if row and row[-1]}
        if widths == {len(source.columns) + 1}:
            return replace(source, columns=(ROW_NAME, *source.columns))
    return source


def table_cells(source: Source, is_number: Mapping[int, bool]) -> Cells:
    """The cells of these columns, without the rows in which Perseus describes the columns."""
    read = read_columns(source, {0: False, **is_number}, None, ReadOptions())
    first = read.columns[0]
    is_text = not (pa.types.is_floating(first.type) or pa.types.is_nested(first.type))
    is_note = pc.starts_with(first.cast(pa.string()), _PERSEUS_ROW).fill_null(False) if is_text else pa.array([False])
    has_notes = pc.any(is_note).as_py()
    columns = {at: read.columns[at].filter(pc.invert(is_note)) if has_notes else read.columns[at] for at in is_number}
    return replace(read, columns=columns)


def table_numbers(source: Source, places: Sequence[int]) -> Floats:
    """These columns as a matrix. Their decimal mark is decided over them all."""
    cells = table_cells(source, dict.fromkeys(places, True)).columns
    numbers = to_numbers({source.columns[at]: column for at, column in cells.items()}, source, None)
    return np.column_stack([numbers[source.columns[at]] for at in places])
