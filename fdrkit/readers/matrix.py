"""A tool's quantity table or a plain matrix, with a column for each sample, as log2 values."""

import re
from collections.abc import Iterator, Set
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fdrkit.core.codes import Floats, Mask
from fdrkit.core.messages import joined, say
from fdrkit.errors import InputError
from fdrkit.files.cells import to_numbers, to_text
from fdrkit.files.header import key
from fdrkit.files.loader import TOTALS
from fdrkit.files.source import Source
from fdrkit.parameters import DifferentialSettings
from fdrkit.readers.features import (
    Passing,
    annotation_columns,
    described,
    distinct_ids,
    feature_ids,
    is_numeric,
    measured,
    members_of,
    no_features,
)
from fdrkit.readers.quantities import BELOW_PROTEINS, Family, QuantityTable, families_in, table_of, without_sums
from fdrkit.readers.site_quantities import are_single_sites, localization, site_names
from fdrkit.readers.transfer_marks import read_marks
from fdrkit.readers.wide_tables import table_cells, table_numbers, table_source

LARGEST_LOG2 = 64
_FEWEST_FOR_TREND = 30
# Ratios to a reference lie around 1. Logarithms as small as that would have both signs.
_LARGEST_TYPICAL_RATIO = 3
_LONG_TABLES = ("run precursorid", "rfilename egprecursorid", "proteinname run intensity", "protein run abundance")
_OF_SITES = (
    *("positionswithinproteins", "site", "phosphosite", "ptmcollapsekey", "ptmsitelocation"),
    "bestlocalizationprobability",
)
# The columns of numbers that plain matrices commonly carry beside their samples.
_NO_SAMPLE = re.compile(
    r"(?<![a-z0-9])(peptides?|psms?|scores?|coverage|mw|kda|weight|length|mass|charge|counts?|pep|fdr|[pq]\W?val(ue)?|"
    r"fold|logfc|mean|median|cv|id|index)(?![a-z]|[\W_]*\d)",
    re.IGNORECASE,
)


class Matrix(NamedTuple):
    """A table, and its columns that can be samples."""

    source: Source
    table: QuantityTable | None
    family: Family | None
    samples: dict[int, str]
    """Each one's heading without the name of the quantity, by its place. In a plain matrix, every column."""

    @property
    def unit(self) -> str:
        """Whether the rows are a `protein`, a `peptide` or a `site` each, by the table's headings."""
        keys = self.source.keys
        if not keys.isdisjoint(_OF_SITES):
            return "site"
        lists_proteins = self.table.lists_proteins(keys) if self.table else keys.isdisjoint(BELOW_PROTEINS)
        return "protein" if lists_proteins else "peptide"


class Quantities(NamedTuple):
    ids: np.ndarray
    values: Floats
    """Log2, of features by the columns that were asked for."""
    about: dict[str, Any]
    """The features' `names`, `genes` and `n_peptides`, as far as the table has them."""
    unused: list[int]
    """The places of the other columns that look like samples."""
    steps: list[str]
    notes: list[str]
    doubt: str
    """Why the values may not be log2 abundances."""
    unit: str
    """That of the `Matrix`, unless the ids show the rows to be sites."""
    is_transferred: Mask | None
    """The cells of `values` that the tool marks as transfers, if it has such marks."""
    members: np.ndarray
    further_members: np.ndarray | None
    """As from `members_of`."""


def read_quantities(
    matrix: Matrix, places: list[int], settings: DifferentialSettings, passing: Passing | None
) -> Quantities:
    """The columns at these `places`, without the rows that are no features or are not among the `passing` groups."""
    source, table = matrix.source, matrix.table
    others = annotation_columns(source, table) if table else sorted(set(range(len(source.columns))) - set(places))
    read = table_cells(source, dict.fromkeys(others, False) | dict.fromkeys(places, True))
    numbers = to_numbers({source.columns[place]: read.columns[place] for place in places}, source, None)
    values = np.column_stack(list(numbers.values())).astype(np.float64)
    by_place = {place: to_text(read.columns[place]) for place in others}
    unused = _samples_among(matrix, by_place).keys() - set(places)
    texts = {source.columns[place].strip(): cells for place, cells in by_place.items() if place not in unused}
    ids, about = feature_ids(texts, table, len(values)), described(texts, table)
    kept, steps = ~(pd.isna(ids) & np.isnan(values).all(axis=1)), []
    if len(ids) and any(key(str(one[-1]).partition("/")[0]) in TOTALS for one in (ids, about.get("names", ids))):
        kept[-1] = False
        steps.append(say("steps.totals"))
    for what, rows in no_features(texts, table, ids, passing, settings.contaminant_regex):
        if (rows & kept).any():
            steps.append(say("steps.dropped", n=np.count_nonzero(rows & kept), rows=what))
        kept &= ~rows
    unit, samples = matrix.unit, [matrix.samples[place] for place in places]
    if table and (unit == "site" or (table.title == "TMT-Integrator" and are_single_sites(ids))):
        unit, about["names"] = "site", site_names(source, ids)
        kept, values = _localized(source, samples, kept, values, settings.min_localization, steps)
    members, further = members_of(texts, table, ids)
    marks = read_marks(source) if table else None
    is_transferred = marks.of_samples(samples)[kept] if marks else None
    ids, values = np.where(pd.isna(ids), "unnamed", ids)[kept], values[kept]
    notes = [*read.notes, *_oddities(values, ids)]
    values, doubt = _on_log_scale(np.where(np.isinf(values), np.nan, values), settings, bool(table), steps)
    if doubt:
        notes.append(doubt)
    about = {name: one[kept] for name, one in about.items()}
    groups = members[kept], None if further is None else further[kept]
    return Quantities(
        distinct_ids(ids, values), values, about, sorted(unused), steps, notes, doubt, unit, is_transferred, *groups
    )


