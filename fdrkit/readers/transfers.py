"""The transfers of all of an input's tables, counted run by run."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from fdrkit.core.lists import IdList
from fdrkit.core.messages import say
from fdrkit.core.transfers import RunTransfers
from fdrkit.errors import InputError
from fdrkit.files.cells import to_text
from fdrkit.files.filter_record import is_own_output
from fdrkit.files.source import Source
from fdrkit.parameters import ReadOptions
from fdrkit.readers.features import annotation_columns, feature_ids, no_features
from fdrkit.readers.matrix import Matrix
from fdrkit.readers.other_tables import other_source
from fdrkit.readers.quantities import QuantityTable, table_of
from fdrkit.readers.rows.repeats import run_test
from fdrkit.readers.tool import has_one
from fdrkit.readers.tools.maxquant import EVIDENCE, evidence_transfers
from fdrkit.readers.transfer_marks import empty_cells, has_marks, read_marks
from fdrkit.readers.wide_tables import table_cells

_PEPTIDE_GROUPS = QuantityTable(
    "Proteome Discoverer",
    signatures=(),
    ids=("annotatedsequence", "sequence"),
    names=(),
    flags=(("contaminant", "contaminants"),),
    proteins=("masterproteinaccessions",),
)
_FURTHER_TABLES = {"MaxQuant": "evidence", "FragPipe": "combined_ion"}
"""How the name begins of each tool's table that marks transfers but may not be among the audited ones."""


def transfer_tables(title: str, audited: Sequence[Path], files: Sequence[Path]) -> Iterator[Path]:
    """Those of a folder's `files` that mark the transfers of precursors, beside the `audited` ones or above them."""
    for path in files if title in _FURTHER_TABLES else ():
        is_near = path not in audited and any(one.is_relative_to(path.parent) for one in audited)
        if is_near and path.name.startswith(_FURTHER_TABLES[title]) and not is_own_output(path):
            with suppress(InputError, OSError):
                source = other_source(path)
                if has_marks(source) or (has_one(source.keys, [EVIDENCE]) and _may_have_matched(audited)):
                    yield path
                    return


def _may_have_matched(audited: Sequence[Path]) -> bool:
    """evidence.txt is long, so it is not read for this if the tables of proteins and peptides have no marks."""
    wide = [source for source in map(other_source, audited) if "rawfile" not in source.keys]
    return not wide or any(map(has_marks, wide))


def with_transfers(lists: dict[str, IdList], sources: Sequence[Source], options: ReadOptions) -> dict[str, IdList]:
    """One input's lists, of which the first holds the counts of all its tables and of its `transfer_tables`."""
    counts, notes = [one for ids in lists.values() for one in ids.transfers], []
    for source in (*sources, *map(other_source, options.transfer_tables or ())):
        try:
            if source not in sources and has_one(source.keys, [EVIDENCE]):
                counts += evidence_transfers(source, options)
            elif source.kind != "xml":
                counts += wide_transfers(source, options.contaminant_regex)
        except InputError as problem:
            # The audit itself needs none of these columns.
            notes.append(say("notes.transfers_unreadable", problem=problem))
    if not (counts or notes):
        return lists
    is_excluded, (first, main) = run_test(options.exclude_runs), next(iter(lists.items()))
    # A list that was collapsed from another repeats its counts.
    kept = tuple(one for one in dict.fromkeys(counts) if not is_excluded(one.run))
    others = {name: replace(ids, transfers=()) if ids.transfers else ids for name, ids in lists.items()}
    return others | {first: replace(main, transfers=kept, notes=(*main.notes, *notes))}


def wide_transfers(source: Source, contaminant_regex: str | None) -> list[RunTransfers]:
    """The counts of a table with a column for each run. There are none unless something was transferred."""
    source = replace(source, ledger=None, pads_rows=True)
    if not (marks := read_marks(source)) or not marks.is_transferred.any():
        return []
    is_peptide_groups = not source.keys.isdisjoint(_PEPTIDE_GROUPS.ids)
    if not (table := table_of(source.keys) or (_PEPTIDE_GROUPS if is_peptide_groups else None)):
        return []
    cells = table_cells(source, dict.fromkeys(annotation_columns(source, table), False)).columns
    texts = {source.columns[place].strip(): to_text(column) for place, column in cells.items()}
    is_counted = np.ones(len(marks.is_transferred), dtype=bool)
    for _, rows in no_features(texts, table, feature_ids(texts, table, len(is_counted)), None, contaminant_regex):
        is_counted &= ~rows
    unit = "peptide" if table is _PEPTIDE_GROUPS else Matrix(source, table, None, {}).unit
    unit = "precursor" if unit == "peptide" and "charge" in source.keys else unit
    masks = marks.is_identified, marks.is_transferred, marks.is_transferred & empty_cells(source, marks)
    counts = np.column_stack([mask[is_counted].sum(axis=0) for mask in masks]).tolist()
    return [RunTransfers(run, unit, *own) for run, own in zip(marks.runs, counts, strict=True)]
