"""Numbers for figures and tables that stay the same when a cell is run again."""

from collections.abc import Hashable
from typing import Any

from IPython.core.getipython import get_ipython


class Numbering:
    """An item keeps its number if it is shown again, or if it takes the same place in the same cell."""

    def __init__(self) -> None:
        self._numbers: dict[Hashable, int] = {}
        self._execution: object = None
        self._shown = 0

    def number(self, content: Hashable) -> int:
        shell: Any = get_ipython()
        # JupyterLab and VS Code name the cell that they run.
        request = getattr(shell, "parent_header", None) or {}
        cell, execution = request.get("metadata", {}).get("cellId"), request.get("header", {}).get("msg_id")
        self._shown, self._execution = (self._shown + 1 if execution == self._execution else 1), execution
        keys = [(cell, self._shown), content] if cell else [content]
        number = next(
            (self._numbers[key] for key in keys if key in self._numbers), max(self._numbers.values(), default=0) + 1
        )
        self._numbers |= dict.fromkeys(keys, number)
        return number
