"""The only place where text becomes Markdown. Every string is escaped, so none can become markup or code."""

import re
import shlex
from collections.abc import Iterable, Sequence
from urllib.parse import quote as quote_url

from fdrkit.core.words import shortened

# All ASCII punctuation but the comma, the percent sign, and a full stop that ends a word or lies within a number.
_PUNCTUATION = re.compile(r"[!-$&-+\-/:-@\[-`{-~]|(?<![\w)])\.|\.(?![\d\s]|$)")
_LIST_MARKER = re.compile(r"^(\w+)\.(?=\s|$)")
_NUMERIC = re.compile(r"^(up to )?[<\-–…]?[\d.,]*(e[+-]?\d+)?%?( \(.*\)| (to|of) [<\-]?\d.*)?$")
_MARKUP = re.compile(r"\\(.)|</?\w+[^>]*>|\*\*|\]\([^)]*\)|[\[`]|^#+ |(?<!\S)>(?!\S)")
_LONGEST_TEXT = 4000
_LONGEST_CELL = 400

Line = str | tuple[str, str]
"""Plain text, or a bold lead and the text that follows it."""


def escape(text: object, limit: int = _LONGEST_TEXT) -> str:
    plain = shortened(str(text), limit).strip()
    return _LIST_MARKER.sub(r"\1\\.", _PUNCTUATION.sub(r"\\\g<0>", plain))


def line(content: Line) -> str:
    return escape(content) if isinstance(content, str) else f"**{escape(content[0])}** {escape(content[1])}".rstrip()


def link(file: str, text: str = "") -> str:
    """A link to a file, by default shown by its name."""
    return f"[{escape(text or file.rpartition('/')[2])}]({quote_url(file)})"


def plain(text: str) -> str:
    """Markdown as the text that a reader sees."""
    return " ".join(_MARKUP.sub(lambda found: found[1] or "", text).split())


def paragraphs(text: str) -> list[str]:
    return [" ".join(part.split()) for part in re.split(r"\n\s*\n", str(text)) if part.strip()]


def heading(text: str, level: int = 2) -> str:
    return f"{'#' * level} {escape(text)}"


def bullets(items: Iterable[Line]) -> str:
    return "\n".join(f"- {line(item)}" for item in items)


def quote(*paragraphs: Line) -> str:
    return "\n>\n".join(f"> {line(paragraph)}" for paragraph in paragraphs)


def division(classes: str, content: str = "", attributes: str = "") -> str:
    """How a block tells the style filter what it is. JupyterLab shows only its content."""
    inner = f"\n\n{content}\n\n" if content else ""
    return f'<div class="fdrkit-{classes}"{attributes}>{inner}</div>'


def token(name: str) -> str:
    """Letters and digits only, which a template can write in a link or a class without an escape."""
    return re.sub(r"[^a-z0-9]", "", name.lower())


def span(classes: str, content: str) -> str:
    """As `division`, within a line."""
    return f'<span class="fdrkit-{classes}">{content}</span>'


def section_start(name: str, status: str, rank: int, next_rank: int) -> str:
    """`rank` is the section's place in the report, and `next_rank` that of a heading that a notebook adds after it."""
    classes = f"section is-{token(status) or 'plain'} rank-{rank} next-{next_rank}"
    return division(classes, attributes=f' id="{token(name)}"')


def box(lines: Iterable[str], status: str = "") -> str:
    """A callout of paragraphs that are Markdown already."""
    return division(f"box is-{token(status) or 'plain'}", "\n>\n".join(f"> {one}" for one in lines))


def caption(kind: str, text: str) -> str:
    """Of a `figure` above it or a `table` below it. The style filter numbers it, in the bold word that begins it."""
    return division(f"caption of-{kind}", text.strip())


def command(arguments: Sequence[str]) -> str:
    """As code, where no renderer makes a dash of two hyphens. Quarto expands shortcodes there, so those are escaped."""
    # Markdown makes one space of two, so empty quotes go between them.
    text = re.sub(" (?= )", " ''", shlex.join(arguments))
    is_safe = text.isprintable() and len(text) <= _LONGEST_TEXT and not re.search(r"[`{}]", text)
    return division("command", f"`{text}`" if is_safe else escape(text))


def table(headings: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    titles, *cells = ([escape(cell, _LONGEST_CELL) for cell in row] for row in (headings, *rows))
    return pipe_table(titles, cells)


def pipe_table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """Of cells that are Markdown already. Columns of numbers are set flush right."""
    numeric = [all(_NUMERIC.match(plain(row[place])) for row in rows) for place in range(len(headings))]
    rule = ["--:" if right and place else ":--" for place, right in enumerate(numeric)]
    return "\n".join(f"| {' | '.join(row)} |" for row in (headings, rule, *rows))
