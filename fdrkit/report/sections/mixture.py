"""The report of PEPs estimated from scores."""

import fdrkit
from fdrkit.analyses.mixture_pep import PepEstimate
from fdrkit.core.words import SIMULATED, amount, counted, numbered, percent
from fdrkit.diagnostics.mixture import FEW_SCORES
from fdrkit.report import manifest, multiqc
from fdrkit.report.document import Report
from fdrkit.report.frames import Column, laid_out
from fdrkit.report.idxml import with_peps
from fdrkit.report.sections.closing import references
from fdrkit.report.sections.common import MOST_SHOWN, byline, digits, not_evaluable, panel, paragraph_of

_JUDGEMENTS = {
    "poor": (
        "Alert.",
        "The model fits the scores poorly, so its PEPs may be far off. Trust them only where decoys agree.",
    ),
    "unknown": (
        "Not evaluable.",
        f"With fewer than {FEW_SCORES} scores the fit cannot be judged, and its PEPs are rough.",
    ),
    "fair": ("Fair fit.", "The model follows the scores only roughly, so treat its PEPs as approximate."),
    "good": ("Good fit.", "The model follows the scores closely. That supports its PEPs but cannot prove them."),
}
_RECORD = (
    "There are no decoys to check it against, and the fit says little about the list: on 14 real searches with their "
    "decoys removed, the default model's 1% list held within twofold on only 3."
)
_CHOICES = {"alert": "Unfit", "pass": "Within twofold", "not_evaluable": "Too few to tell"}
_SOURCES = {"tool": "The tool's", "mixture": "Mixture", "mixture_targets": "Mixture, given a target", "decoy": "Decoys"}


def mixture_summary(report: Report, estimate: PepEstimate) -> None:
    """How well the model fits, in plain words, and what it finds.

    Parameters
    ----------
    report, estimate
        The report to write to, and what `fdrkit.estimate_peps` returned.
    """
    byline(report)
    report.heading("How well does the model fit?")
    qualities = {fit.quality for fit in estimate.fits.values()}
    nothing = ("Not evaluable.", "No group of hits could be fitted, so no hit has a PEP.")
    lead, judgement = next((words for quality, words in _JUDGEMENTS.items() if quality in qualities), nothing)
    lead, judgement = _against_decoys(estimate, lead, judgement)
    report.box((lead, judgement))
    _better_setting(report, estimate)
    cells = [
        [
            r.group,
            amount(r.n),
            percent(1 - r.wrong_share),
            percent(r.misfit),
            r.quality.capitalize() if r.group in estimate.fits else "Not fitted",
        ]
        for r in estimate.tables["mixture_fit"].itertuples()
    ]
    caption = "Each model. Misfit is the largest gap between the fitted and the observed cumulative share of scores."
    report.table(caption, ["Group", "Hits", "Right, by the model", "Misfit", "Fit"], cells)
    unfinished = [
        f"{name}: EM stopped before it converged. Raise max_nr_iterations."
        for name, fit in estimate.fits.items()
        if not fit.converged
    ]
    report.bullets([*estimate.warnings, *unfinished], "Notes")
    fits = estimate.tables["mixture_fit"]
    counts = {"hits": fits["n"].sum(), "right": (fits["n"] * (1 - fits["wrong_share"])).sum(min_count=1)}
    report.overview = {"": multiqc.row(estimate.verdict, lead == "Caution.", **counts)}
    report.facts |= {
        "verdict": estimate.verdict,
        "caution": lead == "Caution.",
        "summary": [
            f"{lead} {judgement}",
            *(f"{row[0]}: {row[1]} hits, {row[2]} of them right by the model." for row in cells),
        ],
        "lists": {"hits": estimate.hits.describe()},
        "warnings": [*estimate.warnings, *unfinished],
    }


