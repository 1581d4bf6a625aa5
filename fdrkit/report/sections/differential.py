"""The report of a differential abundance analysis."""

import numpy as np

import fdrkit
from fdrkit.core.words import amount, counted, percent, series, shortened, stated
from fdrkit.differential import Differential
from fdrkit.report.document import Report
from fdrkit.report.sections.closing import references
from fdrkit.report.sections.common import byline, digits, not_evaluable, panel
from fdrkit.report.sections.pvalues import show_p_values

_TOP = 15
_CHECKS = {
    "scale": "Scale",
    "normalisation": "Normalisation",
    "variances": "Equal variances",
    "permutations": "Permutations",
    "limma_agreement": "Agreement with limma",
}
_OUTCOMES = {"pass": "Passed", "alert": "Alert", "not_evaluable": "Not evaluable"}


def _direction(result: Differential) -> str:
    first, second = (shortened(level, 60) for level in result.design.levels[:2])
    group = shortened(result.design.group, 60)
    return (
        f"Every fold change is log2 of {group} {first} minus {group} "
        f"{second}: positive means higher in {group} {first}."
    )


def differential_summary(report: Report, result: Differential) -> None:
    """How many features changed, by LimROTS and by plain limma, with volcano plots."""
    table, plain, level = (
        result.tables["differential"],
        result.tables["differential_limma"],
        result.settings.q_threshold,
    )
    called, by_limma = table["qvalue"] <= level, plain["BH.pvalue"] <= level
    byline(report, result.data.tool)
    report.heading("Result")
    lead = (
        f"{amount(called.sum())} of {amount(table['pvalue'].notna().sum())} "
        f"features differ at a q-value of {stated(level)}."
    )
    among = f" The test is for any difference among the {len(result.design.levels)} groups." * (
        len(result.design.levels) > 2
    )
    alerts = list(result.tables["design_checks"].query("outcome == 'alert'")["reason"])
    warning = f"Do not take these calls at face value. {' '.join(alerts)}"
    if alerts:
        report.box(("Alert.", warning))
    report.box((lead, _direction(result) + among))
    cells = [
        [
            method,
            amount(rows.sum()),
            *(amount((rows & (sign * table["corrected.logfc"] > 0)).sum()) for sign in (1, -1)),
        ]
        for method, rows in (
            ("LimROTS", called),
            ("Plain limma, Benjamini-Hochberg", by_limma),
            ("Both", called & by_limma),
        )
    ]
    first = f"{shortened(result.design.group, 20)} {shortened(result.design.levels[0], 20)}"
    report.table(
        f"Features called at {stated(level)}.", ["Method", "Called", f"Higher in {first}", f"Lower in {first}"], cells
    )
    contrast = " minus ".join(shortened(name, 10) for name in result.design.levels[:2])
    report.figure(
        "volcano",
        "Significance against the fold change after covariates; called features are blue. LimROTS p-values cannot fall "
        "below one over the number of permuted statistics.",
        panel("volcano", table["corrected.logfc"], table["pvalue"], called, contrast=contrast, title="LimROTS"),
        panel("volcano", plain["coefficient"], plain["p"], by_limma, contrast=contrast, title="Plain limma"),
    )
    report.bullets(list(result.data.steps), "From the table to the matrix")
    report.bullets([note for note in result.warnings if note not in alerts], "Notes on the input")
    report.facts |= {
        "verdict": result.verdict,
        "summary": [
            lead + f" Alert. {warning}" * bool(alerts),
            _direction(result),
            f"Plain limma calls {amount(by_limma.sum())}.",
        ],
        "faults": alerts,
        "steps": list(result.data.steps),
        "warnings": list(result.warnings),
    }


def design(report: Report, result: Differential) -> None:
    """The groups and covariates, and the features that could not be tested."""
    model, values = result.design, result.data.values
    covariates = series([f"{name} ({kind})" for name, kind in model.covariates.items()])
    numeric = " If a numeric covariate is really a label, name it in categorical." * (
        "numeric" in model.covariates.values()
    )
    report.heading("Design")
    report.text(
        f"{len(values):,} features in {values.shape[1]} samples are compared by {model.group}"
        + f", allowing for {covariates}" * bool(covariates)
        + (
            f". {percent(np.isnan(values).mean())} of the values are missing, "
            "and each feature is fitted on those it has."
            if np.isnan(values).any()
            else ". No value is missing."
        )
        + numeric
        + f" Groups are permuted within each {model.block}, and the bootstraps draw each {model.block} whole."
        * bool(model.block)
    )
    cells = [[_CHECKS[r.check], _OUTCOMES[r.outcome], r.reason] for r in result.tables["design_checks"].itertuples()]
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
        caption = f"{counted(len(untested), 'feature')} could not be estimated" + (
            "; these are the first ten." if len(untested) > 10 else "."
        )
        report.table(caption, ["Feature", "Values", "Reason"], cells)


