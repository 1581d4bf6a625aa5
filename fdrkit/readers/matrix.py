"""A tool's quantity table or a plain matrix, with its sample sheet, as log2 abundances."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from fdrkit.core.accessions import DECOY_MARK, members
from fdrkit.core.codes import Floats, Mask, lookup
from fdrkit.core.errors import InputError, listed
from fdrkit.core.words import counted
from fdrkit.files.cells import MARKED, to_numbers, to_text, without_folders
from fdrkit.files.loader import read_columns
from fdrkit.files.source import Source, key
from fdrkit.parameters import DifferentialSettings, ReadOptions
from fdrkit.readers.quantities import Family, QuantityTable, families_in, table_of
from fdrkit.readers.samples import match_samples, read_sheet, stem, table_source

LARGEST_LOG2 = 64
_CONTAMINANT = re.compile(r"^(CON__|contam_|Cont_|cRAP-)")
_LEAST_FEATURES_TO_CENTRE = 50
_DEFAULTS = DifferentialSettings()


@dataclass(frozen=True)
class Abundances:
    """Log2 `values` of features by samples, and a `sheet` of text with one row for each sample in the same order."""

    ids: np.ndarray
    values: Floats
    sheet: pd.DataFrame
    notes: tuple[str, ...]
    names: np.ndarray | None = None
    """Each feature's entry name or gene, in a tool's table."""
    steps: tuple[str, ...] = ()
    """What was done to the table, in order."""
    doubt: str = ""
    """Why the values may not be log2 abundances."""
    tool: str = ""
    sample_column: str = ""


class _Columns(NamedTuple):
    source: Source
    table: QuantityTable | None
    family: Family | None
    samples: dict[int, str]


def read_matrix(matrix: Any, samples: Any, settings: DifferentialSettings = _DEFAULTS) -> Abundances:
    """Read files, DataFrames or an AnnData object, whose observations are the samples."""
    if hasattr(matrix, "obs") and hasattr(matrix, "to_df"):
        matrix, samples = matrix.to_df().T, matrix.obs if samples is None else samples
    if samples is None:
        raise InputError(
            "A sample sheet is needed: give it with -p samples FILE, and name its group with -p group NAME."
        )
    sheet = read_sheet(samples)
    cells = {key(stem(value)) for value in sheet.to_numpy().ravel() if isinstance(value, str)} - {""}
    source, table, family, found = _columns(matrix, settings.quantity, cells, max(2, len(sheet) / 2))
    column, places = match_samples(sheet, found, source)
    sheet = sheet.set_axis([without_folders(name) for name in sheet[column]]).iloc[np.argsort(places)]
    places.sort()
    others = _annotations(source, table) if table else [at for at in range(len(source.columns)) if at not in places]
    read = read_columns(source, dict.fromkeys(others, False) | dict.fromkeys(places, True), None, ReadOptions())
    numbers = to_numbers({source.columns[place]: read.columns[place] for place in places}, source, None)
    values = np.column_stack(list(numbers.values())).astype(np.float64)
    texts = {source.columns[place].strip(): to_text(read.columns[place]) for place in others}
    ids, names = _features(texts, table, len(values))
    unused = [name for place, name in found.items() if place not in places] if table else _measured(texts)
    steps = [f"Took {f'the columns {family.name}' if family else 'the columns'} of {counted(len(places), 'sample')}."]
    steps += [f"Left out {listed(map(stem, unused), 4)}, which the sample sheet lacks."] * bool(unused)
    kept = ~(pd.isna(ids) & np.isnan(values).all(axis=1))
    for what, rows in _no_features(texts, table, ids) if table else ():
        steps += [f"Dropped {np.count_nonzero(rows & kept):,} {what}."] * bool((rows & kept).any())
        kept &= ~rows
    ids, values = np.where(pd.isna(ids), "unnamed", ids)[kept], values[kept]
    notes = [*read.notes, *_oddities(values, ids)]
    values, doubt = _on_log_scale(np.where(np.isinf(values), np.nan, values), settings, bool(table), steps)
    if settings.normalize == "median" or (settings.normalize == "auto" and family and not family.is_normalised):
        offsets = sample_offsets(values)
        values = values - offsets
        steps.append(f"Centred the samples' medians, which spanned {np.ptp(offsets):.2g} on the log2 scale.")
    elif table and settings.normalize == "auto":
        steps.append(f"Did not normalise, since {table.title} does by default.")
    names = None if names is None else names[kept]
    title = table.title if table else ""
    return Abundances(ids, values, sheet, (*notes, *[doubt] * bool(doubt)), names, tuple(steps), doubt, title, column)


def sample_names(matrix: Any, quantity: str | None = None) -> list[str]:
    """The names by which a sample sheet can call the table's samples."""
    source, table, _, found = _columns(matrix, quantity, set(), 1)
    if not table:
        read = read_columns(source, dict.fromkeys(found, False), None, ReadOptions())
        found = {place: name for place, name in found.items() if place and _is_numeric(to_text(read.columns[place]))}
    stems = [stem(name) for name in found.values()]
    return stems if len(set(stems)) == len(stems) else list(found.values())


