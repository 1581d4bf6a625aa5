"""The two kinds of failure that reach a user as a plain message."""

import signal
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from typing import Self

ENDING_SIGNALS = tuple(getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name))
OUT_OF_MEMORY = "The machine ran out of memory. Free some, or give fewer runs at once."


class InputError(ValueError):
    """A file or parameter cannot be used. The message names the cause and the remedy.

    It is a `ValueError`. A command that meets it ends with exit status 2.
    """

    remedy: Mapping[str, str] = {}
    """The parameters that the message suggests first, if it knows their values."""

    def mended_by(self, **parameters: str) -> Self:
        """Record the parameters that the message suggests first."""
        self.remedy = parameters
        return self


class RunError(RuntimeError):
    """Sound input, but the report could not be made. Exit status 1."""


def quoted(value: object, limit: int = 60) -> str:
    """Show a user's value in a message: short, on one line and free of terminal control codes."""
    text = "".join(char if char.isprintable() else " " for char in str(value)[: limit + 1])
    return f"'{text}'" if len(text) <= limit else f"'{text[:limit]}…'"


def listed(values: Iterable[object], most: int = 5) -> str:
    """Show the first few of a user's values."""
    items = list(values)
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(quoted(item) for item in items[:most]) + more


def suggestion(name: str, valid: Iterable[str]) -> str:
    """A sentence that offers the valid name nearest to a mistaken one, or nothing."""
    by_folded = {candidate.lower(): candidate for candidate in valid}
    nearest = get_close_matches(name.lower(), by_folded, n=1, cutoff=0.5)
    return f" Did you mean {quoted(by_folded[nearest[0]])}?" if nearest else ""


def explain(error: BaseException) -> str:
    """A failure in a few plain lines."""
    notes = "".join(getattr(error, "__notes__", ()))
    if isinstance(error, InputError | RunError):
        return f"{error}{notes}"
    if isinstance(error, MemoryError):
        return OUT_OF_MEMORY + notes
    if isinstance(error, OSError) and error.strerror:
        where = f" ({quoted(error.filename, 200)})" if error.filename else ""
        return f"{error.strerror}{where}.{notes}"
    return f"{type(error).__name__}: {error}{notes}"
