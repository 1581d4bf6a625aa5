"""A tool's quantity table or a plain matrix, with its sample sheet, as log2 abundances."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fdrkit.core.codes import Floats
from fdrkit.core.words import counted
from fdrkit.errors import InputError, listed
from fdrkit.files.cells import to_numbers, to_text, without_folders
from fdrkit.files.header import key
from fdrkit.files.loader import TOTALS
from fdrkit.files.source import Source
from fdrkit.parameters import DifferentialSettings
from fdrkit.readers.centring import Centre, sample_offsets
from fdrkit.readers.features import (
    Passing,
    annotation_columns,
    described,
    feature_ids,
    is_numeric,
    measured,
    no_features,
)
from fdrkit.readers.quantities import Family, QuantityTable, families_in, table_of, without_sums
from fdrkit.readers.samples import match_samples, read_sheet, stem, table_cells, table_source

LARGEST_LOG2 = 64
_FEWEST_FOR_TREND = 30
_DEFAULTS = DifferentialSettings()
_LONG_TABLES = ("run precursorid", "rfilename egprecursorid", "proteinname run intensity", "protein run abundance")
# The columns of numbers that plain matrices commonly carry beside their samples.
_NO_SAMPLE = re.compile(
    r"(?<![a-z0-9])(peptides?|psms?|scores?|coverage|mw|kda|weight|length|mass|charge|counts?|pep|fdr|[pq]\W?val(ue)?|"
    r"fold|logfc|mean|median|cv|id|index)(?![a-z]|[\W_]*\d)",
    re.IGNORECASE,
)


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
    genes: np.ndarray | None = None
    n_peptides: Floats | None = None
    centre: str = ""
    """What the samples were centred on, if they were."""

    @property
    def about(self) -> dict[str, np.ndarray]:
        """What the table says of each feature, as the columns `name`, `gene` and `n_peptides`."""
        columns = {"name": self.names, "gene": self.genes, "n_peptides": self.n_peptides}
        return {heading: column for heading, column in columns.items() if column is not None}


class _Columns(NamedTuple):
    source: Source
    table: QuantityTable | None
    family: Family | None
    samples: dict[int, str]


def read_matrix(
    matrix: Any, samples: Any, settings: DifferentialSettings = _DEFAULTS, passing: Passing | None = None
) -> Abundances:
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
    others = annotation_columns(source, table) if table else sorted(set(range(len(source.columns))) - set(places))
    read = table_cells(source, dict.fromkeys(others, False) | dict.fromkeys(places, True))
    numbers = to_numbers({source.columns[place]: read.columns[place] for place in places}, source, None)
    values = np.column_stack(list(numbers.values())).astype(np.float64)
    texts = {source.columns[place].strip(): to_text(read.columns[place]) for place in others}
    ids = feature_ids(texts, table, len(values))
    unused = [name for place, name in without_sums(found).items() if place not in places] if table else measured(texts)
    steps = [f"Took {f'the columns {family.name}' if family else 'the columns'} of {counted(len(places), 'sample')}."]
    if unused:
        steps.append(f"Left out {listed(map(stem, unused), 4)}, which the sample sheet lacks.")
    kept = ~(pd.isna(ids) & np.isnan(values).all(axis=1))
    if len(ids) and key(str(ids[-1]).partition("/")[0]) in TOTALS:
        kept[-1] = False
        steps.append("Dropped the row of totals.")
    for what, rows in no_features(texts, table, ids, passing, settings.contaminant_regex) if table else ():
        if (rows & kept).any():
            steps.append(f"Dropped {np.count_nonzero(rows & kept):,} {what}.")
        kept &= ~rows
    ids, values = np.where(pd.isna(ids), "unnamed", ids)[kept], values[kept]
    notes = [*read.notes, *_oddities(values, ids)]
    values, doubt = _on_log_scale(np.where(np.isinf(values), np.nan, values), settings, bool(table), steps)
    about: dict[str, Any] = {name: one[kept] for name, one in described(texts, table).items()} if table else {}
    about |= {"steps": tuple(steps), "doubt": doubt, "tool": table.title if table else "", "sample_column": column}
    if doubt:
        notes.append(doubt)
    data = Abundances(ids, values, sheet, tuple(notes), **about)
    if settings.normalize == "median" or settings.normalize == "mode":
        return centred(data, settings.normalize)
    if settings.normalize == "auto" and family and not family.is_normalised:
        return centred(data, "mode", f"{family.name} is not normalised")
    return data


def centred(data: Abundances, centre: Centre, why: str = "") -> Abundances:
    """`data` with each sample's offset taken out, and a step that says so and `why`."""
    offsets = sample_offsets(data.values, centre)
    because = f", because {why}" if why else ""
    step = (
        f"Centred each sample on its {centre}{because}. The samples spanned "
        f"{np.ptp(offsets):.2g} (log2). This assumes that most features do not change."
    )
    return replace(data, values=data.values - offsets, centre=centre, steps=(*data.steps, step))


def sample_names(matrix: Any, quantity: str | None = None) -> list[str]:
    """The names by which a sample sheet can call the table's samples."""
    source, table, family, found = _columns(matrix, quantity, set(), 1)
    if not (table or family):
        read = table_cells(source, dict.fromkeys(found, False))
        texts = {place: to_text(column) for place, column in read.columns.items()}
        found = {at: name for at, name in found.items() if is_numeric(texts[at]) and not _NO_SAMPLE.search(name)}
        # The first column holds the ids, unless it has decimals as the samples do.
        found = {at: name for at, name in found.items() if at or measured({name: texts[at]})}
    found = without_sums(found)
    stems = [stem(name) for name in found.values()]
    return stems if len(set(stems)) == len(stems) else list(found.values())


