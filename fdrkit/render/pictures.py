"""Pictures in a notebook's text cells. The renderers work in a folder of their own, and fetch nothing."""

import base64
import re
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import nbformat
from nbformat import v4

from fdrkit.core.markdown import escape
from fdrkit.files.svg import as_png

_PICTURE = re.compile(
    r"""!\[(?P<alt>[^\]]*)\]\(\s*(?:<(?P<spaced>[^>]*)>|(?P<link>[^)]*?))(?:\s+"[^"]*")?\s*\)(?:\{[^}]*\})?"""
    r"""|<img\b[^>]*?\bsrc=["'](?P<source>[^"']*)["'][^>]*>"""
)


def _target(found: re.Match[str]) -> str:
    return unquote(found["spaced"] or found["link"] or found["source"] or "")


def attach_pictures(cell: Any, folder: Path) -> None:
    """Make each picture a PNG attachment of the cell. One that cannot be had gives way to a line that says so."""
    earlier = cell.pop("attachments", {})
    attached: dict[str, dict[str, str]] = {}

    def attach(found: re.Match[str]) -> str:
        target = _target(found)
        try:
            if target.startswith("attachment:"):
                ((kind, content),) = earlier[target.removeprefix("attachment:")].items()
                data = content.encode() if kind == "image/svg+xml" and "<" in content else base64.b64decode(content)
            else:
                data = (
                    base64.b64decode(target.partition(",")[2])
                    if target.startswith("data:")
                    else (folder / target).read_bytes()
                )
            attached[name := f"picture-{len(attached) + 1}.png"] = {
                "image/png": base64.b64encode(as_png(data)).decode()
            }
        except (OSError, KeyError, ValueError, RuntimeError):
            return escape(
                f"(The picture {Path(target[:200]).name} is not a file beside the notebook, and was left out.)"
            )
        return f"![{found['alt'] or ''}](attachment:{name})"

    cell.source = _PICTURE.sub(attach, cell.source)
    if attached:
        cell["attachments"] = attached


def with_pictures_as_outputs(cell: Any) -> list[Any]:
    """The text cell cut at its attached pictures, which both renderers then take as they take figures."""
    cells, start = [], 0
    for found in _PICTURE.finditer(cell.source):
        if picture := cell.get("attachments", {}).get(_target(found).removeprefix("attachment:")):
            output = {"output_type": "display_data", "data": picture, "metadata": {}}
            cells += [
                v4.new_markdown_cell(cell.source[start : found.start()]),
                nbformat.from_dict({**v4.new_code_cell(), "outputs": [output]}),
            ]
            start = found.end()
    return [*cells, v4.new_markdown_cell(cell.source[start:])]
