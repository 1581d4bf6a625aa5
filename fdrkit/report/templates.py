"""A section's template and its values, made into Markdown."""

import re
import traceback
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import jinja2
from markupsafe import Markup

from fdrkit.core import markdown, messages, words
from fdrkit.core.bundled import ROOT, TEMPLATE_ENDING
from fdrkit.core.messages import NO_VALUE, Wording, say
from fdrkit.errors import InputError, quoted
from fdrkit.report import order, phrases
from fdrkit.report.earlier import sources
from fdrkit.report.earlier.helpers import EarlierHelpers
from fdrkit.report.templating import OWN, as_markdown, environment

MOST_TABLE_ROWS = 30
# No text of a user's can hold this, since escaping makes a space of whatever cannot be printed.
_FIGURE = "\0"
_PICTURE = re.compile(r"""(?<!\\)!\[([^\]\n]*)\]\(\s*<?([^)>"\n]*?)>?\s*(?:"[^"\n]*")?\)(?:\{[^}\n]*\})?""")
_HELPERS = ("link", "command", "box", "figure", "table", "cell", "grid", "outcome", "finding", "mark")
_PHRASES: dict[str, Callable[..., str]] = {
    "say": say,
    "number_of": messages.number_of,
    **{name: getattr(phrases, name) for name in ("level", "level_title", "named", "rate", "span")},
}


class Part(NamedTuple):
    """Markdown, which is a caption if the part is one of the section's figures or a project's picture."""

    text: str
    figure: str = ""
    picture: bytes = b""


