"""The sections on what the q-values were counted over: levels, lists, runs and proteins."""

from typing import Any

import numpy as np
import pandas as pd

from fdrkit.analyses.audit import Audit
from fdrkit.analyses.summary import listed_levels
from fdrkit.core.messages import say
from fdrkit.core.units import own_list
from fdrkit.core.words import numbered, stated
from fdrkit.diagnostics.scope import are_like_fractions, shared_unit
from fdrkit.report import phrases
from fdrkit.report.contents.section import Figure, Section, panel, section, shown_lists, shown_mains, with_labels
from fdrkit.report.notebook_parameters import NotebookParameters
from fdrkit.report.results import MOST_SHOWN, at_alpha, runs_apart
from fdrkit.rollup.protein_groups import ProteinGroups

_MOST_RUNS_LISTED, _PROTEINS_EITHER_SIDE = 6, 6


@section
def levels(given: NotebookParameters, result: Audit) -> Section:
    by_list = {name: listed_levels(result.rollups[name]) for name in shown_mains(result)}
    shown = [level for found in by_list.values() if len(found) > 1 for level in found]
    groups = [level for level in shown if level.unit == "protein"]
    bands = result.rows("error_by_evidence", *by_list)
    bands = bands.assign(name=[result.lists[name].input_name for name in bands["list"]])
    totals = [{"name": level.ids.input_name, "unit": level.unit, **level.error._asdict()} for level in shown]
    rows = []
    for total in totals:
        title = phrases.named(total["name"], phrases.level_title(total["unit"]))
        rows.append(total | {"level": title, "evidence": say("levels.all")})
        own = bands[(bands["name"] == total["name"]) & (bands["unit"] == total["unit"])]
        rows += [row | {"level": "", "evidence": _evidence(row["by"], row["group"])} for row in own.to_dict("records")]
    return Section(
        {
            "rows": rows,
            "levels": totals,
            "bands": bands,
            "has_groups": bool(groups),
            "is_inferred": any(isinstance(one.units, ProteinGroups) and one.units.is_inferred for one in groups),
            "is_picked": any(one.error.basis == "decoys" and one.table["lost"].any() for one in groups),
            "assumes_no_filter": any(one.error.basis == "q_values" for one in groups),
            "is_estimated_dia": any(one.ids.scope == "run" and one.error.basis == "q_values" for one in shown),
        }
    )


def _evidence(by: str, band: str) -> str:
    """A band of `error_by_evidence`, such as 1, 3-5 or 6+."""
    low, _, high = band.partition("-")
    number = say("range", low=low, high=high) if high else say("or_more", n=band[:-1]) if band.endswith("+") else band
    return say(f"count.{'unique_peptide' if by == 'peptides' else 'run'}.{'one' if band == '1' else 'many'}", n=number)


@section
def scope(given: NotebookParameters, result: Audit) -> Section:
    table, shown, alpha = result.tables["scope"], shown_lists(result), result.settings.alpha
    is_shown = table["label1"].isin(list(shown)) & table["label2"].isin(list(shown))
    pairs = table[(table["alpha"] == alpha) & table["jaccard"].notna() & is_shown]
    pairs, merged = with_labels(result, pairs, "label1", "label2"), []
    for name, ids in shown.items():
        if name.endswith("precursor_min_run_q") and at_alpha(result, "headline", name)["T_alpha"]:
            main = next(main for main in result.mains.values() if main.input_name == ids.input_name)
            proper = own_list(result.lists, main, ids.unit)
            merged += [at_alpha(result, "headline", one) for one in shown if shown[one] in (ids, proper)]
    rows = [{**row, "list": result.lists[row["list"]].label} for row in merged]
    heatmap = [panel("scope_heatmap", pairs, alpha=alpha)] if len(pairs) > 1 else []
    return Section({"pairs": pairs, "merged": rows}, {"scope": Figure(heatmap, 1)})


def _with_several_runs(audit: Audit) -> list[str]:
    several = (name for name, ids in audit.mains.items() if len(ids.runs) > 1)
    return [name for name in several if audit.rows("per_run", name)["T_alpha"].any()][:MOST_SHOWN]


