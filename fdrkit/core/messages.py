"""The words of a report. Code chooses a key and its values, and `templates/messages.yml` has the sentence.

A project's file of that name overrides fdrkit's key by key. The tables and the manifest keep fdrkit's own words.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from numbers import Integral
from pathlib import Path
from typing import Any, Self

import yaml

from fdrkit.core.bundled import MESSAGES, ROOT
from fdrkit.core.words import amount
from fdrkit.errors import InputError, quoted, suggestion

NO_VALUE = "–"
CLIENT = "client"
_KEY_IN_DATA = "fdrkit message"
_PLACEHOLDER = re.compile(r"\{([^{}]*)\}")
_JOINED = ""
"""The key of a message that only sets others side by side."""

Wording = Mapping[str, str]
"""The text of each key."""


class Message(str):
    """A sentence in fdrkit's own words, which keeps its `key` and `values` so that a project can word it again."""

    key: str
    values: Mapping[str, Any]

    def __new__(cls, key: str, values: Mapping[str, Any]) -> Self:
        message = super().__new__(cls, _filled(own_wording(), key, values))
        message.key, message.values = key, values
        return message

    def __reduce__(self) -> tuple[Any, ...]:
        return Message, (self.key, self.values)

    def worded(self, wording: Wording) -> str:
        return _filled(wording, self.key, self.values)


def say(key: str, /, **values: Any) -> str:
    """The message of this key. Whole numbers get their commas, and other numbers must come as text."""
    if key not in own_wording():
        raise KeyError(f"there is no message {key}.{suggestion(key, own_wording())}")
    if lacking := (needed := _placeholders_of(key)) - values.keys():
        raise KeyError(f"the message {key} needs a value for {min(lacking)}")
    return Message(key, {name: _as_text(values[name]) for name in sorted(needed)})


@cache
def _placeholders_of(key: str) -> set[str]:
    return placeholders(own_wording()[key]) | placeholders(own_wording().get(f"{key}.{CLIENT}", ""))


def has_message(key: str) -> bool:
    return key in own_wording()


def joined(parts: Iterable[str], separator: str = " ") -> str:
    """Several messages or texts as one. Empty ones are left out."""
    return Message(_JOINED, {"parts": [part for part in parts if part], "separator": separator})


def in_series(parts: Iterable[str]) -> str:
    """a, b and c."""
    *others, last = [*parts] or [""]
    return say("series", others=joined(others, ", "), last=last) if others else joined([last])


def number_of(number: float, noun: str) -> str:
    """A count with its noun, as in 1 decoy and 2.5 decoys."""
    return say(f"count.{noun}.one" if number == 1 else f"count.{noun}.many", n=amount(number))


def _as_text(value: Any) -> str:
    if isinstance(value, Message):
        return value
    return f"{int(value):,}" if isinstance(value, Integral) else NO_VALUE if value is None else str(value)


def _filled(wording: Wording, key: str, values: Mapping[str, Any]) -> str:
    def text(value: str) -> str:
        return value.worded(wording) if isinstance(value, Message) else value

    if key == _JOINED:
        return str(values["separator"].join(filter(None, map(text, values["parts"]))))
    return _PLACEHOLDER.sub(lambda found: text(values[found[1]]), wording[key]).strip()


def worded(value: Any, wording: Wording) -> Any:
    """The value with each message in it, however deep in lists and dictionaries, as plain text in this wording."""
    if isinstance(value, dict):
        return {name: worded(one, wording) for name, one in value.items()}
    if isinstance(value, list):
        return [worded(one, wording) for one in value]
    return value.worded(wording) if isinstance(value, Message) else value


def for_edition(wording: Wording, edition: str) -> Wording:
    """A client gets the message `KEY.client` where there is one, and no message whose key has the word `advice`."""
    if edition != CLIENT:
        return wording
    return {
        key: wording.get(f"{key}.{CLIENT}", "" if "advice" in key.split(".") else text) for key, text in wording.items()
    }


def as_data(value: Any) -> Any:
    """The value ready for JSON, with each message as its key and values. `from_data` is the `object_hook` for it."""
    if isinstance(value, Message):
        return {_KEY_IN_DATA: value.key, "values": as_data(value.values)}
    if isinstance(value, dict):
        return {name: as_data(one) for name, one in value.items()}
    return [*map(as_data, value)] if isinstance(value, list) else value


def from_data(data: dict[str, Any]) -> Any:
    return Message(data[_KEY_IN_DATA], data["values"]) if _KEY_IN_DATA in data else data


def placeholders(text: str) -> set[str]:
    return set(_PLACEHOLDER.findall(text))


def _parsed(content: bytes) -> Any:
    """Every value is text, so that No stays a word."""
    return yaml.load(content, getattr(yaml, "CBaseLoader", yaml.BaseLoader))


@cache
def own_wording() -> Wording:
    return dict(_parsed((ROOT / MESSAGES).read_bytes()))


def overrides(project: Path) -> Wording:
    """The messages that a project words differently. A mistake among them is bad input."""
    path = project / MESSAGES
    return _checked(path.read_bytes()) if project != ROOT and path.is_file() else {}


@cache
def _checked(content: bytes) -> Wording:
    name, own = Path(MESSAGES).name, own_wording()
    try:
        found = dict(_flattened(_parsed(content) or {}))
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        raise InputError(
            f"{name}{f', line {mark.line + 1}' if mark else ''}: this cannot be read. Save it as UTF-8, and put quotes "
            "around a sentence that begins with { or has a colon in it."
        ) from None
    for key, text in found.items():
        if key not in own:
            raise InputError(f"{name} has the unknown key {quoted(key, 100)}.{suggestion(key, own)}")
        if key.startswith("fixed.") and text != own[key]:
            raise InputError(f"In {name}, {key} cannot be changed, since reviewers rely on it. Take it out.")
        if not isinstance(text, str):
            raise InputError(f"In {name}, {key} is not one text. Put quotes around it.")
        for unknown in sorted(placeholders(text) - (known := _placeholders_of(key.removesuffix(f".{CLIENT}")))):
            valid = ", ".join(f"{{{one}}}" for one in sorted(known)) or "none"
            raise InputError(
                f"In {name}, {key} has the unknown placeholder {quoted(unknown)}.{suggestion(unknown, known)} Its "
                f"placeholders are: {valid}."
            )
    return {key: text for key, text in found.items() if text != own[key]}


def _flattened(node: Any, key: str = "") -> Iterator[tuple[str, Any]]:
    """Keys may also be nested, as YAML's users expect."""
    if not isinstance(node, dict) or key in own_wording():
        yield key or str(node), node
        return
    for name, inner in node.items():
        yield from _flattened(inner, f"{key}.{name}" if key else name)


_DRAWING: ContextVar[Wording | None] = ContextVar("wording of figures", default=None)


@contextmanager
def labelling(wording: Wording) -> Iterator[None]:
    """Figures that are drawn meanwhile take their labels from this wording."""
    token = _DRAWING.set(wording)
    try:
        yield
    finally:
        _DRAWING.reset(token)


def as_label(text: str) -> str:
    """A message as plain text for a figure, in the words of the report that is being drawn."""
    return str(worded(text, _DRAWING.get() or own_wording()))


def label(key: str, /, **values: Any) -> str:
    return as_label(say(key, **values))
