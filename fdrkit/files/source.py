"""What kind of file an input is and where its header lies. Light on imports: the command line runs it first."""

import codecs
import csv
import gzip
import hashlib
import io
import os
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext, suppress
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import IO, Any, Literal

from fdrkit.core.progress import Progress
from fdrkit.errors import InputError, quoted
from fdrkit.files.header import (
    DELIMITERS,
    Accepts,
    accepted_row,
    find_header,
    first_of_data,
    fullest_row,
    key,
    on_one_line,
)
from fdrkit.files.kinds import binary_kind
from fdrkit.files.ledger import Ledger

MAX_LINE = 8 * 2**20
# Mascot lists its settings, masses and modifications above the table, in some 60 to 100 lines.
MAX_LINES_ABOVE_HEADER = 200
# A smaller file is read within seconds, even if it is gzipped.
_FEWEST_BYTES_SHOWN = 10 * 2**20
MZTAB_SECTIONS = {"PRH": "PRT", "PEH": "PEP", "PSH": "PSM", "SMH": "SML"}
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_XML_ROOT = re.compile(r"<(?:[\w.-]+:)?([A-Za-z_][\w.-]*)")
_XML_PROLOG = re.compile(r"\s*(?:<\?.*?\?>|<!--.*?-->)", re.DOTALL)

# Bytes that are not UTF-8 are read as Windows-1252 one by one, which also suits a file edited on two systems.
AS_WINDOWS = "fdrkit-cp1252"


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(AS_WINDOWS, _as_windows)


@dataclass(frozen=True, eq=False)
class Source:
    """One input. `columns` is a table's header; `root` is the root element of an XML document."""

    name: str
    kind: Literal["text", "parquet", "xlsx", "xml", "frame"]
    path: Path = Path()
    frame: Any = None
    encoding: str = "utf-8"
    columns: tuple[str, ...] = ()
    delimiter: str = "\t"
    header_row: int = 0
    sheet: str = ""
    root: str = ""
    ledger: Ledger | None = None
    preamble: tuple[tuple[str, ...], ...] = ()
    """The rows above the header, or an mzTab's metadata."""
    section: str = ""
    """In mzTab, the first cell of this table's rows."""
    others: tuple["Source", ...] = ()
    """The tables of an mzTab that come before this one."""
    with_entry_names: bool = False
    """Read the field `protein_names` too, which only entrapment by species needs."""
    pads_rows: bool = False
    """Rows may lack their last empty cells."""
    is_typed: bool = False
    """People type it, so a short last row without a line end does not show that it was cut off."""
    is_aligned: bool = False
    """Runs of spaces set the columns under one another."""
    has_sections: bool = False
    """The table ends at the next section's title, and remarks may follow a row's last cell, as in Mascot's CSV."""
    repeats_by: str = ""
    """A column of whole numbers whose rows usually have the same texts, which speeds up reading Parquet."""
    inner: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    """Those `columns` that are named numbers within a nested column: that column, and the name."""

    @property
    def keys(self) -> set[str]:
        return {key(column) for column in self.columns}

    def error(self, problem: str) -> InputError:
        return InputError(f"{quoted(self.name, 120)} {problem}")


def inspect(item: Any, accepts: Accepts, encoding: str | None = None) -> Source:
    """Describe a path or DataFrame. The header is the first row that `accepts`, else the first full-looking one."""
    if hasattr(item, "columns"):
        return _inspect_frame(item)
    path = existing_file(item)
    source = Source(path.name, "text", path)
    with open_bytes(source) as stream:
        start = stream.read(2**16)
    if not start.strip(b" \t\r\n\0\xef\xbb\xbf\xff\xfe"):
        raise source.error("is empty. Export or copy it again.")
    if start.startswith(b"PAR1"):
        return _inspect_parquet(source)
    if problem := binary_kind(start, source.name):
        raise source.error(problem)
    if start.startswith(b"PK\x03\x04"):
        return _inspect_workbook(replace(source, kind="xlsx"), accepts)
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        raise source.error("is an old or password-protected Excel file. Save it as .xlsx or as tab-separated text.")
    source = replace(source, encoding=_encoding(start, encoding))
    text = start.decode(source.encoding, errors="replace")
    if text.count("\0") > len(text) / 50:
        raise source.error("is a binary file that fdrkit cannot read. Give the text, Parquet or XML result file.")
    if re.match(r"\s*<[?!]|\s*<[\w:]+[\s>][^\t\n]*[\n>]", text) and (root := _xml_root(source, text)):
        return replace(source, kind="xml", root=root)
    return _inspect_text(source, accepts)


