"""Chosen rows of tables, written to one file in the tables' own format."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence, Set
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import IO, TypeVar

import numpy as np
import pyarrow as pa

from fdrkit.core.progress import Progress
from fdrkit.errors import InputError, quoted
from fdrkit.files.exports import to_csv
from fdrkit.files.header import key
from fdrkit.files.hidden_folders import HiddenFolders
from fdrkit.files.nested import with_nested_as_text
from fdrkit.files.source import Source, open_bytes, progress_through

Chosen = Sequence[tuple[Source, np.ndarray]]
Cell = TypeVar("Cell")

TEXT_ENDINGS = {".tsv": "\t", ".txt": "\t", ".csv": ","}


def ending_of(name: str) -> str:
    """The ending that says what a file holds, whether or not it is gzipped."""
    return Path(name.casefold().removesuffix(".gz")).suffix


def copy_rows(
    chosen: Chosen, file: IO[bytes], name: str, hidden: HiddenFolders | None = None, without: Set[int] = frozenset()
) -> None:
    """Write the rows at these places, as `Ledger.places` gives them, to a file that will be called `name`.

    `without` has the places of columns to leave out, for one file that keeps its format.
    """
    chosen = [(source, places) for source, places in chosen if len(places)] or chosen[:1]
    first = chosen[0][0]
    are_alike = len({source.columns for source, _ in chosen}) == 1
    for source, _ in chosen:
        is_same_kind = (source.kind, source.delimiter) == (first.kind, first.delimiter)
        if not (is_same_kind and (are_alike or _has_a_heading_each(source))):
            raise source.error(
                "has other columns or another format than the rest, so one file cannot hold them. Filter each by "
                "itself."
            )
        if source.preamble != first.preamble:
            raise source.error(
                f"has other lines above its header than {quoted(first.name)}, which would be lost. Filter each by "
                "itself."
            )
    ending = ending_of(name)
    own_ending = {"parquet": ".parquet", "xlsx": ".xlsx"}.get(first.kind)
    separator = TEXT_ENDINGS.get(ending)
    if first.kind == "frame":
        if not separator:
            raise InputError("The PSMs of an XML file are written as a table. End --out in .tsv or .csv.")
        file.write(to_csv(first.frame.iloc[chosen[0][1]], separator))
    elif first.kind == "parquet" and separator:
        for number, batch in enumerate(_batches(chosen)):
            # Whole numbers beside a missing one would otherwise become floats, and lose digits.
            table = with_nested_as_text(batch).to_pandas(integer_object_nulls=True)
            file.write(table.to_csv(sep=separator, index=False, header=not number, lineterminator="\n").encode())
    elif ending not in (own_ending, ending_of(first.name)) and (
        ending in (".parquet", ".xlsx") or (own_ending and separator)
    ):
        raise first.error(f"is not a {ending} file, and its rows keep its format. End --out in {own_ending or '.txt'}.")
    elif first.kind == "text":
        # A file that keeps its ending keeps its separator, such as the semicolons of a European CSV file.
        separator = first.delimiter if ending == ending_of(first.name) else separator or first.delimiter
        with _as_text(file, first) as out:
            records = _text(chosen, separator, without) if are_alike else _text_by_heading(chosen, separator)
            out.writelines(map(hidden.in_text, records) if hidden else records)
    else:
        {"parquet": _copy_parquet, "xlsx": _copy_sheets}[first.kind](chosen, file, hidden, without)


def _text(chosen: Chosen, separator: str, without: Set[int]) -> Iterator[str]:
    """Line for line, with whatever stands above the first file's header."""
    for number, (source, places) in enumerate(chosen):
        with (
            open_bytes(source) as stream,
            _as_text(stream, source) as lines,
            progress_through(source, stream, "Filtering"),
        ):
            head = list(islice(lines, source.header_row + 1))
            line_end = head[-1][len(head[-1].rstrip("\r\n")) :]
            is_converted = separator != source.delimiter
            for _, record, cells in _records(head if number == 0 else (), source.delimiter):
                yield _written(_except(cells, without), separator, line_end) if is_converted or without else record
            wanted, protein = set((places - len(head)).tolist()), _ProteinCells(source)
            for last_line, record, cells in _records(lines, source.delimiter):
                was_filled = source.has_sections and protein.fill(cells)
                if last_line not in wanted:
                    continue
                if is_converted and (source.section or source.is_aligned or any(cells[len(source.columns) :])):
                    ending = ending_of(source.name) or ".txt"
                    raise source.error(f"has rows that another separator would break up. End --out in {ending}.")
                if is_converted or was_filled or without:
                    record = _written(_except(cells, without), separator, line_end)
                yield record if record.endswith(("\n", "\r")) else record + line_end


class _ProteinCells:
    """Mascot may name a protein in its first row only, and that row may not be kept."""

    def __init__(self, source: Source) -> None:
        self._places = [place for place, heading in enumerate(source.columns) if heading.startswith("prot_")]
        self._accession = source.columns.index("prot_acc") if "prot_acc" in source.columns else None
        self._last: list[str] = []

    def fill(self, cells: list[str]) -> bool:
        if self._accession is None or len(cells) <= max(self._places):
            return False
        if cells[self._accession] or not self._last:
            self._last = cells
            return False
        for place in self._places:
            cells[place] = cells[place] or self._last[place]
        return True


