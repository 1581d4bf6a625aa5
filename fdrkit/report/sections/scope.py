"""What the q-values were counted over: lists against each other, and runs."""

import numpy as np

from fdrkit.analyses.audit import Audit
from fdrkit.core.lists import IdList
from fdrkit.core.words import amount, counted, percent, shortened, stated
from fdrkit.diagnostics.checks.limits import EVIDENCE, EXCESS
from fdrkit.diagnostics.counting import poisson_at_least
from fdrkit.diagnostics.scope import shared_unit
from fdrkit.report.document import Report
from fdrkit.report.sections.common import MOST_SHOWN, about, at_alpha, main_lists, not_evaluable, noun, panel

_MOST_RUN_ROWS = 12


def merging_findings(audit: Audit, only_run_wise: bool = False) -> list[str]:
    """What giving each precursor or peptide its best q-value would do, against the proper list if there is one."""
    sentences = []
    for name, ids in audit.lists.items():
        parent = next(main for main in main_lists(audit).values() if main.input_name == ids.input_name)
        by_run = name.endswith("precursor_min_run_q")
        if not (len(parent.runs) > 1 if by_run else name.endswith("peptide_min_psm_q") and not only_run_wise):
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
        taking = "Taking each precursor's best run-wise q-value" if by_run else "Taking each peptide's best PSM q-value"
        sentence = f"{ids.input_name}: " * bool(ids.input_name) + f"{taking} accepts {_counts(ids, merged)}"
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
    return f"{counted(row['D_alpha'], 'decoy')} with {targets}" + f" ({percent(row['FDR_hat'])})" * bool(row["D_alpha"])


def scope(report: Report, audit: Audit, explain_absence: bool = False) -> None:
    """Lists of one unit against each other."""
    heading, alpha = "Does the scope matter?", audit.settings.alpha
    table = audit.tables["scope"]
    pairs = table[(table["alpha"] == alpha) & table["jaccard"].notna()]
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
        by_peptide = " Lists whose ids are spelt differently were compared by peptide sequence."
        findings.append(overlap + by_peptide * bool((pairs["compared_by"] == "peptide").any()))
    report.text(*findings[-2 * MOST_SHOWN :])
    if len(pairs):
        named = pairs.assign(label1=pairs["label1"].map(labels), label2=pairs["label2"].map(labels))
        report.figure(
            "scope", f"Overlap of the targets accepted at {stated(alpha)}.", panel("scope_heatmap", named, alpha=alpha)
        )
        cells = [[r.label1, r.label2, amount(r.n1), amount(r.n2), percent(r.jaccard, 3)] for r in named.itertuples()]
        report.table(
            "Distinct targets in each pair of lists.", ["First list", "Second list", "First", "Second", "Shared"], cells
        )


def runs(report: Report, audit: Audit) -> None:
    """Each run by itself, their overlap, and what merging them costs."""
    several = [(name, ids) for name, ids in main_lists(audit).items() if len(ids.runs) > 1]
    several = [(name, ids) for name, ids in several if audit.rows("per_run", name)["T_alpha"].any()]
    if several:
        report.heading("Does any run stand out?")
    for number, (name, ids) in enumerate(several[:MOST_SHOWN], 1):
        _runs_of_list(report, audit, name, ids, f"_{number}" * (number > 1))


def _runs_of_list(report: Report, audit: Audit, name: str, ids: IdList, suffix: str) -> None:
    alpha = audit.settings.alpha
    table, union, overlap = (audit.rows(one, name) for one in ("per_run", "run_union", "run_jaccard"))
    items = "peptides" if shared_unit(ids) == "peptide" else noun(ids)
    sentences = [_worst_run(audit, name, ids)]
    if len(union) and (rejected := union["n_rejected_globally"].iloc[-1]) > 0:
        total = amount(union["n_target"].iloc[-1])
        sentences.append(
            f"Merged, the runs hold {total} {items}, of which the experiment-wide list rejects {amount(rejected)}."
        )
    report.text(about(audit, ids, " ".join(sentences)))
    shown = ("estimated FDR", "estimated FDR") if ids.counts_errors else ("accepted targets", "size")
    caption = f"Each run's {shown[0]} at {stated(alpha)}"
    caption += f", and the {shown[1]} of the list of distinct {items} as runs are merged." if len(union) else "."
    report.figure(
        f"per_run{suffix}",
        caption,
        panel("per_run", table),
        *[panel("run_union", union, alpha=alpha)] * bool(len(union)),
    )
    if len(overlap):
        between = overlap["jaccard"].to_numpy(dtype=float)[~np.eye(len(ids.runs), dtype=bool).ravel()]
        caption = f"Overlap of the accepted {items} between runs; the median is {percent(np.nanmedian(between))}."
        report.figure(f"run_overlap{suffix}", caption, panel("run_overlap", overlap))
    table = table.assign(number=np.arange(1, len(table) + 1))
    caption = f"Each run at {stated(alpha)}."
    if len(table) > _MOST_RUN_ROWS:
        table = (
            table.nlargest(_MOST_RUN_ROWS, "FDR_hat")
            if ids.counts_errors
            else table.nsmallest(_MOST_RUN_ROWS, "T_alpha")
        )
        which = "highest estimated FDR" if ids.counts_errors else "fewest targets"
        caption = f"The {_MOST_RUN_ROWS} of {len(ids.runs):,} runs with the {which} at {stated(alpha)}."
    headings = ["Number", "Run", "Targets", "Decoys", "Estimated FDR"][: 5 if ids.counts_errors else 3]
    cells = [
        [r.number, shortened(r.run, 160), amount(r.T_alpha), amount(r.D_alpha), percent(r.FDR_hat or np.nan)][
            : len(headings)
        ]
        for r in table.itertuples()
    ]
    report.table(caption, headings, cells)


def _worst_run(audit: Audit, name: str, ids: IdList) -> str:
    table = audit.rows("per_run", name)
    spread = (
        f"The {len(table):,} runs accept {amount(table['T_alpha'].min())} to "
        f"{amount(table['T_alpha'].max())} targets each"
    )
    if not ids.counts_errors:
        return f"{spread}."
    allowed = np.maximum(audit.settings.alpha * table["T_alpha"].to_numpy() * ids.decoy_scale, 0.5)
    decoys = table["D_alpha"].to_numpy()
    chance = np.array([poisson_at_least(count, mean) for count, mean in zip(decoys, allowed, strict=True)])
    high = (chance < EVIDENCE / len(table)) & (decoys >= EXCESS * allowed)
    if not high.any():
        return f"{spread}, and none has clearly more decoys than {stated(audit.settings.alpha)} allows."
    worst = table.iloc[int(np.argmin(np.where(high, chance, 1)))]
    return (
        f"{spread}. In {counted(int(high.sum()), 'run')} there are clearly "
        f"more decoys than {stated(audit.settings.alpha)} "
        f"allows, most clearly in {shortened(worst['run'], 160)}, with {amount(worst['D_alpha'])} beside "
        f"{counted(worst['T_alpha'], 'target')}."
    )
