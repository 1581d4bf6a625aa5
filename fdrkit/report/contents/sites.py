"""The section on modification sites: their FDR, and how surely they are localised."""

from fdrkit.analyses.audit import Audit
from fdrkit.analyses.study import Study
from fdrkit.core.words import numbered
from fdrkit.report.contents.section import Figure, Section, panel, section, shown_mains
from fdrkit.report.first_page.uncovered import localization_of
from fdrkit.report.notebook_parameters import NotebookParameters
from fdrkit.report.results import parts_of


@section
def sites(given: NotebookParameters, result: Audit | Study) -> Section | None:
    audit, test = parts_of(result)
    lists, figures = list[dict[str, object]](), {}
    for name, main in shown_mains(audit).items() if audit else ():
        assert audit
        if not (level := next((one for one in audit.summaries[name].levels if one.unit == "site"), None)):
            continue
        ids, table = audit.rollups[name].level("site").ids, localization_of(audit, name)
        figure = numbered("localization", len(lists) + 1)
        figures[figure] = Figure([panel("localization", table)] if len(table) else [])
        lists.append(
            {"name": main.input_name, "file": next(iter(ids.provenance), ""), "error": level.error}
            | {"rows": table, "figure": figure, "least": ids.min_localization}
        )
    is_tested = bool(test and test.data.unit == "site")
    return Section({"lists": lists, "is_tested": is_tested}, figures) if lists else None