def _except(cells: Iterable[Cell], places: Set[int]) -> list[Cell]:
    return [cell for place, cell in enumerate(cells) if place not in places]


def _written(cells: Iterable[str], separator: str, line_end: str = "\n") -> str:
    csv.writer(line := io.StringIO(), delimiter=separator, lineterminator="\r\n").writerow(cells)
    return line.getvalue()[:-2] + line_end


def _has_a_heading_each(source: Source) -> bool:
    """A last column of proteins may spill into fields without a heading, as Percolator's does."""
    return source.kind == "text" and not source.section and not key(source.columns[-1]).startswith("protein")


def _text_by_heading(chosen: Chosen, separator: str) -> Iterator[str]:
    """Under the headings of all the files, as for TMT plexes, each of which names its own samples."""
    numbered = [_numbered(source.columns) for source, _ in chosen]
    headings = list(dict.fromkeys(heading for own in numbered for heading in own))
    yield from (_written(row, separator) for row in (*chosen[0][0].preamble, [name for name, _ in headings]))
    for (source, places), own in zip(chosen, numbered, strict=True):
        with open_bytes(source) as stream, _as_text(stream, source) as lines:
            reader = csv.reader(islice(lines, source.header_row + 1, None), delimiter=source.delimiter)
            wanted = set((places - source.header_row - 1).tolist())
            for row in (row for row in reader if reader.line_num in wanted):
                cells = dict(zip(own, row, strict=False))
                yield _written((cells.get(heading, "") for heading in headings), separator)


def _numbered(columns: Sequence[str]) -> list[tuple[str, int]]:
    """Headings can repeat, as NA does for unused TMT channels."""
    return [(name, columns[:place].count(name)) for place, name in enumerate(columns)]


@contextmanager
def _as_text(stream: IO[bytes], source: Source) -> Iterator[IO[str]]:
    # Bytes that are not valid in the encoding pass through as they are.
    text = io.TextIOWrapper(stream, source.encoding, "surrogateescape", newline="")
    try:
        yield text
    finally:
        text.detach()


def _records(lines: Iterable[str], delimiter: str) -> Iterator[tuple[int, str, list[str]]]:
    """For each row, which quotes may carry over several lines: the number of its last line, its text and its cells."""
    pending: list[str] = []

    def remembered() -> Iterator[str]:
        for line in lines:
            pending.append(line)
            yield line.replace("\0", "")

    reader = csv.reader(remembered(), delimiter=delimiter)
    for cells in reader:
        yield reader.line_num, "".join(pending), cells
        pending.clear()


def _batches(chosen: Chosen) -> Iterator[pa.RecordBatch]:
    import pyarrow.parquet as pq

    for source, places in chosen:
        file, start = pq.ParquetFile(pa.OSFile(str(source.path)), pre_buffer=False, buffer_size=2**18), 0
        with Progress(f"Filtering {source.name}", file.metadata.num_rows) as progress:
            for batch in file.iter_batches(use_threads=False):
                first, last = np.searchsorted(places, np.array([start, start + len(batch)], places.dtype))
                yield batch.take(places[first:last] - start)
                start += len(batch)
                progress.advance(len(batch))


def _copy_parquet(chosen: Chosen, file: IO[bytes], hidden: HiddenFolders | None, without: Set[int]) -> None:
    import pyarrow.parquet as pq

    schema = pq.read_schema(pa.OSFile(str(chosen[0][0].path)))
    kept = _except(range(len(schema)), without)
    schema = pa.schema(map(schema.field, kept), schema.metadata)
    # Measured numbers seldom repeat, and trying a dictionary on them takes most of the time.
    texts = [field.name for field in schema if not pa.types.is_floating(field.type)]
    # The whole list is still in memory, so what earlier work has left with Arrow is given back first.
    pa.default_memory_pool().release_unused()
    with pq.ParquetWriter(file, schema, use_dictionary=texts) as writer:
        for batch in _batches(chosen):
            writer.write_batch((hidden.in_batch(batch) if hidden else batch).select(kept).cast(schema))


def _copy_sheets(chosen: Chosen, file: IO[bytes], hidden: HiddenFolders | None, without: Set[int]) -> None:
    """The cells' values, without their formatting."""
    import openpyxl
    from openpyxl.cell import WriteOnlyCell

    book = openpyxl.Workbook(write_only=True)
    out = book.create_sheet(chosen[0][0].sheet)
    for number, (source, places) in enumerate(chosen):
        header = range(1, source.header_row + 2) if number == 0 else ()
        wanted = {*places.tolist(), *header}
        with source.path.open("rb") as stream:
            sheet = openpyxl.load_workbook(stream, read_only=True, data_only=True)[source.sheet]
            sheet.reset_dimensions()
            for row in (_except(row, without) for line, row in enumerate(sheet.values, 1) if line in wanted):
                cells = [WriteOnlyCell(out, hidden.in_text(value) if hidden else value) for value in row]
                for cell in (cell for cell in cells if cell.data_type == "f"):
                    # Text that begins with = stays text.
                    cell.data_type = "s"
                out.append(cells)
    book.save(file)
