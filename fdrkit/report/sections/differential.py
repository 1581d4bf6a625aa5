"""The later pages of a differential abundance report: the samples, the design, the statistic and the methods."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import fdrkit
from fdrkit.core.words import SIMULATED, amount, counted, percent, series, shortened, stated
from fdrkit.differential import Differential
from fdrkit.differential.checks import TITLES, odd_samples
from fdrkit.report.document import Report
from fdrkit.report.frames import Column, laid_out
from fdrkit.report.sections.closing import references
from fdrkit.report.sections.common import OUTCOMES, digits, not_evaluable, panel, paragraph_of
from fdrkit.report.sections.pvalues import show_p_values


def design(report: Report, result: Differential) -> None:
    """The groups and covariates, and the features that could not be tested.

    Parameters
    ----------
    report, result
        The report to write to, and what `fdrkit.limrots` returned.
    """
    model = result.design
    report.heading("Design")
    report.text(" ".join(_design_in_words(result)))
    cells: list[list[object]] = [
        [TITLES[check], OUTCOMES[finding.status], finding.sentence] for check, finding in result.findings.items()
    ]
    report.table("Can the test be trusted on these data?", ["Check", "Outcome", "Reason"], cells)
    labels = [name for name, kind in model.covariates.items() if kind == "categorical" and name != model.block][:3]
    cells = []
    for number, level in enumerate(model.levels):
        rows = result.data.sheet[model.level_of_sample == number]
        counts = (
            ", ".join(f"{value}: {n}" for value, n in rows[name].value_counts().sort_index().items()) for name in labels
        )
        cells.append([shortened(level, 60), len(rows), *(shortened(text, 120) for text in counts)])
    report.table(
        "Samples in each group, by covariate.",
        ["Group", "Samples", *(f"By {shortened(name, 30)}" for name in labels)],
        cells,
    )
    untested = result.tables["differential_not_estimable"]
    if len(untested):
        cells = [[shortened(r.id, 60), r.n, r.reason.capitalize()] for r in untested[:10].itertuples()]
        caption = f"{counted(len(untested), 'feature')} could not be tested" + (
            "; these are the first ten." if len(untested) > 10 else "."
        )
        report.table(caption, ["Feature", "Values", "Reason"], cells)


def _design_in_words(result: Differential) -> Iterator[str]:
    model, values = result.design, result.data.values
    covariates = series([f"{name} ({kind})" for name, kind in model.covariates.items()])
    compared = f"{len(values):,} features in {values.shape[1]} samples are compared by {model.term or model.group}"
    yield f"{compared}, allowing for {covariates}." if covariates else f"{compared}."
    if missing := np.isnan(values).mean():
        yield f"{percent(missing)} of the values are missing, and each feature is fitted on those it has."
    else:
        yield "No value is missing."
    if "numeric" in model.covariates.values():
        yield "If a numeric covariate is really a label, name it in categorical."
    if model.block and result.draws:
        yield f"Groups are permuted within each {model.block}, and the bootstraps draw each {model.block} whole."


def samples(report: Report, result: Differential) -> None:
    """The samples' principal components and missing values, with any that stands apart named.

    Parameters
    ----------
    report, result
        The report to write to, and what `fdrkit.limrots` returned.
    """
    table = result.tables["differential_samples"]
    report.heading("The samples")
    report.text(odd_samples(table) or "No sample stands apart from its group, or has far fewer values than the rest.")
    report.figure(
        "samples",
        "The first two principal components, before covariates, and each sample's missing values.",
        panel("sample_components", table),
        panel("missing_values", table),
    )


def optimisation(report: Report, result: Differential) -> None:
    """The chosen statistic and the Z surface.

    Parameters
    ----------
    report, result
        The report to write to, and what `fdrkit.limrots` returned.
    """
    optimum, ztable = result.tables["differential_optimum"], result.tables["differential_ztable"]
    if optimum.empty:
        return
    best = optimum.iloc[0]
    formula = f"d / ({best['a1']:g} + {best['a2']:g} s), where d is the effect and s its moderated error"
    report.heading("The statistic")
    if ztable.empty:
        report.text(f"The statistic was fixed as {formula}, so nothing was optimised.")
        return
    report.text(
        f"The most reproducible statistic is {formula}. Two bootstraps share {percent(best['R'], 3)} of their top "
        f"{amount(best['k'])} features on average (Z = {digits(best['Z'])}). "
        "Where the surface is flat, another seed can "
        "move the optimum and change which borderline features are called."
    )
    report.figure(
        "z_surface",
        "Reproducibility of each statistic and list size. The ring marks the optimum.",
        panel("z_surface", ztable, optimum),
    )


def differential_p_values(report: Report, result: Differential) -> None:
    """The p-value diagnostics.

    Parameters
    ----------
    report, result
        The report to write to, and what `fdrkit.limrots` returned.
    """
    report.heading("Are the p-values calibrated?")
    show_p_values(report, result.tables)


def known_truth(report: Report, result: Differential) -> None:
    """Realised against stated FDR, where the truly changed features are known.

    Parameters
    ----------
    report, result
        The report to write to, and what `fdrkit.limrots` returned.
    """
    heading, truth, level = "Is the stated FDR met?", result.tables["differential_truth"], result.settings.q_threshold
    if truth.empty:
        not_evaluable(
            report, heading, "It needs features that are known to have changed. Mark them with truth_pattern."
        )
        return
    here = truth[truth["alpha"] == level]
    found = map(_calls_in_words, here.itertuples())
    report.heading(heading)
    report.text(
        f"{amount(here['n_changed'].iloc[0])} features are marked as truly "
        f"changed. At {stated(level)}, {'; '.join(found)}."
    )
    if truth["realised_fdp"].notna().any():
        report.figure(
            "realised_fdr", "The share of calls that are not marked as changed.", panel("realised_fdr", truth)
        )
    columns: dict[str, Column] = {
        "Method": "method",
        "Stated FDR": "alpha",
        "Truly changed": "n_true",
        "Others": "n_false",
        "False share": lambda row: percent(row.realised_fdp),
    }
    report.table("Calls against the known truth.", *laid_out(truth[truth["alpha"].isin([0.01, 0.1, level])], columns))


def _calls_in_words(row: Any) -> str:
    found = f"{row.method} finds {amount(row.n_true)} of them and {counted(row.n_false, 'other')}"
    return f"{found}, so {percent(row.realised_fdp)} of its calls are false" if row.n_false else found


def differential_methods(report: Report, result: Differential) -> None:
    """A paragraph for a manuscript.

    Parameters
    ----------
    report, result
        The report to write to, and what `fdrkit.limrots` returned.
    """
    report.heading("Methods for a manuscript")
    report.box(paragraph_of(SIMULATED if report.is_simulated else "", _analysed_by(result), *_tested(result)))
    cited = ["limma_package", "limma"]
    if result.settings.robust:
        cited.append("robust")
    if result.draws:
        cited += ["limrots", "rots", "pi0"]
    references(report, *cited)


def _analysed_by(result: Differential) -> str:
    settings, model, data = result.settings, result.design, result.data
    prepared = [f"averaged within each {settings.average_by}"] if settings.average_by else []
    if data.centre:
        between_groups = " and then on that of the fold changes" if data.centre == "mode" else ""
        prepared.append(f"centred on each sample's {data.centre}{between_groups}")
    subject = f"Log2 abundances from {data.tool or '[software]'}"
    if prepared:
        subject += f", {series(prepared)},"
    method = "limma (Ritchie et al. 2015)"
    if result.draws:
        method = f"LimROTS (Anwar et al. 2025), which builds on {method}"
    options = {"an abundance trend": settings.trend, "robust estimation": settings.robust}
    moderation = "empirical Bayes moderation"
    if used := [words for words, is_on in options.items() if is_on]:
        moderation += f" with {series(used)}"
    formula = settings.formula or "~ " + (model.term.replace(":", " * ") or model.group)
    return (
        f"{subject} were analysed in fdrkit {fdrkit.__version__} by {method}, with the model {formula} and "
        f"{moderation}."
    )


def _tested(result: Differential) -> Iterator[str]:
    count = amount(result.tables["differential"]["pvalue"].notna().sum())
    term = f" for the term {result.design.term}" if result.design.term else ""
    yield f"fdrkit imputed nothing, and the {count} features with enough values were tested{term}."
    if result.draws:
        yield _resampling(result)
    if result.is_weighted:
        yield (
            "As the variances were unequal, limma's p-value with the groups weighted by precision was used where "
            "larger."
        )
    measure = "Storey q-value" if result.draws else "Benjamini-Hochberg adjusted p-value"
    yield f"Features with a {measure} of at most {result.settings.q_threshold:g} were called changed."
    if not result.tables["differential_contrasts"].empty:
        yield "Pairs of groups were compared by limma, with Benjamini-Hochberg adjustment within each pair."


def _resampling(result: Differential) -> str:
    settings, best = result.settings, result.tables["differential_optimum"].iloc[0]
    within = f" within each {result.design.block}" if result.design.block else ""
    bootstraps = "bootstraps of whole blocks" if within else "stratified bootstraps"
    chosen = f"chosen on {best['niter']:,} pairs of {bootstraps}" if settings.a1 is None else "fixed in advance"
    return (
        f"The statistic's weights, a1 = {best['a1']:g} and a2 = {best['a2']:g}, were {chosen}. P-values came from "
        f"{len(result.null_statistics):,} permutations{within} (seed {settings.seed}), or from limma where that was "
        "smaller and no permuted statistic was as large."
    )
