"""The sections of a report. Each states this dataset's finding, then draws its figure, then gives a narrow table."""

from fdrkit.report.sections.closing import checks_in_detail, flags, manifest, methods
from fdrkit.report.sections.common import finding
from fdrkit.report.sections.differential import (
    design,
    differential_methods,
    differential_p_values,
    known_truth,
    optimisation,
    samples,
)
from fdrkit.report.sections.differential_result import differential_summary, top_features
from fdrkit.report.sections.entrapment import entrapment, entrapment_by_run, entrapment_thresholds
from fdrkit.report.sections.equal_chance import (
    decoy_likeness,
    equal_chance,
    equal_chance_bands,
    tested_for_equal_chance,
)
from fdrkit.report.sections.error_by_level import levels
from fdrkit.report.sections.mixture import mixture_fits, mixture_methods, mixture_summary, pep_comparison, save_idxml
from fdrkit.report.sections.pep import pep, pep_bins
from fdrkit.report.sections.proteins import picked_proteins, proteins
from fdrkit.report.sections.pvalues import p_value_strata, p_values
from fdrkit.report.sections.scope import runs, scope
from fdrkit.report.sections.stability import nearby_thresholds, sensitivity, stability
from fdrkit.report.sections.subgroups import mass_error, subgroups
from fdrkit.report.sections.verdict import verdict

__all__ = [
    "checks_in_detail",
    "decoy_likeness",
    "design",
    "differential_methods",
    "differential_p_values",
    "differential_summary",
    "entrapment",
    "entrapment_by_run",
    "entrapment_thresholds",
    "equal_chance",
    "equal_chance_bands",
    "finding",
    "flags",
    "known_truth",
    "levels",
    "manifest",
    "mass_error",
    "methods",
    "mixture_fits",
    "mixture_methods",
    "mixture_summary",
    "nearby_thresholds",
    "optimisation",
    "p_value_strata",
    "p_values",
    "pep",
    "pep_bins",
    "pep_comparison",
    "picked_proteins",
    "proteins",
    "runs",
    "samples",
    "save_idxml",
    "scope",
    "sensitivity",
    "stability",
    "subgroups",
    "tested_for_equal_chance",
    "top_features",
    "verdict",
]