def only_input(matrix: Any) -> Any:
    """The matrix itself, which a notebook hands over in a list."""
    if not isinstance(matrix, list | tuple):
        return matrix
    if len(matrix) != 1:
        raise InputError("Give one abundance matrix as the input, and the sample sheet with -p samples FILE.")
    return matrix[0]


def _columns(matrix: Any, quantity: str | None, named: set[str], enough: float) -> _Columns:
    """The columns that can be samples. `named` has the keys of the sheet's cells, of which `enough` make a match."""
    source = table_source(only_input(matrix), lambda keys: bool(table_of(keys)) or len(keys & named) >= enough)
    table, everything = table_of(source.keys), dict(enumerate(map(str.strip, source.columns)))
    if any(source.keys >= set(keys.split()) for keys in _LONG_TABLES):
        raise source.error("is a long table, with a row for each run. Give a matrix, with a column for each sample.")
    families = families_in(source, table or QuantityTable("", (), (), ()), quantity)
    # A sheet that has whole headings for names has chosen its quantity.
    families.sort(key=lambda one: sum(key(source.columns[place]) in named for place in one[1]) < enough)
    for family, samples in families:
        # A tool writes the columns of a quantity that was switched off, and fills them with zeros.
        if len(families) == 1 or _has_values(source, samples):
            return _Columns(source, table, family, samples)
    if table and not table.families:
        keys = [key(name) for name in source.columns]
        start = keys.index(table.last_annotation) + 1 if table.last_annotation else 0
        samples = {at: name for at, name in everything.items() if at >= start and keys[at] not in table.annotations}
        return _Columns(source, table, None, samples)
    return _Columns(source, None, None, everything)


def _has_values(source: Source, samples: dict[int, str]) -> bool:
    cells = table_cells(source, dict.fromkeys(samples, True)).columns
    numbers = to_numbers({source.columns[place]: column for place, column in cells.items()}, source, None)
    return any((column > 0).any() for column in numbers.values())


def _oddities(values: Floats, ids: np.ndarray) -> Iterator[str]:
    if not np.isfinite(values).any():
        raise InputError("The matrix holds no numbers. Export it again.")
    if infinite := int(np.isinf(values).sum()):
        yield f"{infinite:,} infinite values, as the logarithm of 0 gives, are treated as missing."
    if repeats := int(pd.Series(ids).duplicated().sum()):
        yield f"{repeats:,} rows repeat a feature id. Each row was tested by itself."


def _spread_follows_size(values: Floats) -> bool:
    """Unlogged quantities vary in proportion to their size, and logarithms no more when they are large."""
    rows = np.where(values == 0, np.nan, values)
    rows = rows[np.count_nonzero(~np.isnan(rows), axis=1) > 2]
    if len(rows) < _FEWEST_FOR_TREND or np.nanmin(rows) < 0:
        return False
    size, spread = np.nanmedian(rows, axis=1), np.nanstd(rows, axis=1)
    low, high = np.quantile(size, [1 / 3, 2 / 3])
    small, large = size <= low, size >= high
    # Logarithms of intensities span less than that, so their spread is not asked.
    growth = np.median(size[large]) / np.median(size[small])
    return bool(growth > 1.5 and np.median(spread[large]) > np.sqrt(growth) * np.median(spread[small]))


def _on_log_scale(
    values: Floats, settings: DifferentialSettings, is_tools: bool, steps: list[str]
) -> tuple[Floats, str]:
    """The values, and why they may not be log2 abundances even so."""
    known = values[~np.isnan(values)]
    zeros, nonzero = int((known == 0).sum()), known[known != 0]
    if not len(nonzero):
        raise InputError("Every value of the matrix is 0. Choose other columns with quantity, or export it again.")
    is_large = np.quantile(nonzero, 0.99) > LARGEST_LOG2
    is_counts = (nonzero == np.round(nonzero)).all() and nonzero.min() > 0 and np.quantile(nonzero, 0.1) < 6
    doubt = (
        "The values are small whole numbers, as spectral counts are. The test is made for intensities; give those."
        if is_counts
        else ""
    )
    is_linear = is_large or _spread_follows_size(values)
    takes_log = (is_large or (is_tools and (is_counts or is_linear))) if settings.log2 == "auto" else settings.log2
    if takes_log and nonzero.min() < 0:
        raise InputError("The matrix has negative values, which have no logarithm. If it is logged, set log2 to false.")
    # Among log ratios, which have both signs, 0 is a value like any other.
    if zeros and (takes_log or (is_tools and nonzero.min() > 0)):
        values = np.where(values == 0, np.nan, values)
        steps.append(f"Treated {zeros:,} zeros as missing.")
    elif zeros and np.median(nonzero) > 8 and not doubt:
        doubt = (
            f"{zeros:,} values are exactly 0, as after log(x + 1), and were taken as measured. If they mean "
            "missing, blank them."
        )
    if takes_log:
        steps.append("Took log2.")
        if not (is_linear or doubt) and np.quantile(nonzero, 0.01) > 5:
            doubt = "The values looked like logarithms before log2 was taken. Check the parameter log2."
    elif is_linear:
        doubt = doubt or "The values look unlogged, so the fold changes are plain differences. Set log2 to true."
    return np.log2(values) if takes_log else values, doubt
