"""The sections of a differential abundance report."""

from typing import Any

import numpy as np
import pandas as pd

from fdrkit.core.words import shortened
from fdrkit.diagnostics.checks.finding import Status
from fdrkit.differential import Differential
from fdrkit.differential.checks import BetterModel, Calls, odd_samples
from fdrkit.report import commands
from fdrkit.report.contents.section import WORST_FIRST, Figure, Section, described, panel, section, worst_status
from fdrkit.report.notebook_parameters import NotebookParameters

_MOST_FEATURES_LISTED, _NAMED_IN_VOLCANO, _MOST_ON_OFF_LISTED, _MOST_UNTESTED_LISTED = 15, 8, 5, 10
_MOST_COVARIATES_LISTED = 3
# Real but unwanted differences, which no test can tell from biology, are mostly below this.
_SMALL_FOLD = 1.5


def _contrast(result: Differential) -> dict[str, Any]:
    """What a fold change is: the effect of a term, or the first group minus the second."""
    design = result.design
    is_numbered = any(name.replace(".", "").isdigit() for name in design.levels)
    return {name: getattr(design, name) for name in ("group", "levels", "term", "effect")} | {
        "is_numbered": is_numbered
    }


def _checks(result: Differential) -> list[dict[str, Any]]:
    order = (*WORST_FIRST, Status.NOT_EVALUABLE)
    rows = [described(name, one) for name, one in result.findings.items()]
    # A confounder explains other alerts, so it comes before them.
    return sorted(rows, key=lambda row: (order.index(row["status"]), row["check"] != "confounding"))


def with_names(table: pd.DataFrame) -> pd.DataFrame:
    """The rows with one `name`, which is the gene if there is one, and with `n_peptides`, if only as missing."""
    names = table.reindex(columns=["gene", "name"]).astype(object)
    return table.assign(
        name=names["gene"].where(names["gene"].notna(), names["name"]), n_peptides=table.get("n_peptides")
    )


def _calls(method: str, is_called: pd.Series, table: pd.DataFrame) -> dict[str, Any]:
    changes = table["corrected.logfc"][is_called]
    counts = {"n": len(changes), "up": (changes > 0).sum(), "down": (changes < 0).sum()}
    return {"method": method, **counts, "small": (changes.abs() < np.log2(_SMALL_FOLD)).sum()}


def _with_confounders(given: NotebookParameters, result: Differential, found: BetterModel) -> list[str]:
    return commands.testing(given, group=result.design.group, formula=found.formula, categorical=found.categorical)


@section
def differential_summary(given: NotebookParameters, result: Differential) -> Section:
    table, design, is_called = result.tables["differential"], result.design, result.is_called
    calls = [_calls(result.method, is_called, table)]
    if result.second_method:
        by_second = result.second_opinion <= result.settings.q_threshold
        calls += [_calls(result.second_method, by_second, table), _calls("", by_second & is_called, table)]
    agreement = result.findings["limma_agreement"].evidence
    confounding = next(
        (one.evidence for one in result.findings.values() if isinstance(one.evidence, BetterModel)), None
    )
    top = table[is_called].nlargest(_NAMED_IN_VOLCANO, "statistics")
    # The gene, or else the end of an accession such as sp|P02768|ALBU_HUMAN.
    names = (row["gene"] if isinstance(row.get("gene"), str) else row["id"] for row in top.to_dict("records"))
    labels = pd.Series([name.split(";")[0].rstrip("|").split("|")[-1] for name in names], top.index, dtype=object)
    axis = design.term or " minus ".join(shortened(name, 10) for name in design.levels[:2])
    volcano = panel("volcano", table["corrected.logfc"], table["pvalue"], is_called, contrast=axis, labels=labels)
    values = {
        "tool": result.data.tool,
        "n_samples": len(result.data.sheet),
        "threshold": result.settings.q_threshold,
        "n_tested": table["pvalue"].notna().sum(),
        "calls": calls,
        "small_fold": _SMALL_FOLD,
        "n_one_peptide": (table["n_peptides"][is_called] <= 1).sum() if "n_peptides" in table else None,
        "contrast": _contrast(result),
        "checks": _checks(result),
        "cautious": agreement.cautious if isinstance(agreement, Calls) and agreement.differ_notably else None,
        "min_change": result.settings.min_change,
        "step": {
            "command": _with_confounders(given, result, confounding) if isinstance(confounding, BetterModel) else []
        },
    }
    return Section(values, {"volcano": Figure([volcano], 1)})


@section
def top_features(given: NotebookParameters, result: Differential) -> Section:
    table = with_names(result.tables["differential"]).assign(second=result.second_opinion)
    top = table.assign(logfc=table["corrected.logfc"]).nlargest(_MOST_FEATURES_LISTED, "statistics")
    values = {"rows": top, "n_called": result.is_called.sum(), "second_method": result.second_method}
    return Section(values | {"contrast": _contrast(result)})


