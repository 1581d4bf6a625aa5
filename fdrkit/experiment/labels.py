"""The labels of TMT and iTRAQ, and which of them MaxQuant means by a channel's number."""

import re
from collections.abc import Collection, Sequence

_LABEL = re.compile(
    r"(?:(?:tmt|itraq)[a-z]*[\W_]*(?:\d{1,2}(?:[\W_]*plex)?[\W_]*)??(?:lys|nter)?|x|channel[\W_]*)?"
    r"(11[3-9]|121|12[6-9]|13[0-5])[\W_]*([nc]d?)?",
    re.IGNORECASE,
)
_NUMBERED = re.compile(r"(?:channel|ch)?[\W_]*(\d{1,2})", re.IGNORECASE)
# A kit that has only one label of a mass leaves out its letter. MaxQuant alone gives 126 one.
_FULL_NAMES = {"126C": "126", "127": "127N", "128": "128C", "129": "129N", "130": "130C"} | {
    mass: f"{mass}N" for mass in ("131", "134", "135")
}
_TMT_BY_MASS = ("126", *(f"{mass}{isotope}" for mass in range(127, 135) for isotope in "NC"), "135N")
_KITS = (
    *(_TMT_BY_MASS[:size] for size in (10, 11, 16, 18)),
    ("126", "127N", "128C", "129N", "130C", "131N"),
    ("114", "115", "116", "117"),
    ("113", "114", "115", "116", "117", "118", "119", "121"),
)
_SILAC = {"light": "L", "medium": "M", "heavy": "H"}


def label_text(cell: str) -> str:
    """A label as a tool would write it. An SDRF file may wrap it as NT=SILAC heavy;AC=PRIDE:0000615."""
    text = named[1].strip() if (named := re.search(r"(?:^|;)\s*NT=([^;]*)", cell, re.IGNORECASE)) else cell
    silac = re.match(r"(?:silac\W*)?(light|medium|heavy)\b", text, re.IGNORECASE)
    return _SILAC[silac[1].casefold()] if silac else text


def isobaric_label(cell: str) -> str:
    """TMT10plex-Lys127N, tmt127n and 127_N as 127N. Empty for anything that is no such label."""
    if not (found := _LABEL.fullmatch(label_text(cell).strip())):
        return ""
    label = found[1] + (found[2] or "").upper()
    return _FULL_NAMES.get(label, label)


def channel_number(cell: str) -> str:
    """The 3 of channel.3, as MSstatsTMT calls MaxQuant's channels."""
    return str(int(found[1])) if (found := _NUMBERED.fullmatch(cell.strip())) else ""


def usual_order(labels: Collection[str], n_channels: int) -> Sequence[str]:
    """The label of each of so many channels, by rising mass. Empty if the sheet's `labels` leave that open."""
    if len(labels) == n_channels:
        return sorted(labels, key=lambda label: (label[:3], label[3:4] == "C", label[4:]))
    return next((kit for kit in _KITS if len(kit) == n_channels and set(labels) <= set(kit)), ())
