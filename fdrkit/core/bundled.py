"""Where fdrkit's own notebooks, templates and styling are, and whether a project has edited its copy of one."""

import hashlib
import json
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parent.parent
ROOT = _PACKAGE / "project" if (_PACKAGE / "project").is_dir() else _PACKAGE.parent
"""A wheel has them inside the package, and a checkout beside it."""
MESSAGES = "templates/messages.yml"
TEMPLATE_ENDING = ".md.j2"
COMPILED_TEMPLATES = "FDRKIT_COMPILED_TEMPLATES"
"""The variable that tells a kernel in which folder its templates were compiled for it."""
RELEASED_FILES = Path(__file__).with_name("released_files.json")
"""The `fingerprint` that each file had in each earlier release. `scripts/record_release.py` adds a release."""


def fingerprint(name: str, content: bytes) -> str:
    """A short hash that no editor changes by saving the file, and no one by running a notebook."""
    if name.endswith(".ipynb"):
        cells = (
            cell
            for cell in json.loads(content)["cells"]
            if "injected-parameters" not in cell["metadata"].get("tags", ())
        )
        content = "\0".join(filter(None, ("".join(cell["source"]).strip() for cell in cells))).encode(errors="replace")
    return hashlib.sha256(b"\n".join(content.removeprefix(b"\xef\xbb\xbf").splitlines())).hexdigest()[:16]


@cache
def _released() -> dict[str, list[str]]:
    return dict(json.loads(RELEASED_FILES.read_bytes()))


def is_copy_of(name: str, path: Path) -> bool:
    """Whether the file is fdrkit's own `name`, a path within a project, as this or any earlier release had it."""
    known = [*_released().get(name, ())]
    if (ROOT / name).is_file():
        known.append(fingerprint(name, (ROOT / name).read_bytes()))
    return fingerprint(name, path.read_bytes()) in known


def is_edited(path: Path, project: Path) -> bool:
    """Whether the project has this file, and as its own. An unedited copy gives way, so that it follows upgrades."""
    return project != ROOT and path.is_file() and not is_copy_of(path.relative_to(project).as_posix(), path)


def edited_templates(project: Path) -> list[Path]:
    return [path for path in sorted(project.glob(f"templates/*{TEMPLATE_ENDING}")) if is_edited(path, project)]
