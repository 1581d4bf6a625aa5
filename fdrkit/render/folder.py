"""A report folder appears whole or not at all. It replaces an earlier report, and never any other file."""

import os
import platform
import shutil
import signal
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fdrkit.core.errors import InputError, listed, quoted
from fdrkit.report import manifest

_STAGING = ".fdrkit-partial"


def check_destination(out: Path) -> None:
    """Refuse, before any work is done, a destination that is neither new, empty nor an earlier report."""
    nearest = next(folder for folder in (out, *out.parents) if folder.exists())
    if not nearest.is_dir():
        raise InputError(f"{quoted(nearest, 200)} is a file, so it cannot hold the report. Choose another --out.")
    if not os.access(nearest, os.W_OK):
        raise InputError(f"{quoted(nearest, 200)} cannot be written to. Choose another --out.")
    if nearest == out and _entries(out) and manifest.read(out) is None:
        raise InputError(f"{quoted(out, 200)} holds files that are not an fdrkit report. Choose a new or empty --out.")


@contextmanager
def staged(out: Path) -> Iterator[Path]:
    """An empty folder to fill. On success it becomes `out`; on any failure nothing changes."""
    out = out.resolve()
    in_place = out.exists() and (os.path.ismount(out) or out.samefile(".") or not os.access(out.parent, os.W_OK))
    home = out if in_place else next(folder for folder in out.parents if folder.exists())
    _remove_abandoned(home)
    staging = Path(tempfile.mkdtemp(prefix=f"{_STAGING}-{platform.node()}-{os.getpid()}-", dir=home))
    try:
        (new := staging / "new").mkdir()
        yield new
        check_destination(out)
        with _uninterrupted():
            _swap(new, out, staging / "earlier", in_place)
    finally:
        with _uninterrupted():
            shutil.rmtree(staging, ignore_errors=True)


def _entries(folder: Path) -> list[Path]:
    return [path for path in folder.iterdir() if not path.name.startswith(_STAGING)]


def _swap(new: Path, out: Path, earlier: Path, in_place: bool) -> None:
    moves = []
    if out.exists():
        _carry_over(out, new)
        if in_place:
            earlier.mkdir()
            moves += [(path, earlier / path.name) for path in _entries(out)]
        else:
            moves.append((out, earlier))
    out.parent.mkdir(parents=True, exist_ok=True)
    moves += [(path, out / path.name) for path in new.iterdir()] if in_place else [(new, out)]
    for done, (source, destination) in enumerate(moves):
        try:
            source.rename(destination)
        except OSError:
            for back, moved in reversed(moves[:done]):
                moved.rename(back)
            raise


def _carry_over(out: Path, new: Path) -> None:
    """Link whatever the user added to the earlier report into the new one."""
    own = {manifest.NAME, manifest.ARCHIVE, *(manifest.read(out) or {}).get("outputs", ())}
    if not (manifest.read(out) or {}).get("archive"):
        own.remove(manifest.ARCHIVE)
    paths = [path for entry in _entries(out) for path in (entry, *(() if entry.is_symlink() else entry.rglob("*")))]
    added = [path for path in paths if path.relative_to(out).as_posix() not in own]
    files = [path for path in added if path.is_symlink() or not path.is_dir()]
    if clashes := [path.name for path in files if (new / path.relative_to(out)).exists()]:
        raise InputError(
            f"The report would overwrite your {listed(clashes)} in "
            f"{quoted(out.name)}. Move it, or choose another --out."
        )
    for path in added:
        copy = new / path.relative_to(out)
        if path in files:
            copy.parent.mkdir(parents=True, exist_ok=True)
            try:
                os.link(path, copy, follow_symlinks=False)
            except (OSError, NotImplementedError):
                shutil.copy2(path, copy, follow_symlinks=False)
        elif not any(path.iterdir()):
            copy.mkdir(parents=True, exist_ok=True)


def _remove_abandoned(home: Path) -> None:
    """Clear away what a killed process left. One killed in mid-swap holds an earlier report, and is kept."""
    prefix = f"{_STAGING}-{platform.node()}-"
    for path in home.iterdir() if os.name == "posix" else ():
        owner = path.name.removeprefix(prefix).partition("-")[0]
        if path.name.startswith(prefix) and owner.isdigit() and not (path / "earlier").exists():
            try:
                os.kill(int(owner), 0)
            except ProcessLookupError:
                shutil.rmtree(path, ignore_errors=True)
            except PermissionError:
                continue


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold Ctrl-C and termination back until the block ends."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    held: list[int] = []
    previous = {
        number: signal.signal(number, lambda got, _: held.append(got)) for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
        if held:
            signal.raise_signal(held[0])
