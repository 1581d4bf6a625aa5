"""The one place that decides how grave a report's finding is, what its first page says, and what comes next."""

from dataclasses import replace

from fdrkit.analyses.audit import Audit
from fdrkit.analyses.study import Study
from fdrkit.core.messages import say
from fdrkit.differential import Differential
from fdrkit.report.first_page.of_audit import audit_page
from fdrkit.report.first_page.of_mixture import mixture_page
from fdrkit.report.first_page.of_study import study_page
from fdrkit.report.first_page.of_test import differential_page
from fdrkit.report.first_page.parts import FirstPage, Link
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
    return replace(page, links=[*page.links, Link(say("links.pdf"), "report.pdf"), Link(say("links.index"), INDEX)])
