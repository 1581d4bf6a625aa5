"""Write the tool notebooks, and the parameters' defaults and meanings into all notebooks, `params/` and the docs.

A tool notebook is `tool_notebook.yml` filled from the tool's module and its file in `tool_prose/`. Parameters are
defined once, in `fdrkit/parameters/groups.py`. To list another in a diagnostic notebook, add the line `name = None` to
its parameters cell and run this script. `--check` changes nothing and fails if anything is stale.
"""

import json
import re
import sys
import textwrap
from pathlib import Path
from string import Template
from typing import Any

import yaml

from fdrkit.parameters import ALL_GROUPS, DatabaseSettings
from fdrkit.readers.registry import TOOLS
from fdrkit.readers.tool import Tool
from fdrkit.report.glossary import TABLES

ROOT = Path(__file__).parent.parent
GROUPS = (*ALL_GROUPS, DatabaseSettings)
FIELDS = {name: field for group in GROUPS for name, field in group.model_fields.items()}
# Quarto ignores tags on text cells, but leaves out a division of this class, which Jupyter shows as plain text.
TUTORIAL = '<div class="content-hidden">'
STANDALONE_ID = "quarto-settings"
GENERATED = re.compile(r"(<!-- generated: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)


def default(name: str, notebook: str = "") -> Any:
    value = notebook if name == "notebook" and notebook else FIELDS[name].default
    return list(value) if isinstance(value, tuple) else value


def as_python(value: Any) -> str:
    return json.dumps(value) if isinstance(value, str | list) else repr(value)


def commented(name: str, assignment: str) -> str:
    return "\n".join(
        [*textwrap.wrap(FIELDS[name].description or "", 116, initial_indent="# ", subsequent_indent="# "), assignment]
    )


def prose_file(tool: Tool) -> Path:
    return ROOT / "scripts" / "tool_prose" / f"{tool.name}.yml"


def prose_of(tool: Tool) -> dict[str, Any]:
    """The tool's prose, with the advice from its module at the start of `exporting`."""
    prose = yaml.safe_load(prose_file(tool).read_bytes())
    advice = re.sub(r"(?<!\S)--?\w[\w-]*", r"`\g<0>`", f"{tool.export_advice} {tool.uncut_advice}")
    return {**prose, "exporting": f"{advice} {prose.get('exporting', '')}".strip()}


def tool_notebook(tool: Tool) -> dict[str, Any]:
    """The template with this tool's prose. Its parameters cell only names the parameters."""
    prose = prose_of(tool)
    words = {
        "name": tool.name,
        "subject": f"{tool.title} results",
        **prose,
        "parameters": " ".join(prose["parameters"]),
    }
    kinds: dict[str, dict[str, Any]] = {
        "raw": {"cell_type": "raw", "metadata": {}},
        "text": {"cell_type": "markdown", "metadata": {"tags": ["remove-cell"]}},
        "code": {"cell_type": "code", "execution_count": None, "metadata": {}, "outputs": []},
    }
    kinds["aside"] = {**kinds["code"], "metadata": {"tags": ["remove-cell"]}}
    kinds["parameters"] = {**kinds["code"], "metadata": {"tags": ["parameters"]}}
    cells: list[dict[str, Any]] = []
    for step in yaml.safe_load((ROOT / "scripts" / "tool_notebook.yml").read_bytes()):
        if step.pop("name", None) in prose.get("without", ()):
            continue
        for kind, text in step.items():
            source = Template(text).substitute(words)
            if kind == "parameters":
                source = "\n".join(f"{name} = None" for name in source.split())
            cell = {**kinds[kind], "id": f"cell-{len(cells):02d}", "source": source.splitlines(keepends=True)}
            cells.append(dict(sorted(cell.items())))
    kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
    metadata = {"kernelspec": kernel, "language_info": {"name": "python"}}
    return {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}


def standalone_settings() -> dict[str, Any]:
    """A folded cell near the end of every notebook: what Quarto needs to render it outside the project."""
    project = yaml.safe_load((ROOT / "_quarto.yml").read_bytes())
    style = " ".join((ROOT / "style" / "plain.css").read_text(encoding="utf-8").split())
    html = {name: value for name, value in project["format"]["html"].items() if name != "css"}
    html["include-in-header"] = {"text": f"<style>{re.sub(r'/[*].*?[*]/ ', '', style)}</style>"}
    settings = {"execute": {"echo": False, "warning": False}, "brand": False, "format": {"html": html}}
    source = (
        f"---\n# For quarto render outside fdrkit's project.\n{yaml.safe_dump(settings, width=120, sort_keys=False)}---"
    )
    metadata = {"jupyter": {"source_hidden": True}, "tags": ["remove-cell"]}
    return {"cell_type": "raw", "id": STANDALONE_ID, "metadata": metadata, "source": source.splitlines(keepends=True)}


def notebook_and_parameter_file(path: Path, notebook: dict[str, Any]) -> dict[Path, str]:
    for cell in notebook["cells"]:
        text = "".join(cell["source"])
        is_tutorial = cell["cell_type"] == "markdown" and "remove-cell" in cell["metadata"].get("tags", ())
        if is_tutorial and not text.startswith(TUTORIAL):
            cell["source"] = f"{TUTORIAL}\n\n{text}\n\n</div>".splitlines(keepends=True)
    *cells, last = (cell for cell in notebook["cells"] if cell["id"] != STANDALONE_ID)
    notebook["cells"] = [*cells, standalone_settings(), last]
    cell = next(cell for cell in notebook["cells"] if "parameters" in cell["metadata"].get("tags", ()))
    values = {name: default(name, path.stem) for name in re.findall(r"^(\w+) =", "".join(cell["source"]), re.MULTILINE)}
    source = "\n".join(commented(name, f"{name} = {as_python(value)}") for name, value in values.items())
    cell["source"] = source.splitlines(keepends=True)
    values.pop("output_dir")
    usage = (
        f"# Parameters of the {path.stem} notebook, at their defaults. As it stands it runs on simulated data:\n"
        f"#   fdrkit audit -f params/{path.stem}.yml\n"
        f"#   papermill {path.relative_to(ROOT).as_posix()} out.ipynb -f params/{path.stem}.yml"
    )
    entries = (commented(name, f"{name}: {json.dumps(value)}") for name, value in values.items())
    return {
        path: json.dumps(notebook, indent=1, ensure_ascii=False) + "\n",
        ROOT / "params" / f"{path.stem}.yml": "\n\n".join([usage, *entries]) + "\n",
    }


def reference(part: str) -> str:
    if part == "tools":
        described = {tool: prose_of(tool) for tool in TOOLS.values() if prose_file(tool).exists()}
        # A tool without a notebook of its own has no other place for the words on its lists.
        rows = (
            f"- **{tool.title}** (`{tool.name}`). {prose['reads']} {prose['lists'] if tool.notebook else ''}"
            for tool, prose in described.items()
        )
        return "".join(f"{row.strip()}\n" for row in rows)
    if part == "tables":
        return "| Table | Content |\n|---|---|\n" + "".join(f"| `{name}` | {text} |\n" for name, text in TABLES.items())
    sections, seen = [], set()
    for group in GROUPS:
        names = [name for name in group.model_fields if name not in seen]
        seen.update(names)
        rows = "".join(f"| `{name}` | `{as_python(default(name))}` | {FIELDS[name].description} |\n" for name in names)
        sections.append(
            f"### {(group.__doc__ or '').rstrip('.')}\n\n| Name | Default | Meaning |\n|---|---|---|\n{rows}"
        )
    return "\n".join(sections)


def main() -> None:
    wanted: dict[Path, str] = {}
    for tool in (tool for tool in TOOLS.values() if not tool.notebook):
        wanted |= notebook_and_parameter_file(ROOT / "notebooks" / "tools" / f"{tool.name}.ipynb", tool_notebook(tool))
    for path in sorted(ROOT.glob("notebooks/diagnostics/*.ipynb")):
        wanted |= notebook_and_parameter_file(path, json.loads(path.read_bytes()))
    for page in (ROOT / "docs" / "parameters.md", ROOT / "docs" / "exporting.md"):
        text = page.read_text(encoding="utf-8")
        wanted[page] = GENERATED.sub(lambda found: found[1] + reference(found[2]) + found[3], text)
    stale = [path for path, text in wanted.items() if not path.exists() or path.read_text(encoding="utf-8") != text]
    if "--check" in sys.argv and stale:
        sys.exit(f"Run scripts/generate.py: {', '.join(path.name for path in stale)} out of date.")
    for path in stale:
        path.write_text(wanted[path], encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
