"""A sample sheet to fill in, for a differential analysis that was given none."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NoReturn

from fdrkit.errors import InputError, quoted
from fdrkit.report import manifest

# A number or a lone letter at the end of a name or at its start, as in aspirin_1, ctrlRep2 and A_70_15.
_REPLICATE = (
    re.compile(r"[\W_]*(rep(licate)?[\W_]*|(?<![a-z])r)?\d+$", re.IGNORECASE),
    re.compile(r"[\W_]+[a-z]$", re.IGNORECASE),
    re.compile(r"^([a-z]|\d+)[\W_]+", re.IGNORECASE),
)
# These say what they are, and so can stand anywhere in a name, as in UPS1_5fmol_inj2_x and ctrl_rep1_24h.
_INJECTION, _NAMED_REPLICATE = (
    re.compile(rf"^({word})[\W_]*\d+[\W_]|[\W_]({word})[\W_]*\d+(?![^\W_])", re.IGNORECASE)
    for word in (r"inj(ection)?|tech(nical)?[\W_]*rep(licate)?", r"(bio(logical)?[\W_]*)?rep(licate)?")
)

_SHEET_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx")
# A sheet of a thousand samples is smaller, and a tool's table of runs, such as MaxQuant's summary.txt, is wider.
_MOST_SHEET_BYTES, _MOST_SHEET_COLUMNS = 2**20, 45
# The table may lie among everything that its owner has ever downloaded.
_MOST_FILES_TRIED = 30
_USUAL_SHEET_NAME = re.compile(r"sample|sheet|design|annot|meta|sdrf", re.IGNORECASE)


def proposed_groups(names: Sequence[str]) -> list[str]:
    """The names without their replicate's mark, if that makes two groups or more of two samples each. Else blanks."""
    samples = _without(_INJECTION, names)
    marks = [_NAMED_REPLICATE] if all(map(_NAMED_REPLICATE.search, samples)) else _REPLICATE
    proposals = [_without(mark, samples) for mark in marks]
    # Counting samples, not injections, keeps the 1 of day1_inj2. With one sample a group, only injections are left.
    sound = [one for one in proposals if _are_groups(list(dict(zip(samples, one, strict=True)).values()))]
    return min(sound, key=lambda one: len(set(one)), default=samples if _are_groups(samples) else [""] * len(names))


def _without(mark: re.Pattern[str], names: Sequence[str]) -> list[str]:
    return [mark.sub("", name, count=1) for name in names]


def _are_groups(labels: Sequence[str]) -> bool:
    return all(labels) and len(set(labels)) > 1 and min(Counter(labels).values()) > 1


def proposed_sheet(names: Sequence[str]) -> dict[str, Sequence[str]]:
    """Its columns. Repeated injections get the name of their sample, lest they be tested as replicates."""
    columns = {"sample": names, "condition": proposed_groups(names)}
    samples = _without(_INJECTION, names)
    return columns | {"bioreplicate": samples} if all(samples) and len(set(samples)) < len(names) else columns


def sheet_beside(table: Path, names: Sequence[str], proposed: Path) -> Path | None:
    """A file in the table's folder that names most of its samples and puts them into groups."""
    try:
        files = [path for path in table.parent.iterdir() if path.suffix.casefold() in _SHEET_ENDINGS and path.is_file()]
        files = [path for path in files if path.stat().st_size <= _MOST_SHEET_BYTES]
    except OSError:
        return None
    files = [path for path in files if path.resolve() not in (table.resolve(), proposed.resolve())]
    files.sort(key=lambda path: (not _USUAL_SHEET_NAME.search(path.name), path.name))
    return next((path for path in files[:_MOST_FILES_TRIED] if _is_sheet_of(path, names)), None)


def _is_sheet_of(path: Path, names: Sequence[str]) -> bool:
    from fdrkit.experiment.names import run_key
    from fdrkit.experiment.sheet import read_sheet, sheet_source

    try:
        source = sheet_source(path)
        if len(source.columns) > _MOST_SHEET_COLUMNS:
            return False
        sheet = read_sheet(source)
    except (InputError, OSError):
        return False
    wanted, columns = set(map(run_key, names)), [cells.dropna().unique() for _, cells in sheet.items()]
    naming = [len(wanted.intersection(map(run_key, values))) > len(wanted) / 2 for values in columns]
    grouping = [1 < len(values) <= len(sheet) / 2 for values in columns]
    # A long table of quantities has each sample in many rows.
    return any(is_name and not is_group for is_name, is_group in zip(naming, grouping, strict=True)) and any(grouping)


def ask_for_sheet(parameters: Mapping[str, Any], folder: Path) -> NoReturn:
    """Write the samples' names into `folder`, unless a sheet of that name is there, and stop."""
    import pandas as pd

    from fdrkit.experiment import sample_names
    from fdrkit.experiment.identified import identified
    from fdrkit.files.exports import to_csv

    files = manifest.files_of({"inputs": parameters["inputs"]})
    table = identified(files, parameters.get("quantity"))
    names = sample_names(table.matrix, None if table.title else parameters.get("quantity"))
    sheet = proposed_sheet(names)
    path = folder / f"{files[0].name.partition('.')[0]}_samples.csv"
    if len(names) < 2:
        raise InputError(f"{quoted(files[0].name)} has no columns of quantities. Give a table with a column a sample.")
    is_guessed = any(sheet["condition"]) and not path.exists()
    if not path.exists():
        folder.mkdir(parents=True, exist_ok=True)
        path.write_bytes(to_csv(pd.DataFrame(sheet)))
    task = "The conditions were guessed from the names, so check" if is_guessed else "Fill in or check"
    found = ""
    if beside := sheet_beside(files[0], names, path):
        found = (
            f"{quoted(beside, 300)} lies beside the table and names its samples. If that is their sheet, run again "
            "with -p samples and that file.\nIf not, there is one to start from. "
        )
    raise InputError(
        f"A sample sheet is needed. {found}{task} each sample's condition in {quoted(path, 300)}, delete the rows of "
        "any to leave out, and run again with -p samples and that file."
    )
