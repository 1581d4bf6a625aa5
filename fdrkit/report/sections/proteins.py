"""Proteins counted by accession set, as diagFDR and Savitski do. Only the notebook for proteins shows these."""

from fdrkit.analyses.audit import Audit
from fdrkit.core.words import amount, counted, percent, shortened, stated
from fdrkit.report.document import Report
from fdrkit.report.frames import laid_out
from fdrkit.report.sections.common import MOST_SHOWN, about, not_evaluable, panel

_HEADING = "What does picking proteins change?"
_RULES = {
    "split": "Split: a target and a decoy of one name are two proteins",
    "winning_row": "The best row gives the label",
    "any_decoy": "Any decoy row makes it a decoy",
    "majority": "Most rows give the label",
}


def proteins(report: Report, audit: Audit) -> None:
    """The protein list under each label rule, and after picking.

    Parameters
    ----------
    report, audit
        The report to write to, and what `fdrkit.audit` returned.
    """
    names, alpha = list(audit.tables["label_rules"]["list"].unique())[:MOST_SHOWN], audit.settings.alpha
    if not names:
        not_evaluable(report, _HEADING, "It needs decoys that carry protein accessions.")
        return
    report.heading(_HEADING)
    report.text(
        *(about(audit, audit.lists[name], _finding(audit, name)) for name in names),
        "These counts infer no groups, and are for comparison with other programs. Quote the protein groups above.",
    )
    rules, picked = audit.rows("label_rules", names[0]), audit.labelled("picked_protein", *names)
    rules_differ = rules["FDR_hat"].notna().any() and len(rules[["T_alpha", "D_alpha"]].drop_duplicates()) > 1
    captions, panels = [], []
    if rules_differ:
        captions.append("The protein FDR under each rule for labelling a name that has both target and decoy rows.")
        panels.append(panel("label_rules", rules))
    if (picked["q"][~picked["is_decoy"].astype(bool)] <= 5 * alpha).any():
        captions.append("Proteins accepted when only the better of each target and its decoy is kept.")
        panels.append(panel("picked_proteins", picked, alpha=alpha))
    report.figure("proteins", " Beside it: ".join(captions), *panels)
    if rules_differ:
        rules = rules.assign(rule=rules["label_rule"].map(_RULES))
        columns = {"Rule": "rule", "Targets": "T_alpha", "Decoys": "D_alpha", "Estimated FDR": "FDR_hat"}
        report.table(f"Proteins at {stated(alpha)} under each label rule.", *laid_out(rules, columns))


def picked_proteins(report: Report, audit: Audit) -> None:
    """The picked proteins on both sides of the threshold.

    Parameters
    ----------
    report, audit
        The report to write to, and what `fdrkit.audit` returned.
    """
    table = audit.tables["picked_protein"]
    if table.empty:
        return
    table = audit.rows("picked_protein", table["list"].iloc[0])
    edge = int((table["q"] <= audit.settings.alpha).sum())
    cells = [
        [shortened(r.id, 70), "Decoy" if r.is_decoy else "Target", percent(r.q, 3)]
        for r in table[max(edge - 6, 0) : edge + 6].itertuples()
    ]
    report.heading("Proteins near the threshold")
    report.text("These are the least certain of the accepted proteins, and the first of those rejected.")
    report.table("Picked proteins in rank order.", ["Protein", "Label", "q-value"], cells)


def _finding(audit: Audit, name: str) -> str:
    ids, alpha = audit.lists[name], audit.settings.alpha
    split, picked = audit.rows("label_rules", name).iloc[0], audit.rows("picked_protein", name)
    counts = f"{counted(split['T_alpha'], 'target')} and {counted(split['D_alpha'], 'decoy')}"
    if split["FDR_hat"] > 0:
        counts += f", an estimated protein FDR of {percent(split['FDR_hat'])}"
    opening = (
        f"The protein list holds {counts} at {stated(alpha)}."
        if ids.unit == "protein"
        else f"With each set of proteins that share a match as a group, the accepted matches give {counts}."
    )
    kept = int(((picked["q"] <= alpha) & ~picked["is_decoy"].astype(bool)).sum())
    caveat = " The export was filtered, so that count leaves out proteins with no accepted match." if ids.cut_at else ""
    return (
        f"{opening} Picking the better of each target and its decoy, and "
        f"counting again, accepts {amount(kept)}.{caveat}"
    )
