"""Whether the tool's PEPs mean what they say."""

from fdrkit.analyses.audit import Audit
from fdrkit.core.words import percent, stated
from fdrkit.report.document import Report
from fdrkit.report.frames import Column, laid_out
from fdrkit.report.sections.common import (
    MOST_SHOWN,
    at_alpha,
    digits,
    is_tool_report,
    not_evaluable,
    outcome_line,
    panel,
)

_HEADING = "Are the PEPs calibrated?"


def _with_own_peps(audit: Audit) -> list[str]:
    def varies(name: str) -> bool:
        ends = {end for part in audit.lists[name].sorted_pep if len(part) for end in (part[0], part[-1])}
        return len(ends) > 1

    return [name for name, ids in audit.claims.items() if not ids.is_collapsed and varies(name)][:MOST_SHOWN]


def pep(report: Report, audit: Audit) -> None:
    """Posterior error probabilities against the decoys and against the stated FDR.

    Parameters
    ----------
    report, audit
        The report to write to, and what `fdrkit.audit` returned.
    """
    names, alpha = _with_own_peps(audit), audit.settings.alpha
    # Without decoys the PEPs cannot be tested, and the first page has said what they imply.
    if not names or (is_tool_report(report) and not any(audit.lists[name].counts_errors for name in names)):
        not_evaluable(report, _HEADING, audit.findings[next(iter(audit.claims))]["pep_calibration"].sentence)
        return
    report.heading(_HEADING)
    for name in names:
        summed, sentences = at_alpha(audit, "sumpep", name), []
        if summed["n_targets"]:
            sentences.append(
                "A PEP, or posterior error probability, is the tool's own chance that one match is wrong. Over the "
                f"targets accepted at {stated(alpha)} it averages {percent(summed['mean_PEP'])}."
            )
        if not is_tool_report(report) and (gap := at_alpha(audit, "headline", name)["IPE_tdc"]) >= 0:
            sentences.append(
                f"Averaged over targets, stated and observed error differ by {100 * gap:.2g} percentage points."
            )
        report.text(outcome_line(audit, name, "pep_calibration", " ".join(sentences)))
    tdc, sums = (audit.labelled(table, *names) for table in ("pep_reliability_tdc", "sumpep"))
    sums = sums[(sums["alpha"] <= max(audit.lists[name].reach for name in names)) & (sums["mean_PEP"] > 0)]
    captions, panels = [], []
    if (tdc["err_hat_target"].notna() & tdc["pep_mean_targets"].notna()).any():
        captions.append("Observed against stated error, in bins of PEP. Points above the line mean optimistic PEPs.")
        panels.append(panel("pep_reliability_tdc", tdc))
    if len(sums):
        captions.append("The mean PEP of the accepted targets should match the stated FDR.")
        panels.append(panel("mean_pep", sums, alpha=alpha))
    report.figure("pep_reliability", " ".join(captions), *panels, height=0.85)


def pep_bins(report: Report, audit: Audit) -> None:
    """The reliability of each bin of PEP.

    Parameters
    ----------
    report, audit
        The report to write to, and what `fdrkit.audit` returned.
    """
    names = [name for name in _with_own_peps(audit) if len(audit.rows("pep_reliability_tdc", name))]
    if names:
        report.heading("Bin by bin")
    columns: dict[str, Column] = {
        "PEP": lambda row: row.bin[1:-1].replace(",", " to "),
        "Targets": "n_target",
        "Decoys": "n_decoy",
        "Stated error": lambda row: digits(row.pep_mean_targets, 2),
        "Error by decoys": lambda row: digits(row.err_hat_target, 2),
    }
    for name in names:
        caption = f"{audit.lists[name].label}. In a bin with few decoys the last column is noisy."
        report.table(caption, *laid_out(audit.rows("pep_reliability_tdc", name), columns), source="pep_reliability_tdc")
