"""The sections of the report on PEPs estimated from scores."""

from fdrkit.analyses.mixture_pep import PepEstimate
from fdrkit.core.words import numbered
from fdrkit.diagnostics.mixture import FEW_SCORES
from fdrkit.report.contents.section import MOST_SHOWN, Figure, Section, panel, section
from fdrkit.report.notebook_parameters import NotebookParameters

_WORST_FIRST = ("poor", "unknown", "fair", "good")
_CHOSEN_BY = ("incorrectly_assigned", "correctly_assigned")


@section
def mixture_summary(given: NotebookParameters, result: PepEstimate) -> Section:
    qualities, choices = {fit.quality for fit in result.fits.values()}, result.tables["mixture_choices"]
    n_accepted = int(choices["T_alpha"][choices["is_used"].astype(bool)].sum())
    kind, command = _next_step(result, n_accepted)
    groups = result.tables["mixture_fit"]
    values = {
        "score": result.hits.score_source,
        "caution": result.caution,
        "quality": next((quality for quality in _WORST_FIRST if quality in qualities), None),
        "few_scores": FEW_SCORES,
        "n_accepted": n_accepted,
        "by_decoys": result.against_decoys,
        "groups": groups.assign(right_share=1 - groups["wrong_share"]),
        "step": {"kind": kind, "command": command},
    }
    histograms = result.tables["mixture_histogram"]
    largest = sorted(result.fits, key=lambda name: -result.fits[name].n_fitted)[:1]
    panels = [panel("mixture_components", histograms[histograms["group"] == name]) for name in largest]
    return Section(values | {"drawn": largest}, {"mixture_summary": Figure(panels)})


def _next_step(result: PepEstimate, n_accepted: int) -> tuple[str, list[str]]:
    if not result.fits:
        return "unfiltered", []
    if not (used := result.against_decoys):
        is_unusable = result.verdict == "ALERT" or not n_accepted
        can_choose = is_unusable and result.settings.incorrectly_assigned != "auto"
        return ("auto", ["-p", "incorrectly_assigned", "auto"]) if can_choose else ("add_decoys", [])
    if used.outcome != "alert":
        return "use" if result.verdict != "ALERT" else "use_decoys", []
    if (best := result.closest_choice)["is_unfit"]:
        return "use_decoys", []
    return "other_model", [word for name in _CHOSEN_BY for word in ("-p", name, best[name])]


@section
def mixture_choices(given: NotebookParameters, result: PepEstimate) -> Section:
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


@section
def mixture_methods(given: NotebookParameters, result: PepEstimate) -> Section:
    families = sorted({"Gumbel" if fit.model.family == "Gumbel" else "Gaussian" for fit in result.fits.values()})
    values = {"score": result.hits.score_source, "families": families, "by_charge": result.settings.split_charge}
    return Section(values | {"is_kernel": result.settings.correctly_assigned == "kernel"})