def sample_offsets(values: Floats) -> Floats:
    """How far each sample's typical feature lies from its mean, by the features that most samples have."""
    present = (~np.isnan(values)).sum(axis=1)
    least = np.sort(present)[-min(_LEAST_FEATURES_TO_CENTRE, len(present))]
    common = pd.DataFrame(values[present >= max(least, 1)])
    return common.sub(common.mean(axis=1), axis=0).median().fillna(0).to_numpy()


def _columns(matrix: Any, quantity: str | None, named: set[str], enough: float) -> _Columns:
    if isinstance(matrix, list | tuple):
        if len(matrix) != 1:
            raise InputError("Give one abundance matrix as the input, and the sample sheet with -p samples FILE.")
        matrix = matrix[0]
    source = table_source(matrix, lambda keys: bool(table_of(keys)) or len(keys & named) >= enough)
    table, everything = table_of(source.keys), dict(enumerate(map(str.strip, source.columns)))
    if table and source.keys & {"precursorid", "egprecursorid"} and source.keys & {"run", "rfilename"}:
        raise source.error("is a long report, with a row for each run. Give the tool's matrix or pivot report.")
    families = families_in(source, table or QuantityTable("", (), (), ()), quantity)
    for family, samples in families:
        # A tool writes the columns of a quantity that was switched off, and fills them with zeros.
        if len(families) == 1 or _has_values(source, samples):
            return _Columns(source, table, family, samples)
    if table and not table.families:
        texts = ("protein", "genes", "firstprotein", "precursorid", "strippedsequence", "modifiedsequence")
        samples = {at: name for at, name in everything.items() if not key(name).startswith(texts + table.annotations)}
        return _Columns(source, table, None, samples)
    return _Columns(source, None, None, everything)


def _has_values(source: Source, samples: dict[int, str]) -> bool:
    cells: dict[int, pa.ChunkedArray] = read_columns(source, dict.fromkeys(samples, True), None, ReadOptions()).columns
    numbers = to_numbers({source.columns[place]: column for place, column in cells.items()}, source, None)
    return any((column > 0).any() for column in numbers.values())


def _annotations(source: Source, table: QuantityTable) -> list[int]:
    wanted = {*table.ids, *table.names, *(column for column, _ in table.flags)}
    return [place for place, heading in enumerate(source.columns) if key(heading) in wanted]


def _is_numeric(column: pd.Categorical) -> bool:
    text = pd.Series(column.categories[:100], dtype=object).str.replace(",", ".")
    return len(text) > 0 and pd.to_numeric(text, errors="coerce").notna().mean() > 0.9


