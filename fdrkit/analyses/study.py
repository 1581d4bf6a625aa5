"""A whole study: the audit of a search, its tables cut to the passing groups, and the test of those."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import pandas as pd

from fdrkit.analyses.audit import Audit, audit
from fdrkit.core.words import stated
from fdrkit.differential import Differential
from fdrkit.differential.analysis import analyse
from fdrkit.errors import InputError, listed, quoted
from fdrkit.experiment.exclusions import without_excluded_columns
from fdrkit.experiment.identified import quantity_file
from fdrkit.files.ledger import Ledger
from fdrkit.filtering.matching_tables import MatchingTables, matching_tables, read_traced
from fdrkit.filtering.selection import Selection
from fdrkit.parameters import AuditSettings, DifferentialSettings, ReadOptions, check, split
from fdrkit.parameters.notebooks import groups_of, pick
from fdrkit.readers.folders import with_files
from fdrkit.readers.registry import recognise

FILTERED = "filtered"
"""The folder of a study's report that holds the tool's tables."""


@dataclass(frozen=True, repr=False)
class Study:
    """The result of `study`. A matrix without q-values has no `audit`, and without `samples` there is no `test`."""

    audit: Audit | None
    test: Differential | None
    filtered: MatchingTables | None

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Those of the audit and of the test. Where both have one of a name, the column `list` tells them apart."""
        tables = dict(self.audit.tables) if self.audit else {}
        if self.audit and self.filtered:
            tables["filtered_tables"] = self.filtered.counts()
            tables["filtered_tables"].insert(0, "list", next(iter(self.audit.mains)))
        for name, table in self.test.tables.items() if self.test else ():
            parts = [one for one in (tables.get(name), table) if one is not None and len(one)]
            # The audit has counted the transfers of the tested table too.
            parts = parts[:1] if name == "transfers" else parts
            tables[name] = pd.concat(parts, ignore_index=True) if len(parts) > 1 else next(iter(parts), table)
        return tables

    @property
    def verdict(self) -> str:
        """`ALERT` if the audit or the test has one, and otherwise the audit's, since a sound design tests no FDR."""
        verdicts = [one.verdict for one in (self.audit, self.test) if one]
        return "ALERT" if "ALERT" in verdicts else verdicts[0]

    @property
    def warnings(self) -> tuple[str, ...]:
        notes = [note for one in (self.audit, self.test) if one for note in one.warnings]
        return (*notes, *(note for note in (self.filtered.notes if self.filtered else ()) if note not in notes))

    def write_filtered(self, folder: str | Path) -> list[str]:
        """Write the tool's tables without the folders of any raw file, and return their paths within `folder`."""
        return self.filtered.write(Path(folder), hides_paths=True) if self.filtered else []


def study(inputs: Any, samples: Any = None, tool: str | None = None, **parameters: Any) -> Study:
    """Audit a search, cut its tables to the protein groups that pass, and test those for changes.

    Parameters
    ----------
    inputs
        A tool's output folder, or its files.
    samples
        The sample sheet. Without one nothing is tested.
    tool
        As for `read`.
    **parameters
        Any of those of `read`, `audit` and `limrots`, and `other_tables` and `study_level`.

    Returns
    -------
    A `Study`, with the `audit`, the `test` and the `tables` of both. Its `write_filtered` writes the tool's own tables.
    """
    return computed_study({**parameters, "inputs": inputs, "samples": samples, "tool": tool})


def computed_study(parameters: Mapping[str, Any], as_in_0_4: bool = False) -> Study:
    """`study` of a notebook's parameters. `as_in_0_4` is as for `differential.analysis.analyse`."""
    given = with_files(parameters, analysis="study")
    inputs, tool, samples = given.pop("inputs"), given.pop("tool", None), given.pop("samples", None)
    reading, entrapment, auditing, testing, _ = split(given, *groups_of("study")[1:])
    test = partial(
        analyse, samples=samples, settings=check(DifferentialSettings, testing), is_study=True, as_in_0_4=as_in_0_4
    )
    others = [Path(one) for one in given.get("other_tables") or ()]
    if not inputs:
        if samples is None:
            raise InputError("A table of quantities has nothing to audit. To test it, give -p samples FILE.")
        return Study(None, test(others, alpha=check(AuditSettings, auditing).alpha), None)
    if len(found := recognise(inputs, tool, reading | entrapment)) > 1:
        raise InputError("A study is of one search. Give the folder or the files of one tool, without names.")
    lists, ledger = read_traced(found)
    audited = audit(lists, **auditing)
    (rollup,) = audited.rollups.values()
    chosen = Selection(rollup, rollup.level(rollup.units[-1]))
    # First, since the filter's choice of rows is kept, and would add to the peak memory of reading the quantities.
    tested = None if samples is None else test(_rows_to_test(chosen, others))
    return Study(audited, tested, filtered_tables(chosen, ledger, given) if len(chosen.rows) else None)


def filtered_tables(chosen: Selection, ledger: Ledger, parameters: Mapping[str, Any]) -> MatchingTables:
    """All of a tool's tables, cut to the chosen rows. The `parameters` are as `with_files` leaves those of a study."""
    runs = check(ReadOptions, pick(parameters, ReadOptions)).exclude_runs
    tables = matching_tables(chosen, ledger, parameters.get("other_tables") or (), runs)
    return without_excluded_columns(tables, runs, parameters.get("design_files") or ())


def _rows_to_test(chosen: Selection, others: list[Path]) -> pd.DataFrame:
    rows, files = chosen.table(is_brief=True), (*chosen.rollup.ids.files, *others)
    if chosen.level.unit == "site":
        if rows.empty:
            raise InputError(
                f"No site passes both {stated(chosen.rollup.alpha)} FDR and min_localization, so none can be tested. "
                "Raise alpha or lower min_localization, or leave samples out to see the audit."
            )
        return rows
    if chosen.level.unit != "protein" or rows.empty:
        problem = f"No protein group passes {stated(chosen.rollup.alpha)} FDR, so none can be tested."
        raise InputError(f"{problem} Leave samples out to see the audit.")
    if not quantity_file(files):
        if len(runs := chosen.rollup.ids.runs) == 1:
            raise InputError(
                f"The search has only one run, {quoted(runs[0])}, so there are no samples to compare. Search all the "
                "samples' raw files together, or leave samples out to see the audit."
            )
        raise InputError(
            f"{listed(path.name for path in files) or 'The input'} has no protein quantities by sample. Give the "
            "tool's whole folder, or its table of proteins too."
        )
    rows.attrs["source"].files = files
    return rows
