"""What each table and column means, for the workbook, the folder's README and the docs."""

import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from fdrkit.core.words import SIMULATED, shortened

_GLOSSARY = yaml.load(Path(__file__).with_suffix(".yml").read_bytes(), getattr(yaml, "CBaseLoader", yaml.BaseLoader))
TABLES: dict[str, str] = _GLOSSARY["tables"]
TEXT_COLUMNS = frozenset(_GLOSSARY["text columns"])
_COLUMNS: dict[str, str] = {**_GLOSSARY["text columns"], **_GLOSSARY["other columns"]}


def meaning(table: str, column: str) -> str:
    """`TABLE/*` in the glossary stands for columns that are named after the user's samples."""
    keys = [f"{table}/{column}", column]
    if column not in ("list", "id"):
        keys.insert(1, f"{table}/*")
    return next((_COLUMNS[key] for key in keys if key in _COLUMNS), "Added by the notebook.")


def _as_code(text: str) -> str:
    """A user's text, which so stays text in a Markdown viewer and needs no backslash."""
    return f"`{shortened(text, 1000).replace('`', ' ')}`"


def readme(record: Mapping[str, Any], files: list[str]) -> str:
    """The README.md of a report folder."""
    described = {name: text for name, text in _GLOSSARY["files"].items() if name in (*files, record["archive"])}
    tables = {
        name: TABLES.get(Path(name).stem, "Added by the notebook.") for name in files if name.startswith("tables/")
    }
    if any(name.startswith("filtered/") for name in files):
        described["filtered/"] = "The tool's own tables, cut to the protein groups that pass, each with its record."
    if record["figures"]:
        described["figures/"] = "Every figure as PNG and SVG."
    parts = [
        "# fdrkit report",
        *([SIMULATED] if record["simulated"] else []),
        *(textwrap.indent(textwrap.fill(shortened(line, 2000), 100), "    ") for line in record["summary"][:1]),
        "## Inputs",
        "\n".join(f"- {_as_code(entry['name'])}" for entry in record["inputs"]),
        "## Files",
        "\n".join(f"- `{name}`: {text}" for name, text in {**described, **tables}.items()),
        "An empty cell is a figure that cannot be computed. A table that applies to no list is left out. Text that a "
        "spreadsheet would take for a formula has an apostrophe put before it.",
        "## Checking it",
        "`fdrkit verify FOLDER` compares these files with the manifest. With `--inputs FOLDER` it also checks the "
        "inputs and computes the tables again.",
    ]
    return "\n\n".join(parts) + "\n"
