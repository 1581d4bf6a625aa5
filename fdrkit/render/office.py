"""A report folder's figures as slides and its tables as a workbook. Both need the extra `office`."""

import csv
import math
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path
from typing import Any

from fdrkit.core.words import numbered, shortened
from fdrkit.report.glossary import TABLES, TEXT_COLUMNS, meaning
from fdrkit.report.manifest import Manifest

_ROWS_PER_SHEET = 1_048_575
_RESULTS = ("protein_list", "comparisons", "comparison_summary", "summary")
_SUPPLEMENT = (
    *_RESULTS, "experiment", "differential", "differential_on_off", "differential_matrix", "differential_samples",
    "design_checks", "checks", "error_by_level", "error_as_exported", "error_after_filter", "entrapment_by_level",
    "per_run", "search_settings", "filtered_tables",
)  # fmt: skip
_SHEET_NAME_LENGTH = 31
_SLIDE_LINES = 9


def write_slides(folder: Path, record: Manifest, title: str) -> None:
    """The verdict on the first slide, and then one figure a slide, under its section's question and finding."""
    from pptx import Presentation
    from pptx.util import Inches, Pt

    deck: Any = Presentation()
    deck.slide_width, deck.slide_height = Inches(13.333), Inches(7.5)
    deck.core_properties.author = deck.core_properties.last_modified_by = "fdrkit"
    deck.core_properties.title, deck.core_properties.comments = shortened(title, 200), ""

    def add_slide(heading: str, lines: list[str], top: float, size: int) -> Any:
        slide = deck.slides.add_slide(deck.slide_layouts[5])
        box = slide.shapes.title
        box.left, box.top, box.width, box.height = Inches(0.6), Inches(0.3), Inches(12.1), Inches(0.8)
        box.text = shortened(heading, 70)
        box.text_frame.paragraphs[0].font.size = Pt(28)
        body = slide.shapes.add_textbox(Inches(0.8), Inches(top), Inches(11.7), Inches(7.2 - top)).text_frame
        body.word_wrap = True
        for number, line in enumerate(lines):
            paragraph = body.add_paragraph() if number else body.paragraphs[0]
            paragraph.text, paragraph.space_after = shortened(line, 600), Pt(10)
            paragraph.font.size, paragraph.font.bold = Pt(size), number == 0 and len(lines) > 1
        return slide

    simulated = " (simulated data)" if record["simulated"] else ""
    add_slide(title + simulated, record["summary"][:_SLIDE_LINES], 1.4, 20)
    for name, caption in record["figures"].items():
        heading, *finding = record["findings"].get(name) or [title]
        slide = add_slide(heading + simulated, [*(shortened(one, 330) for one in finding), caption], 5.6, 14)
        picture = slide.shapes.add_picture(str(folder / "figures" / f"{name}.png"), 0, Inches(1.15))
        scale = min(Inches(11.7) / picture.width, Inches(4.35) / picture.height)
        picture.width, picture.height = int(picture.width * scale), int(picture.height * scale)
        picture.left = (deck.slide_width - picture.width) // 2
    deck.save(str(folder / "report.pptx"))


def write_workbook(folder: Path, is_study: bool = False) -> None:
    """Every table on a sheet of its own, after a sheet that defines the columns. Text is always stored as text.

    A study's workbook is a supplement, so it begins with the results and leaves the workings to the CSV files.
    """
    import xlsxwriter

    options = {"strings_to_formulas": False, "strings_to_urls": False, "constant_memory": True}
    order = {name: place for place, name in enumerate(TABLES)}
    paths = sorted(folder.glob("tables/*.?sv"), key=lambda path: (order.get(path.stem, len(order)), path.stem))
    n_leading = 0
    if is_study:
        paths = [path for name in _SUPPLEMENT for path in paths if path.stem == name]
        n_leading = sum(path.stem in _RESULTS for path in paths)
    with xlsxwriter.Workbook(str(folder / "report.xlsx"), options) as book:
        bold = book.add_format({"bold": True})

        def add_sheet(name: str, header: list[str], rows: Iterator[list[Any]]) -> Any:
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 0)
            for place, heading in enumerate(header):
                sheet.set_column(place, place, max(len(heading) + 3, 22 if heading in TEXT_COLUMNS else 12))
                sheet.write_string(0, place, heading, bold)
            for number, row in enumerate(rows, 1):
                for place, value in enumerate(row):
                    if value != "":
                        (sheet.write_string if isinstance(value, str) else sheet.write)(number, place, value)
            return sheet

        definitions = (
            [
                path.stem,
                column,
                meaning(path.stem, column) if column else TABLES.get(path.stem, "Added by the notebook."),
            ]
            for path in paths
            for column in ("", *next(_rows(path)))
        )
        for place, path in enumerate(paths):
            if place == n_leading:
                glossary = add_sheet("columns", ["table", "column", "meaning"], definitions)
                glossary.set_column(0, 1, 30)
                glossary.set_column(2, 2, 110)
            rows = _rows(path)
            header = next(rows)
            typed = ([_typed(cell, column) for cell, column in zip(row, header, strict=True)] for row in rows)
            for part, first in enumerate(typed, 1):
                ending = numbered("", part, " ")
                name = path.stem[: _SHEET_NAME_LENGTH - len(ending)] + ending
                add_sheet(name, header, chain([first], islice(typed, _ROWS_PER_SHEET - 1)))


def _rows(path: Path) -> Iterator[list[str]]:
    with path.open(encoding="utf-8", newline="") as file:
        yield from csv.reader(file, delimiter="\t" if path.suffix == ".tsv" else ",")


def _typed(cell: str, column: str) -> str | float | bool:
    if column in TEXT_COLUMNS:
        return cell
    if cell in ("True", "False"):
        return cell == "True"
    try:
        number = float(cell)
    except ValueError:
        return cell
    return number if math.isfinite(number) else cell