def top_features(report: Report, result: Differential) -> None:
    """The features with the largest statistics, with plain limma beside them."""
    table = result.tables["differential"].assign(limma=result.tables["differential_limma"]["BH.pvalue"])
    cells = [
        [
            shortened(row["id"], 40) + f" ({shortened(str(row.get('name')), 24)})" * isinstance(row.get("name"), str),
            digits(row["corrected.logfc"]),
            digits(row["statistics"]),
            digits(row["qvalue"], 2),
            digits(row["limma"], 2),
        ]
        for row in table.nlargest(_TOP, "statistics").to_dict("records")
    ]
    report.heading("Top features")
    report.table(
        _direction(result), ["Feature", "log2 fold change", "Statistic", "q-value", "limma, adjusted p"], cells
    )


def optimisation(report: Report, result: Differential) -> None:
    """The chosen statistic and the Z surface."""
    optimum, ztable = result.tables["differential_optimum"], result.tables["differential_ztable"]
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
    """The p-value diagnostics."""
    report.heading("Are the p-values calibrated?")
    show_p_values(report, result.tables)


def known_truth(report: Report, result: Differential) -> None:
    """Realised against stated FDR, where the truly changed features are known."""
    heading, truth, level = "Is the stated FDR met?", result.tables["differential_truth"], result.settings.q_threshold
    if truth.empty:
        not_evaluable(
            report, heading, "It needs features that are known to have changed. Mark them with truth_pattern."
        )
        return
    here = truth[truth["alpha"] == level]
    found = [
        f"{r.method} finds {amount(r.n_true)} of them and {counted(r.n_false, 'other')}"
        + f", so {percent(r.realised_fdp)} of its calls are false" * bool(r.n_false)
        for r in here.itertuples()
    ]
    report.heading(heading)
    report.text(
        f"{amount(here['n_changed'].iloc[0])} features are marked as truly "
        f"changed. At {stated(level)}, {'; '.join(found)}."
    )
    if truth["realised_fdp"].notna().any():
        report.figure(
            "realised_fdr", "The share of calls that are not marked as changed.", panel("realised_fdr", truth)
        )
    rows = truth[truth["alpha"].isin([0.01, 0.1, level])]
    cells = [
        [r.method, stated(r.alpha), amount(r.n_true), amount(r.n_false), percent(r.realised_fdp)]
        for r in rows.itertuples()
    ]
    report.table(
        "Calls against the known truth.", ["Method", "Stated FDR", "Truly changed", "Others", "False share"], cells
    )


def differential_methods(report: Report, result: Differential) -> None:
    """A paragraph for a manuscript."""
    settings, best = result.settings, result.tables["differential_optimum"].iloc[0]
    options = series(
        [words for words, on in (("an abundance trend", settings.trend), ("robust estimation", settings.robust)) if on]
    )
    within = f" within each {result.design.block}" * bool(result.design.block)
    bootstraps = "bootstraps of whole blocks" if within else "stratified bootstraps"
    chosen = f"chosen on {best['niter']:,} pairs of {bootstraps}" if settings.a1 is None else "fixed in advance"
    report.heading("Methods for a manuscript")
    report.box(
        "The data are simulated. "
        * report.is_simulated
        + "Log2 abundances [software and normalisation] were analysed by the "
        f"LimROTS method in fdrkit {fdrkit.__version__}, "
        f"with the model {settings.formula or '~ ' + result.design.group} and empirical "
        f"Bayes moderation{f' with {options}' * bool(options)}. "
        f"The statistic's weights, a1 = {best['a1']:g} and a2 = {best['a2']:g}, were {chosen}. P-values came from "
        f"{len(result.null_statistics):,} permutations{within} (seed {settings.seed}), and features with a Storey "
        "q-value of at most "
        f"{settings.q_threshold:g} were called changed."
    )
    references(report, "limma", *["robust"] * settings.robust, "rots", "pi0")
