"""Commands that work when they are pasted in the folder where the audit ran, and that publish no private path."""

import os
import shlex
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fdrkit.core.lists import IdList
from fdrkit.parameters import DEFAULTS, EntrapmentOptions, ReadOptions
from fdrkit.report import manifest
from fdrkit.report.document import Report
from fdrkit.report.paths import relative

PLACEHOLDER = "YOUR_FILES"
# Well within the 8,191 characters that Windows allows a command, and about half a page of the PDF.
_LONGEST_LIST_OF_FILES = 3000


def lies_elsewhere(report: Report) -> bool:
    """Whether a command has to name a file without its folder."""
    return not report.is_simulated and not all(map(relative, manifest.files_of(report.parameters)))


def on_input(report: Report, ids: IdList, verb: str, **changes: Any) -> list[str]:
    """The words that run a command on this input again, with the parameters that its reading needs."""
    given = manifest.map_files(report.parameters, _pasteable)
    own = given["inputs"].get(ids.input_name) if isinstance(given["inputs"], Mapping) else None
    given |= {**(own if isinstance(own, Mapping) else {}), **changes}
    fields = {**ReadOptions.model_fields, **({} if report.is_simulated else EntrapmentOptions.model_fields)}
    defaults = {"alpha": DEFAULTS.alpha, **{name: field.default for name, field in fields.items() if name != "seed"}}
    words = ["--tool", given["tool"]] if given.get("tool") else []
    for name, default in defaults.items():
        if (value := given.get(name, default)) != default:
            words += ["-p", name, ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)]
    folder_of = report.choices.folder_of
    files = list(dict.fromkeys(_pasteable(folder_of.get(str(path), path)) for path in input_files(report, ids)))
    if report.is_simulated or not files or len(shlex.join(files)) > _LONGEST_LIST_OF_FILES:
        files = [PLACEHOLDER]
    return ["fdrkit", verb, *files, *words]


def verifying(report: Report) -> list[str] | None:
    """The words that check this report against its inputs. None where a folder cannot be named."""
    if not report.destination or not (folder := relative(report.destination)) or lies_elsewhere(report):
        return None
    parents = [] if report.is_simulated else [path.absolute().parent for path in manifest.files_of(report.parameters)]
    inputs = relative(os.path.commonpath(parents)) if parents else "."
    return ["fdrkit", "verify", folder, "--inputs", inputs] if inputs else None


def input_files(report: Report, ids: IdList) -> list[Path]:
    """The files that a list was read from. There are none for a DataFrame."""
    inputs = report.parameters["inputs"]
    if isinstance(inputs, Mapping):
        own = inputs.get(ids.input_name)
        return manifest.files_of({"inputs": own.get("inputs") if isinstance(own, Mapping) else own})
    files = manifest.files_of({"inputs": inputs})
    # Unnamed files of several tools stand side by side under the tools' names.
    return [path for path in files if path.name in ids.provenance] if ids.input_name else files


def _pasteable(path: str | Path) -> str:
    name = Path(path).name
    return relative(path) or (f"./{name}" if name.startswith("-") else name)
