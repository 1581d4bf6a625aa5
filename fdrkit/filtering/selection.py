"""An FDR-controlled list: the accepted rows, cut down to the stated FDR at the level that will be reported."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from fdrkit.core.codes import Ints, categorical, distinct_rows
from fdrkit.core.lists import IdList, as_lists
from fdrkit.core.units import LEVELS, gives_level, height, main_lists, own_unit, unit_names
from fdrkit.core.words import stated
from fdrkit.diagnostics.rolling_up import roll_up
from fdrkit.errors import InputError, quoted, suggestion
from fdrkit.files.filter_record import record_of
from fdrkit.parameters import DEFAULTS, AuditSettings, ReadOptions
from fdrkit.parameters.base import check
from fdrkit.rollup import Level, RollUp
from fdrkit.rollup.protein_groups import ProteinGroups

RUN_WISE_PROTEIN_Q = 0.05
"""A group's quantity counts in a run up to this run-wise q-value, as in DIA-NN's own matrices."""
_WHAT_ROWS_NAME = {"precursor": "peptides and charges", "peptide": "peptides", "protein": "proteins"}


class Origin(str):
    """The names of the files that accepted rows are from, with what `limrots` needs to find their quantities.

    It is text so that the rows can still be saved with their `attrs`, and then without any path.
    """

    files: tuple[Path, ...]
    level: str
    alpha: float
    n_peptides: pd.Series | None
    has_runs: bool
    level_files: tuple[Path, ...]
    """Those of the `files` that the level was read from."""

    def __deepcopy__(self, memo: object) -> "Origin":
        return self


@dataclass(frozen=True)
class Selection:
    """What is kept of one input at one level."""

    rollup: RollUp
    level: Level

    @cached_property
    def rows(self) -> Ints:
        """The kept rows of `level.ids`."""
        return self.level.kept_rows()[0]

    @cached_property
    def main_rows(self) -> Ints:
        """The kept rows of the main list, which are others than `rows` if the level has a table of its own."""
        rollup, level = self.rollup, self.level
        if level.ids is rollup.ids:
            return self.rows
        own = rollup.level(rollup.units[0]).kept_rows()[0]
        if level.unit != "protein":
            names = unit_names(rollup.ids, level.unit, own)
            return own if names is None else own[names.isin(level.table["label"][level.is_kept].astype(object))]
        if not (links := rollup.links):
            raise InputError("The rows do not name the proteins of the protein table. Give the files of one search.")
        in_kept = links.in_groups(np.isin(np.arange(len(level.ids)), self.rows))
        return links.rows[in_kept & ~rollup.ids.is_decoy[links.rows]]

    def record(self, output: Path, sources: Sequence[Mapping[str, str]]) -> bytes:
        """What is written beside an output, so that its audit knows how it was filtered."""
        level, rollup = self.level, self.rollup
        is_below_proteins = level.unit != "protein" and "protein" in rollup.units
        of_proteins = rollup.level("protein").applied_filter if is_below_proteins else None
        return record_of(output, level.unit, rollup.alpha, level.q_origin.in_tables, sources, of_proteins)

    def left_out(self) -> dict[str, Ints]:
        """The other rows of `level.ids`, each under the first reason that it fails for."""
        level, alpha = self.level, stated(self.rollup.alpha)
        ids, rollup = level.ids, self.rollup.files.get(level.unit, self.rollup)
        everything, is_open = np.arange(len(ids), dtype=np.int32), np.ones(len(ids), dtype=bool)
        is_open[self.rows] = False
        failures = {"decoy": ids.is_decoy, f"q-value above {alpha}": ids.deciding_q > rollup.alpha}
        for further_q in rollup.further_qs(level.unit):
            failures[f"{further_q.heading} above {alpha}"] = ~rollup.rows_passing(further_q)
        if "localization" in ids.table:
            is_localized = ids.values("localization") >= ids.min_localization
            failures[f"localisation probability below {ids.min_localization:g}"] = ~is_localized
        failures[f"its {level.unit} is not accepted"] = np.ones(len(ids), dtype=bool)
        reasons = {}
        for reason, fails in failures.items():
            reasons[reason], is_open = everything[is_open & fails], is_open & ~fails
        return {reason: rows for reason, rows in reasons.items() if len(rows)}

    def table(self, is_brief: bool = False) -> pd.DataFrame:
        """The kept rows, at protein level with their `protein_group`.

        `is_brief` asks only for enough of a run-wise list's rows to show each group in each run, which spares a
        cohort a second copy of itself.
        """
        level, (rows, units) = self.level, self.level.kept_rows()
        if is_brief and level.unit == "protein" and level.ids.scope == "run":
            telling = [level.ids[name].array for name in ("run", "channel", "run_protein_q") if name in level.ids.table]
            distinct = distinct_rows([units, *(column.take(rows) for column in telling)], len(rows))
            rows, units = rows[distinct], units[distinct]
        table = level.ids.table.iloc[rows]
        if isinstance(level.units, ProteinGroups):
            table = table.assign(protein_group=categorical(level.table["label"]).take(units).remove_unused_categories())
        origin = Origin(", ".join(path.name for path in self.rollup.ids.files))
        origin.files, origin.level, origin.alpha = self.rollup.ids.files, level.unit, self.rollup.alpha
        origin.level_files = tuple(path for path in origin.files if path.name in level.ids.provenance)
        origin.has_runs = bool(self.rollup.ids.runs)
        origin.n_peptides = level.table[level.is_kept].set_index("label").get("n_peptides")
        table.attrs |= {"basis": level.q_origin.value, "source": origin}
        return table


def accepted(
    lists: Mapping[str, IdList] | IdList,
    level: str | None = None,
    alpha: float = DEFAULTS.alpha,
    min_peptides: int | None = None,
) -> pd.DataFrame:
    """The target rows of a list with an FDR of `alpha` at `level`.

    A row is kept if its own q-value is accepted, if its unit is at `level`, and if it passes each q-value that the tool
    gives at a lower level or scope.

    Parameters
    ----------
    lists
        What `fdrkit.read` returned for one input.
    level
        `psm`, `precursor`, `peptide`, `site` or `protein`. By default the list's own.
    alpha
        The false discovery rate.
    min_peptides
        Unique peptides that a protein group needs. By default as the lists were read.

    Returns
    -------
    The rows. At protein level, `protein_group` is each row's group, and for a shared peptide the best accepted one.
    `attrs["basis"]` says what decided: the `tool`'s q-values, that it had `filtered` already, the `decoys`, an
    `estimate`, or for merged runs a `bound`. Rows of the protein level can be given to `limrots` as they are.
    """
    if min_peptides is not None:
        least = check(ReadOptions, {"min_peptides": min_peptides}).min_peptides
        lists = {name: replace(ids, min_peptides=least) for name, ids in as_lists(lists, "accepted").items()}
    return filter_at(lists, level, alpha).table()


def filter_at(
    lists: Mapping[str, IdList] | IdList, level: str | None, alpha: float, is_highest: bool = False
) -> Selection:
    """What `accepted` returns, with the grounds for it. With `is_highest`, that is the default level."""
    lists = as_lists(lists, "accepted")
    main, *others = main_lists(lists).values()
    if others:
        raise InputError("Only one tool's results can be filtered at a time. Give the files of one, without names.")
    rollup = roll_up(main, check(AuditSettings, {"alpha": alpha}).alpha, lists)
    return Selection(rollup, rollup.level(_unit_to_filter(rollup, level or (rollup.units[-1] if is_highest else None))))


def _unit_to_filter(rollup: RollUp, level: str | None) -> str:
    own = own_unit(rollup.ids)
    if level is None or level == own or (level, own) == ("psm", "identification"):
        return own
    if level not in LEVELS:
        raise InputError(f"Unknown level {quoted(level)}.{suggestion(level, LEVELS)} Choose {', '.join(LEVELS)}.")
    if level == "site" and level in rollup.files:
        return level
    if "site" in (level, own):
        raise InputError(f"Filtering by {level} needs the tool's table of {level}s. Give that, or the whole folder.")
    if height(level) < height(own):
        raise InputError(f"The rows are {own}s, so they cannot be filtered by {level}. Choose {own} or a higher level.")
    if level not in rollup.files and not gives_level(rollup.ids, level):
        raise InputError(
            f"The rows name no {_WHAT_ROWS_NAME[level]}. Name the column with peptide_col or protein_col, or choose "
            "another level."
        )
    return level
