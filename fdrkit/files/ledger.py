"""Where in its file each row stands, so that accepted rows can be copied out as they were written."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

SOURCE_ROW = "source_row"
_ROWS_PER_FILE = 2**40


@dataclass(eq=False)
class Ledger:
    """Given to the sources of one read, it numbers their rows, and learns which rows others stand for."""

    sources: list[Any] = field(default_factory=list)
    transfers: list[tuple[str, Any]] = field(default_factory=list)
    """Tables of the matches that were carried over from other runs, each with the reason that it was dropped for."""
    _merged: list[tuple[Any, Any, str]] = field(default_factory=list)

    def number(self, source: Any, places: Any) -> Any:
        """Numbers for rows at these places in a source: their last lines in text, else their positions from 0."""
        self.sources.append(source)
        if len(self.sources) == 1 and places.max(initial=0) < 2**31:
            # Most inputs are one file, whose numbers then take half the memory.
            return places.astype("int32")
        return places.astype("int64") + (len(self.sources) - 1) * _ROWS_PER_FILE

    def merge(self, dropped: Any, kept: Any, reason: str) -> None:
        """Each `dropped` row is the same match as the `kept` one beside it: another fragment or protein of it."""
        self._merged.append((dropped, kept, reason))

    def places(self, numbers: Any) -> list[tuple[Any, Any]]:
        """Each source with the places of these rows in it, and of those that they stand for."""
        import numpy as np

        everything = np.concatenate([numbers, *(rows for _, rows in self._stood_for(numbers))])
        everything.sort(kind="stable")
        everything = everything[np.append(True, everything[1:] != everything[:-1])[: len(everything)]]
        starts: Any = (
            np.searchsorted(everything, np.arange(1, len(self.sources)) * _ROWS_PER_FILE) if self.sources[1:] else []
        )
        everything = everything % _ROWS_PER_FILE if everything.dtype == np.int64 else everything
        return list(zip(self.sources, np.split(everything, starts), strict=True))

    def merged_into(self, numbers: Any) -> Counter[str]:
        """How many dropped rows these rows stand for, by the reason that they were dropped for."""
        return sum((Counter({reason: len(rows)}) for reason, rows in self._stood_for(numbers)), Counter())

    def _stood_for(self, numbers: Any) -> Iterator[tuple[str, Any]]:
        import numpy as np

        for dropped, kept, reason in reversed(self._merged):
            rows = dropped[np.isin(kept, numbers)]
            numbers = np.concatenate([numbers, rows])
            yield reason, rows
