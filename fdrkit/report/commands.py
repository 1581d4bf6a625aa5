"""Commands that work when they are pasted in the folder where the audit ran, and that publish no private path."""

import os
import shlex
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fdrkit.core.lists import IdList
from fdrkit.parameters import DEFAULTS, EntrapmentOptions, ReadOptions, ReportSettings
from fdrkit.parameters.notebooks import groups_of
from fdrkit.report import manifest
from fdrkit.report.notebook_parameters import NotebookParameters
from fdrkit.report.paths import relative

PLACEHOLDER = "YOUR_FILES"
# Well within the 8,191 characters that Windows allows a command, and about half a page of the PDF.
_LONGEST_LIST_OF_FILES = 3000


def on_input(given: NotebookParameters, ids: IdList, verb: str, **changes: Any) -> list[str]:
    """The words that run a command on this input again, with the parameters that its reading needs."""
    parameters = manifest.map_files(given.parameters, _pasteable)
    own = parameters["inputs"].get(ids.input_name) if isinstance(parameters["inputs"], Mapping) else None
    parameters |= {**(own if isinstance(own, Mapping) else {}), **changes}
    fields = {**ReadOptions.model_fields, **({} if given.is_simulated else EntrapmentOptions.model_fields)}
    defaults = {"alpha": DEFAULTS.alpha, **{name: field.default for name, field in fields.items() if name != "seed"}}
    if given.choices.searches:
        del defaults["search_settings"]
    return _command(given, verb, input_files(given, ids), parameters, defaults)


def testing(given: NotebookParameters, **changes: Any) -> list[str]:
    """The words that run this report's test again, with changed parameters."""
    parameters = manifest.map_files(given.parameters, _pasteable) | changes
    fields = {
        name: field
        for group in groups_of(given.notebook)
        if group is not ReportSettings
        for name, field in group.model_fields.items()
    }
    files = manifest.files_of({"inputs": [given.parameters.get(name) for name in ("inputs", "other_tables")]})
    found = ["search_settings", "design_files"] if given.choices.folder_of else []
    fields = {name: field for name, field in fields.items() if name not in ("other_tables", *found)}
    parameters |= {"samples": "YOUR_SHEET"} if given.is_simulated or not isinstance(parameters["samples"], str) else {}
    words = _command(given, "audit", files, parameters, {name: field.default for name, field in fields.items()})
    return [*words, "--notebook", given.notebook]


def _command(
    given: NotebookParameters, verb: str, inputs: list[Path], parameters: Mapping[str, Any], defaults: Mapping[str, Any]
) -> list[str]:
    words = ["--tool", parameters["tool"]] if parameters.get("tool") else []
    for name, default in defaults.items():
        if (value := parameters.get(name, default)) != default:
            words += ["-p", name, ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)]
    folder_of = given.choices.folder_of
    files = [*map(_pasteable, dict.fromkeys(folder_of.get(str(path), path) for path in inputs))]
    if given.is_simulated or not files or len(shlex.join(files)) > _LONGEST_LIST_OF_FILES:
        files = [PLACEHOLDER]
    return ["fdrkit", verb, *files, *words]


def verifying(given: NotebookParameters) -> list[str] | None:
    """The words that check this report against its inputs. None where a folder cannot be named."""
    if not given.destination or not (folder := relative(given.destination)):
        return None
    parents = [] if given.is_simulated else [path.absolute().parent for path in manifest.files_of(given.parameters)]
    if not all(map(relative, parents)):
        return None
    inputs = relative(os.path.commonpath(parents)) if parents else "."
    return ["fdrkit", "verify", folder, "--inputs", inputs] if inputs else None


def input_files(given: NotebookParameters, ids: IdList) -> list[Path]:
    """The files that a list was read from. There are none for a DataFrame."""
    inputs = given.parameters["inputs"]
    if isinstance(inputs, Mapping):
        own = inputs.get(ids.input_name)
        return manifest.files_of({"inputs": own.get("inputs") if isinstance(own, Mapping) else own})
    files = manifest.files_of({"inputs": inputs})
    # Unnamed files of several tools stand side by side under the tools' names.
    return [path for path in files if path.name in ids.provenance] if ids.input_name else files


def _pasteable(path: str | Path) -> str:
    return relative(path) or manifest.HIDDEN_FOLDER + Path(path).name
