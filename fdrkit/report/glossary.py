"""What each table and column means, for the workbook, the folder's README and the docs."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from fdrkit.core.pages import own_page

_GLOSSARY = yaml.load(Path(__file__).with_suffix(".yml").read_bytes(), getattr(yaml, "CBaseLoader", yaml.BaseLoader))
TABLES: dict[str, str] = _GLOSSARY["tables"]
TEXT_COLUMNS = frozenset(_GLOSSARY["text columns"])
RATES: dict[str, str] = _GLOSSARY["rate headings"]
HEADINGS: dict[str, str] = RATES | _GLOSSARY["other headings"]
_COLUMNS: dict[str, str] = {**_GLOSSARY["text columns"], **_GLOSSARY["other columns"]}


def meaning(table: str, column: str) -> str:
    """`TABLE/*` in the glossary stands for columns that are named after the user's samples."""
    keys = [f"{table}/{column}", column]
    if column not in ("list", "id"):
        keys.insert(1, f"{table}/*")
    return next((_COLUMNS[key] for key in keys if key in _COLUMNS), "Added by the notebook.")


def readme(record: Mapping[str, Any], files: list[str]) -> str:
    """The README.md of a report folder."""
    tables = {name: TABLES.get(Path(name).stem) for name in files if name.startswith("tables/")}
    present = {*files, record["archive"], *(name.partition("/")[0] + "/" for name in files)}
    described = {name: text for name, text in _GLOSSARY["files"].items() if name in present}
    return own_page("report/folder_readme.md.j2", record=record, files=described | tables).decode()
