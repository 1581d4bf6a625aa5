"""The sample sheet, and which column of a matrix each of its samples is."""

import csv
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from fdrkit.core.accessions import without_ending
from fdrkit.errors import InputError, listed, suggestion
from fdrkit.files.cells import to_text
from fdrkit.files.header import ROW_NAME, Accepts, key
from fdrkit.files.loader import read_columns
from fdrkit.files.source import Source, inspect, text_lines
from fdrkit.files.text import Cells
from fdrkit.parameters import ReadOptions

_PERSEUS_ROW = "#!{"
# An SDRF file may have any number of each of these columns.
_REPEATABLE = re.compile(r"(comment|characteristics)\[", re.IGNORECASE)
# Proteome Discoverer begins a sample's name with its file and, if labelled, its channel.
_FILE_AND_CHANNEL = re.compile(r"F\d+(\W+\d{3}[NC]?)?\b")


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


def default_group(sheet: pd.DataFrame, sample_column: str) -> str | None:
    """The column that a sheet gives its groups in, where that is plain."""
    others = [name for name in sheet if name not in (sample_column, "row name")]
    factors = [name for name in others if key(name).startswith("factorvalue")]
    candidates = (others, [name for name in others if key(name) == "condition"], factors)
    return next((names[0] for names in candidates if len(names) == 1), None)


def read_sheet(samples: Any) -> pd.DataFrame:
    source = table_source(samples, lambda keys: len(keys) > 1 and bool(keys & {"sample", "samplename", "sampleid"}))
    read = table_cells(source, dict.fromkeys(range(len(source.columns)), False))
    headings = [column.strip() for column in source.columns]
    headings = [
        f"{name} {earlier + 1}" if (earlier := headings[:place].count(name)) and _REPEATABLE.match(name) else name
        for place, name in enumerate(headings)
    ]
    if repeated := sorted({name for name in headings if name and headings.count(name) > 1}):
        raise source.error(f"has two columns named {listed(repeated)}. Rename or remove one.")
    columns = {headings[place]: np.asarray(to_text(cells), dtype=object) for place, cells in read.columns.items()}
    sheet = pd.DataFrame(columns, dtype=object).dropna(how="all")
    if sheet.empty:
        raise source.error("has a header but no samples. Export it again.")
    return sheet.mask(sheet.isin(["NA", "NaN"]))


def stem(name: str) -> str:
    """A sample's name without the folders and the ending of its raw file."""
    is_file = without_ending(name) != name
    return without_ending(re.split(r"[/\\]", name)[-1]) if is_file else name


def match_samples(sheet: pd.DataFrame, samples: Mapping[int, str], source: Source) -> tuple[str, list[int]]:
    """The sheet's column that names the most samples, and the matrix's column for each of its rows."""
    find = _finder(samples, source)
    found = {name: [find(value) if isinstance(value, str) else [] for value in sheet[name]] for name in sheet}
    column = max(found, key=lambda name: (len({one[0] for one in found[name] if one}), "sample" in key(name)))
    names, places = list(sheet[column].fillna("")), found[column]
    if absent := [name for name, one in zip(names, places, strict=True) if not one]:
        spare = [stem(name) for place, name in samples.items() if [place] not in places]
        raise source.error(
            f"has no column for the sample {listed(absent, 3)} of the sample sheet."
            f"{suggestion(stem(absent[0]), spare)} Its unmatched columns are {listed(spare, 3) or 'none'}. Samples are "
            "matched by name and must be columns; correct the names."
        )
    if twice := [name for name, one in zip(names, places, strict=True) if len(one) > 1]:
        raise source.error(f"has two columns with the same sample name, {listed(twice, 3)}. Rename or remove one.")
    if repeated := [name for number, name in enumerate(names) if places[number] in places[:number]]:
        raise InputError(f"The sample sheet lists {listed(repeated)} twice. Keep one row a sample.")
    return column, [one[0] for one in places]


def _finder(samples: Mapping[int, str], source: Source) -> Callable[[str], list[int]]:
    """Looks a name up as written, by its stem, without case and punctuation, and last by its file's number."""
    spellings: list[Callable[[str], str]] = [
        str.strip,
        stem,
        lambda name: stem(name).casefold(),
        lambda name: key(stem(name)),
        lambda name: key(found[0]) if (found := _FILE_AND_CHANNEL.match(name)) else "",
    ]
    indexes: list[dict[str, list[int]]] = [{} for _ in spellings]
    for place, sample in samples.items():
        for spelling, index in zip(spellings, indexes, strict=True):
            for name in {spelling(sample), spelling(source.columns[place].strip())} - {""}:
                index.setdefault(name, []).append(place)

    def find(name: str) -> list[int]:
        return next(
            filter(None, (index.get(spelling(name)) for spelling, index in zip(spellings, indexes, strict=True))), []
        )

    return find
