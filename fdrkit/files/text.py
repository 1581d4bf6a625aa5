"""Chosen columns of a text table or a worksheet, as Arrow arrays.

A tidy file goes through Arrow's parallel parser. Whatever that refuses is read again line by line, which mends what
is safe to mend and names what is not.
"""

import csv
import gzip
import mmap
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import IO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as arrow_csv

from fdrkit.core.messages import say
from fdrkit.files.cells import MISSING_NUMBERS
from fdrkit.files.header import key
from fdrkit.files.source import (
    AS_WINDOWS,
    MAX_LINE,
    MZTAB_SECTIONS,
    Source,
    open_bytes,
    progress_through,
    sheet_rows,
    text_lines,
)

_ROWS_PER_CHUNK = 50_000
# Encoding text block by block hashes most of it twice, but never holds it all. So only larger files are read that way.
_MOST_BYTES_READ_PLAINLY = 2**29
# The line under which a section of Mascot's CSV begins is its title, and then a cell of dashes.
_SECTION_RULE = "-----"
_LATER_SECTION = "line of a later section"


@dataclass
class Cells:
    """Columns by their position in the header, with what was passed over on the way."""

    columns: dict[int, pa.ChunkedArray]
    dropped: Counter[str] = field(default_factory=Counter)
    notes: list[str] = field(default_factory=list)
    lines: np.ndarray | None = None
    """The line of the text, or the row of the sheet, on which each row ends."""


def read_cells(source: Source, is_number: Mapping[int, bool], spill: int | None, decimal: str | None) -> Cells:
    """Read the columns at the positions in `is_number`. Surplus fields belong to the column at `spill`."""
    if source.kind == "xlsx":
        for name, rows in sheet_rows(source):
            if name == source.sheet:
                body = enumerate(islice(rows, source.header_row + 1, None), source.header_row + 2)
                return _collect(source, body, list(is_number), spill)
    with suppress(pa.ArrowInvalid, pa.ArrowKeyError, pa.ArrowTypeError, pa.ArrowNotImplementedError, UnicodeError):
        cells = None if source.is_aligned else _read_tidy(source, is_number, decimal)
        if cells and (not source.ledger or _number_lines(source, cells)):
            return cells
    try:
        return _collect(source, _text_rows(source), list(is_number), spill)
    except UnicodeError:
        if not source.encoding.startswith("utf-8"):
            raise source.error(f"is truncated, or is not {source.encoding} text. Check the encoding.") from None
    cells = _collect(source, _text_rows(source, AS_WINDOWS), list(is_number), spill)
    cells.notes.append(say("notes.encoding", file=source.name))
    return cells


def _number_lines(source: Source, cells: Cells) -> bool:
    """Arrow passes over empty lines without a word, so its rows can be numbered only if it met none."""
    size, first = len(next(iter(cells.columns.values()))), source.header_row + 2
    cells.lines = np.arange(first, first + size)
    return sum(1 for _ in text_lines(source, "replace")) == first - 1 + size


def _read_tidy(source: Source, is_number: Mapping[int, bool], decimal: str | None) -> Cells:
    is_small = source.path.stat().st_size < _MOST_BYTES_READ_PLAINLY
    number = pa.string() if decimal == "," else pa.float64()
    dropped: Counter[str] = Counter()
    with open_bytes(source) as stream, ExitStack() as watching:
        text = pa.string() if is_small and not _is_zipped(stream) else pa.dictionary(pa.int32(), pa.string())
        types = {str(position): number if wanted else text for position, wanted in is_number.items()}
        types |= {"0": text} if source.section else {}
        # Given a Python file, Arrow's threads would queue for the interpreter.
        file = stream if _is_zipped(stream) else pa.OSFile(str(source.path))
        watching.enter_context(progress_through(source, file))
        above = source.header_row + 1
        if source.section and source.encoding.startswith("utf-8"):
            # Arrow can skip only rows of its first block, and other sections may fill many.
            file.seek(sum(map(len, islice(stream, above))))
            above = 0
        elif source.has_sections and source.encoding.startswith("utf-8"):
            file, above = pa.BufferReader(_up_to_next_section(stream, above, dropped)), 0
        table = arrow_csv.read_csv(
            file,
            arrow_csv.ReadOptions(
                skip_rows=above,
                column_names=[str(position) for position in range(len(source.columns))],
                block_size=MAX_LINE // 2,
                encoding="utf8" if source.encoding.startswith("utf-8") else source.encoding,
            ),
            arrow_csv.ParseOptions(delimiter=source.delimiter),
            arrow_csv.ConvertOptions(
                include_columns=list(types),
                column_types=types,
                null_values=MISSING_NUMBERS,
            ),
        )
    if source.section and table["0"].unique().to_pylist() != [source.section]:
        raise pa.ArrowInvalid("rows of other sections are among them")
    with ThreadPoolExecutor(pa.cpu_count()) as pool:
        columns = list(pool.map(_in_one_piece, table.columns[: len(is_number)], is_number.values()))
    return Cells(dict(zip(is_number, columns, strict=True)), +dropped)


def _up_to_next_section(stream: IO[bytes], above: int, dropped: Counter[str]) -> memoryview:
    start = sum(map(len, islice(stream, above)))
    stream.seek(0)
    content = stream.read() if _is_zipped(stream) else mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ)
    if (rule := content.find(_SECTION_RULE.encode(), start)) < 0:
        return memoryview(content)[start:]
    end = content.rfind(b"\n", 0, rule) + 1
    title = next(csv.reader([re.sub(r"[\t;]", ",", content[end : rule + len(_SECTION_RULE)].decode())]))
    if not _is_section_title(title):
        raise pa.ArrowInvalid("a value has dashes in it")
    dropped[_LATER_SECTION] = sum(bool(line.strip(b' \t,;"')) for line in content[end:].splitlines())
    return memoryview(content)[start:end]


