"""The sections that join a study's audit and its test."""

from fdrkit.analyses.study import Study
from fdrkit.report.contents import closing, differential, first_page
from fdrkit.report.contents.section import Figure, Section, section
from fdrkit.report.notebook_parameters import NotebookParameters


@section
def study_summary(given: NotebookParameters, result: Study) -> Section:
    test = differential.differential_summary(given, result.test) if result.test else Section({})
    if not result.audit:
        return Section({**test.values, "is_audited": False}, test.figures)
    audit = first_page.summary(given, result.audit)
    step = audit.values["step"]
    if result.filtered and step["kind"] in ("filter", "report"):
        step = step | {"kind": "use_filtered", "command": test.values.get("step", {}).get("command", [])}
    figures = {name: Figure(one.panels, 0.8) for name, one in test.figures.items()} or audit.figures
    values = {"is_audited": True, "test": test.values or None, "step": step, "is_filtered": bool(result.filtered)}
    return Section({**audit.values, **values}, figures)


@section
def study_methods(given: NotebookParameters, result: Study) -> Section:
    test = differential.differential_methods(given, result.test).values if result.test else {"test": None}
    if not result.audit:
        return Section({**test, "is_audited": False})
    files = result.filtered.counts() if result.filtered else []
    return Section({**closing.methods(given, result.audit).values, **test, "is_audited": True, "files": files})
