"""What each section is about: plain values for its template, and its figures. No words are chosen here."""

from collections.abc import Callable
from typing import Any

import fdrkit
from fdrkit.analyses.audit import Audit
from fdrkit.core.errors import InputError
from fdrkit.report.contents import closing, decoys, differential, entrapment, first_page, lists, mixture, pvalues
from fdrkit.report.contents.section import BUILDERS, Result, Section, plain
from fdrkit.report.notebook_parameters import NotebookParameters

# Importing them has filled BUILDERS.
__all__ = ["build", "closing", "decoys", "differential", "entrapment", "first_page", "lists", "mixture", "pvalues"]


def build(name: str, given: NotebookParameters, result: Result | None, **options: Any) -> Section:
    """The section `name`, with the variables that every template has. A project's own section has only those."""
    builder: Callable[..., Section] | None = BUILDERS.get(name)
    if builder and not isinstance(result, kind := builder.__annotations__["result"]):
        raise InputError(f"The section {name} needs a result of the type {kind.__name__}. Pass that after its name.")
    section = builder(given, result) if builder else Section({})
    settings = given.settings
    common = {
        "version": fdrkit.__version__,
        "simulated": given.is_simulated,
        "inputs": first_page.input_names(given),
        "verdict": result.verdict if result else None,
        "alpha": result.settings.alpha if isinstance(result, Audit) else None,
        "recommendation": result.recommendation if isinstance(result, Audit) else None,
        "explain_absence": False,
        **{field: getattr(settings, field) for field in ("title", "subtitle", "author", "date")},
    }
    return section._replace(values=plain(common | dict(section.values) | options))
