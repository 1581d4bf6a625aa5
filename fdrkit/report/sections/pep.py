"""Whether the tool's PEPs mean what they say."""

from fdrkit.analyses.audit import Audit
from fdrkit.core.words import amount, percent, stated
from fdrkit.report.document import Report
from fdrkit.report.sections.common import (
    MOST_SHOWN,
    at_alpha,
    digits,
    labelled,
    not_evaluable,
    outcome_line,
    panel,
)

_HEADING = "Are the PEPs calibrated?"


def _with_own_peps(audit: Audit) -> list[str]:
    def varies(name: str) -> bool:
        ends = {end for part in audit.lists[name].sorted_pep if len(part) for end in (part[0], part[-1])}
        return len(ends) > 1

    return [name for name, ids in audit.claims.items() if not ids.pep_inherited and varies(name)][:MOST_SHOWN]


def pep(report: Report, audit: Audit) -> None:
    """Posterior error probabilities against the decoys and against the stated FDR."""
    names, alpha = _with_own_peps(audit), audit.settings.alpha
    if not names:
        not_evaluable(report, _HEADING, audit.findings[next(iter(audit.claims))]["pep_calibration"].sentence)
        return
    report.heading(_HEADING)
    for name in names:
        summed, sentences = at_alpha(audit, "sumpep", name), []
        if summed["n_targets"]:
            sentences.append(
                f"By the tool's own posterior error probabilities (PEPs), {amount(summed['sum_PEP'])} of the "
                f"{amount(summed['n_targets'])} targets accepted at {stated(alpha)} "
                f"are false, or {percent(summed['mean_PEP'])}."
            )
        if (gap := at_alpha(audit, "headline", name)["IPE_tdc"]) == gap:
            sentences.append(
                f"Averaged over targets, stated and observed error differ by {100 * gap:.2g} percentage points."
            )
        report.text(outcome_line(audit, name, "pep_calibration", " ".join(sentences)))
    tdc, bins = (labelled(audit, table, *names) for table in ("pep_reliability_tdc", "pep_reliability_bins"))
    if (tdc["err_hat_target"].notna() & tdc["pep_mean_targets"].notna()).any():
        caption = "Observed against stated error, in bins of PEP. Points above the dashed line mean optimistic PEPs."
        report.figure("pep_reliability", caption, panel("pep_reliability_tdc", tdc), panel("pep_reliability", bins))
    sums = labelled(audit, "sumpep", *names)
    sums = sums[(sums["alpha"] <= max(audit.lists[name].cut_at or 1 for name in names)) & (sums["mean_PEP"] > 0)]
    report.figure(
        "pep_distribution",
        "The distribution of PEPs"
        + ", and the mean PEP of the accepted targets, which should match the stated FDR" * bool(len(sums))
        + ".",
        panel("distribution", audit.rows("pep_distribution", names[0]), label="PEP"),
        *[panel("mean_pep", sums, alpha=alpha)] * bool(len(sums)),
    )
    if len(audit.lists[names[0]].sorted_pep.decoys):
        cells = [
            [f"{r.threshold:g}", amount(r.target_le), amount(r.decoy_le), percent(r.frac_decoy_le)]
            for r in audit.rows("pep_decoy_sanity", names[0]).itertuples()
        ]
        report.table(
            "Matches with a confident PEP.", ["PEP at most", "Targets", "Decoys", "Share of exported decoys"], cells
        )


def pep_bins(report: Report, audit: Audit) -> None:
    """The reliability of each bin of PEP."""
    names = [name for name in _with_own_peps(audit) if len(audit.rows("pep_reliability_tdc", name))]
    if names:
        report.heading("Bin by bin")
    for name in names:
        cells = [
            [
                r.bin[1:-1].replace(",", " to "),
                amount(r.n_target),
                amount(r.n_decoy),
                digits(r.pep_mean_targets, 2),
                digits(r.err_hat_target, 2),
            ]
            for r in audit.rows("pep_reliability_tdc", name).itertuples()
        ]
        headings = ["PEP", "Targets", "Decoys", "Stated error", "Error by decoys"]
        report.table(f"{audit.lists[name].label}. In a bin with few decoys the last column is noisy.", headings, cells)
