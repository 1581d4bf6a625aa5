"""A notebook's parameters, as its variables have them now."""

import hashlib
import re
from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

from IPython.core.getipython import get_ipython

from fdrkit.errors import InputError, quoted
from fdrkit.parameters import Group, ReportSettings, check
from fdrkit.parameters.notebooks import pick

_INJECTED = re.compile(r"\s*# (Injected )?Parameters\n")
_ASSIGNED = re.compile(r"^(\w+) *=", re.MULTILINE)
_INPUT_WORDS = ("input", "file", "files", "path", "paths", "infile", "input_file", "input_files", "input_path")


def refuse_near_misses(namespace: Mapping[str, Any], groups: tuple[type[Group], ...]) -> None:
    """papermill and Quarto inject any name, and a mistyped `inputs` would quietly audit simulated data."""
    known = [name for group in groups for name in group.model_fields]
    history = [cell for cell in namespace.get("_ih", ()) if isinstance(cell, str)]
    injected, declared = (
        {name for cell in history if bool(_INJECTED.match(cell)) == side for name in _ASSIGNED.findall(cell)}
        for side in (True, False)
    )
    for name in sorted(namespace.keys() - known):
        value, candidates = namespace[name], []
        if name in injected - declared:
            candidates = known
        elif isinstance(value, str | list) and value and not name.startswith("_") and not namespace.get("inputs"):
            candidates = ["inputs"]
        is_input = name in injected - declared and name.lower() in _INPUT_WORDS
        if nearest := ["inputs"] if is_input else get_close_matches(name.lower(), candidates, 1, 0.8):
            raise InputError(f"Unknown parameter {quoted(name)}. Did you mean {quoted(nearest[0])}?")


def executed_cells() -> dict[str, Any]:
    """The hash of the code that ran under each execution count, by which `fdrkit render` sees later changes."""
    shell: Any = get_ipython()
    history = shell.history_manager.input_hist_raw if shell else []
    return {"executed": [hashlib.sha256(source.strip().encode(errors="replace")).hexdigest() for source in history]}


class Variables:
    """Follows the settings that the notebook had defined when its report began."""

    def __init__(self, namespace: Mapping[str, Any], groups: tuple[type[Group], ...]) -> None:
        self._namespace, self._groups = namespace, groups
        given = pick(namespace, *groups)
        self._seen = {
            name: given[name] for name in given if name == "inputs" or name not in ReportSettings.model_fields
        }

    def changes(self) -> dict[str, Any]:
        """The settings that were given a new value since they were last taken."""
        changed = {}
        for name, old in self._seen.items():
            new = self._namespace.get(name, old)
            if new is not old and repr(new) != repr(old):
                changed[name] = new
        return changed

    def take(self, *groups: type[Group]) -> dict[str, Any]:
        """The changed settings of these groups, checked."""
        changed = pick(self.changes(), *groups)
        taken: dict[str, Any] = {}
        for group in groups:
            if own := pick(changed, group):
                checked = check(group, pick(self._seen | changed, group))
                taken |= {name: getattr(checked, name) for name in own}
        self._seen |= changed
        return taken

    def pending(self) -> list[str]:
        """Changed settings that nothing has been computed with. A name that is reused for something else is none."""
        names = []
        for name, value in self.changes().items():
            try:
                for group in self._groups:
                    check(group, pick(self._seen | {name: value}, group))
            except InputError:
                continue
            names.append(name)
        return names
