"""Nested columns made flat: their named numbers, as in qpx's `additional_scores`, or their whole cells as text."""

import json
from collections.abc import Iterable
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

ROWS_SEARCHED = 10_000
"""The names are looked for in so many rows, since a writer gives each row the same ones."""


def pair_fields(kind: pa.DataType) -> tuple[str, str] | None:
    """The fields for the name and the number, if this is a list of such pairs."""
    if not (pa.types.is_list(kind) or pa.types.is_large_list(kind)) or not pa.types.is_struct(kind.value_type):
        return None
    names = [one.name for one in kind.value_type if one.name.endswith("name")]
    numbers = [one.name for one in kind.value_type if one.name.endswith("value") and pa.types.is_floating(one.type)]
    return (names[0], numbers[0]) if names and numbers else None


def inner_columns(head: pa.Table | pa.RecordBatch, taken: Iterable[str]) -> dict[str, tuple[str, str]]:
    """For each name in a table's first rows: a heading for it, the column that holds it, and the name."""
    headings, found = set(taken), {}
    for outer, column in zip(head.schema.names, head.columns, strict=True):
        if fields := pair_fields(column.type):
            for name in pc.struct_field(pc.list_flatten(column), fields[0]).drop_null().unique().to_pylist():
                heading = f"{outer}.{name}" if name in headings else name
                headings.add(heading)
                found[heading] = outer, name
    return found


def inner_values(column: pa.ChunkedArray, name: str) -> pa.ChunkedArray:
    """Each row's number of this name, missing where it has none."""
    fields = pair_fields(column.type)
    assert fields
    lists = column.combine_chunks()
    pairs = pc.list_flatten(lists)
    is_wanted = pc.fill_null(pc.equal(pc.struct_field(pairs, fields[0]), name), False)
    numbers = pc.struct_field(pairs, fields[1]).filter(is_wanted).to_numpy(zero_copy_only=False)
    values = np.full(len(lists), np.nan, dtype=numbers.dtype)
    values[pc.list_parent_indices(lists).filter(is_wanted).to_numpy()] = numbers
    return pa.chunked_array([values])


def with_nested_as_text(batch: pa.RecordBatch) -> pa.RecordBatch:
    """Every value is kept. A plain list is joined by semicolons, as tools list proteins, and anything else is JSON."""
    columns = [
        pa.array(map(_as_text, column.to_pylist()), pa.large_string()) if pa.types.is_nested(column.type) else column
        for column in batch.columns
    ]
    return pa.RecordBatch.from_arrays(columns, batch.schema.names)


def _as_text(cell: Any) -> str | None:
    if cell is None:
        return None
    if isinstance(cell, list) and not any(isinstance(one, list | tuple | dict) for one in cell):
        return ";".join("" if one is None else str(one) for one in cell)
    return json.dumps(cell, ensure_ascii=False, default=str)
