"""A report folder appears whole or not at all. It replaces an earlier report, and never any other file."""

import os
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from fdrkit.core.words import numbered
from fdrkit.errors import InputError, RunError, listed, quoted
from fdrkit.files.staging import PARTIAL, finished_entries, scratch_folder, uninterrupted
from fdrkit.report import manifest

_EDITS = "edited"
# A swap takes moments, so an older lock was left by a process that was killed.
_LONGEST_SWAP_SECONDS = 60


def check_destination(out: Path) -> None:
    """Refuse, before any work is done, a destination that is neither new, empty nor an earlier report."""
    nearest = next(folder for folder in (out, *out.parents) if os.path.lexists(folder))
    if not os.path.exists(nearest):
        raise InputError(
            f"{quoted(nearest, 200)} is a link that leads nowhere, or round in a loop. Choose another --out."
        )
    if not nearest.is_dir():
        raise InputError(f"{quoted(nearest, 200)} is a file, so it cannot hold the report. Choose another --out.")
    if not os.access(nearest, os.W_OK):
        raise InputError(f"{quoted(nearest, 200)} cannot be written to. Choose another --out.")
    if nearest == out and finished_entries(out) and manifest.read(out) is None:
        raise InputError(f"{quoted(out, 200)} holds files that are not an fdrkit report. Choose a new or empty --out.")


def earlier_report(out: Path) -> str:
    """What to add to the message of a failed run, lest an old report be taken for its result."""
    if not manifest.read(out):
        return ""
    return f"\nThe earlier report in {quoted(out.name or out)} is still there, unchanged."


def kept_note(kept: list[str]) -> list[str]:
    """What to tell the user of the files that `staged` kept, if any."""
    return [f"You had edited files of the earlier report. They are kept as {listed(kept)}."] if kept else []


@contextmanager
def staged(out: Path, kept: list[str]) -> Iterator[Path]:
    """An empty folder to fill. On success it becomes `out`; on any failure nothing changes.

    Files of an earlier report that the user had edited are moved aside within it, and added to `kept`.
    """
    out = out.resolve()
    in_place = out.exists() and (os.path.ismount(out) or out.samefile(".") or not os.access(out.parent, os.W_OK))
    home = out if in_place else next(folder for folder in out.parents if folder.exists())
    with scratch_folder(home) as staging:
        (new := staging / "new").mkdir()
        yield new
        out.parent.mkdir(parents=True, exist_ok=True)
        with _locked(out), uninterrupted():
            check_destination(out)
            kept += _carry_over(out, new) if out.exists() else []
            _swap(new, out, staging / "earlier", in_place)


@contextmanager
def _locked(out: Path) -> Iterator[None]:
    """Of two runs into one folder, one replaces it at a time. Making a folder is atomic on every system."""
    lock = out.with_name(f"{PARTIAL}-lock-{out.name}") if os.access(out.parent, os.W_OK) else out / f"{PARTIAL}-lock"
    while True:
        try:
            lock.mkdir()
            break
        except FileExistsError:
            time.sleep(0.05)
            with suppress(FileNotFoundError):
                if abs(time.time() - lock.stat().st_mtime) > _LONGEST_SWAP_SECONDS:
                    lock.rmdir()
    try:
        yield
    finally:
        with suppress(FileNotFoundError):
            lock.rmdir()


def _swap(new: Path, out: Path, earlier: Path, in_place: bool) -> None:
    moves = []
    if out.exists():
        if in_place:
            earlier.mkdir()
            moves += [(path, earlier / path.name) for path in finished_entries(out)]
        else:
            moves.append((out, earlier))
    moves += [(path, out / path.name) for path in new.iterdir()] if in_place else [(new, out)]
    for done, (source, destination) in enumerate(moves):
        try:
            source.rename(destination)
        except OSError as error:
            for back, moved in reversed(moves[:done]):
                moved.rename(back)
            if isinstance(error, PermissionError):
                raise RunError(
                    f"{quoted(out.name)} cannot be replaced. If one of its files is open, as a PDF may be, close it."
                ) from None
            raise


def _carry_over(out: Path, new: Path) -> list[str]:
    """Link whatever the user added to the earlier report, or edited in it, into the new one."""
    earlier = manifest.read(out) or {"outputs": {}}
    own = manifest.own_files(earlier)
    paths = [
        path for entry in finished_entries(out) for path in (entry, *(() if entry.is_symlink() else entry.rglob("*")))
    ]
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
    kept = []
    for path in (path for path in paths if path.is_file()):
        name = path.relative_to(out).as_posix()
        if name in earlier["outputs"] and manifest.sha256(path) != earlier["outputs"][name]:
            places = (new / numbered(_EDITS, number, "-") / name for number in count(1))
            (copy := next(place for place in places if not place.exists())).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(path, copy)
            kept.append(copy.relative_to(new).as_posix())
    return kept
