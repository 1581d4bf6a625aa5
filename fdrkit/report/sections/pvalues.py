"""Calibration of p-values and the share of true nulls."""

from collections.abc import Mapping

import pandas as pd

from fdrkit.analyses.audit import Audit
from fdrkit.core.words import amount, numbered, percent, span, stated
from fdrkit.diagnostics.pi0 import TITLES
from fdrkit.diagnostics.pvalues import are_nulls_even
from fdrkit.report.document import Report
from fdrkit.report.frames import Column, laid_out
from fdrkit.report.sections.common import MOST_SHOWN, not_evaluable, panel

_HEADING = "Are the p-values calibrated?"
_TABLES = (
    "p_calibration_ecdf", "p_distribution", "pi0_storey", "pi0_estimators", "bh_headline", "bh_elasticity", "fdr_curve",
)  # fmt: skip
_EVENNESS = {
    None: "There are too few large p-values to tell whether they are evenly spread.",
    False: "The p-values above 0.5 are not evenly spread, as true nulls would be, so treat π0 and the FDR with care.",
    True: "The p-values above 0.5 are evenly spread, as true nulls should be.",
}
_SUBSETS = {"all": "All", "target": "Targets", "decoy": "Decoys"}


def p_values(report: Report, audit: Audit) -> None:
    """The p-value diagnostics of each input's main list.

    Parameters
    ----------
    report, audit
        The report to write to, and what `fdrkit.audit` returned.
    """
    mains = audit.mains
    usable = [name for name, ids in mains.items() if ids.sorted_p.size >= max(audit.settings.min_n_calibration, 1)]
    complete = [
        name for name in usable if not (mains[name].p_from_decoys and mains[name].n_decoy < 0.03 * mains[name].n_target)
    ]
    if not complete:
        reason = (
            f"It needs {audit.settings.min_n_calibration} p-values, or scores with at least 50 decoys to "
            "derive them from."
        )
        filtered = "P-values drawn from the few decoys that passed a filter would say nothing about wrong matches."
        not_evaluable(report, _HEADING, filtered if usable else reason)
        return
    report.heading(_HEADING)
    for number, name in enumerate(complete[: MOST_SHOWN // 2], 1):
        caveat = ""
        if mains[name].p_from_decoys or mains[name].p_source == "decoy_ecdf":
            caveat = (
                "These p-values were derived from the decoys' scores, so among decoys they are uniform by construction "
                "and prove nothing; only the targets are informative."
            )
        tables = {table: audit.rows(table, name) for table in _TABLES}
        lead = f"{mains[name].label}. " if len(mains) > 1 else ""
        show_p_values(report, tables, lead, caveat, numbered("", number))


def show_p_values(
    report: Report, tables: Mapping[str, pd.DataFrame], lead: str = "", caveat: str = "", suffix: str = ""
) -> None:
    """The finding, figures and π0 table for one list's p-value tables. The details are of its largest stratum."""
    headline = tables["bh_headline"].loc[tables["bh_headline"]["m"].idxmax()]
    ecdf, estimators = (
        tables[name][tables[name]["stratum"] == headline["stratum"]]
        for name in ("p_calibration_ecdf", "pi0_estimators")
    )
    pi0 = estimators.pivot(index="method", columns="subset", values="pi0")
    subset = "target" if "target" in pi0 else "all"
    where = f"In the largest stratum, {headline['stratum']}: " if len(tables["bh_headline"]) > 1 else ""
    finding = (
        f"{lead}{where}Benjamini-Hochberg at {stated(headline['alpha'])} accepts "
        f"{amount(headline['R_alpha'])} of {amount(headline['m'])} p-values."
    )
    if pi0[subset].notna().any():
        whose = "targets that are wrong" if subset == "target" else "true null hypotheses"
        finding += (
            f" Eight estimators put the share of {whose} (π0) at {span(pi0[subset].min(), pi0[subset].max())}, with "
            f"a median of {percent(pi0[subset].median())}."
        )
    report.text(f"{finding} {caveat or _EVENNESS[are_nulls_even(ecdf)]}")
    spread = tables["p_distribution"]
    panels = [
        panel("distribution", spread[spread["scale"] == "plain"], label="p-value"),
        panel("distribution", spread[spread["scale"] == "neglog10"], label="-log10 p-value"),
    ]
    caption = "The p-values, which should be flat but for a peak near 0."
    if ecdf["Fhat"].notna().any() and pi0["all"].notna().any():
        panels += [panel("ecdf_excess", tables["p_calibration_ecdf"]), panel("calibration_plot", ecdf, estimators)]
        caption += (
            " Below, their excess over a uniform distribution, and the "
            "calibration plot with a line for each estimate of π0."
        )
    report.figure(f"p_calibration{suffix}", caption, *panels)
    optional = {
        "Storey's π0, which should be level in λ": ("pi0_by_lambda", tables["pi0_storey"], "pi0_hat"),
        "the FDR estimated at each p-value cut-off": ("fdr_curve", tables["fdr_curve"], "FDR_hat"),
        "the overlap of each Benjamini-Hochberg list with a slightly looser one": (
            "bh_elasticity",
            tables["bh_elasticity"],
            "R_alpha_perturbed",
        ),
    }
    drawn = {
        words: panel(plot, table) for words, (plot, table, column) in optional.items() if (table[column] > 0).any()
    }
    report.figure(f"p_fdr{suffix}", f"In turn: {'; '.join(drawn)}.", *drawn.values())
    subsets = [name for name in _SUBSETS if name in pi0]
    cells = [[title, *(percent(pi0[name][method], 3) for name in subsets)] for method, title in TITLES.items()]
    if pi0[subset].notna().any():
        report.table("Estimates of π0.", ["Estimator", *(_SUBSETS[name] for name in subsets)], cells)


def p_value_strata(report: Report, audit: Audit) -> None:
    """Each stratum's summary and Benjamini-Hochberg cut-off.

    Parameters
    ----------
    report, audit
        The report to write to, and what `fdrkit.audit` returned.
    """
    if audit.tables["bh_headline"].empty:
        return
    keys = ["list", "stratum"]
    table = audit.tables["bh_headline"].merge(audit.tables["pi0_storey_summary"][[*keys, "median_pi0"]], on=keys)
    labels = table["list"].map({name: ids.label for name, ids in audit.lists.items()})
    table["label"] = labels.where(table["stratum"] == "all", labels + ", " + table["stratum"])
    columns: dict[str, Column] = {
        "List": "label",
        "Tests": "m",
        "Storey's π0": lambda row: percent(row.median_pi0),
        "Cut-off": "t_alpha",
        "Accepted": "R_alpha",
        "Just past": "N_boundary",
    }
    report.heading("Benjamini-Hochberg")
    report.text("Many p-values just past the cut-off mean that the list would grow quickly with a looser level.")
    least = audit.settings.min_n_storey
    report.table(f"At {stated(audit.settings.alpha)}. Storey's π0 needs {least:,} p-values.", *laid_out(table, columns))
