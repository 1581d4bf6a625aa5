"""A study's first page: the results first, and of the audit one line and its faults."""

import re
from dataclasses import replace

import pandas as pd

from fdrkit.analyses.audit import Audit
from fdrkit.analyses.study import FILTERED, Study
from fdrkit.analyses.summary import Recommendation, Summary, worst
from fdrkit.core.messages import joined, say
from fdrkit.core.words import fdr, stated
from fdrkit.diagnostics.checks.finding import FAULTS, Status
from fdrkit.differential import Differential
from fdrkit.report import phrases
from fdrkit.report.first_page import faults, uncovered
from fdrkit.report.first_page.of_audit import (
    audit_page,
    check_rows,
    drops_contaminants,
    entrapped_share,
    loose_search,
    steps_for,
)
from fdrkit.report.first_page.of_test import differential_page, outcome
from fdrkit.report.first_page.parts import FirstPage, Link, Severity, distinct
from fdrkit.report.notebook_parameters import NotebookParameters
from fdrkit.report.results import Found, design_findings, software, worst_of_each_check

# The appendix links to them all.
_MOST_TABLES_LINKED = 2
_OF_PROTEINS = re.compile("protein|pg_matrix", re.IGNORECASE)


def study_page(given: NotebookParameters, study: Study) -> FirstPage:
    if study.audit and study.test:
        page = _of_both(given, study.audit, study.test, study.tables["transfers"])
    elif study.audit:
        page = audit_page(given, study.audit, is_filtered=bool(study.filtered))
    else:
        assert study.test
        page = differential_page(given, study.test)
        page = replace(page, remarks=[*page.remarks, say("summary.study.not_audited")])
    tables = sorted(study.filtered.tables if study.filtered else (), key=lambda name: not _OF_PROTEINS.search(name))
    links = [Link(say("links.filtered", file=name), f"{FILTERED}/{name}") for name in tables[:_MOST_TABLES_LINKED]]
    return replace(page, links=[*page.links, *links, Link(say("links.workbook"), "report.xlsx")])


def _of_both(given: NotebookParameters, audit: Audit, test: Differential, transfers: pd.DataFrame) -> FirstPage:
    identified, tested = audit_page(given, audit, is_filtered=True), differential_page(given, test, transfers)
    summary = worst(audit.summaries.values())
    ids, is_unreliable = audit.lists[summary.list], summary.recommendation is Recommendation.UNRELIABLE
    of_design, of_search = design_findings(test), worst_of_each_check(audit, ids)
    # Nothing that the design can do matters while the list is unreliable.
    found = _worst_first([*of_search, *of_design] if is_unreliable else [*of_design, *of_search], is_unreliable)
    to_mend = faults.open_faults(given, found)
    rows = faults.worst_first([*faults.design_rows(given, of_design), *check_rows(given, audit)])
    share = entrapped_share(audit, summary)
    if is_unreliable or tested.severity is Severity.ALERT:
        severity = Severity.ALERT
    else:
        severity = Severity.CAUTION if share or faults.has_fault(rows) else Severity.PASS
    worst_fault = next((faults.meaning(one) for one in (*to_mend, *found)), "")
    entrapped = say("summary.entrapped", fdr=fdr(share)) if share else ""
    # What the test's own box says, where that is no fault.
    explained = [] if tested.severity is not Severity.PASS else list(tested.sentences)
    result = [joined([outcome(test), "."], "")] if is_unreliable and tested.severity is not Severity.ALERT else []
    steps = [*(faults.remedy(given, one) for one in to_mend), *steps_for(given, audit, summary, is_filtered=True)]
    of_sites = uncovered.localized(audit, summary.list) if summary.unit == "site" else ()
    return replace(
        tested,
        severity=severity,
        headline=identified.headline if is_unreliable else tested.headline,
        sentences=[joined([_identified(audit), worst_fault or entrapped])],
        byline=[tested.byline[0], *software(ids), *tested.byline[2:-1]],
        checks=faults.with_passes_as_one(rows),
        steps=distinct(steps) or tested.steps,
        remarks=[
            *result,
            *explained,
            *of_sites,
            *tested.remarks,
            *loose_search(audit, summary),
            *_contaminants(audit, summary),
        ],
        accepted={**identified.accepted, **tested.accepted},
        has_open_alert=identified.has_open_alert or tested.has_open_alert,
    )


def _contaminants(audit: Audit, summary: Summary) -> list[str]:
    if drops_contaminants(audit, summary):
        return [say("summary.contaminants_left_out", n=summary.n_contaminants)] if summary.n_contaminants else []
    level = audit.rollups[summary.list].level(summary.unit)
    n_passing = int((level.is_contaminant & level.is_kept).sum())
    return [say("summary.study.contaminants", n=n_passing)] if n_passing else []


def _worst_first(found: list[Found], keeps_order: bool) -> list[Found]:
    faulty = [one for one in found if one.finding.status in FAULTS]
    return faulty if keeps_order else sorted(faulty, key=lambda one: one.finding.status is not Status.ALERT)


def _identified(audit: Audit) -> str:
    """The audit's one line."""
    summary = worst(audit.summaries.values())
    if summary.unit == "site":
        return uncovered.passing_sites(audit, summary.list)
    if summary.recommendation is Recommendation.UNRELIABLE:
        key = "summary.study.stated"
    elif summary.recommendation is Recommendation.UNKNOWN:
        key = "summary.study.no_figure"
    else:
        key = "summary.study.by_tool" if summary.evidence in ("tool", "assumed") else "summary.study.identified"
    return say(key, n=summary.n_passing, level=phrases.level(summary.unit), alpha=stated(audit.settings.alpha))
