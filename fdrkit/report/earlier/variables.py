"""The variables that the first pages and the methods had in version 0.4."""

from typing import Any

import numpy as np

from fdrkit.analyses.audit import Audit
from fdrkit.analyses.mixture_pep import PepEstimate
from fdrkit.analyses.summary import Summary
from fdrkit.diagnostics.checks.finding import Status
from fdrkit.diagnostics.mixture import FEW_SCORES
from fdrkit.differential import Differential
from fdrkit.report.first_page import of_audit, of_mixture, of_test
from fdrkit.report.first_page.parts import FirstPage, Step
from fdrkit.report.results import (
    at_alpha,
    described,
    design_findings,
    runs_apart,
    software,
    tool_title,
    worst_of_each_check,
)

_CHECKS = ("decoy_ratio", "equal_chance", "pep_calibration", "entrapment", "subgroups", "mass_error", "decoy_likeness")


def step(one: Step) -> dict[str, Any]:
    """Its `kind` chose the sentence."""
    kind = getattr(one.sentence, "key", "").rpartition(".")[2]
    return {"sentence": one.sentence, "command": one.command, "kind": kind, "level": None, "name": ""}


def summary(audit: Audit, page: FirstPage) -> dict[str, Any]:
    mains = audit.mains.values()
    return {
        "tools": list(dict.fromkeys(tool for ids in mains for tool in software(ids))),
        "n_runs": len({run for ids in mains for run in ids.runs}),
        "subset": list(dict.fromkeys(condition for ids in mains for condition in ids.selection)),
        "worst": _search(audit, of_audit.by_need(audit)[0]),
        "searches": [_search(audit, one) for one in of_audit.shown_summaries(audit)],
        "n_searches": len(audit.summaries),
        "test": None,
        "is_filtered": False,
        "checks": [row for name in audit.mains for row in _checks(audit, name)],
        "step": step(page.step),
    }


def _search(audit: Audit, one: Summary) -> dict[str, Any]:
    ids = audit.lists[one.list]
    return vars(one) | {
        "name": ids.input_name,
        "tool": tool_title(ids),
        "level": of_audit.deciding_level(one),
        "alerts": [row["check"] for row in _checks(audit, one.list) if row["status"] is Status.ALERT],
        "entrapped": of_audit.entrapped_share(audit, one),
        "site_only": of_audit.site_only(audit, one),
        "n_doubtful_forms": audit.rollups[one.list].n_doubtful_forms,
        "is_p_values": ids.q_kind == "p_values",
        "n_rows": ids.n_target,
        "least_q": ids.sorted_q.targets[0],
    }


def _checks(audit: Audit, name: str) -> list[dict[str, Any]]:
    main, rows = audit.lists[name], []
    for found in (one for one in worst_of_each_check(audit, main) if one.check in _CHECKS):
        ids = audit.lists[found.name]
        rows.append(described(found) | {"list": ids.input_name if ids is main else ids.label, "unit": ids.unit})
    if len(apart := runs_apart(audit, name)):
        counts = {"observed": apart["T_alpha"].iloc[0], "expected": audit.rows("per_run", name)["T_alpha"].median()}
        row = {"check": "runs", "list": main.input_name, "status": Status.CAUTION, "subject": apart["run"].iloc[0]}
        rows.append(row | counts | {"n": len(apart)})
    return rows


def methods(audit: Audit) -> list[dict[str, Any]]:
    """The variable `searches`."""
    searches = []
    for name, ids in audit.mains.items():
        hits = at_alpha(audit, "entrapment", name) if ids.entrapment else None
        facts = {
            "filters": ids.filters,
            "settings": ids.search_settings,
            "min_peptides": ids.min_peptides,
            "subset": ids.selection,
            "is_whole_file": audit.rollups[name].as_exported.takes_all_rows,
            "q_source": ids.q_source,
            "recomputed_from": ids.q_recomputed and ("PEPs" if ids.q_kind == "peps" else ids.score_source),
            "is_run_wise": ids.scope == "run",
            "is_grouped": getattr(audit.reported[name].level.units, "is_inferred", False),
            "entrapment": hits if hits is not None and hits["n_entrapment"] else None,
            "checks": [row for row in _checks(audit, name) if row["check"] != "runs"],
        }
        searches.append(_search(audit, audit.summaries[name]) | facts)
    return searches