def _is_zipped(stream: IO[bytes]) -> bool:
    return isinstance(stream, gzip.GzipFile)


def _is_section_title(row: list[str]) -> bool:
    return len(row) > 1 and row[1].lstrip(' "').startswith(_SECTION_RULE)


def _in_one_piece(column: pa.ChunkedArray, is_number: bool) -> pa.ChunkedArray:
    whole = (column if is_number else column.dictionary_encode()).combine_chunks()
    if pa.types.is_dictionary(whole.type) and pc.any(pc.match_substring(whole.dictionary, "\n")).as_py():
        raise pa.ArrowInvalid("a quoted field runs over several lines, so a stray quote may have swallowed rows")
    return pa.chunked_array([whole])


def _text_rows(source: Source, errors: str = "strict") -> Iterator[tuple[int, list[str]]]:
    last_line = "\n"

    def lines() -> Iterator[str]:
        nonlocal last_line
        for last_line in islice(text_lines(source, errors), source.header_row + 1, None):
            yield (last_line.strip() if source.is_aligned else last_line).replace("\0", "")

    # mzTab has no quoting, so a description may begin with a stray quotation mark.
    reader = csv.reader(
        lines(), delimiter=source.delimiter, skipinitialspace=source.is_aligned, strict=not source.section
    )
    is_past_table = False
    try:
        for row in reader:
            is_short = len(row) < len(source.columns) and (not source.section or row[:1] == [source.section])
            is_past_table = is_past_table or (source.has_sections and _is_section_title(row))
            is_ended = last_line.endswith("\n") or is_past_table or source.is_typed
            if not is_ended and "".join(row).strip(" `\x1a") and is_short:
                raise source.error("ends in the middle of a row, so it is truncated. Copy or export it again.")
            yield source.header_row + 1 + reader.line_num, row
    except csv.Error:
        line = source.header_row + 1 + reader.line_num
        raise source.error(f"has an unbalanced quotation mark at or before line {line:,}. Remove it.") from None


def _collect(source: Source, rows: Iterable[tuple[int, list[str]]], wanted: list[int], spill: int | None) -> Cells:
    cells = Cells({})
    chunks: dict[int, list[pa.Array]] = {position: [] for position in wanted}
    shaped, lines = _shaped_rows(source, rows, spill, cells.dropped), [np.empty(0, dtype=np.int64)]
    while batch := [[line, *(row[position] for position in wanted)] for line, row in islice(shaped, _ROWS_PER_CHUNK)]:
        numbers, *columns = zip(*batch, strict=True)
        lines.append(np.array(numbers))
        for position, values in zip(wanted, columns, strict=True):
            chunks[position].append(pa.array(values, pa.string()))
    cells.lines = np.concatenate(lines)
    cells.columns = {position: pa.chunked_array(parts, pa.string()) for position, parts in chunks.items()}
    return cells


def _shaped_rows(
    source: Source, rows: Iterable[tuple[int, list[str]]], spill: int | None, dropped: Counter[str]
) -> Iterator[tuple[int, list[str]]]:
    """The data rows with their lines, each as wide as the header's named columns."""
    header = list(source.columns)
    while header and not header[-1].strip():
        header.pop()
    width, padding = len(header), len(source.columns) - len(header)
    if source.section:
        rows = _own_section(source, rows, dropped)
    elif source.has_sections:
        rows = _first_section(rows, width, dropped)
    for line, row in rows:
        if not any(cell.strip(" \t`\x1a") for cell in row):
            dropped["blank row"] += 1
        elif row[0].lstrip("\ufeff") == header[0] and row[1:width] == header[1:]:
            dropped["repeated header"] += 1
        elif spill is not None and any(len(cell) >= 16 and key(cell) == "defaultdirection" for cell in row[:width]):
            dropped["DefaultDirection line"] += 1
        elif len(row) == width + padding and not (padding and spill is not None):
            yield line, row
        elif len(row) > width and spill is not None:
            while padding and len(row) > width and not row[-1]:
                row.pop()
            end = spill + len(row) - width + 1
            yield line, [*row[:spill], ";".join(filter(None, row[spill:end])), *row[end:]]
        elif not "".join(row[width:]).strip() and (len(row) >= width or source.kind == "xlsx" or source.pads_rows):
            yield line, row + [""] * (width + padding - len(row))
        else:
            raise source.error(
                f"has {len(row)} fields on line {line:,} where its header has {width}. The file is truncated or "
                "edited, or a value holds the separator. Mend that line, or export the file again."
            )


def _own_section(
    source: Source, rows: Iterable[tuple[int, list[str]]], dropped: Counter[str]
) -> Iterator[tuple[int, list[str]]]:
    for line, row in rows:
        if (first := key(row[0]).upper() if row else "") == source.section:
            yield line, row
        elif MZTAB_SECTIONS.get(first, source.section) != source.section:
            return
        elif first != "COM" and "".join(row).strip():
            dropped[f"line that does not begin with {source.section}"] += 1


def _first_section(
    rows: Iterable[tuple[int, list[str]]], width: int, dropped: Counter[str]
) -> Iterator[tuple[int, list[str]]]:
    is_past_table = False
    for line, row in rows:
        is_past_table = is_past_table or _is_section_title(row)
        if not is_past_table:
            yield line, row[:width]
        elif "".join(row).strip():
            dropped[_LATER_SECTION] += 1
