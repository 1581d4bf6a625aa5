"""`fdrkit filter`: the user's own passing rows, written to one file, with its groups and its record."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from fdrkit.analyses.study import filtered_tables
from fdrkit.cli.filtered_folder import write_folder
from fdrkit.cli.grounds import grounds
from fdrkit.core.lists import LEVEL_NOUNS, IdList
from fdrkit.core.progress import Progress
from fdrkit.core.words import amount, counted, percent, series, stated
from fdrkit.diagnostics.checks import CHECKS, find
from fdrkit.diagnostics.checks.finding import Status
from fdrkit.diagnostics.level_tables import group_table
from fdrkit.errors import InputError, quoted
from fdrkit.files.copying import copy_rows
from fdrkit.files.exports import to_csv
from fdrkit.files.filter_record import GROUPS_ENDING, hashes, record_path, recorded_filter
from fdrkit.files.ledger import SOURCE_ROW, Ledger
from fdrkit.files.staging import whole_or_not_at_all
from fdrkit.filtering.matching_tables import kept_transfers, plain_rows, read_traced
from fdrkit.filtering.selection import Selection, filter_at
from fdrkit.parameters import AuditSettings, EntrapmentOptions, ReadOptions, check
from fdrkit.parameters.base import split
from fdrkit.parameters.notebooks import groups_of, pick
from fdrkit.readers.folders import Choices, with_files
from fdrkit.readers.registry import recognise
from fdrkit.report import manifest


def write_filtered(parameters: Mapping[str, Any], level: str | None, out: Path, is_folder: bool = False) -> list[str]:
    """Filter the inputs among `parameters` into the file or folder `out`, and return what to tell the user."""
    is_folder = is_folder or out.expanduser().is_dir()
    with Progress("Reading the input", 3) as progress:
        return _filter(parameters, level, out, is_folder, progress)


def _filter(
    parameters: Mapping[str, Any], level: str | None, out: Path, is_folder: bool, progress: Progress
) -> list[str]:
    # A parameter file of an audit serves here as it is, so the audit's other parameters are allowed.
    split(parameters, *groups_of("study"))
    settings = check(AuditSettings, pick(parameters, AuditSettings))
    parameters = {**parameters, "study_level": "site"} if level == "site" else parameters
    parameters = with_files(parameters, choices := Choices(), "study" if is_folder else "table")
    if not parameters["inputs"]:
        raise InputError(
            "A table of quantities has no q-values to filter by. Give the tool's folder, or its report too."
        )
    inputs = recognise(parameters["inputs"], parameters.get("tool"), pick(parameters, ReadOptions, EntrapmentOptions))
    out, own_files = out.expanduser(), manifest.files_of(parameters)
    if not is_folder:
        _check_destination(out, own_files)
    lists, ledger = read_traced(inputs)
    progress.advance(label="Filtering")
    chosen = filter_at(lists, level, settings.alpha, is_highest=is_folder)
    ids, nouns, alpha = chosen.level.ids, LEVEL_NOUNS[chosen.level.unit], stated(settings.alpha)
    if not len(chosen.rows):
        lower = "a lower min_localization" if chosen.level.unit == "site" else "a lower level"
        raise InputError(
            f"No {nouns} can be accepted at {alpha}, so nothing was written. Choose {lower} or a higher alpha."
        )
    progress.advance(label="Writing")
    notes = list(dict.fromkeys([*choices.notes, *chosen.rollup.ids.notes, *ids.notes]))
    if is_folder:
        tables = filtered_tables(chosen, ledger, parameters)
        notes += tables.notes
        tally, ending = write_folder(tables, out, own_files), f"Wrote {out}, with a record beside each table"
    else:
        had_groups = (earlier := recorded_filter(out)) is not None and earlier.level == "protein"
        tally = [_write_rows(chosen, ledger, out)]
        ending = f"Wrote {out}, and beside it {series([path.name for path in _write_beside(chosen, out, had_groups)])}"
    if any(source.others for source in inputs[0].sources):
        notes.append("Only that section of the mzTab was filtered.")
    return [
        _kept(chosen),
        *tally,
        *(f"Warning: {warning}" for warning in _warnings(lists, chosen, settings)),
        *(f"Note: {note}" for note in notes),
        ending,
    ]


def _kept(chosen: Selection) -> str:
    level, exported = chosen.level, chosen.rollup.as_exported
    n_kept, held = level.error_if_filtered.n_accepted, exported.level(level.unit).error.n_accepted
    whose = "in the file" if exported.takes_all_rows else "that the accepted rows hold"
    kept = f"Kept {amount(n_kept)} of the {amount(held)} {LEVEL_NOUNS[level.unit]} {whose}"
    if "localization" in level.ids.table:
        kept += f", with a localisation probability of at least {level.ids.min_localization:g}"
    if level.unit == "site" and not level.error.basis:
        return f"{kept}. The table has neither decoys nor PEPs, so their FDR is not known."
    return f"{kept}, for an FDR of {stated(chosen.rollup.alpha)} among them. {grounds(level)}"


def _groups_path(out: Path) -> Path:
    return out.with_name(out.name + GROUPS_ENDING)


def _check_destination(out: Path, inputs: Iterable[Path]) -> None:
    if not out.parent.is_dir():
        raise InputError(f"{quoted(out, 200)} lies in a folder that does not exist. Name another with --out.")
    existing = [path for path in inputs if path.exists()]
    for path in (out, record_path(out), _groups_path(out)):
        if path.exists() and any(map(path.samefile, existing)):
            raise InputError(f"{quoted(path, 200)} is an input, which is never overwritten. Choose another --out.")


def _write_rows(chosen: Selection, ledger: Ledger, out: Path) -> str:
    """Write the kept rows, and return the tally of the file's rows in words."""
    ids, left_out = chosen.level.ids, Counter(chosen.level.ids.dropped)
    with whole_or_not_at_all(out) as file:
        if SOURCE_ROW not in ids.table:
            copy_rows([(plain_rows(ids, chosen.rows), np.arange(len(chosen.rows)))], file, out.name)
            left_out.update({reason: len(rows) for reason, rows in chosen.left_out().items()})
        else:
            numbers, transfers = ids[SOURCE_ROW].to_numpy(), kept_transfers(ids, chosen.rows, chosen.level.unit, ledger)
            copy_rows(ledger.places(np.concatenate([numbers[chosen.rows], *transfers.values()])), file, out.name)
            # A fragment's row shares the fate of the row that stands for it, and is counted with that.
            left_out.subtract(ledger.merged_into(numbers))
            left_out.subtract({reason: len(rows) for reason, rows in transfers.items()})
            for reason, rows in chosen.left_out().items():
                left_out[reason] = len(rows) + ledger.merged_into(numbers[rows]).total()
    read = len(ids) + sum(ids.dropped.values())
    reasons = ", ".join(f"{count:,} ({reason})" for reason, count in (+left_out).most_common())
    return f"Read {counted(read, 'row')} and wrote {amount(read - left_out.total())}. Left out: {reasons or 'none'}."