@dataclass
class Page:
    """One section as its template wrote it. `_HELPERS` names the methods that a template can call."""

    project: Path = ROOT
    edition: str = "analyst"
    files: Collection[str] = ()
    """Those of the report's folder, to which it may link."""
    folder: str = ""
    """The way to them from the page."""
    words_only: bool = False
    parts: list[Part] = field(default_factory=list)
    has_evidence: bool = False
    """Whether it has a figure or a table, shown or not."""
    _row: dict[str, Markup] = field(default_factory=dict)
    _headline: str = ""
    _in_box: list[str] = field(default_factory=list)

    @cached_property
    def wording(self) -> Wording:
        changed = {**self._earlier.overrides(), **messages.overrides(self.project)}
        return messages.for_edition({**messages.own_wording(), **changed}, self.edition)

    @cached_property
    def _earlier(self) -> EarlierHelpers:
        return EarlierHelpers(self, self.project)

    @property
    def opening(self) -> list[str]:
        """The heading and the first paragraph as plain text, which the slides repeat beside a figure."""
        blocks = (one for part in self.parts if not part.figure for one in re.split(r"\n>?\n", part.text))
        return [*filter(None, map(markdown.plain, self._in_box or blocks))][:2]

    def text(self, message: Any) -> Markup:
        """A message in this report's words, or a plain value, as Markdown."""
        return as_markdown(messages.worded(message, self.wording))

    def link(self, text: str, file: str) -> Markup:
        return Markup(markdown.link(self.folder + file, text) if file in self.files else "")

    def command(self, arguments: Sequence[str]) -> Markup:
        return Markup(f"\n{markdown.command(arguments)}\n" if arguments and self.edition != messages.CLIENT else "")

    def mark(self, kind: str, text: str = "") -> Markup:
        """A block that the style filter acts on: a new `page`, or the `attachment` of a PDF that is sent alone."""
        # Its text is for the PDF alone.
        block = markdown.division(kind, self.text(text), attributes=' style="display: none"')
        return Markup(f"\n{block}\n\n")

    def box(self, status: str = "", *, caller: Callable[[], str]) -> Markup:
        paragraphs = markdown.paragraphs(caller())
        # A reviewer must see fdrkit's headline, whatever a project has made of it.
        if self._headline and not any(markdown.escape(self._headline) in one for one in paragraphs):
            paragraphs.insert(1, markdown.escape(say("fixed.own_headline", headline=self._headline)))
        self._in_box, self._headline = paragraphs if self._headline else self._in_box, ""
        return Markup(f"\n{markdown.box(paragraphs, status)}\n\n")

    def outcome(self, status: str) -> Markup:
        return Markup(markdown.span(f"outcome is-{markdown.token(status)}", self.text(say(f"outcomes.{status}"))))

    def finding(self, check: Mapping[str, Any]) -> Markup:
        """A check's outcome on one list, as a paragraph."""
        where = f" **{self.text(check['list'])}.**" if check.get("list") else ""
        return Markup(f"{self.outcome(check['status'])}{where} {self.text(check['sentence'])}")

    def figure(self, name: str, caption: str = "", *, caller: Callable[[], str] | None = None) -> Markup:
        """Earlier releases gave the caption, with its bold lead, as the body of a call block."""
        self.has_evidence = True
        text = caller().strip() if caller else self._led("captions.figure", caption)
        return Markup("" if self.words_only or not name else f"{_FIGURE}{name}{_FIGURE}{text}{_FIGURE}")

    def cell(self, column: str, value: Any, **values: Any) -> str:
        """A cell of the row that `table` is filling, under the heading `columns.COLUMN` with these `values`."""
        key = f"columns.{column}"
        self._row[self.text(say(key, **values) if messages.has_message(key) else column)] = self.text(value)
        return ""

    def table(self, rows: Any = "", source: str = "", caption: str = "", *, caller: Any) -> Markup:
        """The call block gives each row's cells. `source` is the saved table that the caption links to."""
        if not caller.arguments:
            return self._earlier.pipe_table(rows, caller())
        cells = []
        for row in rows:
            self._row = {}
            caller(row)
            cells.append(self._row)
        headings = list(next(iter(cells), ()))
        return self.laid_out(headings, [[*row.values()] for row in cells], self._led("captions.table", caption), source)

    def grid(self, table: Mapping[str, Any], source: str = "", caption: str = "") -> Markup:
        """A first page's `Table`."""
        rows = [[*map(self.text, row)] for row in table["rows"]]
        for row, high in zip(rows, map(self.text, table["high"]), strict=False):
            row[:] = [Markup(markdown.span("high", cell)) if cell == high else cell for cell in row]
        return self.laid_out([*map(self.text, table["headings"])], rows, self._led("captions.table", caption), source)

    def laid_out(self, headings: Sequence[str], rows: Sequence[Sequence[str]], caption: str, source: str) -> Markup:
        """A table of Markdown. Columns without a value are left out, and so is a table of fewer than two."""
        kept = [place for place in range(len(headings)) if any(row[place] not in (NO_VALUE, "") for row in rows)]
        if len(kept) < 2:
            return Markup()
        self.has_evidence = True
        shown = [[row[place] for place in kept] for row in rows[:MOST_TABLE_ROWS]]
        if len(rows) > MOST_TABLE_ROWS:
            shown.append(["…"] * len(kept))
        link = self.link(f"{source}.csv", f"tables/{source}.csv")
        above = markdown.caption("table", f"{caption} {link}") if caption else ""
        body = markdown.pipe_table([headings[place] for place in kept], shown)
        return Markup("" if self.words_only else f"\n{above}\n\n{body}\n\n")

    def _led(self, lead: str, caption: str) -> str:
        return f"**{self.text(say(lead))}** {self.text(caption)}" if caption else ""

    def write(self, name: str, values: Mapping[str, Any], status: str = "") -> "Page":
        """Fill the page from the template `name`. A mistake in a template is bad input."""
        self._headline = values["page"]["headline"] if order.PLACES.get(name) == "first" else ""
        try:
            variables = self._earlier.reworded(messages.worded(values, self.wording))
            text = environment(self.project).get_template(name + TEMPLATE_ENDING).render(self._helpers(), **variables)
        except Exception as error:
            # A full disk is no mistake of the template's.
            if isinstance(error, InputError | OSError) and not isinstance(error, jinja2.TemplateError):
                raise
            raise InputError(_explained(error, name)) from None
        if not text.strip():
            return self
        if self._headline and markdown.escape(self._headline) not in text:
            text = f"{self.box(caller=lambda: '')}{text}"
        # A section without a heading continues the one before it.
        if name in order.PLACES or re.search(r"^## ", text, re.MULTILINE):
            text = f"{order.section_start(name, status)}\n\n{text}"
        first, *rest = re.sub(r"\n\s*\n", "\n\n", text).split(_FIGURE)
        parts = [*self._with_pictures(first, name)]
        for figure, caption, following in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
            parts += [Part(caption, figure), *self._with_pictures(following, name)]
        self.parts = [
            part._replace(text=part.text.strip()) for part in parts if part != Part(part.text) or part.text.strip()
        ]
        return self

    def _helpers(self) -> dict[str, Any]:
        def in_these_words(phrase: Callable[..., str]) -> Callable[..., str]:
            return lambda *arguments, **values: messages.worded(phrase(*arguments, **values), self.wording)

        return {
            **{name: getattr(self, name) for name in _HELPERS},
            **{name: in_these_words(phrase) for name, phrase in _PHRASES.items()},
            **self._earlier.helpers(),
            # A first page that was edited for an earlier release can only be an audit's.
            "layout": ("" if sources.prints_page(self.project) else OWN) + f"summary{TEMPLATE_ENDING}",
        }

    def _with_pictures(self, text: str, name: str) -> Iterator[Part]:
        first, *rest = _PICTURE.split(text)
        yield Part(first)
        for caption, file, following in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
            yield from (Part(caption, picture=_picture(self.project, markdown.plain(file), name)), Part(following))


def _picture(project: Path, file: str, template: str) -> bytes:
    """The renderers work in a folder of their own and fetch nothing, so a picture goes into the notebook."""
    from urllib.parse import unquote

    from fdrkit.files.svg import as_png

    places: Iterable[Path] = (
        folder / one for one in (file, unquote(file)) for folder in (project, project / "templates")
    )
    try:
        return as_png(
            next(
                path for path in places if path.resolve().is_relative_to(project.resolve()) and path.is_file()
            ).read_bytes()
        )
    except (StopIteration, OSError, ValueError, RuntimeError):
        raise InputError(
            f"The template {template}{TEMPLATE_ENDING} shows {quoted(file, 100)}, which is no PNG, JPEG or SVG file in "
            "the project. Copy it there."
        ) from None


def _explained(error: Exception, name: str) -> str:
    frames = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
    file, line = next((one for one in reversed(frames) if one[0].endswith(TEMPLATE_ENDING)), ("", 0))
    if isinstance(error, jinja2.TemplateNotFound) and not file:
        return f"There is no template {quoted(error.name)}. Put it into your project's folder templates."
    where = f"{Path(file).name}, line {line}" if file else name + TEMPLATE_ENDING
    said = error.args[0] if isinstance(error, KeyError) else error
    cause = "it is not saved as UTF-8" if isinstance(error, UnicodeError) else words.shortened(str(said), 200)
    return f"The template {where}: {cause.rstrip('.')}. Mend it, or delete it to get fdrkit's own."
