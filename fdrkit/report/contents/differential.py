"""The sections of a differential abundance report, where one test is the result, and that on the design."""

from typing import Any

import numpy as np
import pandas as pd

from fdrkit.core.messages import CLIENT, say
from fdrkit.diagnostics.checks.finding import Status
from fdrkit.differential import Differential
from fdrkit.report.contents.section import Figure, Section, panel, section, worst_status
from fdrkit.report.earlier import variables as earlier
from fdrkit.report.first_page import faults, of_test
from fdrkit.report.notebook_parameters import NotebookParameters
from fdrkit.report.protein_names import with_names
from fdrkit.report.results import EVERY_CHECK, described, design_findings, is_over_all_groups

_MOST_FEATURES_LISTED, _MOST_ON_OFF_LISTED = 15, 5


def design_outcomes(given: NotebookParameters, result: Differential, shown_in: str = "") -> list[dict[str, Any]]:
    """The checks of the design, or those of one section, each `with_remedy` unless its fault was accepted."""
    rows = []
    for found in design_findings(result):
        if shown_in in ("", EVERY_CHECK[found.check].section):
            finding, reason = found.finding, faults.reason_for(given, found)
            said = say("design.accepted", finding=finding.sentence, reason=reason) if reason else finding.with_remedy
            rows.append(
                described(found) | {"status": faults.status_of(given, found), "sentence": said, "with_remedy": said}
            )
    return rows


@section
def top_features(given: NotebookParameters, result: Differential) -> Section:
    table = with_names(result.tables["differential"], result).assign(second=result.second_opinion)
    top = table.assign(logfc=None if is_over_all_groups(result) else table["corrected.logfc"])
    values = {
        "rows": top.nlargest(_MOST_FEATURES_LISTED, "statistics"),
        "n_called": result.is_called.sum(),
        "second_method": result.second_method,
        "caption": of_test.fold_change(result) or say("summary.test.over_all_groups"),
        "is_the_result": not result.is_by_comparison,
    }
    return Section(values | {"nouns": result.data.nouns, "contrast": earlier.contrast(result)})


@section
def on_off(given: NotebookParameters, result: Differential) -> Section:
    """Where the comparisons are the result, each says what was found in only one of its groups."""
    table = result.tables["differential_on_off"][: 0 if result.is_by_comparison else None]
    return Section(
        {"n": len(table), "rows": with_names(table[:_MOST_ON_OFF_LISTED], result), "nouns": result.data.nouns}
    )


@section
def contrasts(given: NotebookParameters, result: Differential) -> Section:
    table = result.tables["differential_contrasts"][: 0 if result.is_by_comparison else None]
    threshold, is_treat = result.settings.q_threshold, result.settings.method == "treat"
    signs = np.sign(table["logfc"].astype(float)).where(table["qvalue"] <= threshold)
    marks = pd.DataFrame({"tested": table["qvalue"].notna(), "up": signs == 1, "down": signs == -1})
    rows = marks.assign(treat=table["treat_q"] <= threshold).groupby(table["contrast"], sort=False).sum().reset_index()
    values = {"threshold": threshold, "is_treat": is_treat, "method": "TREAT" if is_treat else "limma"}
    return Section(values | {"rows": rows.assign(treat=None) if is_treat else rows})


@section
def differential_notes(given: NotebookParameters, result: Differential) -> Section | None:
    if given.settings.edition == CLIENT:
        return None
    found_in_folder = given.choices.notes if given.notebook != "study" or not given.parameters["inputs"] else ()
    warnings = [note for note in (*found_in_folder, *result.warnings) if note != result.data.doubt]
    values = {"method": result.method, "reason": result.reason, "is_weighted": result.is_weighted}
    return Section(values | {"steps": result.data.steps, "warnings": warnings})


@section
def design(given: NotebookParameters, result: Differential) -> Section:
    model, matrix, checks = result.design, result.data.values, design_outcomes(given, result)
    values = {
        "n_features": len(matrix),
        "n_samples": matrix.shape[1],
        "missing": np.isnan(matrix).mean(),
        "nouns": result.data.nouns,
        "formula": result.formula,
        "covariates": model.covariates,
        "block": model.block if result.draws else None,
        "checks": [row for row in checks if row["status"] != "not_evaluable" or not result.is_by_comparison],
        "n_untested": len(result.tables["differential_not_estimable"]),
    }
    statuses = [{"status": one.status} for one in result.findings.values() if one.status is not Status.NOT_EVALUABLE]
    return Section(values | earlier.design(result), status=worst_status(statuses))


@section
def optimisation(given: NotebookParameters, result: Differential) -> Section:
    optimum, surface = result.tables["differential_optimum"], result.tables["differential_ztable"]
    values = {"best": optimum.iloc[0] if len(optimum) else None, "is_fixed": surface.empty, "nouns": result.data.nouns}
    return Section(values, {"z_surface": Figure([panel("z_surface", surface, optimum)], 1)})


@section
def known_truth(given: NotebookParameters, result: Differential) -> Section:
    if (truth := result.tables["differential_truth"]).empty:
        return Section({"rows": []})
    rows = truth[truth["alpha"].isin([0.01, 0.1, result.settings.q_threshold])]
    panels = [panel("realised_fdr", truth)] if truth["realised_fdp"].notna().any() else []
    values = {"rows": rows, "nouns": result.data.nouns, "is_over_all_groups": is_over_all_groups(result)}
    return Section(values, {"realised_fdr": Figure(panels, 1)})