def _against_decoys(estimate: PepEstimate, lead: str, judgement: str) -> tuple[str, str]:
    """The decoys have the last word, since a model can follow the histogram and still split it wrongly."""
    if not (row := estimate.against_decoys):
        return _without_decoys(estimate, judgement) if estimate.fits else (lead, judgement)
    evidence = f"At 1% it accepts {counted(row.T_alpha, 'target')}, where the decoys allow {amount(row.n_by_decoys)}."
    if row.T_alpha:
        decoys = f"{counted(row.D_alpha, 'decoy')} {'scores' if row.D_alpha == 1 else 'score'}"
        rate = f", an error rate of {percent(row.FDR_hat)}" if row.D_alpha else ""
        evidence += f" {decoys if row.D_alpha else 'No decoy scores'} as well as those{rate}."
    if row.outcome == "alert":
        return "Alert.", f"The model is unfit for this search. {evidence}"
    if lead == "Alert." and row.outcome == "pass":
        return "Caution.", f"The model fits the scores poorly, though the decoys bear out its 1% list. {evidence}"
    return lead, f"{judgement} {evidence}"


def _without_decoys(estimate: PepEstimate, judgement: str) -> tuple[str, str]:
    """An empty list is said first, since a good fit would otherwise read as good news."""
    word = "Alert." if estimate.verdict == "ALERT" else "Not evaluable."
    used, by_auto = _accepted_without_decoys(estimate)
    if used:
        return word, f"{judgement} At 1% it accepts {counted(used, 'hit')}. {_RECORD}"
    other = f" With incorrectly_assigned auto it accepts {amount(by_auto)}." if by_auto is not None else ""
    return f"The model accepts nothing at 1%.{other}", f"{word} {judgement} {_RECORD}"


def _accepted_without_decoys(estimate: PepEstimate) -> tuple[int, int | None]:
    """The size of the 1% list, and that under `auto` if that is another setting and can be fitted."""
    table = estimate.tables["mixture_choices"]
    used, others = (table["T_alpha"][table["is_used"] == flag] for flag in (True, False))
    return int(used.sum()), int(others.iloc[0]) if len(others) else None


def _better_setting(report: Report, estimate: PepEstimate) -> None:
    table, used = estimate.tables["mixture_choices"], estimate.against_decoys
    is_unusable = estimate.verdict == "ALERT" or (estimate.fits and not _accepted_without_decoys(estimate)[0])
    if is_unusable and not estimate.hits.n_decoy and estimate.settings.incorrectly_assigned != "auto":
        report.text(("What to do next.", "Let fdrkit choose the distribution of the wrong matches. Run again with:"))
        report.command(["-p", "incorrectly_assigned", "auto"])
    if table.empty or not estimate.hits.n_decoy or (used and used.outcome != "alert"):
        return
    best = estimate.closest_choice
    if best["is_unfit"]:
        report.text(("What to do next.", "No model fits. Use the decoys' own PEPs, in the column pep_decoy."))
    if not best["is_used"]:
        lead = "" if best["is_unfit"] else "What to do next."
        found = (
            f"The closest setting accepts {counted(best['T_alpha'], 'target')} with "
            f"{counted(best['D_alpha'], 'decoy')}. Run again with:"
        )
        report.text((lead, found) if lead else found)
        report.command(
            [word for name in ("incorrectly_assigned", "correctly_assigned") for word in ("-p", name, best[name])]
        )
    columns: dict[str, Column] = {
        "Wrong matches": "incorrectly_assigned",
        "Right matches": "correctly_assigned",
        "Accepted": "T_alpha",
        "FDR by decoys": "FDR_hat",
        "Outcome": lambda row: _CHOICES[row.outcome],
    }
    report.table("Each model's 1% list. The first row is the model that was used.", *laid_out(table, columns))


