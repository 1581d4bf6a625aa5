"""What one input shows, in sentences: the list that its owner has, and then what the filter would leave of it."""

from typing import Any

import numpy as np

from fdrkit.analyses.audit import Audit
from fdrkit.core.lists import LEVEL_NOUNS
from fdrkit.core.words import amount, percent, series, stated
from fdrkit.diagnostics.checks.finding import Status
from fdrkit.diagnostics.error_by_level import shown_levels
from fdrkit.readers.registry import TOOLS
from fdrkit.report.level_words import (
    filters_in_words,
    sentence,
    share_in_words,
    trusted_figures,
    units_in_words,
)
from fdrkit.report.sections.common import paragraph_of
from fdrkit.rollup import Basis, ErrorRate, Level, RollUp

# A level is worth filtering once its error rate is this many times the stated one. Less is within the estimates' noise.
WORTH_FILTERING = 1.3
# Alerts of these checks show that the decoys or the q-values mislead, and with them every figure and filter.
UNFAIR_DECOYS = ("equal_chance", "decoy_likeness")
MISLEADING = (*UNFAIR_DECOYS, "entrapment", "mass_error")


def exported_levels(rollup: RollUp) -> list[Level]:
    """The levels of the list that its owner has, from the lowest up."""
    return [level for level in shown_levels(rollup.as_exported) if level.error.n_accepted]


def is_misled(audit: Audit, name: str) -> bool:
    return any(audit.findings[name][check].status is Status.ALERT for check in MISLEADING)


def fails_the_tools_filter(rollup: RollUp, level: Level) -> bool:
    """Whether some of the exported units fail the tool's own q-value at their level."""
    return level.basis is Basis.TOOL and rollup.n_failing(level.unit) > 0


def levels_to_filter(rollup: RollUp) -> list[Level]:
    """The exported levels that the filter would improve, from the lowest up."""
    return [
        level
        for level in exported_levels(rollup)
        if 0 < rollup.level(level.unit).error_if_filtered.n_accepted < level.error.n_accepted
        and (fails_the_tools_filter(rollup, level) or level.error.highest > WORTH_FILTERING * rollup.alpha)
    ]


def what_it_shows(audit: Audit, name: str) -> str:
    """The box's sentences about one input."""
    rollup = audit.rollups[name]
    levels = exported_levels(rollup)
    sentences = [_nothing_accepted(rollup), _failing(rollup, levels), _wrong(rollup, levels)]
    sentences += [_basis(audit, name, levels), _entrapped(audit, name), _after_the_filter(audit, name)]
    return paragraph_of(*sentences)


def _nothing_accepted(rollup: RollUp) -> str:
    least = rollup.ids.sorted_q.targets[0]
    return (
        f"Nothing is accepted at {stated(rollup.alpha)}: the smallest q-value is {percent(least)}."
        if least > rollup.alpha
        else ""
    )


def _whose(rollup: RollUp, level: Level) -> str:
    """The units of a filtered export are the user's own. Those of a complete one are what the threshold accepts."""
    return f"{'your' if rollup.as_exported.takes_all_rows else 'the'} {units_in_words(level)}"


def _failing(rollup: RollUp, levels: list[Level]) -> str:
    failing = [level for level in reversed(levels) if fails_the_tools_filter(rollup, level)]
    if not failing:
        return ""
    tool, counts = TOOLS[rollup.ids.tool], [rollup.n_failing(level.unit) for level in failing]
    parts = [f"{amount(count)} of {_whose(rollup, level)}" for count, level in zip(counts, failing, strict=True)]
    # A precursor can also fail in its run or its channel.
    by_own_q = counts == [int((level.is_target & ~level.is_kept).sum()) for level in failing]
    is_wider = (
        rollup.ids.scope == "run" and by_own_q and all(level.q_source != rollup.ids.q_source for level in failing)
    )
    owner = "the tool's" if tool.is_format else f"{tool.title}'s"
    return (
        f"{series(parts)} {'fails' if counts == [1] else 'fail'} {owner} own {'experiment-wide ' if is_wider else ''}"
        f"filter at {stated(rollup.alpha)}."
    )


