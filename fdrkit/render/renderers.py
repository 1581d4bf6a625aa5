"""The two routes from a printable notebook to HTML and PDF: Quarto, and Pandoc with Typst."""

import base64
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from importlib import metadata, util
from pathlib import Path
from typing import Any

import nbformat
import typst
import yaml

from fdrkit.core.bundled import ROOT
from fdrkit.errors import RunError
from fdrkit.files.svg import bundled_font_folder, bundled_fonts
from fdrkit.render.project import style_files

_TEMPLATES = Path(__file__).parent / "templates"
_MARKDOWN = "markdown-citations-implicit_figures-raw_tex"
_ATTACHED = "tables/comparisons.csv"


def render(notebook: Any, formats: Sequence[str], renderer: str, project: Path, folder: Path) -> str:
    """Write report.html and report.pdf, as asked, into `folder`. Returns the renderer's versions."""
    route = _with_quarto if renderer == "quarto" else _with_pandoc

    def render_one(kind: str) -> None:
        # Two formats rendered at once must not share a folder.
        with tempfile.TemporaryDirectory(prefix="fdrkit-") as scratch:
            _copy_style(project, Path(scratch))
            # The style filter attaches it to a study's PDF, if it finds it there.
            if kind == "pdf" and (folder / _ATTACHED).is_file():
                shutil.copyfile(folder / _ATTACHED, Path(scratch, Path(_ATTACHED).name))
            route(notebook, kind, Path(scratch))
            shutil.copyfile(Path(scratch, f"report.{kind}"), folder / f"report.{kind}")

    with ThreadPoolExecutor() as pool:
        list(pool.map(render_one, formats))
    if renderer == "quarto":
        return _run(["quarto", "--version"], folder).strip()
    return f"{_run([_pandoc(), '--version'], folder).splitlines()[0]}, typst {metadata.version('typst')}"


def _copy_style(project: Path, scratch: Path) -> None:
    files = style_files(project)
    # A project from before the templates has a filter that went by the report's words. Only its CSS still applies.
    own_filter = project / "style/report.lua"
    is_earlier = own_filter.is_file() and b"fdrkit-KIND" not in own_filter.read_bytes()
    is_earlier = is_earlier and not (project / "templates").exists()
    for name, path in files.items():
        (copy := scratch / name.replace("_quarto.yml", "settings.yml")).parent.mkdir(parents=True, exist_ok=True)
        sources = [path]
        if is_earlier and (ROOT / name).is_file():
            sources = [ROOT / name, path] if name.endswith(".css") else [ROOT / name]
        copy.write_bytes(b"\n".join(source.read_bytes() for source in sources))


def _with_quarto(notebook: Any, kind: str, scratch: Path) -> None:
    settings = yaml.safe_load((scratch / "settings.yml").read_bytes())
    settings = {name: value for name, value in settings.items() if name not in ("project", "metadata-files")}
    settings["execute"] = {**settings.get("execute", {}), "enabled": False, "echo": False}
    # _quarto.yml is ignored outside its project, so its settings go in by name.
    (scratch / "settings.yml").write_text(yaml.safe_dump(settings), encoding="utf-8")
    nbformat.write(notebook, scratch / "report.ipynb")
    target = ["--to", "html", "--embed-resources"] if kind == "html" else ["--to", "typst"]
    _run(["quarto", "render", "report.ipynb", *target, "--metadata-file", "settings.yml"], scratch)


def _with_pandoc(notebook: Any, kind: str, scratch: Path) -> None:
    (scratch / "report.md").write_text(_flatten(notebook, scratch), encoding="utf-8")
    command = [_pandoc(), "report.md", "--from", _MARKDOWN, "--lua-filter", "style/report.lua", "--wrap=none"]
    if kind == "html":
        options = ["--css=style/report.css", "--embed-resources", "--mathml"]
        _run([*command, "--template", str(_TEMPLATES / "page.html"), *options, "-o", "report.html"], scratch)
        return
    options = ["--include-before-body=style/report.typ", "--shift-heading-level-by=-1"]
    _run([*command, "--template", str(_TEMPLATES / "page.typ"), *options, "-o", "report.typ"], scratch)
    fonts = [bundled_font_folder()] if undrawable(notebook, bundled_only=True) else bundled_fonts()
    try:
        typst.compile(str(scratch / "report.typ"), str(scratch / "report.pdf"), font_paths=fonts)
    except (RuntimeError, typst.TypstError) as error:
        raise RunError(f"Typst could not make the PDF: {str(error)[:500]}") from None


def _flatten(notebook: Any, scratch: Path) -> str:
    """The notebook as one Markdown text, because Pandoc's own notebook reader drops Markdown outputs."""
    parts: list[str] = []
    for cell in notebook.cells:
        if cell.cell_type != "code":
            parts.append(cell.source)
        for output in cell.get("outputs", ()):
            if "image/png" in output.data:
                (scratch / (name := f"picture-{len(parts)}.png")).write_bytes(
                    base64.b64decode(output.data["image/png"])
                )
                parts.append(f"![]({name})")
            else:
                parts.append(output.data["text/markdown"])
    return "\n\n".join(parts)


def undrawable(notebook: Any, bundled_only: bool = False) -> str:
    """The characters of a printable notebook that no font has, which a PDF would silently show as boxes."""
    texts = [cell.source for cell in notebook.cells]
    texts += [output.data.get("text/markdown", "") for cell in notebook.cells for output in cell.get("outputs", ())]
    # The bundled fonts cover Latin, Greek, Cyrillic, punctuation and the common mathematical signs.
    rare = {char for char in set("".join(texts)) if char >= "\u0530" and not "\u1e00" <= char < "\u2300"}
    if rare and not bundled_only:
        from matplotlib import font_manager

        for path in font_manager.findSystemFonts():
            try:
                font = font_manager.get_font(path)
            except (RuntimeError, OSError):
                continue
            rare = {char for char in rare if not font.get_char_index(ord(char))}
    return "".join(sorted(rare))


def _pandoc() -> str:
    """The Pandoc that pip installed, and never an older one on the PATH."""
    spec = util.find_spec("pypandoc")
    found = shutil.which("pandoc", path=str(Path(spec.origin).parent / "files")) if spec and spec.origin else None
    if not (found := found or shutil.which("pandoc")):
        raise RunError("Pandoc is missing. Install it with: pip install pypandoc-binary")
    return found


def _run(command: list[str], folder: Path) -> str:
    program = shutil.which(command[0]) or command[0]
    result = subprocess.run(
        [program, *command[1:]],
        cwd=folder,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    if result.returncode:
        raise RunError(f"{Path(program).stem} failed: {result.stderr.strip()[-600:]}")
    return result.stdout
