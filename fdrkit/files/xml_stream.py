"""Streaming XML with nothing kept but what a reader asks for. Entities are refused and nothing is fetched."""

import codecs
import re
from collections.abc import Callable, Mapping
from xml.parsers import expat

from fdrkit.files.source import MAX_LINE, Source, open_bytes, progress_through

MAX_DEPTH = 100
_CHUNK = 2**20
_DECLARED_ENCODING = re.compile(rb"""^\s*<\?xml[^>]*encoding=["']([\w.:-]+)["']""")

OnStart = Mapping[str, Callable[[dict[str, str]], None]]
OnEnd = Mapping[str, Callable[[], None]]
OnText = Mapping[str, Callable[[str], None]]


def stream(source: Source, on_start: OnStart, on_end: OnEnd, on_text: OnText | None = None) -> None:
    """Call the handlers, keyed by element name without a namespace prefix, in document order."""
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    on_text = on_text or {}
    depth = 0
    pieces: list[str] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > MAX_DEPTH:
            raise source.error(f"nests elements deeper than the limit of {MAX_DEPTH}, so it is not a result file.")
        if ":" in tag:
            tag = tag.rpartition(":")[2]
        if handler := on_start.get(tag):
            handler(attributes)
        elif tag in on_text:
            parser.CharacterDataHandler = pieces.append

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        if ":" in tag:
            tag = tag.rpartition(":")[2]
        if handler := on_end.get(tag):
            handler()
        elif tag in on_text:
            parser.CharacterDataHandler = None
            on_text[tag]("".join(pieces).strip())
            pieces.clear()

    def refuse_entity(*_: object) -> None:
        raise source.error("declares XML entities, which fdrkit never expands. Remove its DOCTYPE, or export it again.")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.EntityDeclHandler = refuse_entity
    try:
        _feed(source, parser)
    except expat.ExpatError as error:
        problem = f"{expat.ErrorString(error.code)} at line {error.lineno:,}"
        raise source.error(f"is truncated or damaged XML ({problem}). Copy or export it again.") from None
    except UnicodeError:
        raise source.error("is not in the text encoding that it declares. Set the parameter encoding.") from None
    except KeyError as error:
        where = f"near line {parser.CurrentLineNumber:,}"
        raise source.error(f"lacks {str(error)[:60]} {where}, so it is incomplete. Export it again.") from None


def encoding_of(source: Source, start: bytes) -> str:
    """A byte-order mark or the user's word counts before the declaration, which editors do not update."""
    declared = _DECLARED_ENCODING.match(start)
    if source.encoding != "utf-8" or not declared or declared[1].lower().startswith((b"utf-16", b"utf-32")):
        return source.encoding
    try:
        "".encode(declared[1].decode())
    except LookupError:
        raise source.error("declares an unknown text encoding. Set the parameter encoding.") from None
    return declared[1].decode()


def _feed(source: Source, parser: expat.XMLParserType) -> None:
    with open_bytes(source) as file, progress_through(source, file):
        chunk = file.read(_CHUNK)
        decoder = codecs.getincrementaldecoder(encoding_of(source, chunk))()
        text = decoder.decode(chunk).lstrip()
        since_tag = 0
        while chunk:
            since_tag = len(text) - text.rfind("<") if "<" in text else since_tag + len(text)
            if since_tag > MAX_LINE:
                raise source.error(
                    f"has an element over the limit of {MAX_LINE // 2**20} MiB, so it is not a result file."
                )
            parser.Parse(text, False)
            chunk = file.read(_CHUNK)
            text = decoder.decode(chunk, final=not chunk)
        parser.Parse(text, True)
