"""A progress display for long work: a bar on a terminal, and an occasional plain line anywhere else."""

import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import Self, TypeVar

from tqdm import tqdm

_SECONDS_BETWEEN_LINES = 5
_MOST_SECONDS_SILENT = 15

Item = TypeVar("Item")


class Progress:
    """Counts `total` steps on standard error. Work that ends quickly prints nothing.

    `position` is asked every second for the steps that are done, where the work cannot stop to `advance`.
    """

    def __init__(self, label: str, total: int, position: Callable[[], int] | None = None) -> None:
        self._label, self._total, self._done, self._position = label, total, 0, position
        self._start = self._last_line = time.monotonic()
        self._is_over = threading.Event()
        layout = "{desc} {bar} {percentage:3.0f}% [{elapsed}]"
        self._bar = tqdm(total=total, desc=label, disable=None, leave=False, bar_format=layout, miniters=0, delay=1)

    def advance(self, steps: int = 1, label: str | None = None) -> None:
        self._done += steps
        self._label = label or self._label
        if not self._bar.disable:
            self._bar.set_description_str(self._label, refresh=bool(label))
            self._bar.update(steps)
        else:
            self._say_after(_SECONDS_BETWEEN_LINES)

    def counting(self, items: Iterable[Item]) -> Iterator[Item]:
        """The items, each of which is one step."""
        for item in items:
            yield item
            self.advance()

    def _say_after(self, seconds: float) -> None:
        if (now := time.monotonic()) - self._last_line > seconds:
            self._last_line = now
            share = min(self._done / max(self._total, 1), 1)
            self.write(f"{self._label}: {share:.0%} done, after {now - self._start:.0f} s")

    def _tick(self) -> None:
        """One step, such as reading a large file, can take minutes."""
        while not self._is_over.wait(1):
            if self._position:
                # The work may have just ended, and closed its file.
                with suppress(OSError, ValueError):
                    self.advance(self._position() - self._done)
            elif self._bar.disable:
                self._say_after(_MOST_SECONDS_SILENT)
            else:
                self._bar.update(0)

    def write(self, line: str) -> None:
        """Print a line without tearing the bar."""
        self._bar.write(line.rstrip("\n"), file=sys.stderr)

    def flush(self) -> None:
        sys.stderr.flush()

    def __enter__(self) -> Self:
        threading.Thread(target=self._tick, daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._is_over.set()
        self._bar.close()
