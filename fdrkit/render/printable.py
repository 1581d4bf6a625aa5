"""An executed notebook made fit to publish, and reduced to what the renderers show."""

import copy
import re
from collections.abc import Mapping
from datetime import date
from itertools import product
from pathlib import Path
from typing import Any

import nbformat
import yaml
from nbformat import v4

from fdrkit.core.markdown import division, escape, quote
from fdrkit.core.words import without_paths
from fdrkit.render.pictures import attach_pictures, with_pictures_as_outputs
from fdrkit.report import manifest

NOTEBOOK_ONLY = "remove-cell"


def publishable(executed: Any, public_parameters: Mapping[str, Any], edited: Path | None = None) -> Any:
    """The notebook without paths, timings or warnings, which would show where and by whom it was run.

    If it was `edited`, which is then its path, it says so first and carries the pictures of its text cells.
    """
    notebook = copy.deepcopy(executed)
    notebook.metadata["papermill"] = {"parameters": dict(public_parameters)}
    for cell in notebook.cells:
        cell.metadata.pop("papermill", None)
        cell.metadata.pop("execution", None)
        if "injected-parameters" in cell.metadata.get("tags", ()):
            cell.source = "\n".join(
                ["# Parameters", *(f"{name} = {value!r}" for name, value in public_parameters.items())]
            )
        if cell.cell_type == "code":
            # A warning names its source file, and what was kept for `fdrkit render` the folder of the tables.
            cell.outputs = [output for output in cell.outputs if output.get("name") != "stderr"]
            for output, key in product(cell.outputs, (manifest.IN_NOTEBOOK, manifest.SECTION)):
                output.get("metadata", {}).pop(key, None)
        if "parameters" in cell.metadata.get("tags", ()):
            cell.source = without_paths(cell.source)
    if edited:
        for cell in notebook.cells:
            if cell.cell_type == "markdown":
                attach_pictures(cell, edited.parent)
            _scrub(cell)
        words = (
            f"This report was made with {edited.name}, which is not one of fdrkit's own. Its code is in report.ipynb."
        )
        place = int(notebook.cells[0].cell_type == "raw")
        notebook.cells.insert(place, v4.new_markdown_cell(quote(("Edited notebook.", words))))
        notebook.nbformat_minor = max(notebook.nbformat_minor, 5)
        for number, cell in enumerate(notebook.cells):
            cell["id"] = f"cell-{number:02d}"
    return notebook


def _scrub(node: Any) -> None:
    """Cut every absolute path in a cell's source and text outputs down to its last part."""
    for name, value in node.items() if isinstance(node, dict) else enumerate(node):
        if isinstance(value, dict | list):
            _scrub(value)
        elif isinstance(value, str) and not str(name).startswith(("image/", "application/pdf")):
            node[name] = without_paths(value)


def front_matter(notebook: Any) -> dict[str, Any]:
    settings = {"title": "FDR audit"}
    for cell in notebook.cells:
        is_shown = NOTEBOOK_ONLY not in cell.metadata.get("tags", ())
        if is_shown and cell.cell_type == "raw" and cell.source.startswith("---"):
            settings |= next(yaml.safe_load_all(cell.source), None) or {}
    return settings


def printable(notebook: Any, title: str | None) -> Any:
    """Front matter, prose and outputs, as Markdown and PNG only. Both renderers start from this."""
    cells = []
    for cell in notebook.cells:
        if NOTEBOOK_ONLY in cell.metadata.get("tags", ()):
            continue
        if cell.cell_type == "markdown":
            cells += with_pictures_as_outputs(cell)
        elif outputs := [shown for output in cell.get("outputs", ()) if (shown := _plain(output))]:
            cells.append(nbformat.from_dict({**v4.new_code_cell(), "outputs": outputs}))
    settings = front_matter(notebook)
    day = settings.pop("date", None)
    # In front matter Quarto expands even escaped shortcodes, and rewords a date. So the style filter sets both.
    for name, text in (("title", title), ("date", date.today() if day in ("today", "now", "last-modified") else day)):
        if text:
            cells.insert(0, v4.new_markdown_cell(division(f"meta is-{name}", escape(text))))
    heading = v4.new_raw_cell(f"---\n{yaml.safe_dump(settings, allow_unicode=True, width=10_000)}---")
    result = v4.new_notebook(
        metadata={"kernelspec": {"name": "python3", "language": "python", "display_name": "Python 3"}}
    )
    result.cells = [heading, *cells]
    return result


def _plain(output: Any) -> dict[str, Any] | None:
    """An output as Markdown or PNG. HTML, such as an edited notebook's DataFrame, would bring in remote scripts."""
    data = output.get("data", {"text/plain": output.get("text", "")})
    kind = next((kind for kind in ("image/png", "text/markdown") if kind in data), None)
    if kind:
        return {"output_type": "display_data", "data": {kind: data[kind]}, "metadata": {}}
    if not (text := data.get("text/plain", "").rstrip()):
        return None
    # Quarto expands shortcodes even in code blocks; an invisible joiner between the braces keeps them text.
    text = re.sub(r"\x1b\[[\d;]*m", "", text).replace("{{<", "{\N{WORD JOINER}{<")
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return {"output_type": "display_data", "data": {"text/markdown": f"{fence}\n{text}\n{fence}\n"}, "metadata": {}}
