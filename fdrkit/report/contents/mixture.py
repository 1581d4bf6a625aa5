"""The sections of the report on PEPs estimated from scores."""

from fdrkit.analyses.mixture_pep import PepEstimate
from fdrkit.core.messages import CLIENT
from fdrkit.core.words import numbered
from fdrkit.report.contents.section import Figure, Section, panel, section
from fdrkit.report.notebook_parameters import NotebookParameters
from fdrkit.report.results import MOST_SHOWN


@section
def mixture_choices(given: NotebookParameters, result: PepEstimate) -> Section | None:
    if given.settings.edition == CLIENT:
        return None
    choices = result.tables["mixture_choices"]
    return Section({"rows": choices if len(choices) > 1 else [], "warnings": [*given.choices.notes, *result.warnings]})


@section
def mixture_fits(given: NotebookParameters, result: PepEstimate) -> Section:
    by_hit, histograms, fits = (result.tables[f"mixture_{name}"] for name in ("pep", "histogram", "fit"))
    fits = fits[fits["group"].isin(list(result.fits))].nlargest(2 * MOST_SHOWN, "n").sort_index()
    figures = {}
    for number, name in enumerate(fits["group"], 1):
        histogram = histograms[histograms["group"] == name]
        panels = [
            panel("mixture_components", histogram),
            panel("pep_against_score", by_hit[by_hit["group"] == name]),
            panel("em_steps", [likelihood for _, likelihood in result.fits[name].steps]),
        ]
        if histogram["n_decoy"].any():
            panels.append(panel("targets_against_decoys", histogram, decoys_per_target=result.hits.decoys_per_target))
        figures[numbered("mixture", number)] = Figure(panels, 1)
    return Section({"fits": fits.assign(figure=list(figures)), "has_decoys": result.hits.n_decoy > 0}, figures)


@section
def pep_comparison(given: NotebookParameters, result: PepEstimate) -> Section:
    table = result.tables["pep_comparison"]
    rows = table if result.hits.n_decoy else table.assign(D_alpha=None)
    return Section({"rows": rows if table["source"].nunique() > 1 else []})
