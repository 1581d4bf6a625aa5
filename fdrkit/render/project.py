"""The notebooks, parameter files, templates and styling that ship with fdrkit, and users' copies of them."""

import ast
import json
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from fdrkit.core.bundled import MESSAGES, ROOT, TEMPLATE_ENDING, is_copy_of, is_edited
from fdrkit.errors import InputError, listed, quoted, suggestion
from fdrkit.files.source import existing_file
from fdrkit.report.paths import project_around

_PARTS = ("notebooks", "params", "templates", "style", "_quarto.yml", "_brand.yml")
_GALLERY = "index.qmd"
_USUAL_TEMPLATES = ("summary.md.j2", "introduction.md.j2")


@dataclass(frozen=True)
class Notebook:
    """A notebook file. `analysis` is the built-in notebook that it is or was edited from, if it says so."""

    path: Path
    analysis: str | None
    declared: frozenset[str]
    parameters_cell: str
    chosen_project: Path | None = None

    @property
    def project(self) -> Path:
        """The folder whose templates and styling apply: the chosen project, or the notebook's own, or fdrkit's."""
        return self.chosen_project or project_around([self.path.parent]) or ROOT

    @cached_property
    def is_edited(self) -> bool:
        """Whether its cells say other things than the built-in notebook's. Running and saving it is no edit."""
        original = built_in_notebooks().get(self.analysis or "")
        return original is None or _sources(self.path) != _sources(original)

    @cached_property
    def has_edited_code(self) -> bool:
        """The same, but for values that were typed into the parameters cell, as one does in JupyterLab."""
        original = built_in_notebooks().get(self.analysis or "")
        return original is None or _sources(self.path, with_values=False) != _sources(original, with_values=False)


def style_files(project: Path) -> dict[str, Path]:
    """What the renderers need, by its path within a project. A file that the project lacks is fdrkit's."""
    found: dict[str, Path] = {}
    for folder in (ROOT, project):
        paths = (path for path in (folder / "_quarto.yml", *sorted((folder / "style").rglob("*"))) if path.is_file())
        found |= {
            path.relative_to(folder).as_posix(): path for path in paths if folder == ROOT or is_edited(path, folder)
        }
    # A project of another kind, such as a lab's website, has settings that would leave a report without its layout.
    if b"report.lua" not in found["_quarto.yml"].read_bytes():
        found["_quarto.yml"] = ROOT / "_quarto.yml"
    return found


def existing_project(folder: str | Path) -> Path:
    if not any((Path(folder).expanduser() / part).exists() for part in _PARTS):
        raise InputError(
            f"{quoted(folder, 200)} is no project: it has no templates or notebooks. fdrkit init makes one."
        )
    return Path(folder).expanduser().resolve()


def _sources(path: Path, with_values: bool = True) -> list[str]:
    sources = []
    for cell in json.loads(path.read_bytes())["cells"]:
        source, tags = "".join(cell["source"]).strip(), cell["metadata"].get("tags", ())
        is_values = "injected-parameters" in tags or (not with_values and "parameters" in tags and _only_values(source))
        if source and not is_values:
            sources.append(source)
    return sources


def _only_values(source: str) -> bool:
    """Whether the code does nothing but give names plain values."""
    plain = (ast.Module, ast.Assign, ast.Name, ast.Constant, ast.List, ast.Tuple, ast.Dict, ast.expr_context)
    return all(isinstance(node, plain) for node in ast.walk(ast.parse(source)))


def built_in_notebooks() -> dict[str, Path]:
    return {path.stem: path for path in sorted(ROOT.glob("notebooks/*/*.ipynb"))}


def find_notebook(name_or_path: str, needs_parameters: bool = True, project: str = "") -> Notebook:
    """By its path, or by its name in the `project` and then among fdrkit's."""
    own = Path(project).glob("notebooks/**/*.ipynb") if project else ()
    known = built_in_notebooks() | {path.stem: path for path in sorted(own) if ".ipynb_checkpoints" not in path.parts}
    if name_or_path not in known and not name_or_path.lower().endswith(".ipynb"):
        hint = suggestion(name_or_path, known)
        raise InputError(
            f"Unknown notebook {quoted(name_or_path)}.{hint} Give an .ipynb file, or one of {', '.join(known)}."
        )
    path = known.get(name_or_path) or existing_file(name_or_path).resolve()
    try:
        cells = json.loads(path.read_bytes())["cells"]
        code = [
            ("".join(cell["source"]), cell["metadata"].get("tags", ())) for cell in cells if cell["cell_type"] == "code"
        ]
        trees = [ast.parse(source) for source, tags in code if "parameters" in tags]
    except (ValueError, KeyError, TypeError, SyntaxError):
        raise InputError(
            f"{quoted(path.name)} is not a notebook, or its parameters cell is not plain Python."
        ) from None
    if needs_parameters and not trees:
        raise InputError(f"{quoted(path.name)} has no cell tagged 'parameters'. Start from a copy made by fdrkit init.")
    names = (
        node.id
        for tree in trees
        for node in ast.walk(tree)
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
    )
    call = re.search(r"""\bReport\(\s*["'](\w+)["']""", "\n".join(source for source, _ in code))
    declaring = "\n".join(source for source, tags in code if "parameters" in tags)
    original = built_in_notebooks().get(call[1]) if call else None
    # An unedited copy from an earlier release gives way, unless it is its outputs that are wanted.
    if needs_parameters and original and _is_outdated_copy(path, original):
        return find_notebook(str(original), project=str(project or project_around([path.parent]) or ""))
    return Notebook(path, call[1] if call else None, frozenset(names), declaring, Path(project) if project else None)


def _is_outdated_copy(path: Path, original: Path) -> bool:
    return is_copy_of(original.relative_to(ROOT).as_posix(), path) and _sources(path) != _sources(original)


def init(folder: Path, with_all_templates: bool = False) -> list[Path]:
    """Write a project into `folder`, and return the new files. Nothing that is there is overwritten."""
    contents = {folder / name: content for name, content in _project_files(with_all_templates)}
    if os.path.lexists(folder) and not os.path.isdir(folder):
        raise InputError(f"{quoted(folder, 200)} is a file, or a link that leads nowhere. Name a folder.")
    edited = [copy.name for copy, content in contents.items() if copy.exists() and copy.read_bytes() != content]
    # Asking for the remaining templates is how a project that is in use gets them.
    if edited and not with_all_templates:
        raise InputError(
            f"{quoted(folder, 200)} has its own {listed(edited, 3)}, which init would overwrite. Choose a new folder."
        )
    new = [copy for copy in contents if not copy.exists()]
    for copy in new:
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_bytes(contents[copy])
    return new


def _project_files(with_all_templates: bool) -> Iterator[tuple[str, bytes]]:
    for part in (*_PARTS, _GALLERY):
        for path in (one for one in (ROOT / part, *sorted((ROOT / part).rglob("*"))) if one.is_file()):
            name = path.relative_to(ROOT).as_posix()
            is_wanted = with_all_templates or not name.endswith(TEMPLATE_ENDING) or path.name in _USUAL_TEMPLATES
            if name == MESSAGES:
                # As comments, so that each message follows upgrades until it is changed.
                yield name, re.sub(rb"(?m)^(?=[^#\r\n])", b"# ", path.read_bytes())
            elif is_wanted and ".ipynb_checkpoints" not in path.parts:
                yield name, path.read_bytes()
    yield "templates/README.md", (Path(__file__).with_name("templates") / "project_readme.md").read_bytes()
