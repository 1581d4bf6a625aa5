"""A progress display for long work: a bar on a terminal, and an occasional plain line anywhere else."""

import sys
import time
from typing import Self

from tqdm import tqdm

_SECONDS_BETWEEN_LINES = 5


class Progress:
    """Counts `total` steps on standard error. Work that ends quickly prints nothing."""

    def __init__(self, label: str, total: int) -> None:
        self._label, self._total, self._done = label, total, 0
        self._last_line = time.monotonic()
        layout = "{desc} {bar} {n_fmt}/{total_fmt} [{elapsed}]"
        self._bar = tqdm(total=total, desc=label, disable=None, leave=False, bar_format=layout, miniters=0)

    def advance(self, steps: int = 1, label: str | None = None) -> None:
        self._done += steps
        self._label = label or self._label
        if not self._bar.disable:
            self._bar.set_description_str(self._label, refresh=bool(label))
            self._bar.update(steps)
        elif time.monotonic() - self._last_line > _SECONDS_BETWEEN_LINES:
            self.write(f"{self._label}: {self._done:,} of {self._total:,}")
            self._last_line = time.monotonic()

    def write(self, line: str) -> None:
        """Print a line without tearing the bar."""
        self._bar.write(line.rstrip("\n"), file=sys.stderr)

    def flush(self) -> None:
        sys.stderr.flush()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._bar.close()
