"""The small file beside the output of `fdrkit filter` that says how it was filtered."""

import json
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, get_args

import fdrkit
from fdrkit.core.facts import ExportFilter, Origin
from fdrkit.core.units import LEVELS
from fdrkit.files.source import sha256

GROUPS_ENDING = ".protein_groups.csv"
# A record has a line or two for each source file. Anything far larger is some other file.
_MOST_BYTES = 10_000_000


def record_path(output: Path) -> Path:
    return output.with_name(f"{output.name}.fdrkit.json")


def is_own_output(path: Path) -> bool:
    return os.path.exists(record_path(path))


def hashes(paths: Iterable[Path]) -> list[dict[str, str]]:
    return [{"name": path.name, "sha256": sha256(path)} for path in paths]


def record_of(
    output: Path,
    level: str,
    alpha: float,
    basis: str,
    sources: Sequence[Mapping[str, str]],
    of_proteins: ExportFilter | None = None,
) -> bytes:
    """The record of a file that has just been written. `sources` has the name and hash of each that it came from.

    `of_proteins` is a filter that the source's protein groups had been through, which the output could not show.
    """
    record = {"level": level, "alpha": alpha, "basis": basis, "sha256": sha256(output), "fdrkit": fdrkit.__version__}
    if of_proteins:
        record["protein_filter"] = {"threshold": of_proteins.threshold, "origin": of_proteins.origin}
    return json.dumps(record | {"sources": sources}, indent=1).encode() + b"\n"


def recorded_filter(*paths: Path) -> ExportFilter | None:
    """The one filter that made these files. None if a record is unsound or of another filter, or a file has changed."""
    try:
        records = []
        for path in paths:
            with record_path(path).open("rb") as file:
                records.append(record := json.loads(file.read(_MOST_BYTES)))
            if record.pop("sha256") != sha256(path):
                return None
        are_one = len(paths) == 1 or (record["sources"] and all(other == record for other in records))
        if are_one and record["level"] in (*LEVELS, "identification") and 0 < record["alpha"] < 1:
            return ExportFilter(record["level"], record["alpha"], "record", _protein_filter(record))
    except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
        pass
    return None


def _protein_filter(record: Mapping[str, Any]) -> ExportFilter | None:
    earlier = record.get("protein_filter")
    is_sound = earlier and 0 < earlier["threshold"] < 1 and earlier["origin"] in get_args(Origin)
    return ExportFilter("protein", earlier["threshold"], earlier["origin"]) if earlier and is_sound else None
