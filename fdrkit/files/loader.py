"""The one table loader under all readers: named columns of text, Parquet, xlsx or DataFrame inputs."""

from collections import Counter
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from fdrkit.core.codes import Mask
from fdrkit.core.facts import Fact
from fdrkit.core.messages import say
from fdrkit.core.transfers import RunTransfers
from fdrkit.errors import InputError, listed, quoted, suggestion
from fdrkit.files.cells import Edits, to_numbers, to_text
from fdrkit.files.header import key
from fdrkit.files.ledger import SOURCE_ROW, Ledger
from fdrkit.files.nested import inner_values
from fdrkit.files.source import Source
from fdrkit.files.text import Cells, read_cells
from fdrkit.parameters import ReadOptions

# R writes NA for an empty cell.
_BLANKS = ("", "NA")
TOTALS = ("total", "totals", "grandtotal")
OPTION_OF = {
    "id": "id_col",
    "q": "q_col",
    "score": "score_col",
    "pep": "pep_col",
    "p": "p_col",
    "run": "run_col",
    "label": "decoy_col",
    "peptide": "peptide_col",
    "proteins": "protein_col",
}


@dataclass(frozen=True)
class Column:
    """A field of a reader: the headings it goes by, best first. `spills` marks one that takes a row's extra fields."""

    headings: tuple[str, ...]
    is_number: bool = False
    required: bool = False
    spills: bool = False
    is_extra: bool = False
    """The audit can do without it, so if it cannot be read it is left out with a note."""
    edits: Edits = ()


def text(*headings: str, required: bool = False, spills: bool = False, edits: Edits = ()) -> Column:
    return Column(headings, False, required, spills, edits=edits)


def number(*headings: str, required: bool = False) -> Column:
    return Column(headings, True, required)


def extra(*headings: str) -> Column:
    return Column(headings, is_number=True, is_extra=True)


@dataclass
class Rows:
    """Rows on their way to becoming lists, with the record of what was done to them."""

    table: pd.DataFrame
    headings: dict[str, str]
    files: tuple[str, ...]
    dropped: Counter[str] = field(default_factory=Counter)
    notes: list[str] = field(default_factory=list)
    decoy_source: str = ""
    facts: dict[str, Fact[Any]] = field(default_factory=dict)
    """What the tool or the file says about how the export was made."""
    ledger: Ledger | None = None
    preamble: tuple[tuple[str, ...], ...] = ()
    tool_missed_decoys: bool = False
    """The tool's q-values were counted as if its decoys were targets, and have been discarded."""
    site_only: tuple[int, int] = (0, 0)
    """As in `IdList`."""
    drops_contaminants: bool = False
    """As in `IdList`."""
    transfers: tuple[RunTransfers, ...] = ()
    has_crosslinks: bool = False
    implied: dict[str, Any] = field(default_factory=dict)
    """Values of `ReadOptions` that the file shows. They hold where the user has left the default."""

    def has(self, name: str) -> bool:
        """Whether the field exists and holds a value."""
        return name in self.table and bool(self.table[name].notna().any())

    def drop(self, unwanted: Mask | pd.Series, reason: str) -> None:
        if count := int(np.count_nonzero(unwanted)):
            self.table = self.table[~np.asarray(unwanted)].reset_index(drop=True)
            self.dropped[reason] += count


def load(source: Source, columns: Mapping[str, Column], options: ReadOptions) -> Rows:
    """Read those of `columns` that the source has: text as categoricals, numbers as floats."""
    strata = {name: text(name) for name in options.stratify if key(name) in source.keys and name not in OPTION_OF}
    columns = {**strata, **columns}
    wanted = [name for name in columns if name != "protein_names" or source.with_entry_names]
    if options.protein_col and "protein_group" in wanted:
        # The user's column replaces the tool's own inference too.
        wanted.remove("protein_group")
    positions = {name: _position(source, name, columns[name], options) for name in wanted}
    found = {name: position for name, position in positions.items() if position is not None}
    headings = {name: source.columns[position].strip() for name, position in found.items()}
    is_number = {position: columns[name].is_number for name, position in found.items()}
    spill = next((position for name, position in found.items() if columns[name].spills), None)
    if not found:
        raise source.error("has none of the columns that this reader needs. Leave the tool out to have it recognised.")
    cells = read_columns(source, is_number, spill, options)
    numeric = {name: cells.columns[position] for name, position in found.items() if columns[name].is_number}
    values: dict[str, Any] = _numbers(
        numeric, headings, [name for name in numeric if columns[name].is_extra], source, options, cells.notes
    )
    del numeric
    # Fields that are one column under the same edits are converted once.
    texts = {name: (position, columns[name].edits) for name, position in found.items() if not columns[name].is_number}
    distinct = list(set(texts.values()))
    with ThreadPoolExecutor(pa.cpu_count()) as pool:
        converted = dict(
            zip(distinct, pool.map(lambda one: to_text(cells.columns[one[0]], one[1], _BLANKS), distinct), strict=True)
        )
    values |= {name: converted[one] for name, one in texts.items()}
    cells.columns.clear()
    pa.default_memory_pool().release_unused()
    rows = Rows(pd.DataFrame(values, copy=False), headings, (source.name,), cells.dropped, cells.notes)
    rows.preamble = source.preamble
    blank = np.ones(len(rows.table), dtype=bool)
    for name in rows.table:
        if not (blank := blank & rows.table[name].isna().to_numpy()).any():
            break
    if source.ledger:
        rows.ledger = source.ledger
        rows.table[SOURCE_ROW] = source.ledger.number(
            source, cells.lines if cells.lines is not None else np.arange(len(blank))
        )
    rows.drop(blank, "blank row")
    if _ends_with_totals(rows):
        rows.drop(np.arange(len(rows.table)) == len(rows.table) - 1, "row of totals")
    if rows.table.empty:
        if len(blank):
            raise source.error(f"has nothing in the columns {listed(headings.values())}. Export it with their values.")
        raise source.error("has a header but no rows. Export it again.")
    return rows


