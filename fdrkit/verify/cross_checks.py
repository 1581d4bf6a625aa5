"""What a report says in one place, against what it says in another. Hashes alone miss whoever mends them."""

import csv
import html
import io
import json
import math
import re
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from jinja2 import UndefinedError

import fdrkit
from fdrkit.analyses.summary import Recommendation
from fdrkit.core.words import verdict_of
from fdrkit.errors import quoted
from fdrkit.report.closing_line import conclusions
from fdrkit.report.glossary import readme
from fdrkit.report.manifest import Manifest

Folder = Path | zipfile.Path
_COUNTS = ("n_target", "n_decoy", "T_alpha", "D_alpha", "FDR_hat", "verdict", "role", "unit", "scope")
_PAGES = {"html": "report.html", "pdf": "report.pdf", "pptx": "report.pptx", "xlsx": "report.xlsx"}
EARLIER_RELEASES = ("0.1.0", "0.2.0", "0.3.0", "0.4.0")
"""Each has a folder in `tests/released`."""


def is_earlier(record: Manifest) -> bool:
    return record["versions"]["fdrkit"] in EARLIER_RELEASES


def is_up_to_0_4(record: Manifest) -> bool:
    """Whether a report is from before version 0.5, which changed how a study is read and tested."""
    return record["versions"]["fdrkit"] in EARLIER_RELEASES[: EARLIER_RELEASES.index("0.4.0") + 1]


def contradictions(folder: Folder, record: Manifest) -> list[str]:
    try:
        return [*_missing_entries(record), *_against_tables(folder, record), *_against_pages(folder, record)]
    except (KeyError, TypeError, ValueError, AttributeError, IndexError, csv.Error, UndefinedError):
        return ["The manifest or a table lacks parts that fdrkit always writes."]


def recounted_facts(record: Manifest, lists: Sequence[Any]) -> Iterator[str]:
    """The manifest's description of each list, against the lists as they are read now."""
    fresh = (json.loads(json.dumps(ids.describe(), default=str)) for ids in lists)
    for (name, stored), described in zip(record.get("lists", {}).items(), fresh, strict=False):
        was_recorded = any(one.get("origin") == "record" for one in stored.get("filters", ()))
        if was_recorded and stored["filters"] != described["filters"]:
            yield "The input was audited with the record of fdrkit filter. Put that beside it, as NAME.fdrkit.json."
        for fact in ("n_target", "n_decoy", "dropped", "q_source", "q_recomputed", "tool", "export_facts", "filters"):
            if stored.get(fact) != described[fact]:
                yield f"The manifest's {fact} of the list {quoted(name)} is not what the inputs give."


def _missing_entries(record: Manifest) -> Iterator[str]:
    wanted = [page for kind, page in _PAGES.items() if kind in record.get("formats", ())]
    wanted += [f"figures/{name}.{kind}" for name in record["figures"] for kind in ("png", "svg")]
    if "formats" in record:
        wanted.append("README.md")
    if set(record.get("formats", ())) & set(_PAGES):
        wanted.append("report.ipynb")
    yield from (f"The manifest has no entry for {quoted(name)}." for name in wanted if name not in record["outputs"])


def table_rows(data: bytes, name: str) -> list[dict[str, str]]:
    """The rows of a report's table file of this name, as text."""
    text = io.StringIO(data.decode(errors="replace"), newline="")
    return list(csv.DictReader(text, delimiter="\t" if name.endswith(".tsv") else ","))


def stored_rows(folder: Folder, table: str) -> list[dict[str, str]]:
    path = folder / f"tables/{table}.csv"
    return table_rows(path.read_bytes(), path.name) if path.is_file() else []


def _same(stated: Any, cell: str) -> bool:
    if isinstance(stated, int | float):
        return cell != "" and math.isclose(stated, float(cell), rel_tol=1e-9, abs_tol=1e-9)
    return (stated or "") == cell.removeprefix("'")


def _against_tables(folder: Folder, record: Manifest) -> Iterator[str]:
    headline = {row["list"].removeprefix("'"): row for row in stored_rows(folder, "headline")}
    checks = [
        row
        for row in stored_rows(folder, "checks")
        if headline.get(row["list"].removeprefix("'"), {}).get("role") == "claim"
    ]
    outcomes = {row["outcome"] for row in checks or stored_rows(folder, "design_checks")}
    # In a study, the checks of the design can only add an alert.
    outcomes |= {row["outcome"] for row in stored_rows(folder, "design_checks")} & {"alert"}
    verdict = verdict_of(outcomes)
    caution = any(row.get("caution") == "True" for row in (*checks, *stored_rows(folder, "design_checks")))
    is_edited = record.get("notebook", {}).get("edited", True)
    if not outcomes or (is_edited and is_earlier(record) and record["verdict"] is None and not record["summary"]):
        return
    if (record["verdict"], record.get("caution", False)) != (verdict, caution):
        found = f"{verdict} with a caution" if caution else verdict
        yield f"The manifest's verdict is not that of the checks, which is {found}."
    if not headline:
        return
    yield from _against_summary(folder, record)
    if record["lists"].keys() != headline.keys():
        yield "The manifest describes other lists than the table headline."
    for name, row in headline.items():
        for fact in (
            fact for fact in _COUNTS if name in record["lists"] and not _same(record["lists"][name][fact], row[fact])
        ):
            yield f"The manifest's {fact} of the list {quoted(name)} is not that of the table headline."
    levels = stored_rows(folder, "error_by_level")
    stated = [(level["unit"], level["n_accepted"]) for level in record.get("levels", ())]
    if stated != [(row["unit"], int(row["n_accepted"])) for row in levels] or any(
        abs((level["fdr"] or 0) - float(row["fdr"] or 0)) > 1e-9
        for level, row in zip(record.get("levels", ()), levels, strict=True)
    ):
        yield "The manifest's levels are not those of the table error_by_level."


def _against_summary(folder: Folder, record: Manifest) -> Iterator[str]:
    rows, stated = stored_rows(folder, "summary"), record.get("summaries", [])
    is_same = len(rows) == len(stated) and all(
        _same(value, row[name]) for row, one in zip(rows, stated, strict=True) for name, value in one.items()
    )
    worst = next((one for one in Recommendation if any(row["recommendation"] == one for row in rows)), None)
    if not is_same or record.get("recommendation") != worst:
        yield "The manifest's recommendation or summary is not that of the table summary."


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text))


def _against_pages(folder: Folder, record: Manifest) -> Iterator[str]:
    if (folder / "report.html").is_file() and record["summary"]:
        source = (folder / "report.html").read_bytes().decode(errors="replace")
        page = _letters(html.unescape(re.sub(r"<[^>]*>", "", source)))
        # Before there were templates, the first page had no other words than the manifest's.
        has_templates = "templates" in record or not is_earlier(record)
        fixed = conclusions(record) if has_templates else record["summary"][0].split(". ")
        if any(_letters(sentence[:300]) not in page for sentence in fixed):
            yield "'report.html' does not give the verdict that the manifest does."
        if record["simulated"] and "Simulateddata" not in page:
            yield "'report.html' does not say that the data are simulated."
    # Another version words its README differently, and a notebook that is run by itself writes none.
    if (folder / "README.md").is_file() and record["versions"]["fdrkit"] == fdrkit.__version__ and "formats" in record:
        written = (folder / "README.md").read_bytes().decode(errors="replace").replace("\r\n", "\n")
        if written != readme(record, sorted(record["outputs"].keys() - {"README.md"} | {"manifest.json"})):
            yield "'README.md' does not say what the manifest does."
