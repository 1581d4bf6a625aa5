"""The verdict and the levels in MultiQC's custom-content format."""

import json
from collections.abc import Mapping
from html import escape
from pathlib import Path
from typing import Any

from fdrkit.core.lists import UNIT_LABELS
from fdrkit.core.words import verdict_word

NAME = "fdrkit_mqc.json"
_COLOURS = {"fail": "Alert", "warn": "Caution", "pass": "No alert"}


def custom_content(record: Mapping[str, Any]) -> bytes:
    """One row of a table. MultiQC joins the rows of all reports, since they share their id."""
    files = [entry["name"] for entry in record["inputs"]]
    # Many tools give every result the same file name.
    digest = "".join(entry["sha256"][:6] for entry in record["inputs"][:1])
    # MultiQC cuts a name at endings such as .tsv, which would lose the digest.
    stem = Path(files[0].removesuffix(".gz")).stem.replace(".", " ") if files else "table"
    sample = record["parameters"].get("title") or f"{stem} ({digest})"
    row: dict[str, Any] = {"verdict": verdict_word(record["verdict"], record.get("caution", False))}
    rules = {kind: [{"s_eq": word}] for kind, word in _COLOURS.items()}
    headers: dict[str, Any] = {"verdict": {"title": "Verdict", "cond_formatting_rules": rules}}
    for level in reversed(record.get("levels", ())):
        row |= {
            f"{level['unit']}_n": level["n_accepted"],
            f"{level['unit']}_fdr": level["fdr"],
            f"{level['unit']}_hi": level["fdr_hi"],
        }
    for unit, label in UNIT_LABELS.items():
        rate = {"suffix": "%", "format": "{:.2f}", "min": 0, "max": 10, "scale": "OrRd"}
        columns = {
            f"{unit}_n": {"title": label, "format": "{:,.0f}", "scale": False},
            f"{unit}_fdr": {"title": f"{label} wrong", **rate},
            f"{unit}_hi": {"title": f"{label} wrong, top of range", **rate},
        }
        headers |= {name: header for name, header in columns.items() if row.get(name) is not None}
    values = {name: round(100 * row[name], 4) if name.endswith(("_fdr", "_hi")) else row[name] for name in headers}
    content = {
        "id": "fdrkit",
        "section_name": "FDR audit",
        "description": "The verdict of fdrkit on the stated FDR, and the error rate at each level.",
        "plot_type": "table",
        "pconfig": {"id": "fdrkit_table", "title": "fdrkit: FDR audit", "col1_header": "Result"},
        "headers": headers,
        "data": {escape(sample + ", simulated" * record["simulated"]): values},
    }
    return json.dumps(content, indent=1).encode() + b"\n"
