"""The sections on entrapment hits."""

import pandas as pd

from fdrkit.analyses.audit import Audit
from fdrkit.report.contents.section import (
    Figure,
    Section,
    outcomes,
    panel,
    section,
    shown_lists,
    with_labels,
    worst_status,
)
from fdrkit.report.notebook_parameters import NotebookParameters
from fdrkit.report.results import MOST_SHOWN, at_alpha

_MOST_RUNS_LISTED, _MOST_HITS_LISTED, _RECURRING = 6, 3, 3


def _labelled(audit: Audit) -> list[str]:
    return [name for name, ids in shown_lists(audit).items() if ids.entrapment]


@section
def entrapment(given: NotebookParameters, result: Audit) -> Section:
    if not (names := _labelled(result)):
        return Section({"checks": []})
    main, shown = result.lists[names[0]], list(shown_lists(result))
    drawn = [name for name in names if result.rows("entrapment_curve", name)["n_entrapment"].any()]
    panels = [
        panel(
            "entrapment_estimates",
            result.rows("entrapment_curve", name),
            intervals=result.rows("entrapment", name),
            title=result.lists[name].label,
        )
        for name in sorted(drawn, key=lambda name: "_min_" in name)[:MOST_SHOWN]
    ]
    extra = result.tables["entrapment_discordant"].dropna(subset=["lower_bound_fdp"])
    extra = extra[(extra["alpha"] == result.settings.alpha) & extra["label1"].isin(shown) & extra["label2"].isin(shown)]
    levels, common = result.tables["entrapment_by_level"], result.rows("entrapment_peptides", names[0])
    checks = outcomes(result, "entrapment", [name for name in names if name in result.mains][:MOST_SHOWN])
    values = {
        "checks": checks,
        "has_hits": main["is_entrapment"].any(),
        "database": {name: getattr(main.entrapment, name) for name in ("source", "r", "r_source", "unpaired")},
        "lists": with_labels(result, pd.DataFrame([at_alpha(result, "entrapment", name) for name in names])),
        "levels": levels.assign(name=[result.lists[name].input_name for name in levels["list"]]),
        "near_copies": result.rows("entrapment_near_copies", names[0]).query("n_near_copies > 0"),
        "commonest": common[common["n_hits"] >= _RECURRING][:_MOST_HITS_LISTED],
        "discordant": with_labels(result, extra, "label1", "label2"),
    }
    return Section(values, {"entrapment": Figure(panels)}, worst_status(checks))


@section
def entrapment_by_run(given: NotebookParameters, result: Audit) -> Section:
    if not (name := next((name for name in _labelled(result) if len(result.lists[name].runs) > 1), None)):
        return Section({"runs": []})
    table, alpha = result.rows("entrapment_by_run", name), result.settings.alpha
    runs = table[table["alpha"] == alpha].dropna(subset=["lower_bound_fdp"])
    limit = max(min(result.settings.entrapment_max_fdr, result.lists[name].cut_at or 1), alpha)
    highest = runs.nlargest(_MOST_RUNS_LISTED, "lower_bound_fdp") if runs["n_entrapment"].any() else []
    figure = Figure([panel("entrapment_by_run", table, limit=limit)], 1)
    return Section({"runs": highest, "lowest": runs["lower_bound_fdp"].min()}, {"entrapment_by_run": figure})


@section
def entrapment_thresholds(given: NotebookParameters, result: Audit) -> Section:
    lists = []
    for name in (name for name in _labelled(result) if name in result.claims):
        ids, rows = result.lists[name], result.rows("entrapment", name).dropna(subset=["lower_bound_fdp"])
        if ids["is_entrapment"].any():
            lists.append({"label": ids.label, "rows": rows[rows["alpha"] <= (ids.cut_at or 1)]})
    return Section({"lists": lists[:MOST_SHOWN]})