def _localized(
    source: Source, samples: list[str], kept: Mask, values: Floats, least: float, steps: list[str]
) -> tuple[Mask, Floats]:
    """The `kept` sites whose best probability reaches `least`, and the `values` whose own run's does."""
    if not (probabilities := localization(source, samples)):
        steps.append(say("steps.no_localization"))
        return kept, values
    best, by_run = probabilities
    if not (kept & (best >= least)).any():
        raise InputError(f"No site has a localisation probability of {least:g} or more. Lower min_localization.")
    if n := np.count_nonzero(kept & (best < least)):
        steps.append(say("steps.dropped", n=n, rows=say("steps.rows.unlocalized", least=f"{least:g}")))
    kept = kept & (best >= least)
    if n := np.count_nonzero(((by_run < least) & (values != 0) & ~np.isnan(values))[kept]):
        steps.append(say("steps.unlocalized_values", n=n, least=f"{least:g}"))
    return kept, np.where(by_run < least, np.nan, values)


def likely_samples(matrix: Matrix) -> dict[int, str]:
    """The columns that look like samples, where no sheet says which are."""
    is_plain = not (matrix.table or matrix.family)
    cells = table_cells(matrix.source, dict.fromkeys(matrix.samples, False)).columns if is_plain else {}
    return _samples_among(matrix, {place: to_text(column) for place, column in cells.items()})


def _samples_among(matrix: Matrix, texts: dict[int, pd.Categorical]) -> dict[int, str]:
    """In a plain matrix, only those of the `texts` that are numbers and are not named like anything else."""
    found = matrix.samples
    if not (matrix.table or matrix.family):
        found = {at: found[at] for at in texts if is_numeric(texts[at]) and not _NO_SAMPLE.search(found[at])}
        # The first column holds the ids, unless it has decimals as the samples do.
        found = {at: name for at, name in found.items() if at or measured({name: texts[at]})}
    return without_sums(found)


def only_input(matrix: Any) -> Any:
    """The matrix itself, which a notebook hands over in a list."""
    if not isinstance(matrix, list | tuple):
        return matrix
    if len(matrix) != 1:
        raise InputError("Give one abundance matrix as the input, and the sample sheet with -p samples FILE.")
    return matrix[0]


def open_matrix(matrix: Any, quantity: str | None, named: Set[str] = frozenset(), n_rows: int = 0) -> Matrix:
    """Find the header and the quantity. `named` has the keys of the cells of a sample sheet of `n_rows` rows."""
    enough = max(2, n_rows / 2)
    source = table_source(only_input(matrix), lambda keys: bool(table_of(keys)) or len(keys & named) >= enough)
    table, everything = table_of(source.keys), dict(enumerate(map(str.strip, source.columns)))
    if any(source.keys >= set(keys.split()) for keys in _LONG_TABLES):
        raise source.error("is a long table, with a row for each run. Give a matrix, with a column for each sample.")
    families = families_in(source, table or QuantityTable("", (), (), ()), quantity)
    # With labels, MaxQuant's other quantities are those of whole plexes.
    if families and not 0 < n_rows <= len(families[0][1]):
        families.sort(key=lambda one: not one[0].is_reporter)
    # A sheet that has whole headings for names has chosen its quantity.
    families.sort(key=lambda one: sum(key(source.columns[place]) in named for place in one[1]) < enough)
    for family, samples in families:
        # A tool writes the columns of a quantity that was switched off, and fills them with zeros.
        if len(families) == 1 or (table_numbers(source, [*samples]) > 0).any():
            return Matrix(source, table, family, samples)
    if table and not table.families:
        keys = [key(name) for name in source.columns]
        start = keys.index(table.last_annotation) + 1 if table.last_annotation else 0
        samples = {at: name for at, name in everything.items() if at >= start and keys[at] not in table.annotations}
        return Matrix(source, table, None, samples)
    return Matrix(source, None, None, everything)


def _oddities(values: Floats, ids: np.ndarray) -> Iterator[str]:
    if not np.isfinite(values).any():
        raise InputError("The matrix holds no numbers. Export it again.")
    if infinite := int(np.isinf(values).sum()):
        yield say("notes.infinite_values", n=infinite)
    if repeats := int(pd.Series(ids).duplicated().sum()):
        yield say("notes.repeated_features", n=repeats)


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
    doubt = say("notes.scale.counts") if is_counts else ""
    is_ratios = is_tools and nonzero.min() > 0 and np.median(nonzero) < _LARGEST_TYPICAL_RATIO
    is_linear = is_large or is_ratios or _spread_follows_size(values)
    takes_log = (is_large or (is_tools and (is_counts or is_linear))) if settings.log2 == "auto" else settings.log2
    if takes_log and nonzero.min() < 0:
        raise InputError("The matrix has negative values, which have no logarithm. If it is logged, set log2 to false.")
    # Among log ratios, which have both signs, 0 is a value like any other.
    if zeros and (takes_log or (is_tools and nonzero.min() > 0)):
        values = np.where(values == 0, np.nan, values)
        steps.append(say("steps.zeros", n=zeros))
    elif zeros and np.median(nonzero) > 8 and not doubt:
        doubt = say("notes.scale.zeros", n=zeros)
    if takes_log:
        steps.append(say("steps.log2"))
        if not (is_linear or doubt) and np.quantile(nonzero, 0.01) > 5:
            doubt = joined([say("notes.scale.logged_twice"), say("notes.scale.logged_twice.advice")])
    elif is_linear:
        doubt = doubt or joined([say("notes.scale.unlogged"), say("notes.scale.unlogged.advice")])
    return np.log2(values) if takes_log else values, doubt
