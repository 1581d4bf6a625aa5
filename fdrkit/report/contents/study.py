"""The opening of a study's appendix: the audit in brief, and what plain limma would call."""

from fdrkit.analyses.study import Study
from fdrkit.differential.result import FLOOR
from fdrkit.report.contents.methods import tables_to_report
from fdrkit.report.contents.opening import levels_chart
from fdrkit.report.contents.section import Section, section
from fdrkit.report.first_page.of_audit import audit_page
from fdrkit.report.notebook_parameters import NotebookParameters


@section
def appendix(given: NotebookParameters, result: Study) -> Section | None:
    if not (test := result.test):
        return None
    counts = test.tables["comparison_summary"].assign(n_called=[one.is_called.sum() for one in test.comparisons])
    values = {
        "page": result.audit and audit_page(given, result.audit, is_filtered=bool(result.filtered)),
        "comparisons": counts[[one.is_possible for one in test.comparisons]],
        "has_floor": test.method == FLOOR,
        "files": result.filtered.counts() if result.filtered else [],
    }
    if not result.audit:
        return Section(values)
    return Section(tables_to_report(result.audit) | values, {"error_by_level": levels_chart(result.audit)})
