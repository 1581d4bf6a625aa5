"""Whether the decoys are a fair model of wrong matches."""

import numpy as np

from fdrkit.analyses.audit import Audit
from fdrkit.core.words import amount, percent, span, stated
from fdrkit.diagnostics.checks.finding import Status
from fdrkit.diagnostics.equal_chance import expected_share
from fdrkit.report.document import Report
from fdrkit.report.frames import Column, laid_out
from fdrkit.report.sections.common import MOST_SHOWN, is_tool_report, not_evaluable, outcome_line, panel

_HEADING = "Do decoys behave like wrong matches?"


def tested_for_equal_chance(audit: Audit) -> list[str]:
    """The lists to show: the main ones that could be tested and any that alerts, or else the first that was tested.

    Parameters
    ----------
    audit
        What `fdrkit.audit` returned.

    Returns
    -------
    The lists' names.
    """
    results = {name: audit.findings[name]["equal_chance"] for name in audit.claims}
    tested = [name for name, result in results.items() if not np.isnan(result.evidence.p_value)]
    shown = [name for name in tested if name in audit.mains or results[name].status is Status.ALERT]
    return shown[:MOST_SHOWN] or tested[:1]


def equal_chance(report: Report, audit: Audit) -> None:
    """The decoy share at the bottom of the ranking and along it.

    Parameters
    ----------
    report, audit
        The report to write to, and what `fdrkit.audit` returned.
    """
    if not (shown := tested_for_equal_chance(audit)):
        not_evaluable(report, _HEADING, audit.findings[next(iter(audit.mains))]["equal_chance"].sentence)
        return
    report.heading(_HEADING)
    report.text(*(outcome_line(audit, name, "equal_chance") for name in shown))
    expected = expected_share(audit.lists[shown[0]])
    report.figure(
        "equal_chance",
        "The share of decoys along the ranked list, with its 95% interval, and by band of q-value. Where nearly every "
        f"match is wrong it should level off at {percent(expected)}.",
        panel("decoy_share_by_rank", audit.labelled("equal_chance_ranked", *shown)),
        panel("decoy_share_by_band", audit.labelled("equal_chance_bands", *shown), expected=expected),
        height=0.85,
    )


def decoy_likeness(report: Report, audit: Audit) -> None:
    """The decoys beside the targets, by kind of peptide. A tool's report has this section only if they differ.

    Parameters
    ----------
    report, audit
        The report to write to, and what `fdrkit.audit` returned.
    """
    heading = "Are the decoys the same kinds of peptide as the targets?"
    findings = {name: audit.findings[name]["decoy_likeness"] for name in audit.claims}
    shown = [name for name, finding in findings.items() if finding.status is Status.ALERT]
    if not (shown or is_tool_report(report)):
        shown = [name for name, finding in findings.items() if finding.status is Status.NOTHING_FOUND]
    if not shown:
        not_evaluable(report, heading, next(iter(findings.values())).sentence)
        return
    report.heading(heading)
    report.text(*(outcome_line(audit, name, "decoy_likeness") for name in shown[:MOST_SHOWN]))
    kinds = audit.rows("decoy_likeness", shown[0])
    report.figure(
        "decoy_likeness",
        "The distinct target and decoy peptides by kind. Decoys are wrong matches, so they may lean to rarer kinds. A "
        "star marks a kind in which they clearly outnumber the targets.",
        *(panel("decoy_likeness", kinds, by=by) for by in kinds["by"].unique()),
        height=0.8,
    )
    cells = [
        [f"{row.by.capitalize()}: {row.kind}", amount(row.n_target), amount(row.n_decoy), percent(row.decoy_share)]
        for row in kinds[kinds["stands_out"].astype(bool)].itertuples()
    ]
    headings = ["Kind of peptide", "Targets", "Decoys", "Decoy share"]
    report.table("The kinds with too many decoys.", headings, cells, source="decoy_likeness")


def equal_chance_bands(report: Report, audit: Audit) -> None:
    """For every list with decoys: the pooled low-confidence bands, as diagFDR tests them.

    Parameters
    ----------
    report, audit
        The report to write to, and what `fdrkit.audit` returned.
    """
    pooled = audit.rows("equal_chance_pooled", *audit.claims).dropna(subset=["pi_D_hat"])
    low, high = map(stated, audit.settings.low_conf)
    if pooled.empty:
        not_evaluable(
            report, "Pooled low-confidence bands", f"No band with decoys has a mean q-value of {low} to {high}."
        )
        return
    report.heading("Pooled low-confidence bands")
    report.text(
        f"Pooled over the bands whose mean q-value is {low} to {high}, decoys "
        f"make up {percent(pooled['pi_D_hat'].iloc[0], 3)}. "
        "These bands still hold some true matches, so a small shortfall is normal and sets no alert."
    )
    columns: dict[str, Column] = {
        "List": lambda row: audit.lists[row.list].label,
        "Matches": "N_test",
        "Decoy share": lambda row: percent(row.pi_D_hat, 3),
        "95% interval": lambda row: span(row.ci95_lo, row.ci95_hi, 3),
        "Binomial p": lambda row: f"{row.p_value_binom:.2g}",
    }
    report.table("The pooled bands of each list.", *laid_out(pooled, columns), source="equal_chance_pooled")
