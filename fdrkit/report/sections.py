"""fdrkit's sections as functions. `sections.NAME(report, result)` is `report.section("NAME", result)`."""

from collections.abc import Callable
from typing import Any

from fdrkit.analyses.audit import Audit
from fdrkit.analyses.mixture_pep import PepEstimate
from fdrkit.differential import Differential
from fdrkit.report.contents.decoys import tested_for_equal_chance as tested_for_equal_chance
from fdrkit.report.contents.section import Result
from fdrkit.report.document import Report
from fdrkit.report.idxml import files_with_peps

# A first page comes with the sections that take up what it leaves out.
_WITH_FIRST_PAGE = {
    "verdict": ("summary", "introduction", "comparison", "notes"),
    "differential_summary": ("differential_summary", "introduction", "on_off", "contrasts", "differential_notes"),
    "mixture_summary": ("mixture_summary", "introduction", "mixture_choices"),
}


def _show(name: str, report: Report, result: Result | None, **options: Any) -> None:
    for one in _WITH_FIRST_PAGE.get(name, [name]):
        report.section(one, result, **options)


def finding(section: Callable[..., None], report: Report, result: Any, **options: Any) -> bool:
    """Only a section's heading and words, for a notebook that draws its own. Returns whether there is more to show."""
    _show(section.__name__, report, result, words_only=True, **options)
    return report.has_evidence


def save_idxml(report: Report, estimate: PepEstimate) -> None:
    """For idXML input, save pep.idXML."""
    for name, content in files_with_peps(report, estimate).items():
        report.save_file(name, content)


def manifest(report: Report) -> None:
    _show("manifest", report, None)


def entrapment(report: Report, audit: Audit, explain_absence: bool = False) -> None:
    _show("entrapment", report, audit, explain_absence=explain_absence)


def scope(report: Report, audit: Audit, explain_absence: bool = False) -> None:
    _show("scope", report, audit, explain_absence=explain_absence)


def verdict(report: Report, audit: Audit) -> None:
    _show("verdict", report, audit)


def checks_in_detail(report: Report, audit: Audit) -> None:
    _show("checks_in_detail", report, audit)


def decoy_likeness(report: Report, audit: Audit) -> None:
    _show("decoy_likeness", report, audit)


def entrapment_by_run(report: Report, audit: Audit) -> None:
    _show("entrapment_by_run", report, audit)


def entrapment_thresholds(report: Report, audit: Audit) -> None:
    _show("entrapment_thresholds", report, audit)


def equal_chance(report: Report, audit: Audit) -> None:
    _show("equal_chance", report, audit)


def equal_chance_bands(report: Report, audit: Audit) -> None:
    _show("equal_chance_bands", report, audit)


def flags(report: Report, audit: Audit) -> None:
    _show("flags", report, audit)


def levels(report: Report, audit: Audit) -> None:
    _show("levels", report, audit)


def mass_error(report: Report, audit: Audit) -> None:
    _show("mass_error", report, audit)


def methods(report: Report, audit: Audit) -> None:
    _show("methods", report, audit)


def nearby_thresholds(report: Report, audit: Audit) -> None:
    _show("nearby_thresholds", report, audit)


def p_value_strata(report: Report, audit: Audit) -> None:
    _show("p_value_strata", report, audit)


def p_values(report: Report, audit: Audit) -> None:
    _show("p_values", report, audit)


def pep(report: Report, audit: Audit) -> None:
    _show("pep", report, audit)


def pep_bins(report: Report, audit: Audit) -> None:
    _show("pep_bins", report, audit)


def picked_proteins(report: Report, audit: Audit) -> None:
    _show("picked_proteins", report, audit)


def proteins(report: Report, audit: Audit) -> None:
    _show("proteins", report, audit)


def runs(report: Report, audit: Audit) -> None:
    _show("runs", report, audit)


def sensitivity(report: Report, audit: Audit) -> None:
    _show("sensitivity", report, audit)


def stability(report: Report, audit: Audit) -> None:
    _show("stability", report, audit)


def subgroups(report: Report, audit: Audit) -> None:
    _show("subgroups", report, audit)


def differential_summary(report: Report, result: Differential) -> None:
    _show("differential_summary", report, result)


def design(report: Report, result: Differential) -> None:
    _show("design", report, result)


def differential_methods(report: Report, result: Differential) -> None:
    _show("differential_methods", report, result)


def differential_p_values(report: Report, result: Differential) -> None:
    _show("differential_p_values", report, result)


def known_truth(report: Report, result: Differential) -> None:
    _show("known_truth", report, result)


def optimisation(report: Report, result: Differential) -> None:
    _show("optimisation", report, result)


def samples(report: Report, result: Differential) -> None:
    _show("samples", report, result)


def top_features(report: Report, result: Differential) -> None:
    _show("top_features", report, result)


def mixture_summary(report: Report, estimate: PepEstimate) -> None:
    _show("mixture_summary", report, estimate)


def mixture_fits(report: Report, estimate: PepEstimate) -> None:
    _show("mixture_fits", report, estimate)


def mixture_methods(report: Report, estimate: PepEstimate) -> None:
    _show("mixture_methods", report, estimate)


def pep_comparison(report: Report, estimate: PepEstimate) -> None:
    _show("pep_comparison", report, estimate)