def _wrong(rollup: RollUp, levels: list[Level]) -> str:
    """The error at each level, the worst first."""
    rated = [level for level in levels if level.error.basis and level.error.n_accepted > 1]
    rated.sort(key=lambda level: -level.error.highest)
    if not rated:
        held = series([units_in_words(level) for level in levels])
        return f"The list has {held}, and no figure for its errors." if levels else ""
    first, *others = (f"{share_in_words(level.error)} of {_whose(rollup, level)}" for level in rated)
    openings = [] if any(level.error.basis == "decoys" for level in rated) else ["by the tool's own figures"]
    if not rollup.as_exported.takes_all_rows:
        where = " in some run" if rollup.ids.scope == "run" and len(rollup.ids.runs) > 1 else ""
        openings.append(f"with the rows that pass {stated(rollup.alpha)}{where}")
    return sentence(", ".join([*openings, f"{first} are wrong", *([f"as are {series(others)}"] if others else [])]))


def _basis(audit: Audit, name: str, levels: list[Level]) -> str:
    """What those figures rest on."""
    counted = [LEVEL_NOUNS[level.unit] for level in levels if level.error.basis == "decoys"]
    trusted = trusted_figures(*(level for level in levels if level.error.basis in ("q_values", "q_bound")))
    if counted and trusted:
        clause = f"the {series(counted)} are counted from the decoys; the other figures take {trusted} on trust"
    elif counted:
        clause = "that is counted from the decoys"
    else:
        clause = f"that takes {trusted} on trust" if trusted else ""
    if clause and is_misled(audit, name):
        clause += ", which the alert puts in doubt"
    applied = [level.applied_filter for level in levels if level.applied_filter and level.error.basis == "stated"]
    return " ".join(map(sentence, filter(None, [clause, *map(filters_in_words, applied)])))


def _entrapped(audit: Audit, name: str) -> str:
    """The lower bound from entrapment, where it is above the stated FDR."""
    finding = audit.findings[name]["entrapment"]
    if finding.status not in (Status.ALERT, Status.CAUTION):
        return ""
    return f"Entrapment hits alone are {percent(finding.evidence.value)} of the accepted rows."


def _after_the_filter(audit: Audit, name: str) -> str:
    rollup, alpha = audit.rollups[name], stated(audit.settings.alpha)
    if is_misled(audit, name) or not (levels := levels_to_filter(rollup)):
        return ""
    level = rollup.level(levels[-1].unit)
    count = amount(level.error_if_filtered.n_accepted)
    kept = f"Filtered to {alpha} among {LEVEL_NOUNS[level.unit]}, {count} would remain"
    further = levels[-1].error.n_accepted - rollup.n_failing(level.unit) - level.error_if_filtered.n_accepted
    if further > 0:
        kept += f", as {amount(further)} more {'has' if further == 1 else 'have'} no row that passes"
    hits = audit.rows("entrapment_by_level", name)
    hits = hits[(hits["unit"] == level.unit) & (hits["stage"] == "filtered") & (hits["lower_bound_fdp"] > rollup.alpha)]
    if len(hits):
        return f"{kept}, but {percent(hits['lower_bound_fdp'].iloc[0])} of those are entrapments, and so wrong."
    return f"{kept}."


def where_the_errors_are(audit: Audit, name: str) -> str:
    """The weakest protein groups and precursors against the rest, where the errors are denser among them."""
    table, sentences = audit.rows("error_by_evidence", name), []
    for (unit, by), bands in table.groupby(["unit", "by"], sort=False):
        weakest, rest = bands.iloc[0], bands.iloc[1:]
        if weakest["group"] != "1" or not isinstance(weakest["basis"], str):
            continue
        error, total = error_of(weakest), amount(bands["n_accepted"].sum())
        if rest.empty or error.n_accepted == 1:
            continue
        how = "rest on one unique peptide" if by == "peptides" else "were seen in one run only"
        opening = f"{amount(error.n_accepted)} of the {total} {LEVEL_NOUNS[unit]} {how}"
        if error.basis != "decoys" and error.fdr_hi >= 1:
            sentences.append(f"{opening}, and all of those could be wrong.")
        elif error.basis != "decoys":
            sentences.append(
                f"{opening}. If all the errors are there, up to {percent(error.fdr_hi)} of those are wrong."
            )
        elif error.fdr > (others := np.average(rest["fdr"], weights=rest["n_accepted"])):
            against = f"against {percent(others)} of the rest" if others else "while the rest have no decoy"
            sentences.append(f"{opening}, and {share_in_words(error)} of those are wrong, {against}.")
    return " ".join(sentences)


def error_of(row: Any) -> ErrorRate:
    """A row of a table of error rates as the typed value."""
    basis = row["basis"] if isinstance(row["basis"], str) else None
    return ErrorRate(int(row["n_accepted"]), row["fdr"], row["fdr_lo"], row["fdr_hi"], basis)
