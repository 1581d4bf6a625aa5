"""The first page of a report on PEPs that were estimated from scores."""

from fdrkit.analyses.mixture_pep import PepEstimate
from fdrkit.core.messages import joined, number_of, say
from fdrkit.core.words import amount, fdr, percent, shortened
from fdrkit.diagnostics.mixture import FEW_SCORES
from fdrkit.report import commands
from fdrkit.report.first_page import faults
from fdrkit.report.first_page.parts import CheckRow, FirstPage, Link, Severity, Step, Table
from fdrkit.report.notebook_parameters import NotebookParameters

_WORST_FIRST = ("poor", "unknown", "fair", "good")
_CHOSEN_BY = ("incorrectly_assigned", "correctly_assigned")


def mixture_page(given: NotebookParameters, estimate: PepEstimate) -> FirstPage:
    by_decoys, is_alert = estimate.against_decoys, estimate.verdict == "ALERT"
    is_supported = bool(n_accepted(estimate) and by_decoys and by_decoys.outcome == "pass")
    if not estimate.fits:
        headline = say("summary.mixture.unfitted")
    elif is_alert:
        headline = say("summary.mixture.unreliable")
    elif not n_accepted(estimate):
        headline = say("summary.mixture.nothing_accepted")
    else:
        headline = say("summary.mixture.supported" if is_supported else "summary.mixture.untested")
    severity = Severity.CAUTION if estimate.caution else Severity.PASS if is_supported else Severity.UNKNOWN
    checks = []
    if by_decoys:
        decoys = number_of(by_decoys.D_alpha, "decoy")
        observed = say("summary.mixture.observed", decoys=decoys, fdr=fdr(by_decoys.FDR_hat))
        cells = by_decoys.outcome, observed if by_decoys.FDR_hat > 0 else decoys, say("summary.mixture.expected")
        checks.append(CheckRow("decoys", say("summary.mixture.check"), "pep_comparison", *cells))
    return FirstPage(
        Severity.ALERT if is_alert else severity,
        headline,
        [_sentences(estimate)],
        [faults.source(given), say("summary.mixture.byline", score=shortened(estimate.hits.score_source, 40))],
        _table(estimate),
        checks,
        [_next_step(given, estimate)],
        [Link(say("links.peps"), "tables/mixture_pep.csv")],
        figure="mixture_summary",
        caption=say("summary.mixture.figure", group=largest_group(estimate)),
        untested="" if checks else say("summary.mixture.no_decoys"),
        has_open_alert=is_alert,
    )


def n_accepted(estimate: PepEstimate) -> int:
    """The size of the model's 1% list."""
    choices = estimate.tables["mixture_choices"]
    return int(choices["T_alpha"][choices["is_used"].astype(bool)].sum())


def worst_quality(estimate: PepEstimate) -> str | None:
    qualities = {fit.quality for fit in estimate.fits.values()}
    return next((quality for quality in _WORST_FIRST if quality in qualities), None)


def largest_group(estimate: PepEstimate) -> str:
    return max(estimate.fits, key=lambda name: estimate.fits[name].n_fitted, default="")


def _sentences(estimate: PepEstimate) -> str:
    if not (quality := worst_quality(estimate)):
        return say("summary.mixture.no_peps")
    if by_decoys := estimate.against_decoys:
        targets = number_of(by_decoys.T_alpha, "target")
        size = say("summary.mixture.against_decoys", targets=targets, n=amount(by_decoys.n_by_decoys))
    else:
        size = say("summary.mixture.accepted", hits=number_of(n_accepted(estimate), "hit"))
    return joined([say(f"summary.mixture.fit.{quality}", n=FEW_SCORES), size])


def _table(estimate: PepEstimate) -> Table:
    rows = [
        {
            say("columns.group"): shortened(row.group, 40),
            say("columns.hits"): amount(row.n),
            say("columns.true_by_model"): percent(1 - row.wrong_share),
            say("columns.misfit"): percent(row.misfit),
            say("columns.fit"): say(f"mixture.quality.{row.quality if row.quality in _WORST_FIRST else 'none'}"),
        }
        for row in estimate.tables["mixture_fit"].itertuples()
    ]
    return Table.of(rows)


def _next_step(given: NotebookParameters, estimate: PepEstimate) -> Step:
    if not estimate.fits:
        return Step(say("next.mixture.unfiltered"))
    if not (used := estimate.against_decoys):
        is_unusable = estimate.verdict == "ALERT" or not n_accepted(estimate)
        if is_unusable and estimate.settings.incorrectly_assigned != "auto":
            return Step(say("next.mixture.auto"), commands.again(given, incorrectly_assigned="auto"))
        return Step(say("next.mixture.add_decoys"))
    if used.outcome != "alert":
        return Step(say("next.mixture.use" if estimate.verdict != "ALERT" else "next.mixture.use_decoys"))
    if (best := estimate.closest_choice)["is_unfit"]:
        return Step(say("next.mixture.use_decoys"))
    return Step(say("next.mixture.other_model"), commands.again(given, **{name: best[name] for name in _CHOSEN_BY}))
