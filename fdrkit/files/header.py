"""Which row of a table holds its headings, and what separates them."""

import csv
import re
import unicodedata
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

Accepts = Callable[[set[str]], bool]
"""Whether a row with these keys is the header of a table that the caller can read."""
Table = Sequence[list[str]]

DELIMITERS = "\t,;"
SPACE = " "
ROW_NAME = "row name"
# Excel stores a carriage return within a cell as this text.
_STORED_RETURN = re.compile("_x000D_", re.IGNORECASE)
_NUMBER = re.compile(r"\s*[+-]?[\d.,]*\d([eE][+-]?\d+)?\s*$")
# In fewer rows, an unquoted number before each row could be a value that a stray separator has split.
_ROWS_TO_TELL_ROW_NAMES = 10
# Below a heading of more cells than this, rows of numbers are passed over when the header is sought.
_WIDE_ROW = 50
_MEASURED = re.compile(r"-?(\d+[.,]\d+|\d{5,})([eE][+-]?\d+)?")
_LONGEST_LONE_HEADING = 25


class Header(NamedTuple):
    delimiter: str
    row: int
    """The line on which it ends, counted from 0."""
    columns: tuple[str, ...]
    above: Table
    is_aligned: bool = False
    """Runs of spaces set the columns under one another."""


def key(column: object) -> str:
    """A column name without its case, spaces and punctuation, which drift between versions and spreadsheets."""
    name = _STORED_RETURN.sub("", str(column))
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", name).casefold()))


def on_one_line(heading: str) -> str:
    """A heading without the line breaks that wrap it in a spreadsheet."""
    return re.sub(r" *[\r\n]+ *", " ", _STORED_RETURN.sub("\r", heading))


def split_lines(lines: Sequence[str], delimiter: str) -> list[list[str]]:
    """The cells of each line. A row that quotes carry over several lines stands at its last one."""
    rows: list[list[str]] = []
    while len(rows) < len(lines):
        line = lines[len(rows)]
        cells, used = next(csv.reader([line], delimiter=delimiter), []), 1
        if line.count('"') % 2:
            with suppress(csv.Error):
                reader = csv.reader(lines[len(rows) :], delimiter=delimiter, strict=True)
                cells, used = next(reader), reader.line_num
        rows += [*([] for _ in range(used - 1)), cells]
    return rows


def find_header(lines: Sequence[str], accepts: Accepts) -> Header:
    """The first row that `accepts` among a text's first lines, or else the first full-looking one."""
    layouts = {mark: split_lines(lines, mark) for mark in DELIMITERS}
    found = {mark: row for mark, rows in layouts.items() if (row := accepted_row(rows, accepts)) is not None}
    is_split = any(len(layouts[mark][row]) > 1 for mark, row in found.items())
    spaced = None if is_split else _spaced_header(lines)
    if spaced and (not found or accepts({key(cell) for cell in spaced.columns})):
        return spaced
    found = found or {mark: fullest_row(rows) for mark, rows in layouts.items()}

    def merit(mark: str) -> tuple[bool, bool, int, bool]:
        header, *below = layouts[mark][found[mark] :]
        # A line of settings can be full of another separator, but then the rows below it are not.
        is_followed = 2 * sum(len(row) > 1 for row in below) >= sum(map(bool, below))
        return len(header) > 1, is_followed, -found[mark], mark == "\t"

    delimiter = max(found, key=merit)
    return _header_at(found[delimiter], layouts[delimiter], lines, delimiter)


def _header_at(row: int, rows: Table, lines: Sequence[str], delimiter: str, is_aligned: bool = False) -> Header:
    columns = tuple(map(on_one_line, rows[row]))
    body = [cells for cells in rows[row + 1 :] if any(cells)]
    # R's write.table numbers the rows, and gives that column no heading.
    is_numbered = body and all(len(cells) == len(columns) + 1 and cells[0].isdigit() for cells in body)
    is_telling = len(body) >= _ROWS_TO_TELL_ROW_NAMES or lines[-1].startswith('"')
    is_named = is_numbered and is_telling and len({cells[0] for cells in body}) == len(body)
    if is_named and delimiter in ("\t", SPACE) and all(cells[-1] for cells in body):
        columns = (ROW_NAME, *columns)
    return Header(delimiter, row, columns, rows[:row], is_aligned)


