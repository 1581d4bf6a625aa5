"""`fdrkit filter` into a folder: all of a tool's tables, cut to the same protein groups."""

from collections.abc import Iterable
from pathlib import Path

from fdrkit.errors import InputError, quoted
from fdrkit.files.filter_record import is_own_output
from fdrkit.files.staging import scratch_folder
from fdrkit.filtering.matching_tables import MatchingTables


def write_folder(tables: MatchingTables, out: Path, inputs: Iterable[Path]) -> list[str]:
    """The tables appear together once all are written. Only an earlier output of the filter is ever replaced."""
    inputs = [path for path in inputs if path.exists()]
    if out.exists() and not out.is_dir():
        raise InputError(f"{quoted(out, 200)} is a file. Name a folder with --out, or leave out the last slash.")
    for path in (out / name for name in tables.tables):
        if path.exists() and any(map(path.samefile, inputs)):
            raise InputError(f"{quoted(path, 200)} is an input, which is never overwritten. Choose another --out.")
        if path.exists() and not is_own_output(path):
            raise InputError(f"{quoted(path, 200)} exists, and fdrkit did not write it. Choose another --out.")
    out.parent.mkdir(parents=True, exist_ok=True)
    with scratch_folder(out if out.exists() else out.parent) as scratch:
        names = tables.write(staging := scratch / "tables")
        if not out.exists():
            staging.rename(out)
        for name in names if staging.exists() else ():
            (out / name).parent.mkdir(exist_ok=True)
            (staging / name).replace(out / name)
    return [f"  {name}: {len(places):,} rows" for name, (_, places) in tables.tables.items()]