@section
def runs(given: NotebookParameters, result: Audit) -> Section:
    lists, figures = [], {}
    for number, name in enumerate(_with_several_runs(result), 1):
        table, overlap = result.rows("per_run", name), result.rows("run_jaccard", name)
        panels, usual_overlap = [panel("per_run", table)], None
        # With too many runs to pair, the table has only a row for each.
        if len(overlap) > len(table):
            panels.append(panel("run_overlap", overlap))
            between = overlap["jaccard"][~np.eye(len(table), dtype=bool).ravel()].dropna()
            usual_overlap = between.median() if len(between) else None
        figures[figure := numbered("per_run", number)] = Figure(panels)
        ids = result.lists[name]
        lists.append(
            {
                "name": ids.input_name,
                "figure": figure,
                "unit": "peptide" if shared_unit(ids) == "peptide" else ids.unit,
                "overlap": usual_overlap,
                "are_like_fractions": are_like_fractions(table, overlap),
                "apart": [*runs_apart(result, name)["run"]],
                **_listed_runs(table, ids.counts_errors, result.settings.alpha),
            }
        )
    return Section({"lists": lists}, figures, "caution" if any(one["apart"] for one in lists) else "")


def _listed_runs(table: pd.DataFrame, counts_errors: bool, alpha: float) -> dict[str, Any]:
    """The rows of `per_run` to show: all of a few, or else those with the highest FDR or the fewest targets."""
    rows = table.assign(number=np.arange(1, len(table) + 1), D_alpha=table["D_alpha"] if counts_errors else None)
    if len(rows) <= _MOST_RUNS_LISTED:
        listed = say("runs.each")
    elif counts_errors:
        rows, listed = rows.sort_values("FDR_hat", ascending=False, kind="stable"), say("runs.highest")
    else:
        rows, listed = rows.sort_values("T_alpha", kind="stable"), say("runs.smallest")
    return {
        "counts_errors": counts_errors,
        "n_runs": len(table),
        "fewest": table["T_alpha"].min(),
        "most": table["T_alpha"].max(),
        "rows": rows[:_MOST_RUNS_LISTED],
        "plotted": say("runs.by_fdr" if counts_errors else "runs.by_targets", alpha=stated(alpha)),
        "listed": listed,
    }


@section
def run_union(given: NotebookParameters, result: Audit) -> Section:
    names = _with_several_runs(result)[:1]
    panels = [panel("run_union", result.rows("run_union", name), alpha=result.settings.alpha) for name in names]
    return Section({"has_runs": bool(names)}, {"run_union": Figure(panels, 1)})


@section
def proteins(given: NotebookParameters, result: Audit) -> Section:
    names, alpha = list(result.tables["label_rules"]["list"].unique())[:MOST_SHOWN], result.settings.alpha
    if not names:
        return Section({"lists": []})
    rules, picked = result.rows("label_rules", names[0]), result.rows("picked_protein", *names)
    kept = picked[(picked["q"] <= alpha) & ~picked["is_decoy"].astype(bool)]["list"]
    lists = [
        {**result.rows("label_rules", name).iloc[0], "list": result.lists[name].label, "n_picked": (kept == name).sum()}
        for name in names
    ]
    figure = Figure([panel("picked_proteins", result.labelled("picked_protein", *names), alpha=alpha)], 1)
    is_cut = any(result.lists[name].cut_at for name in names)
    return Section({"lists": lists, "rules": rules, "is_cut": is_cut}, {"proteins": figure})


@section
def picked_proteins(given: NotebookParameters, result: Audit) -> Section:
    table = result.rows("picked_protein", *result.tables["picked_protein"]["list"][:1])
    edge = int((table["q"] <= result.settings.alpha).sum()) if len(table) else 0
    return Section({"rows": table[max(edge - _PROTEINS_EITHER_SIDE, 0) : edge + _PROTEINS_EITHER_SIDE]})
