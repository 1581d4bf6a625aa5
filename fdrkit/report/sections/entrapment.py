"""What the entrapment hits say."""

from collections.abc import Iterator

from fdrkit.analyses.audit import Audit
from fdrkit.core.lists import LEVEL_NOUNS
from fdrkit.core.words import amount, estimated, percent, series, shortened, span, stated
from fdrkit.entrapment.near_copies import MOST_SHARED
from fdrkit.report.document import Report
from fdrkit.report.frames import Column, laid_out
from fdrkit.report.level_words import named
from fdrkit.report.sections.common import (
    MOST_SHOWN,
    at_alpha,
    not_evaluable,
    outcome_line,
    panel,
    role_label,
    shown_lists,
)

_HEADING = "What does entrapment show?"
_ESTIMATE_HEADINGS = ["Entrapment hits", "Lower bound (95% interval)", "Combined", "Paired"]


def _labelled(audit: Audit) -> list[str]:
    return [name for name, ids in shown_lists(audit).items() if ids.entrapment]


def _estimates(row: dict[str, float]) -> list[str]:
    interval = span(row["lower_bound_lo"], row["lower_bound_hi"])
    hits = f"{amount(row['n_entrapment'])} of {amount(row['n_entrapment'] + row['n_original'])}"
    upper = (estimated(row[name]) for name in ("combined_fdp", "paired_fdp"))
    return [
        hits,
        f"{percent(row['lower_bound_fdp'])} ({interval})" if row["n_original"] or row["n_entrapment"] else "–",
        *upper,
    ]


def entrapment(report: Report, audit: Audit, explain_absence: bool = False) -> None:
    """The entrapment estimates of every list that has entrapment labels.

    Parameters
    ----------
    report, audit
        The report to write to, and what `fdrkit.audit` returned.
    explain_absence
        Say why, where there is nothing to show. A tool's report never does.
    """
    names, alpha = _labelled(audit), audit.settings.alpha
    if not names:
        if explain_absence:
            reason = (
                "No accession ends in _p_target or _entrapment. Set "
                "entrapment_suffix, entrapment_regex, entrapment_fasta or pairs, or build a database with fdrkit "
                "entrap."
            )
            not_evaluable(report, _HEADING, reason)
        return
    report.heading(_HEADING)
    main, facts = audit.lists[names[0]], audit.lists[names[0]].entrapment
    assert facts is not None
    if not main["is_entrapment"].any():
        report.box(("Not checked.", audit.findings[names[0]]["entrapment"].sentence))
        return
    report.text(outcome_line(audit, names[0], "entrapment", _recurrence(audit, names[0])))
    sentences = [
        "Entrapment sequences cannot be in the sample, so every such hit "
        f"is an error. They are known by {facts.source}.",
        "Only the lower bound can show that control failed; the combined and paired estimates can support it.",
    ]
    if facts.r:
        sentences.append(f"The size ratio r is {facts.r:.3g}, {facts.r_source}.")
    if facts.r and facts.unpaired:
        sentences.append(f"The paired estimate is withheld. {facts.unpaired}")
    if facts.r and facts.unpaired and (row := at_alpha(audit, "entrapment", names[0]))["combined_hi"] >= 0:
        interval = span(row["combined_lo"], row["combined_hi"])
        sentences.append(f"The 95% interval of the combined estimate is {interval}.")
    report.text(" ".join(sentences), *_near_copies(audit, names[0]))
    drawn = [name for name in names if audit.rows("entrapment_curve", name)["n_entrapment"].any()]
    drawn = sorted(drawn, key=lambda name: "_min_" in name)[:MOST_SHOWN]
    report.figure(
        "entrapment",
        "Entrapment estimates against the stated FDR. Bars are 95% "
        "intervals of the lower bound that treat each peptide "
        "as one cluster. A lower bound above the dashed line means more errors than stated.",
        *(
            panel(
                "entrapment_estimates",
                audit.rows("entrapment_curve", name),
                intervals=audit.rows("entrapment", name),
                title=role_label(audit.lists[name]),
            )
            for name in drawn
        ),
        height=0.85,
    )
    cells = [[role_label(audit.lists[name]), *_estimates(at_alpha(audit, "entrapment", name))] for name in names]
    width = len(cells[0])
    # The paired estimate, and then the combined one, is left out where no list has it.
    while width > 3 and all(row[width - 1] == "–" for row in cells):
        width -= 1
    headings = ["List", *_ESTIMATE_HEADINGS][:width]
    report.table(f"Entrapment at {stated(alpha)}.", headings, [row[:width] for row in cells], source="entrapment")
    _by_level(report, audit)
    common = audit.rows("entrapment_peptides", names[0])
    cells = [
        [shortened(r.peptide, 70), amount(r.n_hits), percent(r.share)]
        for r in common[common["n_hits"] > 2][:3].itertuples()
    ]
    report.table(
        "The commonest accepted entrapment hits.",
        ["Sequence", "Hits", "Share of entrapment hits"],
        cells,
        source="entrapment_peptides",
    )
    _discordant(report, audit)


