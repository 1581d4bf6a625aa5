"""A report's findings as rows of a table in MultiQC's custom-content format.

MultiQC joins the tables that share an id, and takes their columns from just one of them. So each kind of report has an
id of its own, and always the same columns.
"""

import json
import math
from collections.abc import Mapping, Sequence
from html import escape
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from fdrkit.core.accessions import without_ending
from fdrkit.core.lists import UNIT_LABELS
from fdrkit.core.words import verdict_word
from fdrkit.report.paths import relative

NAME = "fdrkit_mqc.json"
_COLOURS = {"fail": "Alert", "warn": "Caution", "pass": "No alert"}
_ADVICE = {"fail": "UNRELIABLE", "warn": "FILTER", "pass": "READY"}
_USUAL_FOLDERS = ("..", "combined", "txt", "diann-output", "dia-quant-output")
_COUNT = {"format": "{:,.0f}", "scale": False}
_RATE = {"suffix": "%", "format": "{:.2f}", "min": 0, "max": 10, "scale": "OrRd"}

Row = dict[str, Any]


def _words(title: str, colours: Mapping[str, str]) -> dict[str, Any]:
    return {"title": title, "cond_formatting_rules": {kind: [{"s_eq": word}] for kind, word in colours.items()}}


class _Table(NamedTuple):
    id: str
    title: str
    description: str
    columns: dict[str, dict[str, Any]]


_AUDIT = _Table(
    "fdrkit",
    "FDR audit",
    "Whether each list may be used as it is, the verdict on its stated FDR, and the estimated FDR at each level.",
    {
        "recommendation": _words("Recommendation", _ADVICE),
        "n_listed": {"title": "In the list", **_COUNT},
        "fdr": {"title": "Estimated FDR", **_RATE},
        "n_passing": {"title": "Passing", **_COUNT},
    }
    | {
        f"{unit}_{figure}": {"title": f"{label}{words}", **style}
        for unit, label in UNIT_LABELS.items()
        for figure, words, style in (("n", "", _COUNT), ("fdr", ", FDR", _RATE), ("hi", ", FDR up to", _RATE))
    },
)
_OTHER_TABLES = {
    "differential": _Table(
        "fdrkit_differential",
        "Differential abundance",
        "The features that fdrkit tested and called, and its verdict on the design.",
        {name: {"title": name.capitalize(), **_COUNT} for name in ("samples", "tested", "called")},
    ),
    "mixture_pep": _Table(
        "fdrkit_mixture",
        "PEPs from scores",
        "The PSMs to which fdrkit fitted a mixture, and its verdict on the fit.",
        {"hits": {"title": "PSMs", **_COUNT}, "right": {"title": "Correct by the model", **_COUNT}},
    ),
}


def row(verdict: str, caution: bool, **figures: float | None) -> Row:
    """One search's or experiment's row. Missing figures are left out."""
    known = {
        name: round(float(value), 4) for name, value in figures.items() if value is not None and not math.isnan(value)
    }
    return {"verdict": verdict_word(verdict, caution), **known}


def name_of(files: Sequence[Path], destination: str | None, first_run: str) -> str:
    """A row's name: its first file's, with the folder that holds it, or else with the report's folder or a run.

    Many tools give every result the same file name, and MultiQC would keep only one row of a name.
    """
    if not files:
        return "table"
    path = PurePosixPath(relative(files[0]) or _from_project(files[0].absolute()))
    stem = PurePosixPath(path.name.removesuffix(".gz")).stem
    if folders := [part for part in path.parent.parts if part.lower() not in _USUAL_FOLDERS][-2:]:
        name = " ".join([*folders, stem])
    else:
        out = PurePosixPath(relative(destination or ".") or "").name
        further = out if out and not out.startswith("fdrkit-report") else without_ending(first_run)
        name = f"{stem} ({further})" if further else stem
    # MultiQC would cut the name at an ending such as .raw.
    return name.replace(".", " ")


def _from_project(path: Path) -> str:
    """Of a file's folders elsewhere, only the project above a tool's usual ones is told, and never a user's home."""
    project = next((one for one in path.parents if one.name.lower() not in _USUAL_FOLDERS), path.parent)
    is_private = project == Path.home() or project.parent.name.lower() in ("home", "users")
    return path.name if project == path.parent or is_private else f"{project.name}/{path.name}"


def custom_content(analysis: str, rows: Mapping[str, Row]) -> bytes:
    """The file that MultiQC reads, for the notebook `analysis` and its rows by name."""
    table = _OTHER_TABLES.get(analysis, _AUDIT)
    content = {
        "id": table.id,
        "section_name": table.title,
        "description": table.description,
        "plot_type": "table",
        "pconfig": {"id": f"{table.id}_table", "title": f"fdrkit: {table.title}", "col1_header": "Result"},
        "headers": {"verdict": _words("Verdict", _COLOURS), **table.columns},
        "data": {escape(name): values for name, values in rows.items()},
    }
    return json.dumps(content, indent=1).encode() + b"\n"
