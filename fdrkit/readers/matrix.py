"""An abundance matrix and its sample sheet, matched by sample name."""

import csv
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from fdrkit.core.codes import Floats
from fdrkit.core.errors import InputError, listed
from fdrkit.files.cells import to_numbers, to_text, without_folders
from fdrkit.files.loader import read_columns
from fdrkit.files.source import Source, inspect, key, text_lines
from fdrkit.parameters import ReadOptions

LARGEST_LOG2 = 64


@dataclass(frozen=True)
class Abundances:
    """Log2 `values` of features by samples, and a `sheet` of text with one row for each sample in the same order."""

    ids: np.ndarray
    values: Floats
    sheet: pd.DataFrame
    notes: tuple[str, ...]


def read_matrix(matrix: Any, samples: Any) -> Abundances:
    """Read files, DataFrames or an AnnData object, whose observations are the samples."""
    if isinstance(matrix, list | tuple):
        if len(matrix) != 1:
            raise InputError("Give one abundance matrix as the input, and the sample sheet with -p samples FILE.")
        matrix = matrix[0]
    if hasattr(matrix, "obs") and hasattr(matrix, "to_df"):
        matrix, samples = matrix.to_df().T, matrix.obs if samples is None else samples
    if samples is None:
        raise InputError(
            "A sample sheet is needed: give it with -p samples FILE, and name its group with -p group NAME."
        )
    sheet = _read_sheet(samples)
    cells = {key(value) for value in sheet.to_numpy().ravel() if isinstance(value, str)} - {""}
    source = _source(matrix, lambda keys: len(keys & cells) >= max(2, len(sheet) / 2))
    headings = _as_in_sheet([column.strip() for column in source.columns], sheet)
    sheet = _index_by_sample(sheet, headings, source)
    positions = [place for place, name in enumerate(headings) if name in sheet.index]
    if len(positions) > len(sheet):
        raise source.error("has two columns with the same sample name. Rename or remove one.")
    others = [place for place in range(len(headings)) if place not in positions]
    read = read_columns(source, {place: place in positions for place in range(len(headings))}, None, ReadOptions())
    numbers = to_numbers({headings[place]: read.columns[place] for place in positions}, source, None)
    values = np.column_stack(list(numbers.values())).astype(np.float64)
    ids = _feature_ids(source, {headings[place]: to_text(read.columns[place]) for place in others}, len(values))
    filled = ~(pd.isna(ids) & np.isnan(values).all(axis=1))
    ids, values = np.where(pd.isna(ids), "unnamed", ids)[filled], values[filled]
    notes = [*read.notes, *_check_values(values, ids)]
    sheet = sheet.loc[list(numbers)].rename(index=without_folders)
    return Abundances(ids, np.where(np.isinf(values), np.nan, values), sheet, tuple(notes))


def _as_in_sheet(headings: list[str], sheet: pd.DataFrame) -> list[str]:
    """The headings, spelt as in the sheet where they differ from it only by case and that confuses nothing."""
    written = {value for value in sheet.to_numpy().ravel() if isinstance(value, str)}
    by_case = {value.casefold(): value for value in sorted(written)}
    respelt = [name if name in written else by_case.get(name.casefold(), name) for name in headings]
    return respelt if len(set(respelt)) == len(set(headings)) else headings


def _source(item: Any, accepts: Any) -> Source:
    if isinstance(item, pd.DataFrame) and not item.index.equals(pd.RangeIndex(len(item))):
        item = item.reset_index(names="row name", allow_duplicates=True)
    source = inspect(item, accepts)
    if source.kind == "xml":
        raise source.error("is XML, not a table. Give a CSV, TSV, Parquet or xlsx file.")
    if source.kind == "text":
        # R's write.table gives the column of row names no heading.
        lines = islice(text_lines(source, "replace"), source.header_row + 1, source.header_row + 3)
        widths = {len(row) for row in csv.reader(lines, delimiter=source.delimiter) if row and row[-1]}
        if widths == {len(source.columns) + 1}:
            return replace(source, columns=("row name", *source.columns))
    return source


