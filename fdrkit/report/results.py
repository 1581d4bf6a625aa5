"""The look-ups into a result that the first page and the sections share."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fdrkit.analyses.audit import Audit
from fdrkit.analyses.mixture_pep import PepEstimate
from fdrkit.analyses.study import Study
from fdrkit.core.lists import IdList
from fdrkit.core.units import claims_of
from fdrkit.diagnostics.checks import CHECKS
from fdrkit.diagnostics.checks.finding import Check, Finding, Status
from fdrkit.diagnostics.scope import closest_overlap, have_few_targets, stand_apart
from fdrkit.differential import Differential
from fdrkit.differential import checks as design_checks
from fdrkit.readers.registry import TOOLS

MOST_SHOWN = 4
"""Inputs or lists that a section draws. More would not fit a page, and the tables have them all."""
MOST_COMPARISONS_IN_FULL = 6
"""Up to so many get a page each. More are drawn small, side by side."""
WORST_FIRST = (Status.ALERT, Status.CAUTION, Status.INCONCLUSIVE, Status.PASS, Status.NOTHING_FOUND)
EVERY_CHECK: dict[str, Check] = CHECKS | design_checks.CHECKS

Result = Audit | Differential | PepEstimate | Study


def parts_of(result: Result | None) -> tuple[Audit | None, Differential | None]:
    if isinstance(result, Study):
        return result.audit, result.test
    return result if isinstance(result, Audit) else None, result if isinstance(result, Differential) else None


def at_alpha(audit: Audit, table: str, name: str) -> Any:
    """A list's row at the audited threshold."""
    rows = audit.rows(table, name)
    return rows[rows["alpha"] == audit.settings.alpha].iloc[0]


class Found(NamedTuple):
    """A finding with the list and the check that it belongs to. A check of the design has no list."""

    name: str
    check: str
    finding: Finding

    @property
    def title(self) -> str:
        return EVERY_CHECK[self.check].title

    @property
    def is_misleading(self) -> bool:
        return self.finding.status is Status.ALERT and EVERY_CHECK[self.check].is_misleading


def findings_of(audit: Audit, lists: Iterable[str], *statuses: Status) -> list[Found]:
    """These lists' findings that have one of the `statuses`, in the order of those."""
    everything = [Found(name, check, one) for name in lists for check, one in audit.findings[name].items()]
    return [found for status in statuses for found in everything if found.finding.status is status]


def worst_of_each_check(audit: Audit, main: IdList) -> list[Found]:
    """One finding for each check that reached an outcome on an input, the worst first."""
    worst: dict[str, Found] = {}
    for found in findings_of(audit, claims_of(audit.lists, main), *WORST_FIRST[:-1]):
        worst.setdefault(found.check, found)
    return sorted(worst.values(), key=lambda found: not found.is_misleading)


def design_findings(test: Differential) -> list[Found]:
    """The worst first."""
    order = (*WORST_FIRST, Status.NOT_EVALUABLE)
    found = [Found("", check, one) for check, one in test.findings.items()]
    return sorted(found, key=lambda one: (order.index(one.finding.status), -one.finding.case.urgency))


def runs_apart(audit: Audit, name: str) -> pd.DataFrame:
    """The rows of `per_run` that stand apart, the smallest first.

    One that is not `is_small` stands apart by its `overlap` with its closest run, against the `usual_overlap`.
    """
    table, pairs = audit.rows("per_run", name), audit.rows("run_jaccard", name)
    if not (is_apart := stand_apart(table, pairs)).any():
        return table[is_apart]
    closest = closest_overlap(table, pairs) if len(pairs) else np.nan
    table = table.assign(is_small=have_few_targets(table, pairs), overlap=closest, usual_overlap=np.median(closest))
    return table[is_apart].sort_values(["is_small", "T_alpha"], ascending=[False, True], kind="stable")


def tool_title(ids: IdList) -> str | None:
    """None for a format that many tools write."""
    return None if TOOLS[ids.tool].is_format else TOOLS[ids.tool].title


def software(ids: IdList) -> list[str]:
    """With its version. The settings may name the pipeline that ran the tool, or the engine behind a format."""
    tool, settings = TOOLS[ids.tool], ids.search_settings
    named = settings.get("tool") or tool.title
    versioned = f"{named} {settings.get('version', '')}".strip()
    return [versioned] if named == tool.title or tool.is_format else [versioned, tool.title]


def is_over_all_groups(test: Differential) -> bool:
    """Whether the table `differential` holds one test of several groups, to which no single fold change belongs."""
    return test.design.n_term_columns > 1 if test.design.term else len(test.design.levels) > 2


def described(found: Found) -> dict[str, Any]:
    """What a template needs to show a finding: its `title`, `status` and `sentence`, and the evidence's figures."""
    finding = found.finding
    return {
        **finding.evidence.figures,
        "words": finding.evidence.words,
        "case": finding.case.name,
        "is_by_other_score": finding.case.is_by_other_score,
        "check": found.check,
        "title": found.title,
        "status": finding.status,
        "sentence": finding.reason if finding.status is not Status.INCONCLUSIVE else finding.sentence,
        "reason": finding.reason,
    }
