"""The sample sheet as a table of text, however it was saved."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from fdrkit.errors import listed
from fdrkit.experiment import headings
from fdrkit.files.cells import to_text
from fdrkit.files.header import SPACE, key
from fdrkit.files.source import Source
from fdrkit.readers.wide_tables import table_cells, table_source

FRAGPIPE_DATA_TYPES = ("dda", "dia", "diaquant", "dialib", "gpfdia")
"""The keys of what stands last in each line of FragPipe's manifest."""


def sheet_source(item: Any) -> Source:
    source = replace(table_source(item, _is_header), is_typed=True)
    # A table with spaces is told from its title by its numbers, and a sheet may have none.
    is_all_table = source.delimiter == SPACE and all(len(row) == len(source.columns) for row in source.preamble)
    if source.kind == "text" and source.preamble and is_all_table:
        rows = [*source.preamble, source.columns]
        first = max((at for at, row in enumerate(rows) if _is_header({*map(key, row)})), default=0)
        return replace(source, header_row=source.header_row - len(source.preamble) + first, columns=rows[first])
    return source


def _is_header(keys: set[str]) -> bool:
    """One cell that reads Sample may as well be a condition, in a sheet that has no header."""
    return len(keys & set(headings.KNOWN)) > 1 or (len(keys) > 1 and bool(keys & {"samplename", "sampleid"}))


def read_sheet(source: Source) -> pd.DataFrame:
    """The rows as text, under the headings as they are written."""
    read = table_cells(source, dict.fromkeys(range(len(source.columns)), False))
    sheet = pd.DataFrame({at: np.asarray(to_text(cells), dtype=object) for at, cells in read.columns.items()})
    sheet = sheet.astype(object).set_axis([name.strip() for name in source.columns], axis=1).dropna(how="all")
    if sheet.empty:
        raise source.error("has a header but no samples. Export it again.")
    return sheet.mask(sheet.isin(["NA", "NaN"])).reset_index(drop=True)


def has_no_header(sheet: pd.DataFrame, is_sample: Callable[[str], bool]) -> bool:
    """Whether what was taken for a heading names a sample, as the cells below it do."""
    return is_manifest(sheet) or any(
        is_sample(str(name)) and any(map(is_sample, cells.dropna())) and key(name) not in headings.KNOWN
        for name, cells in sheet.items()
    )


def is_manifest(sheet: pd.DataFrame) -> bool:
    return sheet.shape[1] == 4 and key(sheet.columns[3]) in FRAGPIPE_DATA_TYPES


def with_header(sheet: pd.DataFrame, is_sample: Callable[[str], bool]) -> pd.DataFrame:
    """A sheet that has no header, with its first row back. The condition is the first column that repeats a value."""
    rows = pd.DataFrame([[name or np.nan for name in sheet.columns], *sheet.to_numpy().tolist()], dtype=object)
    if is_manifest(sheet):
        return _from_manifest(rows)
    names = [f"column {at + 1}" for at in rows]
    named = max(rows, key=lambda at: sum(map(is_sample, rows[at].dropna().unique())))
    names[named] = "sample"
    if repeating := [at for at in rows if at != named and 1 < rows[at].nunique() < len(rows)]:
        names[repeating[0]] = "condition"
    return rows.set_axis(names, axis=1)


def _from_manifest(rows: pd.DataFrame) -> pd.DataFrame:
    """FragPipe calls a sample after its experiment and its biological replicate."""
    path, experiment, replicate = (rows[at] for at in range(3))
    sample = ["_".join(filter(pd.notna, parts)) or np.nan for parts in zip(experiment, replicate, strict=True)]
    return pd.DataFrame({"file": path, "sample": sample, "condition": experiment, "replicate": replicate}, dtype=object)


def with_distinct_headings(sheet: pd.DataFrame, source: Source) -> pd.DataFrame:
    """An SDRF file may repeat a heading, and the repeats are numbered. In any other sheet that is a slip."""
    sheet = sheet.loc[:, [bool(name) or cells.notna().any() for name, cells in sheet.items()]]
    is_sdrf, seen, names = bool(headings.first_of(sheet, headings.SOURCE)), Counter[str](), []
    for name in sheet.columns:
        seen[name] += 1
        may_repeat = is_sdrf or not name or key(name).startswith(("comment", "characteristics"))
        if seen[name] > 1 and not may_repeat:
            raise source.error(f"has two columns named {listed([name])}. Rename or remove one.")
        names.append(f"{name} {seen[name]}" if seen[name] > 1 else name)
    return sheet.set_axis(names, axis=1)
