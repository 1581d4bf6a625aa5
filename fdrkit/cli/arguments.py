"""What is typed on the command line, as inputs and parameter values."""

import os
import re
from collections.abc import Sequence
from functools import partial
from typing import Any

from fdrkit.errors import InputError


def named_inputs(inputs: Sequence[str]) -> list[str] | dict[str, list[str]]:
    """The inputs as a list, or by name if they are written NAME=FILE."""
    matches = [None if os.path.exists(item) else re.fullmatch(r"([^=/\\]+)=(.+)", item) for item in inputs]
    if not any(matches):
        return list(inputs)
    named: dict[str, list[str]] = {}
    for match in matches:
        if not match:
            raise InputError(
                "Name every input, as in before=a.tsv after=b.tsv, or none. Repeat a name to combine files."
            )
        named.setdefault(match[1], []).append(match[2])
    return named


def _typed(name: str, text: str) -> Any:
    """Type a -p value as papermill does. fdrkit's own parameters know their types, so a title of 1.10 stays text."""
    from fdrkit.parameters import ALL_GROUPS

    if text == "None":
        return None
    if any(name in group.model_fields for group in ALL_GROUPS):
        return text
    for convert in (int, float):
        try:
            return convert(text)
        except ValueError:
            continue
    return {"True": True, "False": False}.get(text, text)


def _here_or_beside(parameter_file: str, path: str) -> str:
    """A path counts from the working folder, as in papermill, or failing that from the parameter file."""
    beside = os.path.join(os.path.dirname(parameter_file), path)
    return beside if os.path.exists(beside) and not os.path.exists(path) else path


def gathered(files: Sequence[str], pairs: Sequence[tuple[str, str]], **options: Any) -> dict[str, Any]:
    """The parameters of the -f files, then of the -p pairs, then of those `options` that were given."""
    from fdrkit.render import parameter_files
    from fdrkit.report import manifest

    parameters: dict[str, Any] = {}
    for file in files:
        parameters |= manifest.map_files(parameter_files.load(file), partial(_here_or_beside, file))
    if "datasets" in parameters:
        raise InputError("That parameter file lists datasets. Run it with fdrkit batch.")
    parameters |= {name: _typed(name, text) for name, text in pairs}
    return parameters | {name: value for name, value in options.items() if value}
