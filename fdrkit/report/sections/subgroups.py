"""The error rate within parts of a list, and what its precursor masses show."""

from fdrkit.analyses.audit import Audit
from fdrkit.core.words import numbered, shortened, span, stated
from fdrkit.diagnostics.mass_error import CORE_SIGMAS
from fdrkit.diagnostics.subgroups import STANDS_OUT_ABOVE
from fdrkit.report.document import Report
from fdrkit.report.frames import Column, laid_out
from fdrkit.report.sections.common import MOST_SHOWN, outcome_line, panel

_MOST_GROUPS_LISTED = 10
# The groups whose range starts highest are drawn. The table has the rest.
_MOST_GROUPS_DRAWN = 8


def subgroups(report: Report, audit: Audit) -> None:
    """The error rate by run, charge and kind of peptide.

    Parameters
    ----------
    report, audit
        The report to write to, and what `fdrkit.audit` returned.
    """
    heading, alpha = "Does any part of the list stand out?", audit.settings.alpha
    names = [name for name in audit.mains if len(audit.rows("subgroups", name))][:MOST_SHOWN]
    if not names:
        return
    report.heading(heading)
    for number, name in enumerate(names, 1):
        table = audit.rows("subgroups", name)
        report.text(outcome_line(audit, name, "subgroups"))
        if drawn := min(int(table["FDR_hat"].notna().sum()), _MOST_GROUPS_DRAWN):
            report.figure(
                numbered("subgroups", number),
                "The error rate of the groups where it is most surely high, with its 95% range. Some unevenness is "
                "normal.",
                panel("subgroups", table.nlargest(drawn, ["fdp_lo", "FDR_hat"]), alpha=alpha),
                height=0.31 + 0.065 * drawn,
            )
        columns: dict[str, Column] = {
            "By": lambda row: row.by.replace("_", " ").capitalize(),
            "Group": lambda row: shortened(row.group, 100),
            "Targets": "T_alpha",
            "Decoys": "D_alpha",
            "Estimated FDR": "FDR_hat",
            "Outcome": lambda row: "Caution" if row.stands_out else "Rare",
        }
        high = table[table["is_high"]].nlargest(_MOST_GROUPS_LISTED, "D_alpha")
        caption = f"Groups whose error rate is clearly above {stated(STANDS_OUT_ABOVE * alpha)}."
        report.table(caption, *laid_out(high, columns), source="subgroups")


def mass_error(report: Report, audit: Audit) -> None:
    """What the precursor masses show. The first page says why, if they show nothing.

    Parameters
    ----------
    report, audit
        The report to write to, and what `fdrkit.audit` returned.
    """
    names = [name for name in audit.mains if audit.rows("mass_error", name)["fdr"].notna().any()][:MOST_SHOWN]
    if not names:
        return
    report.heading("What do the precursor masses show?")
    for name in names:
        row = audit.rows("mass_error", name).iloc[0]
        estimate = f"By the masses the error rate is {span(row['fdr_lo'], row['fdr_hi'])} (95% interval)."
        report.text(outcome_line(audit, name, "mass_error", estimate))
    report.text(
        "Right matches have tight mass errors, and wrong ones spread over the search's tolerance. This needs no "
        "decoys, but it reads low on a small database, and after a rescorer has used the mass."
    )
    sigma = audit.rows("mass_error", names[0])["sigma_ppm"].iloc[0]
    report.figure(
        "mass_error",
        f"Mass errors of the accepted matches. A match is suspect if it, and every other of its peptide and protein, "
        f"lies outside the core of the right ones (±{CORE_SIGMAS * sigma:.2g} "
        f"ppm{' in the first input' if len(names) > 1 else ''}).",
        *(panel("mass_errors", audit.rows("mass_error_distribution", name)) for name in names),
        height=0.8,
    )