def _spaced_header(lines: Sequence[str]) -> Header | None:
    """Any sentence has spaces, so they separate columns only if the rows below are as wide as the header."""
    for is_aligned in (False, True):
        rows = split_lines(lines, SPACE)
        if is_aligned:
            rows = [next(csv.reader([line.strip()], delimiter=SPACE, skipinitialspace=True), []) for line in lines]
        filled = [number for number, row in enumerate(rows) if "".join(row).strip()]
        for place, number in enumerate(filled[:-1]):
            names, widths = rows[number], {len(rows[below]) for below in filled[place + 1 :]}
            has_other_marks = any(mark in lines[number] for mark in DELIMITERS)
            are_names = len(names) > 1 and all(names[1:]) and not _holds_values(names) and not has_other_marks
            if are_names and widths <= {len(names)}:
                # A title can have as many words as the table has columns.
                if place + 2 < len(filled) and not any(map(_is_value, rows[filled[place + 1]])):
                    continue
                return _header_at(number, rows, lines, SPACE, is_aligned)
            if are_names and (header := _header_at(number, rows, lines, SPACE, is_aligned)).columns[0] == ROW_NAME:
                return header
    return None


def accepted_row(rows: Table, accepts: Accepts) -> int | None:
    """The first row of names that `accepts`. A row of values does not become one by a cell that reads like a name."""
    fullest_above = 0
    for number, row in enumerate(rows):
        if len(row) > _WIDE_ROW and fullest_above > _WIDE_ROW and _is_of_quantities(row):
            continue
        keys, filled = {key(cell) for cell in row[:20_000] if len(cell) < 200}, sum(bool(cell.strip()) for cell in row)
        is_setting = not keys.isdisjoint(("true", "false"))
        # A line that this delimiter does not split is asked only if it is short enough to be one heading.
        is_unsplit = len(row) == 1 and len(row[0]) > _LONGEST_LONE_HEADING
        if (
            keys
            and not (is_setting or is_unsplit)
            and accepts(keys)
            and (filled > fullest_above or not _reads_as_data(row, accepts))
        ):
            return number
        fullest_above = max(fullest_above, filled)
    return None


def _is_of_quantities(row: list[str]) -> bool:
    """Whether a row ends in measured numbers. Looking for names in each such row of a wide matrix takes seconds."""
    last = [cell for cell in row[-_WIDE_ROW:] if cell.strip()]
    return 2 * sum(bool(_MEASURED.fullmatch(cell)) for cell in last) > len(last)


def _reads_as_data(row: list[str], accepts: Accepts) -> bool:
    """Whether the row is accepted only for one cell beside a number, or for words so short that they could be values.

    P stands for proline, say, as well as for a p-value.
    """
    keys = {key(cell) for cell in row}
    is_vague = not accepts({one for one in keys if len(one) > 2})
    rests_on_one_cell = any(accepts({one}) for one in keys)
    return is_vague + rests_on_one_cell + _holds_values(row) >= 2


def _is_value(cell: str) -> bool:
    return bool(_NUMBER.match(cell))


def _holds_values(row: list[str]) -> bool:
    return any(map(_is_value, row))


def fullest_row(rows: Table) -> int:
    """The first row about as full as the fullest, which passes over titles."""
    filled = [sum(bool(cell.strip()) for cell in row) for row in rows]
    return next((number for number, count in enumerate(filled) if count > 0.6 * max(filled)), 0)


def first_of_data(sheets: Sequence[Table]) -> int:
    """The first sheet with a fair share of the workbook's numbers, which passes over notes and settings."""
    numbers = [sum(_is_value(cell) for row in rows for cell in row) for rows in sheets]
    return next(place for place, count in enumerate(numbers) if count >= max(numbers) / 4)
