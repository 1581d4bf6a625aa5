"""A section's template and its values, made into Markdown. A project's templates come before fdrkit's own."""

import math
import re
import traceback
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from jinja2.sandbox import ImmutableSandboxedEnvironment
from markupsafe import Markup

from fdrkit.core import markdown, words
from fdrkit.errors import InputError, quoted
from fdrkit.report.paths import ROOT, TEMPLATE_ENDING

MOST_TABLE_ROWS = 30
_NO_VALUE = "–"
# No text of a user's can hold this, since escaping makes a space of whatever cannot be printed.
_FIGURE = "\0"
_CELL_BORDER = re.compile(r"(?<!\\)\|")
# A section without a place of its own is ranked by its status.
_PLACES = {
    "first": ("summary", "differential_summary", "mixture_summary", "study_summary"),
    "opening": ("introduction", "comparison"),
    "notes": ("notes", "differential_notes", "mixture_choices"),
    "closing": (
        "methods",
        "differential_methods",
        "mixture_methods",
        "study_methods",
        "checks_in_detail",
        "flags",
        "manifest",
    ),
}


def _numeric(write: Callable[..., str]) -> Callable[..., str]:
    """A filter that takes a missing value too."""
    return lambda value, *more: write(math.nan if value is None else value, *more)


def _digits(value: float, count: int = 3) -> str:
    return _NO_VALUE if math.isnan(value) else f"{value:.{count}g}"


def _short(text: object, limit: int = 80) -> str:
    return words.shortened(str(text), limit)


_FILTERS: dict[str, Callable[..., str]] = {
    "count": _numeric(lambda number, *noun: words.counted(number, *noun) if noun else words.amount(number)),
    "fdr": _numeric(words.fdr),
    "percent": _numeric(words.percent),
    "stated": words.stated,
    "digits": _numeric(_digits),
    "series": lambda items: words.series([*map(str, items)]),
    "short": _short,
}


def _as_markdown(value: Any) -> Markup:
    """What every `{{ }}` goes through. Only the output of a macro or of a helper below is Markdown already."""
    if isinstance(value, Markup):
        return value
    text = str(_NO_VALUE if value is None else value)
    return Markup(" " * text.startswith(" ") + markdown.escape(text) + " " * text.endswith(" "))


@cache
def _environment(project: Path) -> jinja2.Environment:
    environment = ImmutableSandboxedEnvironment(
        loader=jinja2.FileSystemLoader([project / "templates", ROOT / "templates"], encoding="utf-8-sig"),
        undefined=jinja2.StrictUndefined,
        autoescape=True,
        finalize=_as_markdown,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= _FILTERS
    return environment


def own_page(template: str, **values: Any) -> bytes:
    """One of the package's own pages, which no project changes."""
    pages = _environment(ROOT).overlay(loader=jinja2.PackageLoader("fdrkit", ""), finalize=lambda value: value)
    return pages.get_template(template).render(values).encode(errors="replace")


@dataclass
class Page:
    """One section as its template wrote it. The methods are the helpers that a template can call."""

    files: Collection[str] = ()
    """Those of the report's folder, to which it may link."""
    folder: str = ""
    """The way to them from the page."""
    words_only: bool = False
    parts: list[tuple[str, str]] = field(default_factory=list)
    """In order: a figure's name and its caption, or no name and Markdown."""
    has_evidence: bool = False
    """Whether it has a figure or a table, shown or not."""
    box_lines: list[str] = field(default_factory=list)
    first_table: list[list[str]] = field(default_factory=list)
    """Both as plain text, for the terminal."""

    def link(self, text: str, file: str) -> Markup:
        return Markup(markdown.link(self.folder + file, text) if file in self.files else "")

    def command(self, arguments: Sequence[str]) -> Markup:
        return Markup(f"\n{markdown.command(arguments)}\n")

    def box(self, status: str = "", *, caller: Callable[[], str]) -> Markup:
        paragraphs = markdown.paragraphs(caller())
        self.box_lines += map(markdown.plain, paragraphs)
        return Markup(f"\n{markdown.box(paragraphs, status)}\n\n")

    def figure(self, name: str, *, caller: Callable[[], str]) -> Markup:
        self.has_evidence = True
        return Markup("" if self.words_only else f"{_FIGURE}{name}{_FIGURE}{caller().strip()}{_FIGURE}")

    def table(self, source: str = "", *, caller: Callable[[], str]) -> Markup:
        """A caption and a pipe table. Columns without a value are left out, and so is a table without one."""
        lines = [line.strip() for line in str(caller()).splitlines()]
        cells = [[cell.strip() for cell in _CELL_BORDER.split(line)[1:-1]] for line in lines if line.startswith("|")]
        if len({len(row) for row in cells}) > 1:
            raise ValueError("the rows of this table differ in their number of cells")
        columns = [column for column in zip(*cells, strict=True) if set(column[2:]) - {_NO_VALUE, ""}]
        if len(columns) < 2:
            return Markup()
        self.has_evidence = True
        rows = [list(row) for row in zip(*columns, strict=True)]
        self.first_table = self.first_table or [[*map(markdown.plain, row)] for row in (rows[0], *rows[2:])]
        if len(rows) > MOST_TABLE_ROWS + 2:
            rows[MOST_TABLE_ROWS + 2 :] = [["…"] * len(columns)]
        caption = " ".join(line for line in lines if line and not line.startswith("|"))
        link = self.link(f"{source}.csv", f"tables/{source}.csv")
        above = markdown.caption("table", f"{caption} {link}") if caption else ""
        body = "\n".join(f"| {' | '.join(row)} |" for row in rows)
        return Markup("" if self.words_only else f"\n{above}\n\n{body}\n\n")

    def write(self, project: Path, name: str, values: Mapping[str, Any], status: str = "") -> "Page":
        """Fill the page from the template `name`. A mistake in a template is bad input."""
        helpers = {helper: getattr(self, helper) for helper in ("link", "command", "box", "figure", "table")}
        environment = _environment(project)
        try:
            shared = environment.get_template(f"words{TEMPLATE_ENDING}").module
            text = environment.get_template(name + TEMPLATE_ENDING).render({**values, **helpers, "words": shared})
        except Exception as error:
            raise InputError(_explained(error, name)) from None
        if not text.strip():
            return self
        place = next((place for place, names in _PLACES.items() if name in names), "")
        # A section without a heading continues the one before it.
        if place or re.search(r"^## ", text, re.MULTILINE):
            text = f"{markdown.section_start(name, place or status)}\n\n{text}"
        first, *rest = re.sub(r"\n\s*\n", "\n\n", text).split(_FIGURE)
        parts = [("", first)]
        for figure, caption, following in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
            parts += [(figure, caption), ("", following)]
        self.parts = [(figure, text.strip()) for figure, text in parts if figure or text.strip()]
        return self


def _explained(error: Exception, name: str) -> str:
    frames = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
    file, line = next((one for one in reversed(frames) if one[0].endswith(TEMPLATE_ENDING)), ("", 0))
    if isinstance(error, jinja2.TemplateNotFound) and not file:
        return f"There is no template {quoted(error.name)}. Put it into your project's folder templates."
    where = f"{Path(file).name}, line {line}" if file else name + TEMPLATE_ENDING
    cause = "it is not saved as UTF-8" if isinstance(error, UnicodeError) else words.shortened(str(error), 200)
    return f"The template {where}: {cause.rstrip('.')}. Mend it, or delete it to get fdrkit's own."
