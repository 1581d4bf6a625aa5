"""Commands that work when they are pasted in the folder where the audit ran, and that publish no private path."""

import json
import os
import shlex
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from fdrkit.core.lists import IdList
from fdrkit.parameters import DEFAULTS, EntrapmentOptions, Group, ReadOptions
from fdrkit.parameters.notebooks import groups_of
from fdrkit.readers.registry import TOOLS
from fdrkit.report import manifest
from fdrkit.report.notebook_parameters import NotebookParameters
from fdrkit.report.paths import relative

PLACEHOLDER = "YOUR_FILES"
# Well within the 8,191 characters that Windows allows a command, and about half a page of the PDF.
_LONGEST_LIST_OF_FILES = 3000
_TESTING = ("differential", "study")


def filtering(given: NotebookParameters, ids: IdList) -> list[str]:
    """The words that begin `fdrkit filter` on this input, with the parameters that its reading needs."""
    groups = (ReadOptions,) if given.is_simulated else (ReadOptions, EntrapmentOptions)
    defaults = {"alpha": DEFAULTS.alpha, **_defaults(given, groups)}
    defaults.pop("seed", None)
    return _command(
        given, "filter", input_files(given, ids.input_name, ids), _parameters(given, ids.input_name), defaults
    )


def again(given: NotebookParameters, input_name: str = "", /, **changes: Any) -> list[str]:
    """The words that make this report again with changed parameters, and with every other option as it was given.

    Of several named inputs, only `input_name` is audited. Runs to exclude add to those that were.
    """
    parameters = _parameters(given, input_name)
    if "exclude_runs" in changes:
        changes["exclude_runs"] = (*parameters.get("exclude_runs", ()), *changes["exclude_runs"])
    if given.notebook in _TESTING and (given.is_simulated or not isinstance(parameters["samples"], str | None)):
        changes["samples"] = "YOUR_SHEET"
    own = given.job.get("own_parameters", {})
    defaults = _defaults(given, groups_of(given.notebook)) | dict.fromkeys(own)
    if given.is_simulated:
        of_simulation = (*manifest.FOUND_IN_FOLDERS, "pairs", "scenario")
        defaults = {name: one for name, one in defaults.items() if name not in of_simulation}
    files = [*input_files(given, input_name), *manifest.files_of({"inputs": given.parameters.get("other_tables")})]
    words = _command(given, "audit", files, parameters | own | changes, defaults)
    options = dict(given.job.get("options", {}))
    # A tool's notebook is chosen unasked, and so is a study's if there is a sample sheet.
    if given.notebook not in TOOLS and not (given.notebook == "study" and parameters["samples"]):
        options.setdefault("--notebook", given.notebook)
    # The report of one input must not replace that of several.
    for flag in ("--out", "--notebook") if input_name else ():
        options.pop(flag, None)
    for flag, value in options.items():
        is_path = flag in ("--out", "--project") or str(value).endswith(".ipynb")
        words += [flag] if value is True else [flag, _pasteable(value) if is_path else value]
    return words


def _parameters(given: NotebookParameters, input_name: str) -> dict[str, Any]:
    parameters = manifest.map_files(given.parameters, _pasteable)
    own = parameters["inputs"].get(input_name) if isinstance(parameters["inputs"], Mapping) else None
    return parameters | (dict(own) if isinstance(own, Mapping) else {})


def _defaults(given: NotebookParameters, groups: Iterable[type[Group]]) -> dict[str, Any]:
    """Of the parameters that a command gives with -p. What fdrkit found in a folder it will find again."""
    unsaid = ["inputs", "tool", "notebook", "output_dir", "other_tables", "figures"]
    if given.choices.folder_of:
        unsaid += [name for name in manifest.FOUND_IN_FOLDERS if not given.named_files.get(name)]
    return {name: field.default for group in groups for name, field in group.model_fields.items() if name not in unsaid}


def _command(
    given: NotebookParameters, verb: str, inputs: list[Path], parameters: Mapping[str, Any], defaults: Mapping[str, Any]
) -> list[str]:
    words = ["--tool", parameters["tool"]] if parameters.get("tool") else []
    for name, default in defaults.items():
        if (value := parameters.get(name, default)) != default and (value or default or value == 0):
            words += ["-p", name, _as_typed(value)]
    folder_of = given.choices.folder_of
    files = [*map(_pasteable, dict.fromkeys(folder_of.get(str(path), path) for path in inputs))]
    if given.is_simulated or not files or len(shlex.join(files)) > _LONGEST_LIST_OF_FILES:
        files = [PLACEHOLDER]
    return ["fdrkit", verb, *files, *words]


def _as_typed(value: Any) -> str:
    if isinstance(value, Mapping):
        return json.dumps(value, ensure_ascii=False)
    return ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)


def verifying(given: NotebookParameters) -> list[str] | None:
    """The words that check this report against its inputs. None where a folder cannot be named."""
    if not given.destination or not (folder := relative(given.destination)):
        return None
    parents = [] if given.is_simulated else [path.absolute().parent for path in manifest.files_of(given.parameters)]
    if not all(map(relative, parents)):
        return None
    inputs = relative(os.path.commonpath(parents)) if parents else "."
    return ["fdrkit", "verify", folder, "--inputs", inputs] if inputs else None


def input_files(given: NotebookParameters, input_name: str, ids: IdList | None = None) -> list[Path]:
    """The files that an input was read from, as far as its list `ids` tells. There are none for a DataFrame."""
    inputs = given.parameters["inputs"]
    if isinstance(inputs, Mapping):
        own = inputs.get(input_name)
        return manifest.files_of({"inputs": own.get("inputs") if isinstance(own, Mapping) else own})
    files = manifest.files_of({"inputs": inputs})
    # Unnamed files of several tools stand side by side under the tools' names.
    return [path for path in files if path.name in ids.provenance] if ids and input_name else files


def _pasteable(path: str | Path) -> str:
    return relative(path) or manifest.HIDDEN_FOLDER + Path(path).name