def _measured(texts: dict[str, pd.Categorical]) -> list[str]:
    """The columns of numbers with decimals, which are likelier samples than ids."""
    return [
        name
        for name, column in texts.items()
        if _is_numeric(column) and any("." in value or "," in value for value in column.categories[:100])
    ]


def _features(
    texts: dict[str, pd.Categorical], table: QuantityTable | None, size: int
) -> tuple[np.ndarray, np.ndarray | None]:
    """Their ids, and their names. In a plain matrix the first column that is no sample has the ids."""
    if table:
        by_key = {key(heading): np.asarray(column, dtype=object) for heading, column in texts.items()}
        ids, names = (next((by_key[one] for one in keys if one in by_key), None) for keys in (table.ids, table.names))
        assert ids is not None
        return ids, names
    filled = [
        name for name, column in texts.items() if len(column.categories) and name not in _measured({name: column})
    ]
    if not filled:
        return np.arange(1, size + 1).astype(str).astype(object), None
    return np.asarray(texts[min(filled, key=lambda name: _is_numeric(texts[name]))], dtype=object), None


def _no_features(texts: dict[str, pd.Categorical], table: QuantityTable, ids: np.ndarray) -> Iterator[tuple[str, Mask]]:
    by_key = {key(heading): column for heading, column in texts.items()}
    for column, what in table.flags:
        if column in by_key:
            yield what, np.asarray(by_key[column].isin(MARKED))
    accessions = pd.Series(pd.Categorical(ids))
    for what, mark in (("decoys", DECOY_MARK), ("contaminants", _CONTAMINANT)):
        yield what, lookup(accessions, lambda cell, mark=mark: all(map(mark.search, members(cell))), False)  # type: ignore[misc]


def _oddities(values: Floats, ids: np.ndarray) -> Iterator[str]:
    if not np.isfinite(values).any():
        raise InputError("The matrix holds no numbers. Export it again.")
    if infinite := int(np.isinf(values).sum()):
        yield f"{infinite:,} infinite values, as the logarithm of 0 gives, are treated as missing."
    if repeats := int(pd.Series(ids).duplicated().sum()):
        yield f"{repeats:,} rows repeat a feature id. Each row was tested by itself."


def _on_log_scale(
    values: Floats, settings: DifferentialSettings, is_tools: bool, steps: list[str]
) -> tuple[Floats, str]:
    """The values, and why they may not be log2 abundances even so."""
    known = values[~np.isnan(values)]
    zeros, measured = int((known == 0).sum()), known[known != 0]
    if not len(measured):
        raise InputError("Every value of the matrix is 0. Choose other columns with quantity, or export it again.")
    is_large = np.quantile(measured, 0.99) > LARGEST_LOG2
    is_counts = (measured == np.round(measured)).all() and measured.min() > 0 and np.quantile(measured, 0.1) < 6
    doubt = (
        "The values are small whole numbers, as spectral counts are. The test is made for intensities; give those."
        if is_counts
        else ""
    )
    takes_log = (is_large or (is_tools and is_counts)) if settings.log2 == "auto" else settings.log2
    if takes_log and measured.min() < 0:
        raise InputError("The matrix has negative values, which have no logarithm. If it is logged, set log2 to false.")
    if zeros and (takes_log or is_tools):
        values = np.where(values == 0, np.nan, values)
        steps.append(f"Treated {zeros:,} zeros as missing.")
    elif zeros and np.median(measured) > 8 and not doubt:
        doubt = (
            f"{zeros:,} values are exactly 0, as after log(x + 1), and were taken as measured. If they mean "
            "missing, blank them."
        )
    if takes_log:
        steps.append("Took log2.")
        if not (is_large or doubt) and np.quantile(measured, 0.01) > 5:
            doubt = "The values looked like logarithms before log2 was taken. Check the parameter log2."
    elif is_large:
        doubt = doubt or "The values look unlogged, so the fold changes are plain differences. Set log2 to true."
    return np.log2(values) if takes_log else values, doubt
