"""Relative paths: finding a notebook's files whatever runs it, and naming them without publishing a private folder."""

import getpass
import os
import tempfile
from contextlib import suppress
from pathlib import Path

_PROJECT_FILE = "_quarto.yml"


def located(path: str, notebook: str, notebook_folder: str | None) -> str:
    """The path as it leads to a file from here.

    JupyterLab works in the notebook's folder, Quarto in the project's, and papermill wherever it was started. So a
    path that leads nowhere from here is tried from the notebook's folder and from the project's.
    """
    if os.path.exists(os.path.expanduser(path)):
        return path
    told = [Path(one).absolute() for one in (notebook_folder, os.environ.get("QUARTO_DOCUMENT_PATH")) if one]
    around = (folder for start in (*told, Path.cwd()) for folder in (start, *start.parents))
    projects = [folder for folder in around if (folder / _PROJECT_FILE).is_file()][:1]
    # papermill does not say where its notebook is, but in a project the built-in one of this name has a known place.
    usual = [found.parent for project in projects for found in project.glob(f"notebooks/*/{notebook}.ipynb")]
    found = next((folder / path for folder in (*told, *projects, *usual) if os.path.exists(folder / path)), None)
    return os.path.abspath(found) if found else path


def relative(path: str | Path) -> str | None:
    """A path from the working folder. None if that would spell out an absolute path, or the user's name."""
    here, there = Path.cwd(), Path(path).expanduser().absolute()
    # The working folder is known without its symbolic links, so the way to the file must be too.
    there = there.parent.resolve() / there.name if there.name != ".." else there.resolve()
    try:
        way, shared = Path(os.path.relpath(there, here)), Path(os.path.commonpath([there, here]))
    except ValueError:
        return None
    private = {Path.home().name}
    with suppress(OSError, KeyError):
        private.add(getpass.getuser())
    # Two folders that share only the system's temporary one have as little to do with each other as with a root.
    is_unrelated = shared == Path(shared.anchor) or shared == _system_temporary_folder() != here
    if is_unrelated or not private.isdisjoint(way.parts):
        return None
    text = way.as_posix()
    return f"./{text}" if text.startswith(("-", "~")) else text


def _system_temporary_folder() -> Path:
    folder = Path(tempfile.gettempdir()).resolve()
    # The kernel of `fdrkit audit` is given a private one within it.
    return folder.parent if folder.name.startswith("fdrkit-") else folder