def _near_copies(audit: Audit, name: str) -> Iterator[str]:
    for row in audit.rows("entrapment_near_copies", name).itertuples():
        if not (hits := row.n_entrapment + row.n_near_copies):
            return
        what = (
            f"an accepted original: the same residues, and over {MOST_SHARED:.0%} of its fragments, so that the "
            "spectrum may be the original's."
        )
        if not row.n_near_copies:
            yield f"No accepted entrapment hit is a near copy of {what}"
            return
        estimates = {
            "lower bound": row.lower_bound_fdp,
            "combined estimate": row.combined_fdp,
            "paired estimate": row.paired_fdp,
        }
        rest = series([f"the {title} is {percent(value)}" for title, value in estimates.items() if value > 0])
        verb = "is a near copy" if row.n_near_copies == 1 else "are near copies"
        yield (
            f"{amount(row.n_near_copies)} of the {amount(hits)} accepted entrapment hits {verb} of {what} Without "
            f"near copies, {rest or 'no hit is left'}."
        )


def _by_level(report: Report, audit: Audit) -> None:
    cells = [
        [
            named(audit.lists[row["list"]], LEVEL_NOUNS[row["unit"]].capitalize()),
            "After the filter" if row["stage"] == "filtered" else "As it is",
            *_estimates({**row, "combined_fdp": 0, "paired_fdp": 0})[:2],
        ]
        for row in audit.tables["entrapment_by_level"].to_dict("records")
    ]
    caption = "Entrapment among peptides and protein groups."
    report.table(caption, ["Level", "List", *_ESTIMATE_HEADINGS[:2]], cells, source="entrapment_by_level")


def _discordant(report: Report, audit: Audit) -> None:
    table, shown = audit.tables["entrapment_discordant"], list(shown_lists(audit))
    rows = table[(table["alpha"] == audit.settings.alpha) & table["label1"].isin(shown) & table["label2"].isin(shown)]
    cells = [
        [audit.lists[row["label1"]].label, audit.lists[row["label2"]].label, *_estimates({**row, "paired_fdp": 0})[:3]]
        for row in rows.dropna(subset=["lower_bound_fdp"]).to_dict("records")
    ]
    caption = "Are the extra identifications real? Entrapment among what one list accepts and another does not."
    report.table(caption, ["Accepted by", "Not by", *_ESTIMATE_HEADINGS[:3]], cells, source="entrapment_discordant")


def entrapment_by_run(report: Report, audit: Audit) -> None:
    """The main list's estimates within each run.

    Parameters
    ----------
    report, audit
        The report to write to, and what `fdrkit.audit` returned.
    """
    name = next((name for name in _labelled(audit) if len(audit.lists[name].runs) > 1), None)
    if name is None:
        return
    table, alpha = audit.rows("entrapment_by_run", name), audit.settings.alpha
    here = (
        table[table["alpha"] == alpha]
        .dropna(subset=["lower_bound_fdp"])
        .sort_values("lower_bound_fdp", ascending=False, kind="stable")
    )
    if not here["n_entrapment"].any():
        return
    report.heading("Entrapment in each run")
    report.text(
        f"At {stated(alpha)} the runs' lower bounds lie between {percent(here['lower_bound_fdp'].min())} "
        f"and {percent(here['lower_bound_fdp'].max())}."
    )
    limit = max(min(audit.settings.entrapment_max_fdr, audit.lists[name].cut_at or 1), alpha)
    report.figure(
        "entrapment_by_run", "Entrapment estimates within each run.", panel("entrapment_by_run", table, limit=limit)
    )
    columns: dict[str, Column] = {
        "Run": lambda row: shortened(row.run, 160),
        "Originals": "n_original",
        "Entrapment hits": "n_entrapment",
        "Lower bound": "lower_bound_fdp",
    }
    caption = f"The runs with the highest lower bound at {stated(alpha)}."
    report.table(caption, *laid_out(here[:6], columns), source="entrapment_by_run")


def entrapment_thresholds(report: Report, audit: Audit) -> None:
    """Each claim's estimates at every threshold within the export.

    Parameters
    ----------
    report, audit
        The report to write to, and what `fdrkit.audit` returned.
    """
    names = [name for name in _labelled(audit) if name in audit.claims and audit.lists[name]["is_entrapment"].any()]
    if names:
        report.heading("Entrapment at other thresholds")
    for name in names[:MOST_SHOWN]:
        rows = audit.rows("entrapment", name)
        rows = rows[rows["alpha"] <= (audit.lists[name].cut_at or 1)].dropna(subset=["lower_bound_fdp"])
        cells = [[stated(row["alpha"]), *_estimates(row)] for row in rows.to_dict("records")]
        report.table(
            f"{audit.lists[name].label}. A dash marks an estimate that cannot be given.",
            ["Stated FDR", *_ESTIMATE_HEADINGS],
            cells,
            source="entrapment",
        )


def _recurrence(audit: Audit, name: str) -> str:
    common, row = audit.rows("entrapment_peptides", name), at_alpha(audit, "entrapment", name)
    if common.empty or (top := common.iloc[0])["n_hits"] < max(5, 0.1 * row["n_entrapment"]):
        return ""
    rest = (row["n_entrapment"] - top["n_hits"]) / max(row["n_original"] + row["n_entrapment"] - top["n_hits"], 1)
    return (
        f"One peptide, {shortened(top['peptide'], 70)}, makes up "
        f"{amount(top['n_hits'])} of the {amount(row['n_entrapment'])} "
        f"hits and may really be in the sample. Without it the lower bound is {percent(rest)}."
    )