def _ends_with_totals(rows: Rows) -> bool:
    """A spreadsheet's row of sums has that word where a name should be."""
    last = (column.iloc[-1] for _, column in rows.table.items())
    return len(rows.table) > 1 and any(key(cell) in TOTALS for cell in last)


def _numbers(
    raw: Mapping[str, pa.ChunkedArray],
    headings: Mapping[str, str],
    extras: Sequence[str],
    source: Source,
    options: ReadOptions,
    notes: list[str],
) -> dict[str, np.ndarray]:
    def convert(names: Sequence[str]) -> dict[str, np.ndarray]:
        numbers = to_numbers({headings[name]: raw[name] for name in names}, source, options.decimal)
        return {name: numbers[headings[name]] for name in names}

    with suppress(InputError):
        return convert(list(raw))
    needed = [name for name in raw if name not in extras]
    result = convert(needed)
    for name in extras:
        try:
            result[name] = convert([*needed, name])[name]
        except InputError:
            notes.append(say("notes.not_numbers", column=headings[name]))
    return result


def _position(source: Source, name: str, column: Column, options: ReadOptions) -> int | None:
    option = OPTION_OF.get(name)
    chosen = getattr(options, option) if option else None
    for heading in (chosen,) if chosen else column.headings:
        for spelling in (str.strip, lambda value: value.strip().casefold(), key):
            wanted = spelling(heading)
            matches = [place for place, found in enumerate(source.columns) if spelling(found) == wanted]
            if len(matches) > 1 and not column.is_extra:
                raise source.error(f"has {len(matches)} columns named {quoted(heading)}. Rename or remove one.")
            if matches:
                return matches[0]
    if chosen:
        raise source.error(f"has no column {quoted(chosen)}, which {option} names.{suggestion(chosen, source.columns)}")
    if column.required:
        remedy = f", or name another column with {option}" if option else ""
        raise source.error(f"lacks the column {' or '.join(column.headings[:3])}. Export it with that column{remedy}.")
    return None


def read_columns(source: Source, is_number: Mapping[int, bool], spill: int | None, options: ReadOptions) -> Cells:
    """The raw cells of the columns at these positions, from any kind of table."""
    if inner := {at: source.inner[source.columns[at]] for at in is_number if source.columns[at] in source.inner}:
        return _with_inner_columns(source, is_number, inner, options)
    if source.kind == "frame":
        return Cells({position: _from_series(source.frame.iloc[:, position]) for position in is_number})
    if source.kind != "parquet":
        return read_cells(source, is_number, spill, options.decimal)
    from fdrkit.files.parquet import read_parquet

    return Cells(read_parquet(source, is_number))


def _with_inner_columns(
    source: Source, is_number: Mapping[int, bool], inner: Mapping[int, tuple[str, str]], options: ReadOptions
) -> Cells:
    plain = {position: numeric for position, numeric in is_number.items() if position not in inner}
    outer = {position: source.columns.index(column) for position, (column, _) in inner.items()}
    found = read_columns(source, dict.fromkeys(outer.values(), False) | plain, None, options).columns
    values = {position: inner_values(found[outer[position]], name) for position, (_, name) in inner.items()}
    return Cells({position: found[position] for position in plain} | values)


def _from_series(series: pd.Series) -> pa.ChunkedArray:
    try:
        array = pa.array(series, from_pandas=True)
    except (pa.ArrowException, OverflowError):
        array = pa.array([None if pd.isna(value) else str(value) for value in series], pa.string())
    return array if isinstance(array, pa.ChunkedArray) else pa.chunked_array([array])
