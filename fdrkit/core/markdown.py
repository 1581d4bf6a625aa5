"""The only place where text becomes Markdown. Every string is escaped, so none can become markup or code."""

import re
from collections.abc import Iterable, Sequence
from urllib.parse import quote as quote_url

from fdrkit.core.words import shortened

# All ASCII punctuation but the comma, the percent sign, and a full stop that ends a word or lies within a number.
_PUNCTUATION = re.compile(r"[!-$&-+\-/:-@\[-`{-~]|(?<![\w)])\.|\.(?![\d\s]|$)")
_LIST_MARKER = re.compile(r"^(\w+)\.(?=\s|$)")
_NUMERIC = re.compile(r"^(up to |[<\-–])?[\d.,]*(e[+-]?\d+)?%?( \(.*\)| to .*)?$")
_LONGEST_TEXT = 4000
_LONGEST_CELL = 400

Line = str | tuple[str, str]
"""Plain text, or a bold lead and the text that follows it."""


def escape(text: object, limit: int = _LONGEST_TEXT) -> str:
    plain = shortened(str(text), limit).strip()
    return _LIST_MARKER.sub(r"\1\\.", _PUNCTUATION.sub(r"\\\g<0>", plain))


def line(content: Line) -> str:
    return escape(content) if isinstance(content, str) else f"**{escape(content[0])}** {escape(content[1])}".rstrip()


def link(file: str) -> str:
    """A link to a file of the report's folder, shown by its name."""
    return f"[{escape(file.rpartition('/')[2])}]({quote_url(file)})"


def heading(text: str, level: int = 2) -> str:
    return f"{'#' * level} {escape(text)}"


def bullets(items: Iterable[Line]) -> str:
    return "\n".join(f"- {line(item)}" for item in items)


def quote(*paragraphs: Line) -> str:
    return "\n>\n".join(f"> {line(paragraph)}" for paragraph in paragraphs)


def command(text: str) -> str:
    """As code, where no renderer makes a dash of two hyphens. Quarto expands shortcodes there, so those are escaped."""
    is_safe = text.isprintable() and len(text) <= _LONGEST_TEXT and not re.search(r"[`{}]", text)
    return f"> **Command.** `{text}`" if is_safe else quote(("Command.", text))


def table(headings: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    """A pipe table. Columns of numbers are set flush right."""
    numeric = [all(_NUMERIC.match(str(row[place])) for row in rows) for place in range(len(headings))]
    cells = [[escape(cell, _LONGEST_CELL) for cell in row] for row in (headings, *rows)]
    cells.insert(1, ["---:" if right and place else ":---" for place, right in enumerate(numeric)])
    return "\n".join(f"| {' | '.join(row)} |" for row in cells)