def contrast(test: Differential) -> dict[str, Any]:
    design = test.design
    is_numbered = any(name.replace(".", "").isdigit() for name in design.levels)
    parts = {name: getattr(design, name) for name in ("group", "levels", "term", "effect")}
    return parts | {"is_numbered": is_numbered, "sentence": of_test.fold_change(test)}


def differential_summary(test: Differential, page: FirstPage) -> dict[str, Any]:
    changes, calls = test.tables["differential"]["corrected.logfc"], []
    by_method = (
        {test.method: of_test.is_called_anywhere(test)} if test.is_by_comparison else of_test.calls_by_method(test)
    )
    for method, is_called in by_method.items():
        called = changes[is_called]
        counts = {"n": len(called), "up": (called > 0).sum(), "down": (called < 0).sum()}
        calls.append({"method": method, **counts, "small": (called.abs() < np.log2(of_test.SMALL_FOLD)).sum()})
    peptides = test.data.n_peptides
    return {
        "tool": test.data.tool,
        "n_samples": len(test.data.sheet),
        "threshold": test.settings.q_threshold,
        "n_tested": of_test.n_tested(test),
        "calls": calls,
        "small_fold": of_test.SMALL_FOLD,
        "n_one_peptide": None if peptides is None else (peptides[of_test.is_called_anywhere(test)] <= 1).sum(),
        "contrast": contrast(test) | {"table": page.table},
        "checks": [described(one) | {"with_remedy": one.finding.with_remedy} for one in design_findings(test)],
        "cautious": None,
        "min_change": test.settings.min_change,
        "step": step(page.step),
    }


def design(test: Differential) -> dict[str, Any]:
    sizes = np.bincount(test.design.level_of_sample)
    groups = [{"name": name, "n": n, "by": {}} for name, n in zip(test.design.levels, sizes, strict=True)]
    return {"contrast": contrast(test), "groups": groups, "untested": []}


def mixture_summary(estimate: PepEstimate, page: FirstPage) -> dict[str, Any]:
    groups = estimate.tables["mixture_fit"]
    return {
        "score": estimate.hits.score_source,
        "caution": estimate.caution,
        "quality": of_mixture.worst_quality(estimate),
        "few_scores": FEW_SCORES,
        "n_accepted": of_mixture.n_accepted(estimate),
        "by_decoys": estimate.against_decoys,
        "groups": groups.assign(right_share=1 - groups["wrong_share"]),
        "drawn": [of_mixture.largest_group(estimate)],
        "step": step(page.step),
    }


def test_methods(test: Differential) -> dict[str, Any]:
    settings = test.settings
    second = "" if test.is_by_comparison else test.second_method
    return {
        **{
            name: getattr(settings, name)
            for name in ("average_by", "trend", "robust", "seed", "q_threshold", "min_change")
        },
        "tool": test.data.tool,
        "method": test.method,
        "second_method": second,
        "n_second": (test.second_opinion <= settings.q_threshold).sum(),
        "pairs_by": "TREAT" if settings.method == "treat" else "limma",
        "centre": test.data.centre,
        "formula": test.formula,
        "term": test.design.term,
        "block": test.design.block,
        "n_tested": of_test.n_tested(test),
        "n_called": of_test.is_called_anywhere(test).sum(),
        "best": test.tables["differential_optimum"].iloc[0] if test.draws else None,
        "is_fixed": settings.a1 is not None,
        "n_permutations": len(test.null_statistics),
        "is_weighted": test.is_weighted,
        "has_contrasts": not test.is_by_comparison and len(test.tables["differential_contrasts"]) > 0,
    }