def _write_beside(chosen: Selection, out: Path, had_groups: bool) -> list[Path]:
    level, files = chosen.level, {}
    if level.unit == "protein":
        groups = group_table(chosen.rollup).query("accepted and not is_decoy")
        files[_groups_path(out)] = to_csv(groups.drop(columns=["is_decoy", "accepted"]))
    elif had_groups:
        # They were the groups of the output that has just been replaced.
        _groups_path(out).unlink(missing_ok=True)
    files[record_path(out)] = chosen.record(out, hashes(level.ids.files))
    for path, content in files.items():
        with whole_or_not_at_all(path) as file:
            file.write(content)
    return list(files)


def _warnings(lists: Mapping[str, IdList], chosen: Selection, settings: AuditSettings) -> Iterator[str]:
    findings = (item for ids in lists.values() if ids.role == "claim" for item in find(ids, settings).items())
    if faults := list(dict.fromkeys(CHECKS[name].title for name, one in findings if one.status is Status.ALERT)):
        yield f"The audit of this input raises an alert ({series(faults)}). See fdrkit audit before you quote this FDR."
    level = chosen.level
    hits, kept = int((level.is_entrapment & level.is_kept).sum()), int(level.is_kept.sum())
    if hits > settings.alpha * kept:
        yield (
            f"{amount(hits)} of the {amount(kept)} kept {LEVEL_NOUNS[level.unit]} are entrapments, so at least "
            f"{percent(hits / kept)} of them are false, not {stated(settings.alpha)}."
        )
