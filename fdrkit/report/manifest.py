"""manifest.json: what went into a report and what came out. It holds no absolute path and no user name."""

import hashlib
import json
import platform
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import fdrkit
from fdrkit.core.bundled import MESSAGES, edited_templates
from fdrkit.core.messages import overrides
from fdrkit.core.words import without_paths
from fdrkit.errors import InputError
from fdrkit.files.source import sha256

SCHEMA_VERSION = 1
NAME = "manifest.json"
ARCHIVE = "report.zip"
HIDDEN_FOLDER = "PATH/TO/"
"""Stands in a command for a folder that a report must not publish."""
JOB_VARIABLE = "_fdrkit_job"
"""In a notebook that `fdrkit audit` runs, what it needs to know of that command beside its parameters."""
IN_NOTEBOOK = "fdrkit"
"""The key of an output's metadata under which a notebook that is run by itself leaves its record."""
SECTION, BRAND = "fdrkit_section", "fdrkit_brand"
"""Those under which it leaves what `fdrkit render` needs to apply another project's templates and brand."""
FOUND_IN_FOLDERS = ("other_tables", "search_settings", "design_files", "transfer_tables")
"""The parameters whose files fdrkit finds in an input folder by itself."""
FILE_PARAMETERS = ("inputs", "samples", "pairs", "entrapment_fasta", "target_fasta", *FOUND_IN_FOLDERS)
"""In the order of a manifest's `inputs`, on which `verify` relies."""
_PACKAGES = ("numpy", "scipy", "pandas", "pyarrow", "matplotlib", "seaborn", "papermill")
_version = cache(metadata.version)

Manifest = dict[str, Any]


def versions() -> dict[str, str]:
    libraries = {name: _version(name) for name in _PACKAGES}
    return {"python": platform.python_version(), "fdrkit": fdrkit.__version__, **libraries}


def map_files(parameters: Mapping[str, Any], change: Callable[[str], Any]) -> dict[str, Any]:
    """The parameters with `change` applied to every file's path, in a fixed order. Named inputs are looked into."""

    def walk(value: Any) -> Any:
        if isinstance(value, Mapping):
            return {
                name: map_files(one, change) if isinstance(one, Mapping) else walk(one) for name, one in value.items()
            }
        if isinstance(value, list | tuple):
            return [walk(item) for item in value]
        return change(str(value)) if isinstance(value, str | Path) else value

    changed = {name: walk(parameters[name]) for name in FILE_PARAMETERS if name in parameters}
    return {**parameters, **changed}


def files_of(parameters: Mapping[str, Any]) -> list[Path]:
    """Every file that the parameters name, in the order in which `map_files` meets them."""
    found: list[Path] = []
    map_files(parameters, lambda path: found.append(Path(path).expanduser()))
    return found


def describe_inputs(parameters: Mapping[str, Any]) -> list[dict[str, Any]]:
    return [{"name": path.name, "bytes": path.stat().st_size, "sha256": sha256(path)} for path in files_of(parameters)]


def public(parameters: Mapping[str, Any]) -> dict[str, Any]:
    """The parameters as they may be published: files by name alone, and no output folder."""
    shown = map_files(parameters, lambda path: Path(path).name)
    if shown.get("notebook"):
        shown["notebook"] = Path(shown["notebook"]).name
    shown.pop("output_dir", None)
    return shown


def without_any_path(value: Any) -> Any:
    """For an edited notebook, whose own parameters and captions may hold paths anywhere."""
    if isinstance(value, dict):
        return {name: without_any_path(one) for name, one in value.items()}
    if isinstance(value, list):
        return [without_any_path(one) for one in value]
    # Quoted, a value that is one path may hold spaces.
    return without_paths(f'"{value}"')[1:-1] if isinstance(value, str) else value


def templates_of(project: Path) -> dict[str, str]:
    """The hash of each template that the project has edited, and of its messages if they change any."""
    edited = [*edited_templates(project), *([project / MESSAGES] if overrides(project) else [])]
    return {path.name: sha256(path) for path in sorted(edited)}


def digest(data: bytes) -> str:
    """Stands for the whole report, since the manifest holds the hash of every other file."""
    return f"sha256:{hashlib.sha256(data).hexdigest()}"


def own_files(manifest: Manifest) -> set[str]:
    """Every file that belongs to the report. Any other in its folder was added."""
    files = {NAME, *manifest["outputs"]}
    return files | {ARCHIVE} if manifest.get("archive") else files


def lies_within(name: str) -> bool:
    """Whether a manifest's name for an output stays within the report's folder."""
    return not (name.startswith("/") or ".." in name.split("/") or set(name) & {"\\", ":"})


def contents(folder: Path) -> Iterator[str]:
    """The files in a folder, as sorted relative paths with forward slashes."""
    return iter(sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if not path.is_dir()))


def as_json(manifest: Manifest) -> str:
    return json.dumps(manifest, indent=2, ensure_ascii=False, default=lambda value: type(value).__name__)


def write(folder: Path, manifest: Manifest, outputs: list[str] | None = None) -> Manifest:
    """Write and return the manifest with the hash of each output: by default, of every other file in the folder."""
    names = outputs if outputs is not None else [name for name in contents(folder) if name != NAME]
    hashes = {name: sha256(folder / name) for name in sorted(names)}
    complete = {"schema_version": SCHEMA_VERSION, **manifest, "outputs": hashes}
    (folder / NAME).write_bytes(as_json(complete).encode(errors="replace") + b"\n")
    return complete


def parse(data: bytes) -> Manifest:
    try:
        manifest = json.loads(data)
        version, outputs, parameters = manifest["schema_version"], manifest["outputs"], manifest["parameters"]
        is_ours = "fdrkit" in manifest["versions"] and isinstance(outputs, dict) and isinstance(parameters, dict)
        is_ours &= all({"name", "bytes", "sha256"} <= set(entry) for entry in manifest["inputs"])
        is_newer = version > SCHEMA_VERSION
    except (ValueError, KeyError, TypeError, RecursionError):
        is_ours = False
    if not is_ours:
        raise InputError(f"{NAME} is damaged, or was not written by fdrkit. Get the report again from its source.")
    if is_newer:
        raise InputError(f"{NAME} has format version {version}, from a newer fdrkit. Upgrade fdrkit to open it.")
    return manifest


def read(folder: Path) -> Manifest | None:
    """The manifest of a report folder, or None if the folder holds no readable one."""
    try:
        return parse((folder / NAME).read_bytes())
    except (OSError, InputError):
        return None
