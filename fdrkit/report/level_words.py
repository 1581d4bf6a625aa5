"""A level in words, for the report and for `fdrkit filter` alike."""

import numpy as np

from fdrkit.core.facts import ExportFilter
from fdrkit.core.lists import LEVEL_NOUNS, IdList
from fdrkit.core.words import amount, counted, percent, series, span, stated
from fdrkit.rollup import Basis, ErrorRate, Level
from fdrkit.rollup.without_decoys import uses_peps

_KNOWN_FROM = {
    "tool": "the export is assumed to have been {}, which is the tool's default",
    "record": "the file was {} by fdrkit filter, as the record beside it shows",
    "user": "the export was {}, as a parameter says",
    "file": "the export was {}, as its q-values show",
    "rows": "the export appears to have been {}",
}


def named(ids: IdList, text: str) -> str:
    """Text about one input, led by its name if it has one."""
    return f"{ids.input_name}: {text}" if ids.input_name else text


def sentence(clause: str) -> str:
    return f"{clause[0].upper()}{clause[1:]}."


def units_in_words(level: Level, count: int | None = None) -> str:
    """All the level's targets, or `count` of them: 474 protein groups."""
    count, noun = level.error.n_accepted if count is None else count, LEVEL_NOUNS[level.unit]
    singular = "match" if level.unit == "psm" else noun.removesuffix("s")
    return f"{amount(count)} {singular if count == 1 else noun}"


def share_in_words(error: ErrorRate) -> str:
    """An error rate within a sentence. Where no decoy was seen, the range says what that can show."""
    if error.basis == "stated":
        return f"up to {stated(error.highest) if error.fdr > 0 else percent(error.highest)}"
    return f"about {percent(error.fdr)}" if error.fdr > 0 else f"up to {percent(error.fdr_hi)}"


def share_in_table(error: ErrorRate) -> str:
    """The same in a table's cell, with its range."""
    if error.basis is None:
        return "–"
    ends = span(error.fdr_lo, error.fdr_hi)
    has_range = error.fdr_lo >= 0 and percent(error.fdr_lo) != percent(error.fdr_hi)
    if error.basis != "stated" and error.fdr > 0:
        return f"{percent(error.fdr)} ({ends})" if has_range else percent(error.fdr)
    return ends if has_range and error.fdr_lo > 0 else share_in_words(error)


def expected_false(error: ErrorRate) -> str:
    """The number of wrong units in a table's cell, with its 95% range if decoys counted it."""
    if error.basis is None:
        return "–"
    wrong, low, high = (rate * error.n_accepted for rate in (error.fdr, error.fdr_lo, error.fdr_hi))
    if error.basis == "decoys":
        return f"{amount(round(wrong, 6))} ({amount(round(low))} to {amount(round(high))})"
    if error.basis == "stated" or np.isnan(wrong):
        return f"up to {amount(error.highest * error.n_accepted)}"
    return amount(wrong)


def trusted_figures(*levels: Level) -> str:
    """What the error rates of these levels take on trust, where no decoys count them."""
    kinds = {"PEPs" if uses_peps(level.ids) else "q-values" for level in levels}
    kinds |= {"q-values" for level in levels if level.error.basis == "q_bound"}
    return f"the tool's {series(sorted(kinds))}" if kinds else ""


def known_from(level: Level) -> str:
    """What a level's error rate rests on, in a table's cell."""
    if level.error.basis == "decoys":
        decoys = int((~level.is_target).sum())
        return counted(decoys, "decoy") + (", picked" if level.table["lost"].any() else "")
    if level.error.basis == "q_values":
        return sentence(trusted_figures(level)).rstrip(".")
    if level.applied_filter:
        return "Assumed: the tool's default" if level.applied_filter.is_assumed else "Its filter"
    if level.error.basis == "q_bound" and uses_peps(level.ids):
        return f"PEPs, {level.q_source}"
    return level.q_source or "–"


def filters_in_words(*filters: ExportFilter) -> str:
    """That the export went through these filters of one origin, as a clause. A default is called an assumption."""
    by_threshold: dict[float, list[str]] = {}
    for one in filters:
        if one.threshold:
            by_threshold.setdefault(one.threshold, []).append(LEVEL_NOUNS[one.level])
    parts = [f"at {stated(threshold)} among {series(nouns)}" for threshold, nouns in by_threshold.items()]
    parts += [
        f"among {LEVEL_NOUNS[one.level]}" if one.level else "at another level" for one in filters if not one.threshold
    ]
    return _KNOWN_FROM[filters[0].origin].format(f"filtered {series(parts)}")


def grounds(level: Level) -> str:
    """Why the accepted units hold at their level, as a sentence."""
    if level.applied_filter:
        return sentence(filters_in_words(level.applied_filter))
    if level.basis is Basis.TOOL:
        return f"That is by the tool's own {level.q_source}, which is taken on trust."
    if level.basis is Basis.DECOYS:
        return "That is by counting the decoys at that level."
    if level.basis is Basis.FILTERED:
        return "That is by the few decoys that the tool's own filter left, so it rests on that filter."
    if level.basis is Basis.BOUND:
        return f"That is by a bound that takes {trusted_figures(level)} on trust, and no two wrong rows as one unit."
    return f"That is by an estimate from {trusted_figures(level)}, which takes them on trust; no decoys confirm it."


def q_source_of(level: Level) -> str:
    """Where a level's q-values come from, in a table's cell."""
    if level.applied_filter:
        return "The tool's default filter (assumed)" if level.applied_filter.is_assumed else "The export's filter"
    if level.basis is Basis.TOOL:
        return level.q_source
    if level.basis in (Basis.DECOYS, Basis.FILTERED):
        return "Counted by fdrkit from the decoys"
    return f"Estimated by fdrkit from {trusted_figures(level)}"
