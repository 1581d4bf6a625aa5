"""fdrkit's sections as functions. `sections.NAME(report, result)` is `report.section("NAME", result)`."""

from collections.abc import Callable
from typing import Any

from fdrkit.analyses.audit import Audit
from fdrkit.analyses.mixture_pep import PepEstimate
from fdrkit.files.idxml_peps import with_peps
from fdrkit.report.contents.decoys import score_label as score_label
from fdrkit.report.contents.decoys import tested_for_equal_chance as tested_for_equal_chance
from fdrkit.report.contents.section import shown_lists as shown_lists
from fdrkit.report.document import Report
from fdrkit.report.manifest import files_of
from fdrkit.report.results import Result

Wrapper = Callable[..., None]

# A first page comes with the sections that take up what it leaves out.
_WITH_FIRST_PAGE = {
    "verdict": ("summary", "introduction", "comparison", "notes"),
    "differential_summary": ("differential_summary", "introduction", "on_off", "contrasts", "differential_notes"),
    "mixture_summary": ("mixture_summary", "introduction", "mixture_choices"),
}


def _show(name: str, report: Report, result: Result | None, **options: Any) -> None:
    for one in _WITH_FIRST_PAGE.get(name, [name]):
        report.section(one, result, **options)


def finding(section: Wrapper, report: Report, result: Any, **options: Any) -> bool:
    """Only a section's heading and words, for a notebook that draws its own. Returns whether there is more to show."""
    _show(section.__name__, report, result, words_only=True, **options)
    return report.has_evidence


def save_idxml(report: Report, estimate: PepEstimate) -> None:
    """For idXML input, save pep.idXML."""
    if estimate.hits.tool == "openms" and report.folder:
        pep = estimate.tables["mixture_pep"]["pep"].to_numpy()
        (path,) = files_of({"inputs": report.inputs})
        report.save_file("pep.idXML", with_peps(path, pep, estimate.settings.prob_correct))


def manifest(report: Report) -> None:
    _show("manifest", report, None)


def entrapment(report: Report, audit: Audit, explain_absence: bool = False) -> None:
    _show("entrapment", report, audit, explain_absence=explain_absence)


def scope(report: Report, audit: Audit, explain_absence: bool = False) -> None:
    _show("scope", report, audit, explain_absence=explain_absence)


def _named(name: str, wrapper: Wrapper) -> Wrapper:
    wrapper.__name__ = wrapper.__qualname__ = name
    return wrapper


# These differ in the name of the second argument, which a released notebook may spell out.
def _of_audit(name: str) -> Wrapper:
    return _named(name, lambda report, audit: _show(name, report, audit))


def _of_differential(name: str) -> Wrapper:
    return _named(name, lambda report, result: _show(name, report, result))


def _of_estimate(name: str) -> Wrapper:
    return _named(name, lambda report, estimate: _show(name, report, estimate))


verdict = _of_audit("verdict")
checks_in_detail = _of_audit("checks_in_detail")
decoy_likeness = _of_audit("decoy_likeness")
entrapment_by_run = _of_audit("entrapment_by_run")
entrapment_thresholds = _of_audit("entrapment_thresholds")
equal_chance = _of_audit("equal_chance")
equal_chance_bands = _of_audit("equal_chance_bands")
flags = _of_audit("flags")
levels = _of_audit("levels")
mass_error = _of_audit("mass_error")
methods = _of_audit("methods")
nearby_thresholds = _of_audit("nearby_thresholds")
p_value_strata = _of_audit("p_value_strata")
p_values = _of_audit("p_values")
pep = _of_audit("pep")
pep_bins = _of_audit("pep_bins")
picked_proteins = _of_audit("picked_proteins")
proteins = _of_audit("proteins")
runs = _of_audit("runs")
sensitivity = _of_audit("sensitivity")
stability = _of_audit("stability")
subgroups = _of_audit("subgroups")
differential_summary = _of_differential("differential_summary")
design = _of_differential("design")
differential_methods = _of_differential("differential_methods")
differential_p_values = _of_differential("differential_p_values")
known_truth = _of_differential("known_truth")
optimisation = _of_differential("optimisation")
samples = _of_differential("samples")
top_features = _of_differential("top_features")
mixture_summary = _of_estimate("mixture_summary")
mixture_fits = _of_estimate("mixture_fits")
mixture_methods = _of_estimate("mixture_methods")
pep_comparison = _of_estimate("pep_comparison")
