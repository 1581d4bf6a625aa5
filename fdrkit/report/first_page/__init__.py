"""The one place that decides how grave a report's finding is, what its first page says, and what comes next."""

from dataclasses import replace

from fdrkit.analyses.audit import Audit
from fdrkit.analyses.study import Study
from fdrkit.core.messages import Message, say
from fdrkit.differential import Differential
from fdrkit.readers.related_tables import INCOMPLETE_TABLE
from fdrkit.report.first_page.of_audit import audit_page
from fdrkit.report.first_page.of_mixture import mixture_page
from fdrkit.report.first_page.of_study import study_page
from fdrkit.report.first_page.of_test import differential_page
from fdrkit.report.first_page.parts import FirstPage, Link, Severity, Step
from fdrkit.report.notebook_parameters import NotebookParameters
from fdrkit.report.results import Result

INDEX = "../index.html"


def first_page(given: NotebookParameters, result: Result) -> FirstPage:
    if isinstance(result, Study):
        page = study_page(given, result)
    elif isinstance(result, Audit):
        page = audit_page(given, result)
    elif isinstance(result, Differential):
        page = differential_page(given, result)
    else:
        page = mixture_page(given, result)
    page = _with_incomplete_tables(page, result)
    return replace(page, links=[*page.links, Link(say("links.pdf"), "report.pdf"), Link(say("links.index"), INDEX)])


def _with_incomplete_tables(page: FirstPage, result: Result) -> FirstPage:
    """Every count is in doubt while a table is cut short, so that comes before all but an alert."""
    notes = [one for one in result.warnings if isinstance(one, Message) and one.key == INCOMPLETE_TABLE]
    if not notes:
        return page
    step = Step(say("next.incomplete", file=notes[0].values["file"]))
    if page.severity is Severity.ALERT:
        return replace(page, remarks=[*notes, *page.remarks], steps=[step, *page.steps])
    page = replace(page, severity=Severity.CAUTION, headline=say("summary.incomplete"), sentences=notes[:1])
    return replace(page, remarks=[*notes[1:], *page.remarks], steps=[step, *page.steps])
