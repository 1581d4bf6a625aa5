"""Numbers as they are written in sentences."""

import math
import re
from collections.abc import Iterable

SIMULATED = "The data are simulated."
LEAST_FDR_SHOWN = 0.001
"""No estimate is good enough to tell smaller rates apart."""
# Between quotes a path may hold spaces. One of Windows is known by its drive, since code has other backslashes.
_QUOTED_FOLDERS = re.compile(r"""(["'])(?:~?/[^/"'\n]+/|[A-Za-z]:[\\/]|\\\\\w)(?:[^"'\n]*[\\/])?(?=[^"'\n\\/]*\1)""")
_FOLDERS = re.compile(
    r"""(?<![\w.:/\\)\]}<>-])(?:file:/*)?(?:~|[A-Za-z]\\?:)?(?:\\?/(?:[\w.@+%~-]|\\[^\w\s/])+)+\\?/"""
    r"""|(?<!\w)[A-Za-z]\\?:(?:\\+(?:[\w.@+%~-]|\\[^\w\s\\])+)+\\+(?=\w)"""
)


def percent(share: float, digits: int = 2) -> str:
    """A share with `digits` significant digits: 0.0152 is 1.5%."""
    if math.isnan(share):
        return "–"
    value = 100 * share
    if 0 < value < 1e-4:
        return "<0.0001%"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(float(f"{value:.{digits}g}"))))) if value else 0
    # Nearly all must not read as all.
    decimals = max(decimals, 1) if 99.5 <= value < 100 else decimals
    return f"{value:.{decimals}f}%"


def fdr(rate: float) -> str:
    """An error rate as a report gives it: two significant digits, and none below 0.1%."""
    return f"<{stated(LEAST_FDR_SHOWN)}" if rate < LEAST_FDR_SHOWN else percent(rate)


def estimated(rate: float) -> str:
    """An estimate from decoys or entrapments. 0 only means that none was seen, and would read as proof."""
    return fdr(rate or math.nan)


def span(low: float, high: float, digits: int = 2) -> str:
    """A range of shares: 0.8% to 1.3%."""
    return "–" if math.isnan(low) else f"{percent(low, digits)} to {percent(high, digits)}"


def stated(alpha: float) -> str:
    """A threshold as it was chosen: 0.01 is 1%."""
    return f"{100 * alpha:.6g}%"


def significant(value: float, digits: int = 3) -> str:
    return "–" if math.isnan(value) else f"{value:.{digits}g}"


def amount(value: float) -> str:
    """A count, or an expected count, which keeps a decimal while it is small."""
    if math.isnan(value):
        return "–"
    return f"{value:.1f}" if value < 10 and value != int(value) else f"{value:,.0f}"


def counted(number: float, noun: str, plural: str = "") -> str:
    return f"{amount(number)} {noun if number == 1 else plural or noun + 's'}"


def numbered(name: str, number: int, separator: str = "_") -> str:
    """The name of one of several files or figures. The first keeps the plain name."""
    return name if number == 1 else f"{name}{separator}{number}"


def series(items: list[str]) -> str:
    """a, b and c."""
    return " and ".join([", ".join(items[:-1]), items[-1]] if len(items) > 2 else items)


def shortened(text: str, limit: int) -> str:
    """Text on one line, cut in the middle if it is long, because names tend to differ at their ends."""
    if len(text) > limit:
        text = f"{text[: limit // 2]}…{text[len(text) - (limit - 1) // 2 :]}"
    return "".join(char if char.isprintable() else " " for char in text)


def without_shared_words(names: Iterable[str], limit: int) -> list[str]:
    """The names lose words that they all have, from the left, until the longest is within `limit`."""
    names = [*map(str, names)]
    n_distinct, pieces = len(set(names)), [re.findall(r"([^\W_]*)([\W_]*)", name) for name in names]
    words = [[word for word, _ in one if word] for one in pieces]
    shared = [word for word in words[0] if all(word in one for one in words)] if n_distinct > 1 else []
    for count in range(1, len(shared) + 1):
        without = ("".join("…" if word in shared[:count] else word + gap for word, gap in one) for one in pieces)
        shorter = [re.sub("…+", "…", name) for name in without]
        if max(map(len, names)) <= limit or len(set(shorter)) < n_distinct:
            break
        names = shorter
    return names


def distinct_labels(names: Iterable[str], limit: int) -> list[str]:
    """The names as short as `limit` where that keeps them apart, and else as long as it takes.

    Long names first lose words that they all have.
    """
    names = without_shared_words(names, limit)
    while len({shortened(name, limit) for name in names}) < len(set(names)) and limit < max(map(len, names)):
        limit += 2
    return [shortened(name, limit) for name in names]


def without_paths(text: str) -> str:
    """Every absolute path as its last part, in plain text, in code and in escaped Markdown."""
    return _FOLDERS.sub("", _QUOTED_FOLDERS.sub(r"\1", text))


def verdict_of(outcomes: Iterable[str]) -> str:
    """The verdict of some checks.

    Returns `ALERT` if any alerts, `NO_ALERT` if one passed and none alerts, else `NOT_EVALUABLE`.
    """
    seen = set(outcomes)
    return "ALERT" if "alert" in seen else "NO_ALERT" if "pass" in seen else "NOT_EVALUABLE"


def verdict_word(verdict: str, caution: bool = False) -> str:
    """NO_ALERT as No alert. With a caution a report is amber, and never green."""
    return "Caution" if caution and verdict != "ALERT" else verdict.replace("_", " ").capitalize()
