"""The end of a report: notes for the analyst, the methods, every check and flag, and the manifest."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fdrkit.analyses.audit import Audit
from fdrkit.analyses.mixture_pep import PepEstimate
from fdrkit.analyses.summary import listed_levels, worst
from fdrkit.core.lists import IdList
from fdrkit.core.units import claims_of
from fdrkit.diagnostics.checks.finding import Status
from fdrkit.diagnostics.headline import raised
from fdrkit.diagnostics.level_tables import shown_levels
from fdrkit.parameters.notebooks import groups_of
from fdrkit.readers.registry import TOOLS
from fdrkit.report import commands
from fdrkit.report import manifest as manifests
from fdrkit.report.contents.first_page import check_rows, steps
from fdrkit.report.contents.section import (
    WORST_FIRST,
    Result,
    Section,
    at_alpha,
    findings_of,
    outcome,
    parts_of,
    section,
    with_labels,
)
from fdrkit.report.notebook_parameters import BYLINE, NotebookParameters
from fdrkit.rollup.protein_groups import ProteinGroups


@section
def notes(given: NotebookParameters, result: Audit) -> Section:
    further, unchecked = [], []
    for name, ids in result.mains.items():
        on_first_page = result.summaries[name] is worst(result.summaries.values())
        further += [one for one in steps(given, result, result.summaries[name]) if one["kind"] != "report"][
            int(on_first_page) :
        ]
        ran = {one.check for one in findings_of(result, claims_of(result.lists, ids), *WORST_FIRST)}
        unchecked += [
            outcome(result, name, one.check) | {"list": ids.input_name}
            for one in findings_of(result, [name], Status.NOT_EVALUABLE)
            if one.check not in ran
        ]
    searches = [ids for ids in result.mains.values() if ids.q_kind != "p_values"]
    return Section(
        {
            "steps": further,
            "settings": result.tables["search_settings"],
            "unchecked": unchecked,
            "export_advice": list(dict.fromkeys(advice for ids in searches for advice in _export_advice(ids))),
            "was_filtered_by_fdrkit": any(ids.recorded_filter for ids in searches),
            "lacks_entrapment": bool(searches) and not any(ids.entrapment for ids in searches),
            "warnings": [*given.choices.notes, *result.warnings],
            "facts": [{"name": ids.input_name, **fact} for ids in searches for fact in _export_facts(ids)],
        }
    )


def _export_advice(ids: IdList) -> Iterator[str]:
    """No advice is something that the user has done already."""
    tool = TOOLS[ids.tool]
    if not (ids.n_decoy or ids.recorded_filter):
        yield tool.export_advice
    settings = ids.search_settings
    is_uncut = ids.facts.is_complete or settings.get("psm_fdr") == settings.get("protein_fdr", 1) == 1
    if (ids.n_decoy or tool.exports_decoys) and not (is_uncut or ids.recorded_filter):
        yield tool.uncut_advice


def _export_facts(ids: IdList) -> Iterator[dict[str, Any]]:
    """The facts that the checks rest on, each under the name of the parameter that overrides it."""
    for one in ids.filters:
        yield {"parameter": "filtered_on", "value": one.threshold, "level": one.level, "origin": one.origin}
    is_known = {
        "filtered_on": not ids.filters,
        "competition": ids.n_decoy,
        "ranked_by_score": ids.score_source,
        "two_pass": ids.facts.two_pass.value is not None,
    }
    for name, fact in vars(ids.facts).items():
        if is_known[name]:
            yield {"parameter": name, "value": fact.value, "level": None, "origin": fact.origin}


@section
def methods(given: NotebookParameters, result: Audit) -> Section:
    passing = [
        {"name": rollup.ids.input_name, "unit": level.unit, "basis": level.q_origin, "q_source": level.q_source}
        | {
            "error": level.error_if_filtered,
            "is_assumed": bool(level.applied_filter and level.applied_filter.is_assumed),
        }
        for rollup in result.rollups.values()
        for level in shown_levels(rollup)
    ]
    cited = {
        "decoys": any(ids.n_decoy for ids in result.lists.values()),
        "bh": given.notebook == "pvalues",
        "pi0": given.notebook == "pvalues",
        "picked": given.notebook == "proteins",
        "groups": result.tables["protein_groups"]["is_decoy"].any(),
        "entrapment": any(ids.entrapment for ids in result.lists.values()),
    }
    searches = [_paragraph(result, name) for name in result.mains]
    values = {"searches": searches, "passing": passing, "cited": [key for key in cited if cited[key]]}
    return Section(values | {"test": None, "files": []})


def _paragraph(audit: Audit, name: str) -> dict[str, Any]:
    ids, rollup = audit.lists[name], audit.rollups[name]
    groups = next((level.units for level in listed_levels(rollup) if isinstance(level.units, ProteinGroups)), None)
    hits = at_alpha(audit, "entrapment", name) if ids.entrapment else None
    return vars(audit.summaries[name]) | {
        "name": ids.input_name,
        "tool": None if TOOLS[ids.tool].is_format else TOOLS[ids.tool].title,
        "is_p_values": ids.q_kind == "p_values",
        "n_rows": ids.n_target,
        "filters": ids.filters,
        "settings": ids.search_settings,
        "min_peptides": ids.min_peptides,
        "subset": ids.selection,
        "is_whole_file": rollup.as_exported.takes_all_rows,
        "q_source": ids.q_source,
        "recomputed_from": ids.q_recomputed and ("PEPs" if ids.q_kind == "peps" else ids.score_source),
        "is_run_wise": ids.scope == "run",
        "is_grouped": bool(groups and groups.is_inferred),
        "entrapment": hits if hits is not None and hits["n_entrapment"] else None,
        "checks": [row for row in check_rows(audit, ids) if row["check"] != "runs"],
    }


@section
def checks_in_detail(given: NotebookParameters, result: Audit) -> Section:
    ran = findings_of(result, result.claims if len(result.claims) > 1 else (), *WORST_FIRST, Status.NOT_EVALUABLE)
    counted = (one for one in ran if not np.isnan(one.finding.evidence.value))
    return Section({"checks": [outcome(result, one.name, one.check) for one in counted]})


@section
def flags(given: NotebookParameters, result: Audit) -> Section:
    rows = with_labels(result, result.tables["headline"].query("status != 'NA'")).to_dict("records")
    flagged = [{"list": r["list"], "problems": raised(r, "PROBLEM"), "cautions": raised(r, "CAUTION")} for r in rows]
    return Section({"rows": flagged})


@section
def manifest(given: NotebookParameters, result: Result | None) -> Section:
    defaults = {
        name: field.default for group in groups_of(given.notebook) for name, field in group.model_fields.items()
    }
    unlisted = ("inputs", "notebook", "title", "seed", "other_tables", "search_settings", "design_files", *BYLINE)
    public = manifests.public(given.parameters)
    audit = parts_of(result)[0]
    lists = audit.lists.values() if audit else [result.hits] if isinstance(result, PepEstimate) else []
    return Section(
        {
            "files": given.input_files,
            "decoy_sources": sorted({ids.decoy_source for ids in lists if ids.n_decoy}),
            "dropped": [{"list": ids.label, "reason": why, "n": n} for ids in lists for why, n in ids.dropped.items()],
            "changed": {
                name: str(one) for name, one in public.items() if name not in unlisted and one != defaults[name]
            },
            "seed": given.settings.seed,
            "versions": manifests.versions(),
            "verify": commands.verifying(given),
        }
    )