def is_folder(item: Any) -> bool:
    return isinstance(item, str | os.PathLike) and os.path.isdir(os.path.expanduser(item))


def existing_file(item: Any) -> Path:
    """The path of a file that exists."""
    if not isinstance(item, str) and not hasattr(item, "__fspath__"):
        raise InputError(f"An input must be a file's path, not {quoted(item)}.")
    path = Path(item).expanduser()
    try:
        if path.is_file():
            return path
        problem = "is a folder, not a file. Name the result file in it" if path.is_dir() else "does not exist"
        if path.is_symlink() and not path.exists():
            problem = "is a link that leads nowhere, or round in a loop"
    except (OSError, ValueError):
        problem = "cannot be opened"
    raise InputError(f"{quoted(item, 300)} {problem}. Check the path.")


@contextmanager
def open_bytes(source: Source) -> Iterator[IO[bytes]]:
    """The file's bytes, unzipped if they are gzip, whatever the file is called."""
    try:
        with source.path.open("rb") as raw:
            yield gzip.GzipFile(fileobj=raw) if raw.peek(2)[:2] == b"\x1f\x8b" else raw  # type: ignore[misc]
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise source.error("is a truncated or damaged gzip file. Copy or download it again.") from None
    except PermissionError:
        raise source.error("cannot be opened: permission denied. Close it elsewhere, or check its owner.") from None


def progress_through(source: Source, stream: Any, action: str = "Reading") -> AbstractContextManager[object]:
    """Show how far an open file has been read, whichever library reads it."""
    if (size := source.path.stat().st_size) < _FEWEST_BYTES_SHOWN:
        return nullcontext()
    return Progress(f"{action} {source.name}", size, lambda: os.lseek(stream.fileno(), 0, os.SEEK_CUR))


def text_lines(source: Source, errors: str = "strict") -> Iterator[str]:
    """The file's lines, with any kind of line end turned into a newline."""
    with (
        open_bytes(source) as stream,
        io.TextIOWrapper(stream, source.encoding, errors) as text,
        progress_through(source, stream),
    ):
        while line := text.readline(MAX_LINE + 1):
            if len(line) > MAX_LINE:
                raise source.error(
                    f"has a line over the limit of {MAX_LINE // 2**20} MiB, so it is not a result table."
                )
            yield line


def sheet_rows(source: Source) -> Iterator[tuple[str, Iterator[list[str]]]]:
    """Each worksheet's name and its rows as text."""
    import openpyxl

    try:
        with source.path.open("rb") as stream:
            for sheet in openpyxl.load_workbook(stream, read_only=True, data_only=True).worksheets:
                sheet.reset_dimensions()
                yield sheet.title, (["" if cell is None else str(cell) for cell in row] for row in sheet.values)
    except (zipfile.BadZipFile, KeyError, OSError, SyntaxError):
        problem = (
            "is a zip archive or a damaged workbook. Unpack it, or save it again as .xlsx."
            if zipfile.is_zipfile(source.path)
            else "is a truncated or damaged workbook or zip file. Copy or download it again."
        )
        raise source.error(problem) from None


def _encoding(start: bytes, declared: str | None) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return encoding
    if declared:
        try:
            "".encode(declared)
            return codecs.lookup(declared).name
        except LookupError:
            raise InputError(f"Unknown encoding {quoted(declared)}. Use a name such as utf-8 or cp1252.") from None
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if start[offset:200:2].count(0) > 0.4 * len(start[:200]) and 0 not in start[1 - offset : 200 : 2]:
            return encoding
    return "utf-8"


def _xml_root(source: Source, text: str) -> str:
    position = 0
    while prolog := _XML_PROLOG.match(text, position):
        position = prolog.end()
    if match := re.match(r"\s*<!DOCTYPE\s+([\w.-]+)", text[position:], re.IGNORECASE):
        return match[1]
    if match := _XML_ROOT.search(text, position):
        return match[1]
    if position:
        raise source.error("is an XML file with no content; it is probably truncated. Copy it again.")
    return ""


def _inspect_frame(frame: Any) -> Source:
    import pyarrow as pa

    from fdrkit.files import nested

    columns, head, lists = tuple(map(str, frame.columns)), frame.iloc[: nested.ROWS_SEARCHED], {}
    for place, heading in enumerate(columns):
        with suppress(pa.ArrowException, OverflowError):
            if head.dtypes.iloc[place] == "object":
                lists[heading] = pa.array(head.iloc[:, place], from_pandas=True)
    inner = nested.inner_columns(pa.table(lists), columns)
    return Source(
        frame.attrs.get("file_name", "DataFrame"), "frame", frame=frame, columns=(*columns, *inner), inner=inner
    )


