"""A report's findings as rows of a table in MultiQC's custom-content format. multiqc.yml has the columns."""

import json
import math
from collections.abc import Mapping, Sequence
from html import escape
from pathlib import Path, PurePosixPath
from typing import Any

import yaml

from fdrkit.core.accessions import without_ending
from fdrkit.core.words import verdict_word
from fdrkit.report.paths import relative

NAME = "fdrkit_mqc.json"
_USUAL_FOLDERS = ("..", "combined", "txt", "diann-output", "dia-quant-output")

Row = dict[str, Any]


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
    tables = yaml.safe_load(Path(__file__).with_suffix(".yml").read_bytes())
    table = tables.get(analysis, tables["audit"])
    content = {
        **table,
        "plot_type": "table",
        "pconfig": {"id": f"{table['id']}_table", "title": f"fdrkit: {table['section_name']}", "col1_header": "Result"},
        "data": {escape(name): values for name, values in rows.items()},
    }
    return json.dumps(content, indent=1).encode() + b"\n"
