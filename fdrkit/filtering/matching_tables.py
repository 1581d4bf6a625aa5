"""A tool's tables, all cut to the same protein groups. No kept row lacks its group, and no kept group its rows."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fdrkit.core.accessions import bare_sequence, group_key, members
from fdrkit.core.codes import Ints, Mask, codes, lookup, names
from fdrkit.core.lists import IdList
from fdrkit.core.units import height, unit_names
from fdrkit.errors import InputError, quoted
from fdrkit.files.copying import copy_rows
from fdrkit.files.filter_record import hashes, record_path
from fdrkit.files.hidden_folders import HiddenFolders
from fdrkit.files.ledger import SOURCE_ROW, Ledger
from fdrkit.files.loader import load, text
from fdrkit.files.source import Source
from fdrkit.files.staging import whole_or_not_at_all
from fdrkit.filtering.selection import RUN_WISE_PROTEIN_Q, Selection
from fdrkit.parameters import ReadOptions
from fdrkit.readers import read_recognised
from fdrkit.readers.features import passing_groups
from fdrkit.readers.other_tables import GROUP_HEADINGS, is_for_msstats, other_source
from fdrkit.readers.registry import Input
from fdrkit.readers.related_tables import incomplete
from fdrkit.readers.rows.repeats import run_test

_KEYS = {
    "group": text(*GROUP_HEADINGS, "ProteinID", "Index", "ProteinName"),
    "group_ids": text("Protein group IDs"),
    "sequence": text("Sequence", "Stripped.Sequence", "Peptide Sequence", "Peptide"),
    "precursor": text("Precursor.Id", "EG.PrecursorId"),
    "run": text("Raw file", "Run", "Spectrum.File"),
    "psms": text("MS/MS IDs"),
}
_PLAIN_COLUMNS = ("id", "run", "peptide", "charge", "proteins", "score", "q", "pep", "mass_error_ppm", "rt")


def read_traced(inputs: Sequence[Input]) -> tuple[dict[str, IdList], Ledger]:
    """The lists, and where in its file each row stands."""
    ledger = Ledger()
    traced = [replace(one, sources=tuple(replace(source, ledger=ledger) for source in one.sources)) for one in inputs]
    return read_recognised(traced), ledger


def kept_transfers(ids: IdList, rows: Ints, unit: str, ledger: Ledger) -> dict[str, Ints]:
    """The transferred matches of the peptides of these rows, or below that level of their precursors."""
    kept: dict[str, Ints] = {}
    unit = "peptide" if height(unit) >= height("peptide") else "precursor"
    for reason, table in ledger.transfers:
        transfers = IdList(table, ids.unit, ids.scope)
        wanted, theirs = unit_names(ids, unit, rows), unit_names(transfers, unit, np.arange(len(table)))
        if reason in ids.dropped and wanted is not None and theirs is not None:
            is_kept = theirs.isin(wanted.dropna().unique().tolist()).to_numpy() & ~transfers.is_decoy
            kept[reason] = np.append(kept.get(reason, np.empty(0, int)), table[SOURCE_ROW].to_numpy()[is_kept])
    return kept


def plain_rows(ids: IdList, rows: Ints) -> Source:
    """XML cannot be cut down row by row, so its matches become a plain table."""
    table = ids.table.iloc[rows]
    return Source(
        "psms.tsv", "frame", frame=table[[n for n in _PLAIN_COLUMNS if n in table and table[n].notna().any()]]
    )


@dataclass(frozen=True)
class MatchingTables:
    """The kept places of each table, by the path that it gets in the filtered folder."""

    chosen: Selection
    tables: dict[str, tuple[Source, Ints]]
    sources: Sequence[Path]
    notes: Sequence[str] = ()
    left_out_columns: Mapping[str, frozenset[int]] = field(default_factory=dict)

    def counts(self) -> pd.DataFrame:
        """The table `filtered_tables`."""
        rows = [(name, len(places)) for name, (_, places) in self.tables.items()]
        return pd.DataFrame(rows, columns=["file", "n_kept"])

    def write(self, folder: Path, hides_paths: bool = False) -> list[str]:
        """Write each table with its record, and return the paths within the folder."""
        hidden, sources = HiddenFolders() if hides_paths else None, hashes(self.sources)
        for name, table in self.tables.items():
            (path := folder / name).parent.mkdir(parents=True, exist_ok=True)
            with whole_or_not_at_all(path) as file:
                copy_rows([table], file, name, hidden, self.left_out_columns.get(name, frozenset()))
            record_path(path).write_bytes(self.chosen.record(path, sources))
        return [one for name in self.tables for one in (name, record_path(Path(name)).as_posix())]


def matching_tables(
    chosen: Selection, ledger: Ledger, others: Sequence[Any] = (), excluded_runs: Sequence[str] = ()
) -> MatchingTables:
    """What to keep of the files that were read with `ledger`, and of the tool's `others`."""
    main, rows = chosen.rollup.ids, _main_rows(chosen)
    kept = [*_of_list(main, rows, chosen.level.unit, ledger)]
    if chosen.level.ids is not main:
        kept += _of_list(chosen.level.ids, chosen.rows, chosen.level.unit, ledger)
    # A table of peptides between the two levels follows as the tool's other tables do.
    between = [
        path for one in chosen.rollup.files.values() for path in one.ids.files if path.name in one.ids.provenance
    ]
    done, notes = {source.path for source, _ in kept}, list[str]()
    further = dict.fromkeys(Path(one) for one in (*between, *others) if Path(one) not in done)
    groups = chosen.table(is_brief=True) if further else pd.DataFrame()
    for path in further:
        source, own_ledger = other_source(path), Ledger()
        table = load(replace(source, ledger=own_ledger), _KEYS, ReadOptions()).table
        if (is_kept := _following(source, table, chosen, groups, rows)) is not None:
            is_kept = is_kept & ~_in_runs(table, excluded_runs)
            kept += own_ledger.places(table[SOURCE_ROW].to_numpy()[is_kept])
            notes += _if_incomplete(source, table, chosen, groups)
    tables = dict(zip(_distinct_names([source for source, _ in kept]), kept, strict=True))
    return MatchingTables(chosen, tables, [*main.files, *map(Path, others)], notes)


