"""What the q-values were counted over: lists against each other, and runs."""

import numpy as np

from fdrkit.analyses.audit import Audit
from fdrkit.core.lists import IdList
from fdrkit.core.words import amount, counted, numbered, percent, series, shortened, stated
from fdrkit.diagnostics.scope import FEWEST_RUNS_COMPARED, shared_unit, stand_apart
from fdrkit.diagnostics.subgroups import STANDS_OUT_ABOVE
from fdrkit.report.document import Report
from fdrkit.report.frames import Column, laid_out
from fdrkit.report.level_words import named
from fdrkit.report.sections.common import MOST_SHOWN, about, at_alpha, not_evaluable, noun, panel, shown_lists

_MOST_RUN_ROWS = 6
_MOST_RUNS_NAMED = 3


def merging_findings(audit: Audit) -> list[str]:
    """What giving each precursor its best run-wise q-value would do, against the proper list if there is one."""
    sentences = []
    for name, ids in audit.lists.items():
        parent = next(main for main in audit.mains.values() if main.input_name == ids.input_name)
        if not (name.endswith("precursor_min_run_q") and len(parent.runs) > 1):
            continue
        siblings = (other for other, one in audit.claims.items() if one.input_name == ids.input_name)
        proper = next(
            (
                other
                for other in siblings
                if (audit.lists[other].unit, audit.lists[other].scope) == (ids.unit, "global")
            ),
            None,
        )
        merged = at_alpha(audit, "headline", name)
        if not merged["T_alpha"]:
            continue
        sentence = named(ids, f"Taking each precursor's best run-wise q-value accepts {_counts(ids, merged)}")
        if proper:
            sentence += (
                f", where the experiment-wide (global) list accepts {_counts(ids, at_alpha(audit, 'headline', proper))}"
            )
        reason = "Right matches recur and wrong ones rarely do, so such a list gathers errors"
        sentences.append(f"{sentence}. {reason}: quote a q-value that was counted at the level you report.")
    return sentences


def _counts(ids: IdList, row: dict[str, float]) -> str:
    targets = counted(row["T_alpha"], "target")
    if not ids.counts_errors:
        return targets
    both = f"{counted(row['D_alpha'], 'decoy')} with {targets}"
    return f"{both} ({percent(row['FDR_hat'])})" if row["D_alpha"] else both


def scope(report: Report, audit: Audit, explain_absence: bool = False) -> None:
    """Lists of one unit against each other.

    Parameters
    ----------
    report, audit
        The report to write to, and what `fdrkit.audit` returned.
    explain_absence
        Say why, where there is nothing to show. A tool's report never does.
    """
    heading, alpha = "Does the scope matter?", audit.settings.alpha
    table = audit.tables["scope"]
    shown = list(shown_lists(audit))
    pairs = table[
        (table["alpha"] == alpha) & table["jaccard"].notna() & table["label1"].isin(shown) & table["label2"].isin(shown)
    ]
    findings = merging_findings(audit)
    if pairs.empty and not findings:
        if explain_absence:
            not_evaluable(report, heading, "There are no two lists of one unit to compare. Give several named inputs.")
        return
    report.heading(heading)
    labels = {name: ids.label for name, ids in audit.lists.items()}
    if len(pairs):
        worst = pairs.loc[pairs["jaccard"].astype(float).idxmin()]
        overlap = (
            f"At {stated(alpha)} all comparable lists hold the same targets."
            if worst["jaccard"] == 1
            else f"At {stated(alpha)} the two lists that differ most, “{labels[worst['label1']]}” and "
            f"“{labels[worst['label2']]}”, share {percent(worst['jaccard'], 3)} of their targets."
        )
        if (pairs["compared_by"] == "peptide").any():
            overlap += " Lists whose ids are spelt differently were compared by peptide sequence."
        findings.append(overlap)
    report.text(*findings[-2 * MOST_SHOWN :])
    if len(pairs):
        worded = pairs.assign(label1=pairs["label1"].map(labels), label2=pairs["label2"].map(labels))
        heatmap = [panel("scope_heatmap", worded, alpha=alpha)] if len(pairs) > 1 else []
        report.figure("scope", f"Overlap of the targets accepted at {stated(alpha)}.", *heatmap)
        cells = [[r.label1, r.label2, amount(r.n1), amount(r.n2), percent(r.jaccard, 3)] for r in worded.itertuples()]
        report.table(
            "Distinct targets in each pair of lists.",
            ["First list", "Second list", "First", "Second", "Shared"],
            cells,
            source="scope",
        )


