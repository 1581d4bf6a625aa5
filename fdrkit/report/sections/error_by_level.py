"""What the list amounts to as peptides and protein groups, and where its errors are."""

import pandas as pd

from fdrkit.analyses.audit import Audit
from fdrkit.core.lists import LEVEL_NOUNS
from fdrkit.core.words import amount, estimated, stated
from fdrkit.report.document import Report
from fdrkit.report.frames import Column, laid_out
from fdrkit.report.level_words import known_from, named, share_in_table
from fdrkit.report.sections.common import MOST_SHOWN, of_input, panel
from fdrkit.report.sections.what_it_shows import UNFAIR_DECOYS, error_of, exported_levels, where_the_errors_are
from fdrkit.rollup import ErrorRate, Level, RollUp
from fdrkit.rollup.protein_groups import ProteinGroups

_EVIDENCE = {"peptides": ("unique peptide", "unique peptides"), "runs": ("run", "runs")}


def _pairs(audit: Audit) -> list[tuple[RollUp, Level, ErrorRate]]:
    """Each level of each input as its owner has it, with the error that the filter would leave there."""
    rollups = list(audit.rollups.values())[:MOST_SHOWN]
    return [(one, level, one.level(level.unit).error_if_filtered) for one in rollups for level in exported_levels(one)]


def level_chart(report: Report, audit: Audit) -> None:
    """The first page's chart: the error at each level, as it is and after the filter."""
    rows = []
    for rollup, level, filtered in _pairs(audit):
        is_assumed = bool(level.applied_filter and level.applied_filter.is_assumed)
        common = {"list": rollup.ids.input_name, "unit": level.unit, "is_assumed": is_assumed}
        if level.error.basis:
            rows.append({**common, **level.error._asdict(), "is_filtered": False})
        if level.error.basis and filtered.basis and filtered.n_accepted < level.error.n_accepted:
            rows.append({**common, **filtered._asdict(), "is_filtered": True})
    if not rows:
        return
    table = pd.DataFrame(rows)
    caption = ["The share that is wrong at each level"]
    caption[0] += ", as it is and after a filter at that level." if table["is_filtered"].any() else "."
    if (table["basis"] == "decoys").any():
        caption.append("Filled marks are counted from decoys, with a 95% range.")
    if (table["basis"] != "decoys").any():
        caption.append("Hollow marks and bare bars rest on the tool's own figures.")
    chart = panel("error_by_level", table, alpha=audit.settings.alpha)
    report.figure("error_by_level", " ".join(caption), chart, height=0.3 + 0.07 * len(table))


def level_table(report: Report, audit: Audit) -> list[list[str]]:
    """The same in numbers. Returns the rows."""
    pairs, alpha = _pairs(audit), stated(audit.settings.alpha)
    cells = [
        [
            named(rollup.ids, LEVEL_NOUNS[level.unit].capitalize()),
            amount(level.error.n_accepted),
            share_in_table(level.error),
            known_from(level),
            amount(filtered.n_accepted),
        ]
        for rollup, level, filtered in pairs
    ]
    whole_files = {rollup.as_exported.takes_all_rows for rollup, _, _ in pairs}
    heading = "Number"
    if len(whole_files) == 1:
        heading = "In the file" if True in whole_files else f"At {alpha}"
    caption = f"What the list holds, and what a filter at {alpha} would keep of each level."
    is_exported = len(audit.tables["error_as_exported"]) > 0
    report.table(
        caption,
        ["Level", heading, "Wrong (range)", "Known from", "After the filter"],
        cells,
        source="error_as_exported" if is_exported else "error_by_level",
    )
    return cells


