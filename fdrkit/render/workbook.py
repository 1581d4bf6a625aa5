"""A report folder's tables as a workbook. It needs the extra `office`."""

import csv
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count, islice
from pathlib import Path
from typing import Any

from fdrkit.core.messages import say
from fdrkit.core.words import SIMULATED, distinct_labels, numbered
from fdrkit.files.exports import inert
from fdrkit.report.glossary import TABLES, TEXT_COLUMNS, meaning
from fdrkit.report.manifest import Manifest

# Excel's limits.
_ROWS_PER_SHEET, _SHEET_NAME_LENGTH, _CELL_LENGTH = 1_048_575, 31, 32_767
_NOT_IN_SHEET_NAME = re.compile(r"[][:*?/\\\x00-\x1f]|^'|'$")
_RESULTS = ("protein_list", "comparison_summary", "summary")
_SUPPLEMENT = (
    *_RESULTS, "experiment", "differential", "differential_on_off", "differential_matrix", "differential_samples",
    "design_checks", "checks", "error_by_level", "error_as_exported", "error_after_filter", "entrapment_by_level",
    "per_run", "transfers", "known_absent", "localization", "search_settings", "reporting_checklist", "filtered_tables",
)  # fmt: skip
_DEFINITIONS = "columns"


def write_workbook(folder: Path, record: Manifest) -> None:
    """Every table on a sheet of its own, after a sheet that defines the columns. Text is always stored as text.

    A study's workbook is a supplement. It begins with the first page and a sheet for each comparison, and leaves the
    workings to the CSV files.
    """
    import xlsxwriter

    order = {name: place for place, name in enumerate(TABLES)}
    paths = sorted(folder.glob("tables/*.?sv"), key=lambda path: (order.get(path.stem, len(order)), path.stem))
    defined, n_leading, is_study = paths, 0, record["analysis"] == "study"
    compared = folder / "tables/comparisons.csv"
    if is_study:
        paths = [path for name in _SUPPLEMENT for path in paths if path.stem == name]
        defined = [compared, *paths] if compared.is_file() else paths
        n_leading = sum(path.stem in _RESULTS for path in paths)
    options = {"strings_to_formulas": False, "strings_to_urls": False, "constant_memory": True}
    with xlsxwriter.Workbook(str(folder / "report.xlsx"), options) as book:
        sheets = _Sheets(book)
        if is_study and compared.is_file():
            sheets.add_first_page(record)
            sheets.add_comparisons(compared, taken=[_DEFINITIONS, *(path.stem for path in paths)])
        for place, path in enumerate(paths):
            if place == n_leading:
                sheets.add_definitions(defined)
            rows = _rows(path)
            sheets.add_table(path.stem, next(rows), rows)