def runs(report: Report, audit: Audit) -> None:
    """Each run by itself, and their overlap.

    Parameters
    ----------
    report, audit
        The report to write to, and what `fdrkit.audit` returned.
    """
    several = [(name, ids) for name, ids in audit.mains.items() if len(ids.runs) > 1]
    several = [(name, ids) for name, ids in several if audit.rows("per_run", name)["T_alpha"].any()]
    if several:
        report.heading("Does any run stand out?")
    for number, (name, ids) in enumerate(several[:MOST_SHOWN], 1):
        _runs_of_list(report, audit, name, ids, numbered("", number))


def _runs_of_list(report: Report, audit: Audit, name: str, ids: IdList, suffix: str) -> None:
    alpha = audit.settings.alpha
    table, overlap = (audit.rows(one, name) for one in ("per_run", "run_jaccard"))
    items = "peptides" if shared_unit(ids) == "peptide" else noun(ids)
    sentences = [_worst_run(audit, name, ids)]
    if len(overlap):
        between = overlap["jaccard"].to_numpy(dtype=float)[~np.eye(len(ids.runs), dtype=bool).ravel()]
        if not np.isnan(between).all():
            sentences.append(f"Two runs share a median of {percent(np.nanmedian(between))} of their {items}.")
    report.text(about(audit, ids, " ".join(sentences)))
    caption = f"Each run's {'estimated FDR' if ids.counts_errors else 'accepted targets'} at {stated(alpha)}"
    panels = [panel("per_run", table)]
    if len(overlap):
        caption += f", and the overlap of the accepted {items} between runs"
        panels.append(panel("run_overlap", overlap))
    report.figure(f"per_run{suffix}", f"{caption}.", *panels, height=0.85)
    table = table.assign(number=np.arange(1, len(table) + 1))
    caption = f"Each run at {stated(alpha)}."
    if len(table) > _MOST_RUN_ROWS:
        if ids.counts_errors:
            table, which = table.nlargest(_MOST_RUN_ROWS, "FDR_hat"), "highest estimated FDR"
        else:
            table, which = table.nsmallest(_MOST_RUN_ROWS, "T_alpha"), "fewest targets"
        caption = f"The {_MOST_RUN_ROWS} of {len(ids.runs):,} runs with the {which} at {stated(alpha)}."
    columns: dict[str, Column] = {"Number": "number", "Run": lambda row: shortened(row.run, 160), "Targets": "T_alpha"}
    if ids.counts_errors:
        columns |= {"Decoys": "D_alpha", "Estimated FDR": "FDR_hat"}
    report.table(caption, *laid_out(table, columns), source="per_run")


def _worst_run(audit: Audit, name: str, ids: IdList) -> str:
    table = audit.rows("per_run", name)
    spread = (
        f"The {len(table):,} runs accept {amount(table['T_alpha'].min())} to "
        f"{amount(table['T_alpha'].max())} targets each."
    )
    if not ids.counts_errors:
        if len(table) < FEWEST_RUNS_COMPARED:
            return spread
        return (
            f"{spread} {runs_apart(audit, name) or 'None stands apart in its size or in its overlap with the others.'}"
        )
    high = audit.rows("subgroups", name).query("by == 'run' and stands_out")
    limit = stated(STANDS_OUT_ABOVE * audit.settings.alpha)
    if high.empty:
        return f"{spread} None has an error rate clearly above {limit}."
    worst = high.loc[high["D_alpha"].idxmax()]
    return (
        f"{spread} In {counted(len(high), 'run')} the error rate is clearly above {limit}: "
        f"{shortened(worst['group'], 160)} has {counted(worst['D_alpha'], 'decoy')} beside "
        f"{counted(worst['T_alpha'], 'target')}."
    )


def runs_apart(audit: Audit, name: str) -> str:
    """The runs that accept under half as much as the median run, or share under half as much with the others."""
    table = audit.rows("per_run", name)
    if not (is_apart := stand_apart(table, audit.rows("run_jaccard", name))).any():
        return ""
    apart = table[is_apart].sort_values("T_alpha", kind="stable")
    runs = [f"{shortened(row.run, 60)} ({amount(row.T_alpha)})" for row in apart[:_MOST_RUNS_NAMED].itertuples()]
    if len(apart) > _MOST_RUNS_NAMED:
        runs.append(f"{len(apart) - _MOST_RUNS_NAMED} more")
    return (
        f"{counted(len(apart), 'run')} {'stands' if len(apart) == 1 else 'stand'} apart, with under half the median "
        f"run's {amount(table['T_alpha'].median())} targets or its overlap with the others: {series(runs)}."
    )
