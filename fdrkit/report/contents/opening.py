"""The first pages, which `first_page` has decided, with their figures, and the searches side by side."""

import pandas as pd

from fdrkit.analyses.audit import Audit
from fdrkit.analyses.mixture_pep import PepEstimate
from fdrkit.analyses.study import Study
from fdrkit.core.messages import say
from fdrkit.core.words import stated
from fdrkit.diagnostics.checks.finding import Status
from fdrkit.differential import Differential
from fdrkit.report import phrases
from fdrkit.report.contents.comparisons import volcano
from fdrkit.report.contents.section import Figure, Section, panel, section
from fdrkit.report.earlier import variables as earlier
from fdrkit.report.first_page import first_page, of_audit, of_mixture
from fdrkit.report.notebook_parameters import NotebookParameters
from fdrkit.report.results import MOST_SHOWN, findings_of


@section
def summary(given: NotebookParameters, result: Audit) -> Section:
    page = first_page(given, result)
    return Section({"page": page, **earlier.summary(result, page)}, {"error_by_level": levels_chart(result)})


def levels_chart(audit: Audit) -> Figure:
    levels = pd.DataFrame(
        {"list": audit.lists[one.list].input_name, "unit": level.unit, **level.error._asdict()}
        | {"is_assumed": level.evidence == "assumed"}
        for one in of_audit.shown_summaries(audit)
        for level in one.levels
        if level.error.basis
    )
    chart = [panel("error_by_level", levels, alpha=audit.settings.alpha)] if len(levels) else []
    return Figure(chart, 0.32 + 0.085 * len(levels))


@section
def differential_summary(given: NotebookParameters, result: Differential) -> Section:
    page = first_page(given, result)
    figures = {page.figure: Figure([volcano(result, result.comparisons[0])], 1)} if page.figure else {}
    return Section({"page": page, **earlier.differential_summary(result, page)}, figures)


@section
def study_summary(given: NotebookParameters, result: Study) -> Section:
    page = first_page(given, result)
    values = earlier.differential_summary(result.test, page) if result.test else {}
    if result.audit:
        values = earlier.summary(result.audit, page) | {"test": values or None, "is_filtered": bool(result.filtered)}
    figures = {"error_by_level": levels_chart(result.audit)} if result.audit else {}
    return Section({"page": page, "is_audited": bool(result.audit), **values}, figures)


@section
def mixture_summary(given: NotebookParameters, result: PepEstimate) -> Section:
    page, histograms = first_page(given, result), result.tables["mixture_histogram"]
    drawn = [histograms[histograms["group"] == of_mixture.largest_group(result)]] if result.fits else []
    figure = Figure([panel("mixture_components", histogram) for histogram in drawn])
    return Section({"page": page, **earlier.mixture_summary(result, page)}, {page.figure: figure})


@section
def comparison(given: NotebookParameters, result: Audit) -> Section:
    table = result.tables["comparison"]
    measured = table[table["measure"].notna()]
    # Peptides are what two searches share most exactly, and they are many enough to tell the searches apart.
    unit = "peptide" if (measured["unit"] == "peptide").any() else next(iter(measured["unit"]), "")
    ranking = measured[measured["unit"] == unit].sort_values("n_at_equal_error", ascending=False, kind="stable")
    alerts = findings_of(result, result.mains, Status.ALERT)
    doubted = (result.lists[one.name].input_name for one in alerts if one.check in ("equal_chance", "decoy_likeness"))
    values = {"rows": table, "ranking": ranking[:MOST_SHOWN], "doubted": list(dict.fromkeys(doubted))}
    return Section(values | {"result": _ranked(ranking, result.settings.alpha)})


def _ranked(ranking: pd.DataFrame, alpha: float) -> str:
    if len(ranking) < 2:
        return say("comparison.impossible")
    best, second = ranking[:2].itertuples()
    key = "comparison.tie" if best.n_at_equal_error == second.n_at_equal_error else "comparison.best"
    measure, level = say(f"comparison.by.{best.measure}"), phrases.level(best.unit)
    return say(key, alpha=stated(alpha), measure=measure, search=best.search, other=second.search, level=level)
