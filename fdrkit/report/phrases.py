"""The small pieces of wording that the first page and the templates share."""

import math
from collections.abc import Mapping
from typing import Any

from fdrkit.core import words
from fdrkit.core.messages import NO_VALUE, say


def level(unit: str) -> str:
    """As in "protein groups"."""
    return say(f"levels.{unit}.many")


def level_title(unit: str) -> str:
    return say(f"levels.{unit}.title")


def named(name: str | None, text: str) -> str:
    """The text after the name of its input, where a report has several."""
    return say("named", name=words.shortened(name, 40), text=text) if name else text


def rate(error: Mapping[str, Any]) -> str:
    """The fields of an `ErrorRate` as one FDR. Where there is only a bound, or no decoy was seen, its upper end."""
    fdr, highest = (_number(error[name]) for name in ("fdr", "fdr_hi"))
    if not isinstance(error["basis"], str):
        return NO_VALUE
    if fdr > 0:
        return say("up_to", value=words.stated(fdr)) if error["basis"] == "stated" else words.fdr(fdr)
    return say("up_to", value=words.fdr(highest)) if highest >= words.LEAST_FDR_SHOWN else words.fdr(0)


def span(low: float | None, high: float | None) -> str:
    """A range of FDRs. One whose ends read alike is none."""
    low, high = _number(low), _number(high)
    if math.isnan(low + high) or words.fdr(low) == words.fdr(high):
        return NO_VALUE
    return say("range", low=words.fdr(low) if low else "0%", high=words.fdr(high))


def _number(value: float | None) -> float:
    return math.nan if value is None else value