def _inspect_parquet(source: Source) -> Source:
    import pyarrow as pa
    import pyarrow.parquet as pq

    from fdrkit.files import nested

    try:
        with source.path.open("rb") as stream:
            file, inner = pq.ParquetFile(stream), {}
            schema = file.schema_arrow
            if outer := [one.name for one in schema if nested.pair_fields(one.type)]:
                for head in islice(file.iter_batches(nested.ROWS_SEARCHED, columns=outer), 1):
                    inner = nested.inner_columns(head, schema.names)
            return replace(source, kind="parquet", columns=(*schema.names, *inner), inner=inner)
    except (pa.ArrowException, OSError):
        raise source.error("is a truncated, damaged or gzipped Parquet file. Copy it again, or unzip it.") from None


def _inspect_workbook(source: Source, accepts: Accepts) -> Source:
    sheets = [(name, list(islice(rows, MAX_LINES_ABOVE_HEADER))) for name, rows in sheet_rows(source)]
    if sheets and _is_mztab(sheets[0][1]):
        return _inspect_mztab(
            replace(source, sheet=sheets[0][0]), (row for _, rows in islice(sheet_rows(source), 1) for row in rows)
        )
    matches = [(name, rows, row) for name, rows in sheets if (row := accepted_row(rows, accepts)) is not None]
    if len(matches) > 1:
        raise source.error("has result tables on several sheets. Save the one to audit as a file of its own.")
    if matches:
        name, rows, row = matches[0]
    else:
        name, rows = sheets[first_of_data([rows for _, rows in sheets])]
        row = fullest_row(rows)
    if not rows:
        raise source.error("is an empty workbook. Export it again.")
    columns = tuple(map(on_one_line, rows[row]))
    return replace(source, sheet=name, header_row=row, columns=columns, preamble=_filled(rows[:row]))


def _inspect_text(source: Source, accepts: Accepts) -> Source:
    lines, size = [], 0
    with closing(text_lines(source, AS_WINDOWS)) as stream:  # type: ignore[type-var]
        for line in islice(stream, MAX_LINES_ABOVE_HEADER):
            lines.append(line.replace("\0", ""))
            if (size := size + len(line)) > MAX_LINE:
                break
    csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE))
    for mark in DELIMITERS:
        if _is_mztab([_mztab_row(line, mark) for line in lines if "MTD" in line[:9].upper()]):
            with closing(text_lines(source, AS_WINDOWS)) as stream:  # type: ignore[type-var]
                return _inspect_mztab(replace(source, delimiter=mark), (_mztab_row(line, mark) for line in stream))
    header = find_header(lines, accepts)
    return replace(
        source,
        delimiter=header.delimiter,
        is_aligned=header.is_aligned,
        header_row=header.row,
        columns=header.columns,
        preamble=_filled(header.above),
    )


def _filled(rows: Iterable[list[str]]) -> tuple[tuple[str, ...], ...]:
    return tuple(tuple(cell.strip() for cell in row) for row in rows if "".join(row).strip())


def _is_mztab(rows: Sequence[list[str]]) -> bool:
    return any([key(cell) for cell in row[:2]] == ["mtd", "mztabversion"] for row in rows)


def _mztab_row(line: str, delimiter: str) -> list[str]:
    """Only metadata and headers are split, since the rows between them can be many."""
    return [] if line[:3] in MZTAB_SECTIONS.values() else next(csv.reader([line], delimiter=delimiter), [])


def _inspect_mztab(source: Source, rows: Iterable[list[str]]) -> Source:
    """The table of PSMs, which comes last, or else that of proteins."""
    metadata, tables = [], {}
    for number, row in enumerate(rows):
        if (first := row[0].strip().upper() if row else "") == "MTD":
            metadata.append(row[1:3])
        elif first in ("PRH", "PSH"):
            tables[first] = replace(source, header_row=number, columns=tuple(row), section=MZTAB_SECTIONS[first])
        if first == "PSH":
            break
    if not tables:
        raise source.error("is an mzTab with neither PSMs nor proteins. Export it with its PSM section.")
    *others, last = (replace(table, preamble=_filled(metadata)) for table in tables.values())
    return replace(last, others=tuple(others))


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
