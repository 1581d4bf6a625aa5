"""An executed notebook's sections written again for a report's folder, from the values that they left in it."""

import base64
import json
import re
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

import nbformat

from fdrkit.core import markdown, messages
from fdrkit.report import manifest, order
from fdrkit.report.brand import brand_of
from fdrkit.report.closing_line import closing_line
from fdrkit.report.templates import Page

_LINK = re.compile(r"\[((?:\\.|[^\]\\])*)\]\(([^)#:]+)\)")
_SECTION_START = re.compile(r'<div class="fdrkit-section[^>]*></div>')


def rewrite(notebook: Any, record: manifest.Manifest, project: Path, files: Collection[str]) -> None:
    """Apply a project's templates and brand, and make links lead to the `files` of the folder, or nowhere."""
    way = quote(record.pop("way_to_files", ""))
    record["templates"] = manifest.templates_of(project)
    pictures, notes = brand_of(project)
    brand, record["warnings"] = [*map(_output, pictures)], [*dict.fromkeys([*record["warnings"], *notes])]
    edition = record["parameters"].get("edition", "analyst")

    def relinked(found: re.Match[str]) -> str:
        file = found[2].removeprefix(way)
        return f"[{found[1]}]({file})" if unquote(file) in files else found[1]

    # The pages leave out a cell that has a tag of removal.
    shown = (cell for cell in notebook.cells if "remove-cell" not in cell.metadata.get("tags", ()))
    for cell in (cell for cell in shown if cell.get("outputs")):
        old, cell.outputs, brand = [*cell.outputs], brand, []
        while old:
            output = old.pop(0)
            kept, data = output.get("metadata", {}), output.get("data", {})
            if manifest.SECTION in kept:
                section = json.loads(kept[manifest.SECTION], object_hook=messages.from_data)
                own, old = old[: section["n_outputs"]], old[section["n_outputs"] :]
                if "contents" in section:
                    cell.outputs += _section(section, own, Page(project, edition, files))
                else:
                    # An earlier release left values that only its own templates took, so its words stay.
                    old = [_in_its_place(one, section) for one in own] + old
            elif manifest.IN_NOTEBOOK in kept:
                cell.outputs.append(_output(closing_line(record)))
            elif "text/markdown" in data:
                cell.outputs += [] if manifest.BRAND in kept else [_output(_LINK.sub(relinked, data["text/markdown"]))]
            elif manifest.BRAND not in kept:
                cell.outputs.append(output)


def _section(section: dict[str, Any], outputs: list[Any], page: Page) -> Iterator[Any]:
    """No cell is run, so a figure is there only if the notebook drew it."""
    pictures = {output.metadata["name"]: output for output in outputs if "name" in output.metadata}
    page.words_only = section["words_only"]
    for part in page.write(section["name"], section["contents"], section["status"]).parts:
        caption = _output(markdown.caption("figure", section.get("captions", {}).get(part.figure, part.text)))
        if part.picture:
            yield from (_output(part.picture), caption)
        elif not part.figure:
            yield _output(part.text)
        elif part.figure in pictures:
            yield from (pictures[part.figure], caption)


def _in_its_place(output: Any, section: dict[str, Any]) -> Any:
    if "text/markdown" in output.data:
        start = order.section_start(section["name"], section["status"])
        output.data["text/markdown"] = _SECTION_START.sub(start, output.data["text/markdown"])
    return output


def _output(content: str | bytes) -> Any:
    data = (
        {"text/markdown": f"{content}\n"}
        if isinstance(content, str)
        else {"image/png": base64.b64encode(content).decode()}
    )
    return nbformat.from_dict({"output_type": "display_data", "data": data, "metadata": {}})
