"""How a search cut its proteins, in words that finish the sentence "The enzyme was set to"."""

from collections.abc import Iterable
from enum import Enum, auto


class Digestion(Enum):
    SPECIFIC = auto()
    SEMI_SPECIFIC = auto()
    UNSPECIFIC = auto()
    OFF = auto()


BY_TERMINI = {"0": Digestion.UNSPECIFIC, "1": Digestion.SEMI_SPECIFIC, "2": Digestion.SPECIFIC}
"""By how many of a peptide's two ends must be the enzyme's."""

# In the order in which they are tried, since the last is part of the others.
_BY_WORD = {
    "semi": Digestion.SEMI_SPECIFIC,
    "unspecific": Digestion.UNSPECIFIC,
    "no digest": Digestion.OFF,
    "specific": Digestion.SPECIFIC,
}


def digestion_called(mode: str | None) -> Digestion | None:
    """A file that names no mode has the usual one. None for a mode that is not known here."""
    return next((one for word, one in _BY_WORD.items() if word in (mode or "specific").casefold()), None)


def enzyme_in_words(enzyme: str | None, digestion: Digestion | None) -> str | None:
    """Tools keep an enzyme's name in their settings even where the mode leaves it unused, so the mode comes first."""
    if digestion is Digestion.UNSPECIFIC:
        return "none (unspecific cleavage)"
    if digestion is Digestion.OFF:
        return "none (no digestion)"
    if not (enzyme and digestion):
        return None
    return f"{enzyme} (semi-specific)" if digestion is Digestion.SEMI_SPECIFIC else enzyme


def enzymes_of_runs(enzymes: Iterable[str | None]) -> str | None:
    """For a search whose runs have settings of their own. None if that of any is unknown."""
    distinct = list(dict.fromkeys(enzymes))
    if not (distinct and all(distinct)):
        return None
    first, *others = distinct
    return f"{first} for some runs" + "".join(f", and {one} for others" for one in others) if others else first
