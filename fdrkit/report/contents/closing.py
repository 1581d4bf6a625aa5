"""The end of a report: notes for the analyst, every check and flag, and the manifest."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from fdrkit.analyses.audit import Audit
from fdrkit.analyses.mixture_pep import PepEstimate
from fdrkit.analyses.study import Study
from fdrkit.core.lists import IdList
from fdrkit.core.messages import CLIENT, say
from fdrkit.core.units import claims_of
from fdrkit.core.words import stated
from fdrkit.diagnostics.checks.finding import Status
from fdrkit.diagnostics.headline import raised
from fdrkit.parameters.notebooks import groups_of
from fdrkit.readers.registry import TOOLS
from fdrkit.report import commands, phrases
from fdrkit.report import manifest as manifests
from fdrkit.report.contents.section import Section, outcome, section, with_labels
from fdrkit.report.earlier import variables as earlier
from fdrkit.report.first_page import first_page
from fdrkit.report.first_page.parts import Step
from fdrkit.report.notebook_parameters import BYLINE, NotebookParameters
from fdrkit.report.results import WORST_FIRST, Result, findings_of, parts_of


@section
def notes(given: NotebookParameters, result: Audit | Study) -> Section | None:
    if not (audit := parts_of(result)[0]) or given.settings.edition == CLIENT:
        return None
    of_tables = result.filtered.notes if isinstance(result, Study) and result.filtered else ()
    return _notes(given, audit, first_page(given, result).steps[1:], of_tables)


def _notes(given: NotebookParameters, result: Audit, further: Sequence[Step], of_tables: Sequence[str]) -> Section:
    unchecked = []
    for name, ids in result.mains.items():
        ran = {one.check for one in findings_of(result, claims_of(result.lists, ids), *WORST_FIRST)}
        unchecked += [
            outcome(result, name, one.check) | {"list": ids.input_name}
            for one in findings_of(result, [name], Status.NOT_EVALUABLE)
            if one.check not in ran
        ]
    searches = [ids for ids in result.mains.values() if ids.q_kind != "p_values"]
    return Section(
        {
            "steps": [earlier.step(one) for one in further],
            "settings": [row | {"shown": _setting(row)} for row in result.tables["search_settings"].to_dict("records")],
            "unchecked": unchecked,
            "export_advice": list(dict.fromkeys(advice for ids in searches for advice in _export_advice(ids))),
            "was_filtered_by_fdrkit": any(ids.recorded_filter for ids in searches),
            "lacks_entrapment": bool(searches) and not any(ids.entrapment for ids in searches),
            "warnings": [*given.choices.notes, *result.warnings, *of_tables],
            "facts": [_worded(ids, fact) for ids in searches for fact in _export_facts(ids)],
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


def _worded(ids: IdList, fact: dict[str, Any]) -> dict[str, Any]:
    value, question = fact["value"], say(f"notes.fact.{fact['parameter']}")
    if fact["level"]:
        question = say("notes.fact.filter_among", level=phrases.level(fact["level"]))
    answer = (
        stated(value)
        if isinstance(value, int | float) and not isinstance(value, bool)
        else say(f"notes.answer.{'unknown' if value is None else str(value).lower()}")
    )
    return {**fact, "name": ids.input_name, "question": phrases.named(ids.input_name, question), "answer": answer}


def _setting(row: dict[str, Any]) -> str:
    if row["setting"].endswith("_fdr"):
        return stated(float(row["value"]))
    return {"True": say("answers.on"), "False": say("answers.off")}.get(row["value"], row["value"])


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
    unlisted = ("inputs", "notebook", "title", "seed", "edition", *manifests.FOUND_IN_FOLDERS, *BYLINE)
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
