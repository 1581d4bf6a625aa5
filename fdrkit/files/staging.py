"""Output that appears whole or not at all. It is made under a hidden name that says which process is making it."""

import gzip
import os
import platform
import shutil
import signal
import threading
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO

import psutil

from fdrkit.errors import ENDING_SIGNALS

PARTIAL = ".fdrkit-partial"


@contextmanager
def scratch_folder(home: Path) -> Iterator[Path]:
    """An empty hidden folder, which is removed afterwards. So is any there that a killed process has left."""
    mine = f"{PARTIAL}-{platform.node()}-"
    for path in home.iterdir():
        process = path.name.removeprefix(mine).partition("-")[0]
        # Another machine's process cannot be asked whether it still runs.
        is_abandoned = path.name.startswith(mine) and process.isdigit() and not psutil.pid_exists(int(process))
        # One that was killed while it replaced a report holds the earlier report.
        if is_abandoned and not (path / "earlier").exists():
            shutil.rmtree(path, ignore_errors=True)
    # Not mkdtemp: on Windows its private permissions would stay with what is moved out of it.
    (folder := home / f"{mine}{os.getpid()}-{uuid.uuid4().hex[:8]}").mkdir()
    try:
        yield folder
    finally:
        with uninterrupted():
            shutil.rmtree(folder, ignore_errors=True)


def finished_entries(folder: Path) -> list[Path]:
    return [path for path in folder.iterdir() if not path.name.startswith(PARTIAL)]


@contextmanager
def whole_or_not_at_all(path: Path) -> Iterator[IO[bytes]]:
    """A file that takes the place of `path` only once it is complete. It is gzipped if the name ends in .gz."""
    with scratch_folder(path.parent) as scratch:
        with ExitStack() as stack:
            file = stack.enter_context((scratch / "file").open("wb"))
            is_zipped = path.suffix.casefold() == ".gz"
            yield stack.enter_context(gzip.GzipFile("", "wb", 6, file, mtime=0)) if is_zipped else file  # type: ignore[arg-type]
        (scratch / "file").replace(path)


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Hold Ctrl-C and termination back until the block ends."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    held: list[int] = []
    previous = {
        number: signal.signal(number, lambda got, _: held.append(got)) for number in (signal.SIGINT, *ENDING_SIGNALS)
    }
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
        if held:
            signal.raise_signal(held[0])
