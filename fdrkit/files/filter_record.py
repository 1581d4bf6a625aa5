"""The small file beside the output of `fdrkit filter` that says how it was filtered."""

import json
from pathlib import Path

import fdrkit
from fdrkit.core.facts import ExportFilter
from fdrkit.core.units import LEVELS
from fdrkit.files.source import sha256

# A record has five short values. Anything far larger is some other file.
_MOST_BYTES = 10_000


def record_path(output: Path) -> Path:
    return output.with_name(f"{output.name}.fdrkit.json")


def record_of(output: Path, level: str, alpha: float, basis: str) -> bytes:
    """The record of a file that has just been written."""
    record = {"level": level, "alpha": alpha, "basis": basis, "sha256": sha256(output), "fdrkit": fdrkit.__version__}
    return json.dumps(record, indent=1).encode() + b"\n"


def recorded_filter(path: Path) -> ExportFilter | None:
    """The filter that made this file. None if there is no sound record, or if the file has changed since."""
    try:
        with record_path(path).open("rb") as file:
            record = json.loads(file.read(_MOST_BYTES))
        is_sound = record["level"] in (*LEVELS, "identification") and 0 < record["alpha"] < 1
        if is_sound and record["sha256"] == sha256(path):
            return ExportFilter(record["level"], record["alpha"], "record")
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        pass
    return None