def _main_rows(chosen: Selection) -> Ints:
    rows, ids = chosen.main_rows, chosen.rollup.ids
    if "run_protein_q" not in ids.table or "protein_group" not in ids.table or chosen.level.unit != "protein":
        return rows
    is_seen, group = ~(ids.values("run_protein_q")[rows] > RUN_WISE_PROTEIN_Q), codes(ids["protein_group"])[rows]
    # A group that passes only experiment-wide still needs its rows.
    return rows[is_seen | ~np.isin(group, np.unique(group[is_seen]))]


def _of_list(ids: IdList, rows: Ints, unit: str, ledger: Ledger) -> Iterator[tuple[Source, Ints]]:
    if SOURCE_ROW not in ids.table:
        yield plain_rows(ids, rows), np.arange(len(rows))
        return
    numbers = np.concatenate([ids[SOURCE_ROW].to_numpy()[rows], *kept_transfers(ids, rows, unit, ledger).values()])
    yield from ((source, places) for source, places in ledger.places(numbers) if len(places))


def _following(
    source: Source, table: pd.DataFrame, chosen: Selection, groups: pd.DataFrame, main_rows: Ints
) -> Mask | None:
    """The rows of a further table whose group is kept, and whose precursor or peptide is too.

    None for a table of proteins, which is no part of a list of peptides.
    """
    main = chosen.rollup.ids
    tests: list[Mask] = []
    if chosen.level.unit == "protein" and "group" in table:
        # DIA-NN and Spectronaut write whole groups, and the other tools one protein of each.
        by_one_member = main.scope != "run" or is_for_msstats(source.keys)
        tests.append(lookup(table["group"], passing_groups(groups).test(by_one_member), False))
    elif chosen.level.unit == "protein" and "group_ids" in table and "group_ids" in groups:
        numbers = {one for cell in groups["group_ids"].dropna().unique() for one in members(cell)}
        tests.append(lookup(table["group_ids"], lambda cell: not numbers.isdisjoint(members(cell)), False))
    if "precursor" in table and (precursors := unit_names(main, "precursor", main_rows)) is not None:
        tests.append(table["precursor"].isin(precursors.unique().tolist()).to_numpy())
    elif "sequence" in table and (peptides := unit_names(main, "peptide", main_rows)) is not None:
        known = set(peptides.unique())

        def is_known(cell: str) -> bool:
            # FragPipe lists all the peptides that cover a site.
            return any(bare_sequence(one).replace("I", "L") in known for one in (cell, *cell.split(";")))

        tests.append(lookup(table["sequence"], is_known, False))
    if not tests and chosen.level.unit == "protein":
        raise source.error("names no protein groups that fdrkit knows, so it cannot follow them. Leave it out.")
    if tests and "psms" in table and "run" in table and main.unit == "psm":
        # A row of MaxQuant's evidence needs a PSM that is kept, unless it was transferred and has none.
        psms = set(main["id"].iloc[main_rows].unique())
        tests.append(lookup(table["psms"], lambda cell: not psms.isdisjoint(members(cell)), True))
    return np.logical_and.reduce(tests) if tests else None


def _in_runs(table: pd.DataFrame, runs: Sequence[str]) -> Mask:
    if not (runs and "run" in table):
        return np.zeros(len(table), dtype=bool)
    return lookup(table["run"], run_test(runs), False)


def _if_incomplete(source: Source, table: pd.DataFrame, chosen: Selection, groups: pd.DataFrame) -> list[str]:
    """DIA-NN's matrices have the groups of its report, so many that only one of the two has are a sign of damage."""
    main = chosen.rollup.ids
    if chosen.level.unit != "protein" or main.tool != "diann" or "proteingroup" not in source.keys:
        return []
    in_matrix, in_report = ({*map(group_key, names(one))} for one in (table["group"], main["protein_group"]))
    kept = passing_groups(groups).groups
    return [
        *incomplete([source.name], main.provenance, "protein", np.array([one in in_matrix for one in kept])),
        *incomplete(main.provenance, [source.name], "protein", np.array([one in in_report for one in in_matrix])),
    ]


def _distinct_names(sources: Sequence[Source]) -> list[str]:
    """Each file's own name, under the name of its folder where several have one, as FragPipe's experiments do."""
    paths = [source.name for source in sources]
    paths = [f"{one.path.parent.name}/{one.name}" if paths.count(one.name) > 1 else one.name for one in sources]
    if len(set(paths)) < len(paths):
        raise InputError(f"Several tables would be called {quoted(max(paths, key=paths.count))}. Rename their folders.")
    return paths
