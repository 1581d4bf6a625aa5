"""Parameter files, and batch files that list or glob many datasets over shared defaults."""

import glob
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml

from fdrkit.errors import InputError, quoted
from fdrkit.files.source import existing_file
from fdrkit.render.job import Job, plan
from fdrkit.report import manifest

_LONGEST_NAME = 80
_RESERVED_ON_WINDOWS = re.compile(r"^(con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³])(?=\.|$)", re.IGNORECASE)


_TEXT_PARAMETERS = {
    "name", "glob", "title", "subtitle", "author", "date", "group", "levels", "exclude_runs", *manifest.FILE_PARAMETERS,
}  # fmt: skip


class _RepeatedKey(Exception):
    pass


class _AsTyped(yaml.SafeLoader):
    """Keeps keys and names as they are typed, where YAML would read 20250815_01, 010 or no as a number or a truth."""

    def compose_mapping_node(self, anchor: Any) -> yaml.MappingNode:
        node, seen = super().compose_mapping_node(anchor), set()
        for key, value in node.value:
            if not isinstance(key, yaml.ScalarNode) or key.tag.endswith(":merge"):
                continue
            if key.value in seen:
                raise _RepeatedKey(f"has {quoted(key.value)} a second time in line {key.start_mark.line + 1}")
            seen.add(key.value)
            values = value.value if isinstance(value, yaml.SequenceNode) else [value]
            for text in (key, *(values if key.value in _TEXT_PARAMETERS else ())):
                if isinstance(text, yaml.ScalarNode) and (text is key or not text.tag.endswith(":null")):
                    text.tag = self.DEFAULT_SCALAR_TAG
        return node


def load(path: str | Path) -> dict[str, Any]:
    """The names and values in a YAML file."""
    file = existing_file(path)
    try:
        content = yaml.load(file.read_bytes(), _AsTyped)
    except _RepeatedKey as repeated:
        raise InputError(f"{quoted(file.name)} {repeated}, and one would be lost. Remove or rename it.") from None
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        where = f" at line {mark.line + 1}" if mark else ""
        raise InputError(
            f"{quoted(file.name)} is not valid YAML{where}. Check its indentation, quotes and encoding."
        ) from None
    if content is not None and not isinstance(content, dict):
        raise InputError(f"{quoted(file.name)} must hold lines of the form name: value.")
    return {str(name): value for name, value in (content or {}).items()}


def relative_to(folder: Path, parameters: Mapping[str, Any]) -> dict[str, Any]:
    """The parameters with every relative path taken from `folder`."""
    placed = manifest.map_files(parameters, lambda path: str(folder / Path(path).expanduser()))
    if str(placed.get("notebook", "")).lower().endswith(".ipynb"):
        placed["notebook"] = str(folder / Path(placed["notebook"]).expanduser())
    return placed


def plan_batch(
    files: Sequence[str | Path], out: Path, to: str, renderer: str, project: Path | None = None
) -> dict[str, Job]:
    """Every job by its name, which is its folder's. One that does not validate stops them all."""
    datasets = [(Path(file), *found) for file in files for found in _datasets(Path(file))]
    wishes = Counter(names[0].casefold() for _, names, _ in datasets)
    jobs: dict[str, Job] = {}
    for file, names, parameters in datasets:
        name = names[0] if wishes[names[0].casefold()] == 1 else names[-1]
        try:
            if name.casefold() in {"index.html", "index.csv", *map(str.casefold, jobs)}:
                raise InputError("Another dataset has the same name, and each needs its own folder. Give it a name.")
            formats, route = parameters.pop("to", to), parameters.pop("renderer", renderer)
            jobs[name] = plan(relative_to(file.absolute().parent, parameters), out / name, formats, route, project)
        except InputError as error:
            raise InputError(f"{file.name}, dataset {quoted(name)}: {error}\nNo job was started.") from None
    return jobs


def _datasets(file: Path) -> Iterator[tuple[list[str], dict[str, Any]]]:
    """Each dataset's parameters, with the name it wants and a longer one in case that is taken."""
    content = load(file)
    if "datasets" not in content:
        yield _names(content.pop("name", None), file), content
        return
    entries, defaults = content.pop("datasets"), content.pop("defaults", None) or {}
    if isinstance(entries, Mapping):
        entries = [
            {"name": name, **(one if isinstance(one, Mapping) else {"inputs": one})} for name, one in entries.items()
        ]
    entries = [entries] if isinstance(entries, str) else entries
    if not (entries and isinstance(entries, list) and isinstance(defaults, Mapping)):
        raise InputError(
            f"In {quoted(file.name)}, datasets must be a list of one or more, and defaults name: value lines."
        )
    for number, entry in enumerate(entries, 1):
        parameters = {**content, **defaults, **(entry if isinstance(entry, Mapping) else {"glob": entry})}
        name = parameters.pop("name", None)
        if "glob" not in parameters:
            inputs = manifest.files_of({"inputs": parameters.get("inputs")})
            yield _names(name, inputs[0] if inputs else Path(f"{file.stem}-{number}")), parameters
            continue
        pattern = str(Path(str(parameters.pop("glob"))).expanduser())
        matches = sorted(
            one for one in glob.glob(pattern, root_dir=file.parent, recursive=True) if (file.parent / one).exists()
        )
        if not matches:
            raise InputError(
                f"In {quoted(file.name)}, {quoted(pattern, 200)} matches no file. Paths start from that file's folder."
            )
        for match in matches:
            yield (
                [_safe(f"{name}-{one}") if name else one for one in _names(None, Path(match))],
                {**parameters, "inputs": match},
            )


def _names(given: Any, path: Path) -> list[str]:
    if given is not None:
        return [_safe(str(given))]
    whole = [part for part in path.parts[-3:] if part not in ("..", path.anchor)]
    stem = Path(path.name.removesuffix(".gz")).stem
    return [_safe(stem), _safe("-".join([*whole[:-1], stem]) if len(whole) > 1 else path.name)]


def _safe(name: str) -> str:
    """A name that is one harmless folder on every system."""
    safe = re.sub(r"[^\w.+-]+", "_", name)[-_LONGEST_NAME:].strip("._-") or "dataset"
    return _RESERVED_ON_WINDOWS.sub(r"\g<0>_", safe)
