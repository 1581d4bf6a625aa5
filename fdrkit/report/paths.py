"""Where a notebook's project and files are, whatever runs it, and how to name them without a private folder."""

import getpass
import os
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path


def project_around(folders: Iterable[Path]) -> Path | None:
    """The nearest project that holds one of these folders, the first of them if possible."""
    around = (folder for start in folders for folder in (start, *start.parents))
    return next((folder for folder in around if (folder / "_quarto.yml").is_file()), None)


def notebook_folders() -> list[Path]:
    """Where the running notebook lies. Quarto says so, and papermill has it on its command line."""
    import psutil

    if told := os.environ.get("QUARTO_DOCUMENT_PATH"):
        return [Path(told).absolute()]
    with suppress(psutil.Error, AttributeError):
        parent = psutil.Process().parent()
        if any(Path(word).stem == "papermill" for word in parent.cmdline()[:3]):
            return [Path(parent.cwd(), word).parent for word in parent.cmdline() if word.endswith(".ipynb")][:1]
    return []


def located(path: str, notebook: str, folders: Iterable[Path]) -> str:
    """The path as it leads to a file from here.

    JupyterLab works in the notebook's folder, Quarto in the project's, and papermill wherever it was started. So a
    path that leads nowhere from here is tried from the notebook's `folders` and from the project's.
    """
    if os.path.exists(os.path.expanduser(path)):
        return path
    places = [*folders]
    if project := project_around([*places, Path.cwd()]):
        # Where the notebook's folder is not known, the built-in one of this name has a known place in a project.
        places += [project, *(found.parent for found in project.glob(f"notebooks/*/{notebook}.ipynb"))]
    found = next((folder / path for folder in places if os.path.exists(folder / path)), None)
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