class _Sheets:
    def __init__(self, book: Any) -> None:
        self.book, self.bold = book, book.add_format({"bold": True})

    def add_first_page(self, record: Manifest) -> None:
        sheet = self.book.add_worksheet(say("workbook.first_sheet"))
        sheet.set_column(0, 0, 40)
        sheet.set_column(1, 6, 18)
        headings, *rows = record.get("summary_table") or [[]]
        titles = [say("columns.check"), say("columns.outcome"), say("columns.observed"), say("columns.expected")]
        box = next(iter(record["summary"]), "").removeprefix(f"{record.get('headline')}.").strip()
        lines = [box, *record.get("summary_remarks", ()), SIMULATED if record["simulated"] else ""]
        blocks = (
            [[record.get("headline", "")], *([line] for line in lines if line)],
            [headings, *([name, *(_typed(cell.replace(",", ""), "") for cell in cells)] for name, *cells in rows)],
            [titles, *record.get("summary_checks", ())],
        )
        number = 0
        for block in blocks:
            for place, row in enumerate(block):
                _write_row(sheet, number + place, row, None if place else self.bold)
            number += len(block) + 1

    def add_comparisons(self, path: Path, taken: Sequence[str]) -> None:
        """The table has the calls first, and so has each sheet."""
        rows = _rows(path)
        header, by_comparison = next(rows), defaultdict[str, list[list[str]]](list)
        for row in rows:
            by_comparison[row[header.index("comparison")]].append(row)
        # The names come first, and the comparison last, since a sheet's name may have had to be shortened.
        places = sorted(range(1, len(header)), key=lambda place: {"name": -1, "comparison": 1}.get(header[place], 0))
        used = {name.casefold() for name in (*taken, *self.book.sheetnames)}
        labels = distinct_labels(map(_unguarded, by_comparison), _SHEET_NAME_LENGTH)
        for label, own in zip(labels, by_comparison.values(), strict=True):
            names = (_sheet_name(label, number) for number in count(1))
            used.add((name := next(one for one in names if one.casefold() not in used)).casefold())
            self.add_table(name, [header[place] for place in places], ([row[place] for place in places] for row in own))

    def add_definitions(self, paths: Iterable[Path]) -> None:
        rows = (
            [path.stem, column, meaning(path.stem, column) if column else TABLES.get(path.stem, meaning("", ""))]
            for path in paths
            for column in ("", *map(_unguarded, next(_rows(path))))
        )
        sheet = self._add(_DEFINITIONS, ["table", "column", "meaning"], rows)
        sheet.set_column(0, 1, 30)
        sheet.set_column(2, 2, 110)

    def add_table(self, name: str, header: list[str], rows: Iterable[list[str]]) -> None:
        typed = ([_typed(cell, column) for cell, column in zip(row, header, strict=True)] for row in rows)
        for part, first in enumerate(typed, 1):
            self._add(_sheet_name(name, part), header, chain([first], islice(typed, _ROWS_PER_SHEET - 1)))

    def _add(self, name: str, header: list[str], rows: Iterable[Sequence[Any]]) -> Any:
        sheet = self.book.add_worksheet(name)
        sheet.freeze_panes(1, 0)
        for place, heading in enumerate(header):
            sheet.set_column(place, place, max(len(heading) + 3, 22 if heading in TEXT_COLUMNS else 12))
        _write_row(sheet, 0, [*map(_unguarded, header)], self.bold)
        for number, row in enumerate(rows, 1):
            _write_row(sheet, number, row)
        return sheet


def _sheet_name(name: str, number: int) -> str:
    ending = numbered("", number, " ")
    return _NOT_IN_SHEET_NAME.sub("_", name[: _SHEET_NAME_LENGTH - len(ending)]) + ending


def _write_row(sheet: Any, number: int, row: Sequence[Any], style: Any = None) -> None:
    for place, value in enumerate(row):
        if not isinstance(value, str):
            sheet.write(number, place, value, style)
        elif len(value) > _CELL_LENGTH:
            mark = say("workbook.cut")
            sheet.write_string(number, place, value[: _CELL_LENGTH - len(mark)] + mark, style)
        elif value:
            sheet.write_string(number, place, value, style)


def _unguarded(cell: str) -> str:
    """Without the apostrophe that keeps a CSV file's cell from being run as a formula. A cell of text needs none."""
    return cell[1:] if cell.startswith("'") and inert(cell[1:]) == cell else cell


def _rows(path: Path) -> Iterator[list[str]]:
    # A metaproteome's group can be longer than the module allows a cell by default.
    csv.field_size_limit(max(csv.field_size_limit(), min(path.stat().st_size, 2**31 - 1)))
    with path.open(encoding="utf-8", newline="") as file:
        yield from csv.reader(file, delimiter="\t" if path.suffix == ".tsv" else ",")


def _typed(cell: str, column: str) -> str | float | bool:
    if column in TEXT_COLUMNS or cell.startswith("'"):
        return _unguarded(cell)
    if cell in ("True", "False"):
        return cell == "True"
    try:
        number = float(cell)
    except ValueError:
        return cell
    return number if math.isfinite(number) else cell
