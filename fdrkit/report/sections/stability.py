"""How firm the estimate is."""

from fdrkit.analyses.audit import Audit
from fdrkit.core.clusters import accepted_decoys
from fdrkit.core.lists import IdList
from fdrkit.core.words import counted, percent, span, stated
from fdrkit.report.document import Report
from fdrkit.report.frames import Column, laid_out
from fdrkit.report.sections.common import MOST_SHOWN, Panel, about, accepted, at_alpha, is_tool_report, panel

# By the fewest distinct decoys. With 50 the estimate varies by a seventh, and with 10 by a third.
_FIRMNESS = {50: "firm", 10: "rough", 0: "very rough"}
_MOSTLY_DISTINCT = 0.9


def stability(report: Report, audit: Audit) -> None:
    """The decoys behind the threshold, the scores, and the estimate at other thresholds.

    Parameters
    ----------
    report, audit
        The report to write to, and what `fdrkit.audit` returned.
    """
    alpha, mains = audit.settings.alpha, dict(list(audit.mains.items())[:MOST_SHOWN])
    if is_tool_report(report) and not any(ids.counts_errors for ids in mains.values()):
        return
    report.heading("How firm is the estimate?")
    report.text(*(about(audit, ids, _finding(audit, name, ids)) for name, ids in mains.items()))
    table = audit.labelled("stability", *mains)
    shown = table[~table["beyond_export"]]
    has_estimate = (shown["FDR_hat"] > 0).any()
    panels = (
        [panel("fdr_estimate" if has_estimate else "accepted", table, alpha=alpha)] if shown["T_alpha"].any() else []
    )
    first = "The FDR estimated from decoys, D/T," if has_estimate else "Accepted targets"
    caption = f"{first} at each stated FDR; the dotted line marks {stated(alpha)}. Beside it, the" if panels else "The"
    panels += [_scores(audit, name, ids, titled=len(mains) > 1) for name, ids in mains.items()]
    kind = "scores" if any(ids.score_source for ids in mains.values()) else "q-values, since the export has no score"
    report.figure("stability", f"{caption} distribution of {kind}.", *panels, height=0.85)
    nearby_thresholds(report, audit)


def nearby_thresholds(report: Report, audit: Audit) -> None:
    """The first list's counts and estimate at the thresholds around the stated one, as a table.

    Parameters
    ----------
    report, audit
        The report to write to, and what `fdrkit.audit` returned.
    """
    alpha, (name, ids) = audit.settings.alpha, next(iter(audit.mains.items()))
    rows = audit.rows("stability", name)
    rows = rows[(~rows["beyond_export"] & rows["alpha"].between(alpha / 2, alpha * 5)) | (rows["alpha"] == alpha)]
    columns: dict[str, Column] = {"Stated FDR": "alpha", "Targets": "T_alpha"}
    if ids.n_decoy:
        columns["Decoys"] = "D_alpha"
    if ids.counts_errors:
        columns |= {"Estimated FDR": "FDR_hat", "95% range": lambda row: span(row.fdp_lo, row.fdp_hi)}
    report.table(f"{ids.label} at nearby thresholds.", *laid_out(rows, columns), source="stability")


def sensitivity(report: Report, audit: Audit) -> None:
    """For every list: how far a few decoys more or fewer, or a slightly looser threshold, would move it.

    Parameters
    ----------
    report, audit
        The report to write to, and what `fdrkit.audit` returned.
    """
    k = audit.settings.k_fixed
    cells = []
    for name, ids in audit.claims.items():
        r, overlap = at_alpha(audit, "headline", name), at_alpha(audit, "elasticity", name)
        spans = (span(r[f"FDR_minus{step}"], r[f"FDR_plus{step}"]) for step in ("1", "K", "2sqrtD"))
        cells.append([ids.label, *spans, "–" if overlap["truncated"] else percent(overlap["jaccard"], 3)])
    report.heading("Sensitivity")
    report.text("An estimate that a handful of decoys would double is too coarse to quote to two digits.")
    headings = ["List", "± 1 decoy", f"± {k} decoys", f"± {audit.settings.k_sqrt_mult:g}√D", "Overlap if looser"]
    report.table(
        f"The estimated FDR at {stated(audit.settings.alpha)} with decoys added or removed.",
        headings,
        cells,
        source="stability",
    )


def _finding(audit: Audit, name: str, ids: IdList) -> str:
    row, alpha = at_alpha(audit, "headline", name), stated(audit.settings.alpha)
    if not row["T_alpha"]:
        return f"No target is accepted at {alpha}; the smallest q-value is {percent(ids.sorted_q.targets[0])}."
    opening = f"{accepted(ids, row['T_alpha'])} are accepted at {alpha}"
    if not ids.n_decoy:
        return f"{opening}. Without decoys, how many of them are false cannot be counted."
    if not ids.counts_errors:
        why = audit.findings[name]["decoy_ratio"].sentence
        return f"{opening}, with {counted(row['D_alpha'], 'decoy')}. No error rate is estimated from them. {why}"
    decoys, distinct = accepted_decoys(ids, audit.settings.alpha)
    firmness = next(words for fewest, words in _FIRMNESS.items() if distinct >= fewest)
    repeats = f" ({distinct:,} distinct)" if distinct < _MOSTLY_DISTINCT * decoys else ""
    return (
        f"{opening}, with {counted(row['D_alpha'], 'decoy')}{repeats}. That makes a {firmness} estimate: if the "
        f"decoys are sound, the share of false targets lies between {percent(row['fdp_lo'])} and "
        f"{percent(row['fdp_hi'])}."
    )


def _scores(audit: Audit, name: str, ids: IdList, titled: bool) -> Panel:
    label = {"": "q-value", "score": "Score"}.get(ids.score_source.casefold(), f"Score ({ids.score_source})")
    return panel("distribution", audit.rows("score_distribution", name), label=label, title=ids.label if titled else "")