@section
def on_off(given: NotebookParameters, result: Differential) -> Section:
    table = result.tables["differential_on_off"]
    return Section({"n": len(table), "rows": with_names(table[:_MOST_ON_OFF_LISTED])})


@section
def contrasts(given: NotebookParameters, result: Differential) -> Section:
    table, threshold = result.tables["differential_contrasts"], result.settings.q_threshold
    signs = np.sign(table["logfc"].astype(float)).where(table["qvalue"] <= threshold)
    marks = pd.DataFrame({"tested": table["qvalue"].notna(), "up": signs == 1, "down": signs == -1})
    rows = marks.assign(treat=table["treat_q"] <= threshold).groupby(table["contrast"], sort=False).sum().reset_index()
    return Section({"rows": rows, "threshold": threshold, "is_treat": result.settings.method == "treat"})


@section
def differential_notes(given: NotebookParameters, result: Differential) -> Section:
    reasons = {one.sentence for one in result.findings.values()}
    warnings = [
        note
        for note in (*(given.choices.notes if given.notebook != "study" else ()), *result.warnings)
        if note not in reasons
    ]
    values = {"method": result.method, "reason": result.reason, "is_weighted": result.is_weighted}
    return Section(values | {"steps": result.data.steps, "warnings": warnings})


@section
def design(given: NotebookParameters, result: Differential) -> Section:
    model, matrix, untested = result.design, result.data.values, result.tables["differential_not_estimable"]
    labels = [name for name, kind in model.covariates.items() if kind == "categorical" and name != model.block]
    groups = []
    for number, level in enumerate(model.levels):
        rows = result.data.sheet[model.level_of_sample == number]
        by = {name: rows[name].value_counts().sort_index() for name in labels[:_MOST_COVARIATES_LISTED]}
        groups.append({"name": level, "n": len(rows), "by": by})
    values = {
        "n_features": len(matrix),
        "n_samples": matrix.shape[1],
        "missing": np.isnan(matrix).mean(),
        "contrast": _contrast(result),
        "covariates": model.covariates,
        "block": model.block if result.draws else None,
        "checks": (checks := _checks(result)),
        "groups": groups,
        "n_untested": len(untested),
        "untested": untested[:_MOST_UNTESTED_LISTED],
    }
    return Section(values, status=worst_status(checks))


@section
def samples(given: NotebookParameters, result: Differential) -> Section:
    table = result.tables["differential_samples"]
    figure = Figure([panel("sample_components", table), panel("missing_values", table)], 1)
    return Section({"odd": (odd := odd_samples(table))}, {"samples": figure}, "alert" if odd else "")


@section
def optimisation(given: NotebookParameters, result: Differential) -> Section:
    optimum, surface = result.tables["differential_optimum"], result.tables["differential_ztable"]
    values = {"best": optimum.iloc[0] if len(optimum) else None, "is_fixed": surface.empty}
    return Section(values, {"z_surface": Figure([panel("z_surface", surface, optimum)], 1)})


@section
def known_truth(given: NotebookParameters, result: Differential) -> Section:
    if (truth := result.tables["differential_truth"]).empty:
        return Section({"rows": []})
    rows = truth[truth["alpha"].isin([0.01, 0.1, result.settings.q_threshold])]
    panels = [panel("realised_fdr", truth)] * bool(truth["realised_fdp"].notna().any())
    return Section({"rows": rows}, {"realised_fdr": Figure(panels, 1)})


@section
def differential_methods(given: NotebookParameters, result: Differential) -> Section:
    settings, model = result.settings, result.design
    values = {
        name: getattr(settings, name) for name in ("average_by", "trend", "robust", "seed", "q_threshold", "min_change")
    }
    values |= {
        "tool": result.data.tool,
        "method": result.method,
        "second_method": result.second_method,
        "n_second": (result.second_opinion <= settings.q_threshold).sum(),
        "pairs_by": "TREAT" if settings.method == "treat" else "limma",
        "centre": result.data.centre,
        "formula": settings.formula or "~ " + (model.term.replace(":", " * ") or model.group),
        "term": model.term,
        "block": model.block,
        "n_tested": result.tables["differential"]["pvalue"].notna().sum(),
        "n_called": result.is_called.sum(),
        "best": result.tables["differential_optimum"].iloc[0] if result.draws else None,
        "is_fixed": settings.a1 is not None,
        "n_permutations": len(result.null_statistics),
        "is_weighted": result.is_weighted,
        "has_contrasts": len(result.tables["differential_contrasts"]) > 0,
    }
    return Section({"test": values})
