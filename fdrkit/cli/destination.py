"""Where a report goes when no --out is given."""

import re
from collections.abc import Iterator, Mapping
from itertools import count
from pathlib import Path
from typing import Any

from fdrkit.core.words import numbered
from fdrkit.files.source import existing_file
from fdrkit.report import manifest

USUAL = Path("fdrkit-report")
"""Always the newest report, since scripts look for it there."""


def usual_folder(parameters: Mapping[str, Any]) -> Path:
    """The folder for the report of a notebook with these parameters."""
    if _is_free():
        return USUAL
    from fdrkit.readers.folders import with_files

    files = manifest.files_of(with_files(parameters))
    return folder_for([(path.name, existing_file(path).stat().st_size) for path in files])


def folder_for(files: list[tuple[str, int]]) -> Path:
    """The usual folder, unless it holds other files or the report of inputs of other names or sizes: then a new one."""
    earlier = manifest.read(USUAL) or {}
    is_same = bool(earlier) and sorted(files) == sorted((one["name"], one["bytes"]) for one in earlier["inputs"])
    return (
        USUAL if _is_free() or is_same or earlier.get("simulated") else next(_free_names([name for name, _ in files]))
    )


def _is_free() -> bool:
    return not USUAL.exists() or (USUAL.is_dir() and not any(USUAL.iterdir()))


def final_place(new: Path) -> str:
    """Where `take_usual_place` will leave the report that is made in `new`."""
    return str((USUAL if manifest.read(USUAL) else new).absolute())


def take_usual_place(new: Path) -> tuple[Path, Path | None]:
    """Give a finished report the usual name. Returns its folder, and where an earlier report was moved to."""
    if new == USUAL or not (earlier := manifest.read(USUAL)):
        return new, None
    aside = next(_free_names([entry["name"] for entry in earlier["inputs"]]))
    try:
        USUAL.rename(aside)
    except OSError:
        return new, None
    return new.rename(USUAL), aside


def _free_names(input_names: list[str]) -> Iterator[Path]:
    stem = re.sub(r"[^\w-]+", "_", next(iter(input_names), "").lstrip(".").partition(".")[0])[:60] or "other"
    names = (Path(numbered(f"{USUAL}-{stem}", number, "-")) for number in count(1))
    return (name for name in names if not name.exists())