def mixture_fits(report: Report, estimate: PepEstimate) -> None:
    """Each model's components, EM steps and PEP curve.

    Parameters
    ----------
    report, estimate
        The report to write to, and what `fdrkit.estimate_peps` returned.
    """
    if not estimate.fits:
        return
    report.heading("The fitted models")
    by_hit, histograms = estimate.tables["mixture_pep"], estimate.tables["mixture_histogram"]
    largest = sorted(estimate.fits, key=lambda name: -estimate.fits[name].n_fitted)[: 2 * MOST_SHOWN]
    for number, name in enumerate(sorted(largest), 1):
        fit, histogram = estimate.fits[name], histograms[histograms["group"] == name]
        model = fit.model
        report.text((
            f"{name}.",
            f"After {len(fit.steps)} EM steps, wrong matches follow a "
            f"{'Gumbel' if model.family == 'Gumbel' else 'Gaussian'} at "
            f"{digits(model.wrong_location)} with scale {digits(model.wrong_scale)}, and right ones a "
            f"{'kernel density' if model.kernel else 'Gaussian'} at "
            f"{digits(model.right_mean)} with standard deviation {digits(model.right_sd)}.",
        ))  # fmt: skip
        panels = [
            panel("mixture_components", histogram),
            panel("pep_against_score", by_hit[by_hit["group"] == name]),
            panel("em_steps", [likelihood for _, likelihood in fit.steps]),
        ]
        caption = (
            "The scores with the fitted components, whose sum should follow the "
            "histogram; the PEP at each score; the EM steps"
        )
        if histogram["n_decoy"].any():
            panels.append(panel("targets_against_decoys", histogram, decoys_per_target=estimate.hits.decoys_per_target))
            caption += "; and the decoys, which the fit never sees as such, against the number that it implies"
        report.figure(numbered("mixture", number), f"{caption}.", *panels)


def pep_comparison(report: Report, estimate: PepEstimate) -> None:
    """The tool's, the mixture's and the decoys' PEPs side by side.

    Parameters
    ----------
    report, estimate
        The report to write to, and what `fdrkit.estimate_peps` returned.
    """
    heading, table = "Do the PEPs agree?", estimate.tables["pep_comparison"]
    if table["source"].nunique() < 2:
        not_evaluable(report, heading, "It needs two of: a fitted model, decoys, and PEPs from the tool.")
        return
    report.heading(heading)
    gaps = table.drop_duplicates("source").set_index("source")["mean_abs_gap"].dropna()
    names = {"mixture_targets": "the mixture's", "tool": "the tool's"}
    distances = [f"{words} PEPs differ by {gaps[source]:.2g}" for source, words in names.items() if source in gaps]
    if distances:
        report.text(
            f"Against the decoy-based PEPs, on average over targets, {' and '.join(distances)}. The mixture "
            "gives the chance that any hit is wrong; “given a target” restates it for a hit known not to be a decoy."
        )
    columns: dict[str, Column] = {
        "PEP": lambda row: _SOURCES[row.source],
        "Level": "alpha",
        "Targets": "T_alpha",
        "Decoys": "D_alpha" if estimate.hits.n_decoy else lambda _: "–",
        "FDR by decoys": "FDR_hat",
    }
    caption = "The longest list of best hits whose mean PEP is within each level, and what its decoys say."
    report.table(caption, *laid_out(table, columns))


def save_idxml(report: Report, estimate: PepEstimate) -> None:
    """For idXML input, save pep.idXML.

    Parameters
    ----------
    report, estimate
        The report to write to, and what `fdrkit.estimate_peps` returned.
    """
    if estimate.hits.tool == "openms" and report.settings.output_dir:
        (path,) = manifest.files_of({"inputs": report.inputs})
        pep = estimate.tables["mixture_pep"]["pep"].to_numpy()
        report.save_file("pep.idXML", with_peps(path, pep, estimate.settings.prob_correct))


def mixture_methods(report: Report, estimate: PepEstimate) -> None:
    """A paragraph for a manuscript.

    Parameters
    ----------
    report, estimate
        The report to write to, and what `fdrkit.estimate_peps` returned.
    """
    settings = estimate.settings
    family = " or ".join(
        sorted({"Gumbel" if fit.model.family == "Gumbel" else "Gaussian" for fit in estimate.fits.values()})
    )
    right = "kernel density" if settings.correctly_assigned == "kernel" else "Gaussian"
    report.heading("Methods for a manuscript")
    by_charge = ", for each charge state" if settings.split_charge else ""
    method = (
        f"Posterior error probabilities were estimated with fdrkit {fdrkit.__version__} from "
        f"{estimate.hits.score_source} of [search engine and version], by fitting a {family} distribution for wrong "
        f"matches and a {right} for right ones by expectation-maximisation{by_charge}."
    )
    report.box(paragraph_of(SIMULATED if report.is_simulated else "", method))
    references(report, "mixture")
