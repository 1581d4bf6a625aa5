"""A report's record: the manifest, the MultiQC row and proteins.html. It comes from the result, and from no section."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fdrkit.analyses.audit import Audit
from fdrkit.analyses.mixture_pep import PepEstimate
from fdrkit.core.messages import say
from fdrkit.core.units import claims_of
from fdrkit.core.words import verdict_of
from fdrkit.diagnostics.checks.finding import Status
from fdrkit.report import manifest, multiqc, protein_page
from fdrkit.report.first_page import first_page
from fdrkit.report.first_page.faults import input_names
from fdrkit.report.first_page.of_test import is_called_anywhere, n_tested
from fdrkit.report.notebook_parameters import NotebookParameters
from fdrkit.report.results import Result, at_alpha, findings_of, parts_of

NO_RESULT: Mapping[str, Any] = {"verdict": None, "summary": [], "lists": {}, "warnings": []}


def owner_of(tables: Mapping[str, pd.DataFrame], candidates: Iterable[object]) -> Result | None:
    """The result that these tables are from: by its own table objects, or else by their names."""
    results = [one for one in candidates if isinstance(one, Result) and one.tables.keys() & tables.keys()]
    return max(results, key=lambda one: sum(one.tables.get(name) is tables[name] for name in tables), default=None)


def verdict_in(tables: Mapping[str, pd.DataFrame]) -> dict[str, Any]:
    """For an audit that the notebook did not keep, so that its alert still sets the exit status."""
    claims = tables["headline"].query("role == 'claim'")["list"] if "headline" in tables else tables["checks"]["list"]
    checks = tables["checks"][tables["checks"]["list"].isin(claims)]
    return {"verdict": verdict_of(checks["outcome"]), "caution": bool(checks["caution"].any())}


def facts_of(given: NotebookParameters, result: Result) -> dict[str, Any]:
    """What the manifest says of a result. Its words are fdrkit's own, never a project's."""
    page = first_page(given, result)
    headings, rows = page.table.headings, page.table.rows
    lines = (", ".join(f"{title}: {cell}" for title, cell in zip(headings, row, strict=True)) for row in rows)
    unmatched = (given.settings.accepted_alerts or {}).keys() - page.accepted.keys()
    facts = {
        **NO_RESULT,
        "verdict": result.verdict,
        "severity": str(page.severity),
        "headline": page.headline,
        "summary": [page.box, *lines],
        "summary_table": [headings, *rows] if rows else [],
        "summary_remarks": page.remarks,
        "summary_checks": [
            [row.title, say(f"outcomes.{row.status}"), row.observed, row.expected] for row in page.checks
        ],
        "next_step": page.step.sentence,
        "next_command": page.step.command,
        "accepted_alerts": page.accepted,
        "has_open_alert": page.has_open_alert,
        "warnings": [*result.warnings, *(say("notes.nothing_to_accept", check=name) for name in sorted(unmatched))],
    }
    if isinstance(result, PepEstimate):
        return facts | {"caution": result.caution, "lists": {"hits": result.hits.describe()}}
    audit, test = parts_of(result)
    facts |= _of_audit(audit) if audit else {"faults": []}
    if test:
        facts["faults"] += [one.with_remedy for one in test.findings.values() if one.status is Status.ALERT]
        facts["caution"] = facts.get("caution", False) or test.caution
        facts["steps"] = list(test.data.steps)
    return facts


def _of_audit(audit: Audit) -> dict[str, Any]:
    faults = findings_of(audit, audit.claims, Status.ALERT, Status.CAUTION)
    return {
        "caution": audit.caution,
        "recommendation": str(audit.recommendation),
        "summaries": json.loads(audit.tables["summary"].to_json(orient="records")),
        "faults": [f"{one.title} ({audit.lists[one.name].label}): {one.finding.reason}" for one in faults],
        "levels": json.loads(audit.tables["error_by_level"].to_json(orient="records")),
        "lists": {name: ids.describe() | _headline(audit, name) for name, ids in audit.lists.items()},
    }


def _headline(audit: Audit, name: str) -> dict[str, object]:
    row = at_alpha(audit, "headline", name)
    rate = None if np.isnan(row["FDR_hat"]) else float(row["FDR_hat"])
    decoys = float(row["D_alpha"]) if row["D_alpha"] % 1 else int(row["D_alpha"])
    return {"T_alpha": int(row["T_alpha"]), "D_alpha": decoys, "FDR_hat": rate, "verdict": row["verdict"]}


def files_of(given: NotebookParameters, result: Result) -> dict[str, bytes]:
    """The files that a result has beside its tables."""
    audit, test = parts_of(result)
    kind = "differential" if test and not audit else given.notebook
    files = {multiqc.NAME: multiqc.custom_content(kind, _multiqc_rows(given, result))}
    if has_protein_page(given, result):
        report = next((f"report.{kind}" for kind in ("html", "pdf") if kind in given.job.get("formats", ())), "")
        tables = manifest.files_of({name: given.parameters.get(name) for name in ("inputs", "other_tables")})
        # An audit of sites lists no proteins, so the page is that of the test.
        of_proteins = audit if audit and len(audit.tables["protein_list"]) else None
        files[protein_page.NAME] = protein_page.protein_page(
            of_proteins, test, input_names(given), given.is_simulated, report, tables
        )
    return files


def has_protein_page(given: NotebookParameters, result: Result) -> bool:
    wants_pages = not {"html", "pdf"}.isdisjoint(given.job.get("formats", ["html"]))
    return wants_pages and any(len(result.tables.get(name, ())) for name in ("protein_list", "differential"))


def _multiqc_rows(given: NotebookParameters, result: Result) -> dict[str, multiqc.Row]:
    audit, test = parts_of(result)
    if test and not audit:
        counts = {"samples": len(test.data.sheet), "tested": n_tested(test), "called": is_called_anywhere(test).sum()}
        return {_row_name(given): multiqc.row(test.verdict, test.caution, **counts)}
    if isinstance(result, PepEstimate):
        fits = result.tables["mixture_fit"]
        right = (fits["n"] * (1 - fits["wrong_share"])).sum(min_count=1)
        return {_row_name(given): multiqc.row(result.verdict, result.caution, hits=fits["n"].sum(), right=right)}
    assert audit
    rows = {}
    for name, ids in audit.mains.items():
        checks, summary = audit.rows("checks", *claims_of(audit.lists, ids)), audit.summaries[name]
        figures = {"n_listed": summary.n_listed, "fdr": 100 * summary.fdr, "n_passing": summary.n_passing}
        for level in summary.levels:
            unit, error = level.unit, level.error
            figures |= {f"{unit}_n": error.n_accepted, f"{unit}_fdr": 100 * error.fdr, f"{unit}_hi": 100 * error.fdr_hi}
        verdict = result.verdict if test else verdict_of(checks["outcome"])
        row = multiqc.row(verdict, checks["caution"].any() or bool(test and test.caution), **figures)
        rows[_row_name(given, ids.input_name, *ids.runs[:1])] = {"recommendation": summary.recommendation, **row}
    return rows


def _row_name(given: NotebookParameters, input_name: str = "", first_run: str = "") -> str:
    """An input's name among those of other reports."""
    inputs, title = given.parameters["inputs"], given.settings.title
    if given.is_simulated:
        return f"{title or f'{given.notebook} {given.settings.scenario}'}, simulated"
    is_named = isinstance(inputs, Mapping) and input_name in inputs
    files = manifest.files_of({"inputs": {"": inputs[input_name]} if is_named else inputs})
    name = title or multiqc.name_of(files, given.destination, first_run)
    return f"{input_name}: {name}" if input_name else name


def write(folder: Path, record: manifest.Manifest, saved: set[str]) -> manifest.Manifest:
    """Write the manifest of the files that were `saved`. What an earlier run left would pass for a part of this one."""
    earlier = manifest.read(folder) or {"outputs": {}}
    for name in set(manifest.contents(folder)) & earlier["outputs"].keys() - saved:
        if manifest.sha256(folder / name) == earlier["outputs"][name]:
            (folder / name).unlink()
    folder.mkdir(parents=True, exist_ok=True)
    return manifest.write(folder, record, sorted(saved))
