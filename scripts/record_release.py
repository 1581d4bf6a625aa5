"""Record this checkout as a release, for the compatibility tests and for the upgrade of users' projects.

Usage: python scripts/record_release.py

It writes the next folder of tests/released, or writes again the folder that has this version number. It also adds the
hashes of the notebooks, templates and styling to those by which later versions recognise a project's unedited copies.
"""

import inspect
import json
import pkgutil
import shutil
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path

from api_reference import MODULES, members, public_names

import fdrkit
from fdrkit.core.bundled import RELEASED_FILES, fingerprint

ROOT = Path(__file__).parent.parent
RELEASED = ROOT / "tests" / "released"
PROJECT_PARTS = ("notebooks", "templates", "style", "_quarto.yml")
# The tools' notebooks are generated from one pattern, so a few stand for them all.
TOOL_NOTEBOOKS = ("diann", "maxquant", "table")
SIMULATED_REPORTS = ("maxquant", "sites", "study", "transfers")


def record_hashes() -> None:
    known = json.loads(RELEASED_FILES.read_bytes())
    tracked = subprocess.run(["git", "ls-files", *PROJECT_PARTS], cwd=ROOT, capture_output=True, text=True, check=True)
    for name in tracked.stdout.splitlines():
        known[name] = sorted({*known.get(name, ()), fingerprint(name, (ROOT / name).read_bytes())})
    write_by_line(RELEASED_FILES, known)


def write_by_line(path: Path, entries: dict[str, object]) -> None:
    """JSON with a line for each entry, so that a change is easy to review."""
    lines = (f" {json.dumps(name)}: {json.dumps(entries[name])}" for name in sorted(entries))
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def earlier_releases() -> list[Path]:
    def version(folder: Path) -> str:
        return json.loads((folder / "report/manifest.json").read_bytes())["versions"]["fdrkit"]

    folders = sorted(RELEASED.glob("[0-9]*"), key=lambda folder: int(folder.name))
    return [folder for folder in folders if version(folder) != fdrkit.__version__]


def public_interface() -> Iterator[str]:
    """Names as `pkgutil.resolve_name` takes them. A field without a default is no attribute of its class."""
    for module in map(import_module, MODULES):
        for name in public_names(module):
            yield f"{module.__name__}:{name}"
            if inspect.isclass(kind := getattr(module, name)):
                yield from (f"{module.__name__}:{name}.{one}" for one in members(kind) if hasattr(kind, one))


def arguments_of(name: str) -> list[list[str | None]] | None:
    """None for what has no signature, as a constant, a property or an exception."""
    found = pkgutil.resolve_name(name)
    if not (inspect.isfunction(found) or (inspect.isclass(found) and not issubclass(found, Exception))):
        return None
    parameters = inspect.signature(found).parameters.values()
    return [[one.name, one.kind.name, None if one.default is one.empty else repr(one.default)] for one in parameters]


def write_zip(path: Path, files: dict[str, Path]) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, file in sorted(files.items()):
            archive.write(file, name)


def audit(out: Path, *words: str | Path) -> None:
    command = [sys.executable, "-m", "fdrkit", "audit", *words, "--to", "csv", "--out", out]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def record_for_tests(folder: Path, last: Path) -> None:
    """`last` is the folder of the release before, whose names and input file carry over."""
    names = {*public_interface(), *json.loads((last / "interface.json").read_bytes())}
    write_by_line(folder / "interface.json", {name: arguments_of(name) for name in names})

    notebooks = [*ROOT.glob("notebooks/diagnostics/*.ipynb")]
    notebooks += [ROOT / f"notebooks/tools/{name}.ipynb" for name in TOOL_NOTEBOOKS]
    write_zip(folder / "notebooks.zip", {path.name: path for path in notebooks})
    write_zip(folder / "templates.zip", {path.name: path for path in ROOT.glob("templates/*.*")})

    for name in ("simulated.csv", "parameters.yml"):
        shutil.copy(last / name, folder)
    audit(folder / "report", "-f", folder / "parameters.yml")
    for name in SIMULATED_REPORTS:
        with tempfile.TemporaryDirectory() as scratch:
            audit(report := Path(scratch, "report"), "--notebook", name)
            files = {path.relative_to(report).as_posix(): path for path in report.rglob("*") if path.is_file()}
            write_zip(folder / f"simulated_{name}.zip", files)


def main() -> None:
    record_hashes()
    last = earlier_releases()[-1]
    folder = RELEASED / str(int(last.name) + 1)
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    record_for_tests(folder, last)


if __name__ == "__main__":
    main()
