"""What each section is about: plain values for its template, and its figures. No words are chosen here."""

from typing import Any

import fdrkit
from fdrkit.analyses.study import Study
from fdrkit.errors import InputError
from fdrkit.report.contents import closing, decoys, differential, entrapment, first_page, lists, mixture, pvalues, study
from fdrkit.report.contents.section import BUILDERS, Result, Section, parts_of, plain
from fdrkit.report.notebook_parameters import NotebookParameters

# Importing them has filled BUILDERS.
__all__ = [
    "build",
    "closing",
    "decoys",
    "differential",
    "entrapment",
    "first_page",
    "lists",
    "mixture",
    "pvalues",
    "study",
]


def build(name: str, given: NotebookParameters, result: Result | None, **options: Any) -> Section | None:
    """The section `name`, with the variables that every template has. A project's own section has only those.

    None for a section about a part that a study lacks.
    """
    (audit, test), section = parts_of(result), Section({})
    if builder := BUILDERS.get(name):
        kind = builder.__annotations__["result"]
        if fitting := [one for one in (result, audit, test) if isinstance(one, kind)]:
            section = builder(given, fitting[0])
        elif isinstance(result, Study):
            return None
        else:
            raise InputError(
                f"The section {name} needs a result of the type {kind.__name__}. Pass that after its name."
            )
    settings = given.settings
    common = {
        "version": fdrkit.__version__,
        "simulated": given.is_simulated,
        "inputs": first_page.input_names(given),
        "verdict": result.verdict if result else None,
        "alpha": audit.settings.alpha if audit else None,
        "recommendation": audit.recommendation if audit else None,
        "explain_absence": False,
        **{field: getattr(settings, field) for field in ("title", "subtitle", "author", "date")},
    }
    return section._replace(values=plain(common | dict(section.values) | options))
