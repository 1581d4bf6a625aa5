"""The answer to "may I use this list?". The first page, the terminal, the manifest and a batch's index all read it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from enum import StrEnum

import numpy as np
import pandas as pd

from fdrkit.diagnostics.checks import CHECKS
from fdrkit.diagnostics.checks.finding import Finding, Status
from fdrkit.diagnostics.level_tables import shown_levels
from fdrkit.rollup import ErrorRate, Level, QOrigin, RollUp
from fdrkit.rollup.level import WORTH_FILTERING
from fdrkit.rollup.without_decoys import uses_peps


class Recommendation(StrEnum):
    """What to do with a list, the worst first. The verdict judges the tool's estimate, and this the user's list."""

    UNRELIABLE = "UNRELIABLE"
    FILTER = "FILTER"
    UNKNOWN = "UNKNOWN"
    READY = "READY"


@dataclass(frozen=True)
class LevelSummary:
    """The user's list at one level."""

    unit: str
    error: ErrorRate
    """Among all that are listed."""
    evidence: str | None
    """What `error` rests on: `decoys`, the `tool`'s own values, or its `assumed` default filter."""
    n_passing: int
    """What `fdrkit filter` keeps at this level."""
    is_high: bool
    source: str | None
    """`evidence` in more detail, as the key of its words. It tells fdrkit's own estimates from the tool's figures."""


@dataclass(frozen=True)
class Summary:
    """One row of the table `summary`, whose columns the glossary defines, and the levels behind it."""

    list: str
    recommendation: Recommendation
    evidence: str | None
    unit: str
    n_listed: int
    fdr: float
    fdr_hi: float
    n_passing: int
    n_one_peptide: int | None
    filter_level: str | None
    n_runs: int
    n_contaminants: int
    levels: tuple[LevelSummary, ...]


SUMMARY_COLUMNS = [field.name for field in fields(Summary) if field.name != "levels"]


def summarise(name: str, rollup: RollUp, findings: Iterable[Mapping[str, Finding]], groups: pd.DataFrame) -> Summary:
    """The summary of the main list `name`. `findings` are those of its input's claims, and `groups` its groups."""
    outcomes = {(check, one.status) for by_check in findings for check, one in by_check.items()}
    listed = listed_levels(rollup)
    levels = tuple(_level_summary(rollup, level) for level in listed)
    highest = listed[-1] if listed else rollup.as_exported.level(rollup.units[0])
    top = _level_summary(rollup, highest)
    recommendation = _recommend(levels, {check for check, status in outcomes if status is Status.ALERT})
    is_entrapped = any(check == "entrapment" and status is not Status.NOT_EVALUABLE for check, status in outcomes)
    to_filter = [level.unit for level in levels if level.is_high and recommendation is Recommendation.FILTER]
    peptides = groups.query("accepted and not is_decoy")["n_unique_peptides"] if len(groups) else pd.Series()
    return Summary(
        list=name,
        recommendation=recommendation,
        evidence="entrapment" if is_entrapped else top.evidence,
        unit=top.unit,
        n_listed=top.error.n_accepted,
        fdr=top.error.fdr,
        fdr_hi=top.error.fdr_hi,
        n_passing=top.n_passing,
        n_one_peptide=int((peptides <= 1).sum()) if peptides.notna().any() else None,
        filter_level=to_filter[-1] if to_filter else None,
        n_runs=len(rollup.ids.runs),
        n_contaminants=int(np.count_nonzero(highest.is_contaminant & highest.is_target)),
        levels=levels,
    )


def listed_levels(rollup: RollUp) -> list[Level]:
    """The levels of the user's list, from the lowest up."""
    return [level for level in shown_levels(rollup.as_exported) if level.error.n_accepted]


def summary_table(summaries: Iterable[Summary]) -> pd.DataFrame:
    table = pd.DataFrame([vars(one) for one in summaries], columns=SUMMARY_COLUMNS)
    return table.assign(recommendation=table["recommendation"].map(str)).astype({"n_one_peptide": float})


def worst(summaries: Iterable[Summary]) -> Summary:
    return min(summaries, key=lambda one: list(Recommendation).index(one.recommendation))


def _level_summary(rollup: RollUp, level: Level) -> LevelSummary:
    sources = {None: None, "decoys": "decoys", "stated": "assumed" if level.is_assumed else "tool"}
    evidence = sources.get(level.error.basis, "tool")
    return LevelSummary(
        level.unit,
        level.error,
        evidence,
        rollup.level(level.unit).error_if_filtered.n_accepted,
        bool(level.error.highest > WORTH_FILTERING * rollup.alpha),
        _behind_tools_figure(level) if evidence == "tool" else evidence,
    )


def _behind_tools_figure(level: Level) -> str:
    if level.applied_filter and level.applied_filter.origin == "record":
        return "record"
    is_own_estimate = level.error.basis == "q_values" and level.q_origin is not QOrigin.TOOL
    return ("from_peps" if uses_peps(level.ids) else "from_q_values") if is_own_estimate else "tool"


def _recommend(levels: tuple[LevelSummary, ...], alerts: set[str]) -> Recommendation:
    if any(CHECKS[name].is_misleading for name in alerts):
        return Recommendation.UNRELIABLE
    high = [level for level in levels if level.is_high]
    # Where the decoys refute the tool's q-values, the filter counts its own. That is a way out only if it removes rows.
    if "decoy_ratio" in alerts and not any(0 < level.n_passing < level.error.n_accepted for level in high):
        return Recommendation.UNRELIABLE
    if not any(level.n_passing for level in levels):
        return Recommendation.UNKNOWN
    if high:
        return Recommendation.FILTER
    return Recommendation.READY if levels[-1].error.basis else Recommendation.UNKNOWN