def levels(report: Report, audit: Audit) -> None:
    """Why the error rises with each level, and the error by the evidence behind a protein group or a precursor.

    Parameters
    ----------
    report, audit
        The report to write to, and what `fdrkit.audit` returned.
    """
    rollups = {name: one for name, one in list(audit.rollups.items())[:MOST_SHOWN] if len(exported_levels(one)) > 1}
    if not rollups:
        return
    report.heading("How many peptides and proteins are wrong?")
    findings = {name: where_the_errors_are(audit, name) for name in rollups}
    report.text(
        *(of_input(rollups[name].ids, finding) for name, finding in findings.items() if finding),
        " ".join(
            [
                "Right matches pile up on few peptides and proteins while wrong ones scatter, so the error rate rises "
                "with each level. A peptide is its bare sequence, with I read as L.",
                *dict.fromkeys(note for rollup in rollups.values() for note in _protein_notes(rollup)),
            ]
        ),
    )
    cells = []
    for row in audit.rows("error_by_evidence", *rollups).to_dict("records"):
        singular, plural = _EVIDENCE[row["by"]]
        count = row["group"].replace("-", " to ").replace("+", " or more")
        evidence = f"{count} {singular if count == '1' else plural}"
        level = named(audit.lists[row["list"]], LEVEL_NOUNS[row["unit"]].capitalize())
        cells.append([level, evidence, amount(row["n_accepted"]), share_in_table(error_of(row))])
    caption = "The error by the evidence behind each."
    if (audit.rows("error_by_evidence", *rollups)["basis"] != "decoys").any():
        caption += " Without decoys only the weakest get a figure, as if all the errors were there."
    report.table(caption, ["Level", "Evidence", "Number", "Wrong (range)"], cells, source="error_by_evidence")


def _protein_notes(rollup: RollUp) -> list[str]:
    """How the protein groups were made, and what their figure assumes."""
    level = exported_levels(rollup)[-1]
    if level.unit != "protein":
        return []
    if not (isinstance(level.units, ProteinGroups) and level.units.is_inferred):
        notes = ["The protein groups are the tool's own."]
    else:
        notes = [
            "Proteins with the same peptides are one group, which also holds those that have only some of them. One "
            "wrong peptide can make the wrong isoform lead a group, so name an isoform only on further evidence."
        ]
    if level.error.basis == "decoys" and level.table["lost"].any():
        notes.append("A decoy group does not count as an error where its own target scores better (picked groups).")
    if level.error.basis == "q_values" and isinstance(level.units, ProteinGroups):
        notes.append("Their range assumes that the list was not already filtered by protein.")
    if rollup.ids.scope == "run" and any(one.error.basis == "q_values" for one in exported_levels(rollup)):
        notes.append("The estimates have been tested on little DIA data, and read low in simulated DIA.")
    return notes


def side_by_side(report: Report, audit: Audit) -> None:
    """The searches at equal error, as a table."""
    table, alpha = audit.tables["comparison"], stated(audit.settings.alpha)
    columns: dict[str, Column] = {
        "Level": lambda row: LEVEL_NOUNS[row.unit].capitalize(),
        "Search": "search",
        f"At a stated {alpha}": "n_accepted",
        "Wrong": lambda row: estimated(row.fdr),
        "At equal error": "n_at_equal_error",
        "In no other": "n_only",
    }
    report.table("The searches side by side.", *laid_out(table, columns), source="comparison")


def which_finds_more(audit: Audit) -> str:
    """The comparison in a sentence or two. Nothing for a single search."""
    table, alpha = audit.tables["comparison"], stated(audit.settings.alpha)
    if len(audit.mains) < 2:
        return ""
    measured = table[table["measure"].notna()]
    if measured.empty:
        return "The searches cannot be compared at equal error: that needs entrapment or usable decoys in each."
    # Peptides are what two searches share most exactly, and they are many enough to tell the searches apart.
    unit = "peptide" if (measured["unit"] == "peptide").any() else measured["unit"].iloc[0]
    rows = measured[measured["unit"] == unit].sort_values("n_at_equal_error", ascending=False, kind="stable")
    best, *others = rows.itertuples()
    by = {"decoys": "the decoys", "combined": "entrapment", "lower_bound": "the lower bound of entrapment"}[
        best.measure
    ]
    if best.n_at_equal_error == others[0].n_at_equal_error:
        finding = (
            f"{best.search} and {others[0].search} find as many {LEVEL_NOUNS[unit]}: {amount(best.n_at_equal_error)}."
        )
    else:
        against = ", ".join(f"{amount(one.n_at_equal_error)} for {one.search}" for one in others[: MOST_SHOWN - 1])
        finding = f"{best.search} finds more {LEVEL_NOUNS[unit]}: {amount(best.n_at_equal_error)}, against {against}."
    doubted = [
        row.search
        for row in rows.itertuples()
        if any(audit.findings[row.list][check].outcome == "alert" for check in UNFAIR_DECOYS)
    ]
    if doubted and best.measure == "decoys":
        finding += f" The decoys of {' and '.join(doubted)} are in doubt, though, so only entrapment can settle that."
    return f"At an equal error of {alpha} by {by}, {finding}"
