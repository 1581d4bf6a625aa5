"""What each section is about: plain values and messages for its template, and its figures."""

from typing import Any, get_args

import fdrkit
from fdrkit.analyses.study import Study
from fdrkit.errors import InputError
from fdrkit.parameters import DEFAULTS
from fdrkit.report.contents import (
    closing,
    comparisons,
    decoys,
    differential,
    entrapment,
    lists,
    methods,
    mixture,
    opening,
    pvalues,
    samples,
    sites,
    study,
    transfers,
)
from fdrkit.report.contents.section import BUILDERS, Section, plain
from fdrkit.report.first_page.faults import input_names
from fdrkit.report.notebook_parameters import NotebookParameters
from fdrkit.report.results import Result, parts_of

# Importing them has filled BUILDERS.
__all__ = [
    "build",
    "closing",
    "comparisons",
    "decoys",
    "differential",
    "entrapment",
    "lists",
    "methods",
    "mixture",
    "opening",
    "pvalues",
    "samples",
    "sites",
    "study",
    "transfers",
]


def build(name: str, given: NotebookParameters, result: Result | None, **options: Any) -> Section | None:
    """The section `name`, with the variables that every template has. A project's own section has only those.

    None for a section that this report does not have, such as one about a part that a study lacks.
    """
    audit, test = parts_of(result)
    section: Section | None = Section({})
    if builder := BUILDERS.get(name):
        kind = builder.__annotations__["result"]
        fitting = [one for one in (result, audit, test) if isinstance(one, kind)]
        if not (fitting or isinstance(result, Study)):
            needed = next(iter(get_args(kind)), kind).__name__
            raise InputError(f"The section {name} needs a result of the type {needed}. Pass that after its name.")
        section = builder(given, fitting[0]) if fitting else None
    if not section:
        return None
    settings = given.settings
    common = {
        "version": fdrkit.__version__,
        "simulated": given.is_simulated,
        "inputs": input_names(given),
        "verdict": result.verdict if result else None,
        "alpha": audit.settings.alpha if audit else test.settings.q_threshold if test else DEFAULTS.alpha,
        "recommendation": audit.recommendation if audit else None,
        "explain_absence": False,
        "is_study": isinstance(result, Study),
        **{field: getattr(settings, field) for field in ("title", "subtitle", "author", "date", "edition")},
    }
    return section._replace(values=plain(common | dict(section.values) | options))
