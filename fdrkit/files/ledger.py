"""Where in its file each row stands, so that accepted rows can be copied out as they were written."""

from dataclasses import dataclass, field
from typing import Any

SOURCE_ROW = "source_row"
_ROWS_PER_FILE = 2**40


@dataclass(eq=False)
class Ledger:
    """Given to the sources of one read, it numbers their rows, and learns which rows others stand for."""

    sources: list[Any] = field(default_factory=list)
    _merged: list[tuple[Any, Any]] = field(default_factory=list)

    def number(self, source: Any, places: Any) -> Any:
        """Numbers for rows at these places in a source: their last lines in text, else their positions from 0."""
        self.sources.append(source)
        return places.astype("int64") + (len(self.sources) - 1) * _ROWS_PER_FILE

    def merge(self, dropped: Any, kept: Any) -> None:
        """Each `dropped` row is the same match as the `kept` one beside it: another fragment or protein of it."""
        self._merged.append((dropped, kept))

    def places(self, numbers: Any) -> list[tuple[Any, Any]]:
        """Each source with the places of these rows in it, and of those that they stand for."""
        import numpy as np

        for dropped, kept in reversed(self._merged):
            numbers = np.concatenate([numbers, dropped[np.isin(kept, numbers)]])
        file, place = np.divmod(np.unique(numbers), _ROWS_PER_FILE)
        return [(source, place[file == number]) for number, source in enumerate(self.sources)]