def _read_sheet(samples: Any) -> pd.DataFrame:
    source = _source(samples, lambda keys: len(keys) > 1 and bool(keys & {"sample", "samplename", "sampleid"}))
    read = read_columns(source, dict.fromkeys(range(len(source.columns)), False), None, ReadOptions())
    headings = [column.strip() for column in source.columns]
    if repeated := sorted({name for name in headings if name and headings.count(name) > 1}):
        raise source.error(f"has two columns named {listed(repeated)}. Rename or remove one.")
    columns = {headings[place]: np.asarray(to_text(cells), dtype=object) for place, cells in read.columns.items()}
    sheet = pd.DataFrame(columns, dtype=object).dropna(how="all")
    if sheet.empty:
        raise source.error("has a header but no samples. Export it again.")
    return sheet.mask(sheet.isin(["NA", "NaN"]))


def _index_by_sample(sheet: pd.DataFrame, headings: list[str], source: Source) -> pd.DataFrame:
    """Index the sheet by the column that names most of the matrix's columns, all of whose names must be there."""
    column = max(sheet, key=lambda name: (sheet[name].drop_duplicates().isin(headings).sum(), "sample" in key(name)))
    names = sheet[column].fillna("")
    if absent := [name for name in names if name not in headings]:
        spare = [name for name in headings[1:] if name not in set(names)]
        raise source.error(
            f"has no column for the sample {listed(absent, 3)} of the sample sheet. Its unmatched columns are "
            f"{listed(spare, 3) or 'none'}. Samples are matched by name and must be columns; correct the names."
        )
    if names.duplicated().any():
        raise InputError(f"The sample sheet lists {listed(names[names.duplicated()])} twice. Keep one row a sample.")
    return sheet.set_axis(names.to_list())


def _feature_ids(source: Source, others: dict[str, pd.Categorical], size: int) -> np.ndarray:
    """The first column that is no sample names the features. Further numeric ones would be samples left out."""

    def is_numeric(column: pd.Categorical) -> bool:
        text = pd.Series(column.categories[:100], dtype=object).str.replace(",", ".")
        return len(text) > 0 and pd.to_numeric(text, errors="coerce").notna().mean() > 0.9

    def is_fractional(column: pd.Categorical) -> bool:
        return any("." in value or "," in value for value in column.categories[:100])

    texts = [name for name, column in others.items() if len(column.categories) and not is_numeric(column)]
    whole = [name for name, column in others.items() if is_numeric(column) and not is_fractional(column)]
    id_column = next(iter([*texts, *whole]), None)
    unlisted = [name for name, column in others.items() if is_numeric(column) and is_fractional(column)]
    if unlisted:
        raise source.error(
            f"has the column {listed(unlisted, 3)}, which the sample sheet lacks. Add each sample to the sheet, or "
            "remove it from the matrix."
        )
    if id_column is None:
        return np.arange(1, size + 1).astype(str).astype(object)
    return np.asarray(others[id_column], dtype=object)


def _check_values(values: Floats, ids: np.ndarray) -> list[str]:
    finite = values[np.isfinite(values)]
    if not len(finite):
        raise InputError("The matrix holds no numbers. Export it again.")
    if np.quantile(finite, 0.99) > LARGEST_LOG2:
        raise InputError(
            f"The values reach {finite.max():.3g}, so they look like unlogged intensities. Take log2 first, with "
            "zeros as missing values."
        )
    notes = []
    if infinite := int(np.isinf(values).sum()):
        notes.append(f"{infinite:,} infinite values, as the logarithm of 0 gives, are treated as missing.")
    if (zeros := int((finite == 0).sum())) and np.median(finite[finite != 0] if zeros < len(finite) else 0) > 8:
        notes.append(f"{zeros:,} values are exactly 0 and were taken as measured. If they mean missing, blank them.")
    if repeats := int(pd.Series(ids).duplicated().sum()):
        notes.append(f"{repeats:,} rows repeat a feature id. Each row was tested by itself.")
    return notes
