"""`fdrkit filter`: the user's own rows of a list that holds, written to one file."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from fdrkit.analyses.filtering import select
from fdrkit.analyses.notebooks import pick
from fdrkit.core.errors import InputError, quoted
from fdrkit.core.lists import UNIT_NOUNS
from fdrkit.core.words import amount, counted, stated
from fdrkit.files.copying import TEXT_ENDINGS, copy_rows, ending_of, whole_or_not_at_all
from fdrkit.files.ledger import SOURCE_ROW, Ledger
from fdrkit.parameters import DEFAULTS, AuditSettings, EntrapmentOptions, ReadOptions
from fdrkit.parameters.base import split
from fdrkit.parameters.groups import ReportSettings
from fdrkit.readers import read_recognised
from fdrkit.readers.folders import Choices, with_files
from fdrkit.readers.registry import recognise
from fdrkit.report import manifest
from fdrkit.report.exports import to_csv

_TABLE_COLUMNS = ("id", "run", "peptide", "charge", "proteins", "score", "q", "pep", "mass_error_ppm", "rt")


def write_filtered(parameters: Mapping[str, Any], level: str | None, out: Path) -> list[str]:
    """Filter the inputs among `parameters` into `out`, and return what to tell the user."""
    # A parameter file of an audit serves here as it is, so the audit's other parameters are allowed.
    split(parameters, ReportSettings, ReadOptions, EntrapmentOptions, AuditSettings)
    parameters = with_files(parameters, choices := Choices())
    inputs = recognise(parameters["inputs"], parameters.get("tool"), pick(parameters, ReadOptions, EntrapmentOptions))
    out = out.expanduser()
    _check_destination(
        out, [*manifest.files_of(parameters), *(source.path for one in inputs for source in one.sources)]
    )
    ledger = Ledger()
    traced = [replace(one, sources=tuple(replace(source, ledger=ledger) for source in one.sources)) for one in inputs]
    chosen = select(read_recognised(traced), level, parameters.get("alpha", DEFAULTS.alpha))
    nouns = UNIT_NOUNS[chosen.level]
    if not len(chosen.rows):
        raise InputError(
            f"No {nouns} can be accepted at {stated(chosen.alpha)}, so nothing was written. Choose a lower level or a "
            "higher alpha."
        )
    table = chosen.ids.table.iloc[chosen.rows]
    with whole_or_not_at_all(out) as file:
        if SOURCE_ROW in table:
            places = ledger.places(table[SOURCE_ROW].to_numpy())
            copy_rows(places, file, out.name)
            written = sum(len(rows) for _, rows in places)
        else:
            file.write(_as_table(table, out))
            written = len(table)
    left_out = ", ".join(f"{count:,} ({reason})" for reason, count in chosen.ids.dropped.items())
    return [
        f"Kept {amount(chosen.count(chosen.rows))} of the {amount(chosen.count(chosen.candidates))} {nouns} that the "
        f"accepted rows hold, for an FDR of {stated(chosen.alpha)} among {nouns}, {chosen.basis.value}.",
        *[f"Rows that the counts pass over: {left_out}."] * bool(left_out),
        *(f"Note: {note}" for note in (*choices.notes, *chosen.ids.notes)),
        *["Note: Only that section of the mzTab was filtered."] * any(one.others for one in inputs[0].sources),
        f"Wrote {counted(written, 'row')} to {out}",
    ]


def _check_destination(out: Path, inputs: Iterable[Path]) -> None:
    if out.is_dir() or not out.parent.is_dir():
        problem = "is a folder" if out.is_dir() else "lies in a folder that does not exist"
        raise InputError(f"{quoted(out, 200)} {problem}. Name a file in an existing folder with --out.")
    if out.exists() and any(path.exists() and out.samefile(path) for path in inputs):
        raise InputError(f"{quoted(out, 200)} is an input, which is never overwritten. Choose another --out.")


def _as_table(table: pd.DataFrame, out: Path) -> bytes:
    """XML cannot be cut down row by row, so its matches become a plain table."""
    if not (separator := TEXT_ENDINGS.get(ending_of(out.name))):
        raise InputError("The matches of an XML file are written as a table. End --out in .tsv or .csv.")
    columns = [name for name in _TABLE_COLUMNS if name in table and table[name].notna().any()]
    return to_csv(table[columns], separator)
