"""One level of a list: its units, which of them are accepted, and how many are wrong."""

from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from fdrkit.core.accessions import contaminant_test
from fdrkit.core.clusters import false_target_range
from fdrkit.core.codes import Ints, Mask, lookup
from fdrkit.core.facts import ExportFilter
from fdrkit.core.lists import IdList
from fdrkit.core.units import protein_column
from fdrkit.rollup.protein_groups import ProteinGroups
from fdrkit.rollup.units import Units

WORTH_FILTERING = 1.3
"""A level needs the filter once its FDR is this many times the stated one. Less is within the estimates' noise."""


class QOrigin(Enum):
    """Where a level's q-values come from. `fdrkit.accepted` gives the value."""

    TOOL = "tool"
    FILTERED = "filtered"
    DECOYS = "decoys"
    ESTIMATE = "estimate"
    BOUND = "bound"

    @property
    def in_tables(self) -> str:
        return {QOrigin.DECOYS: "decoys", QOrigin.ESTIMATE: "q_values", QOrigin.BOUND: "q_values"}.get(self, "stated")


class ErrorRate(NamedTuple):
    """The share of some target units that is wrong, as the tables have it. `basis` is missing if there is no figure."""

    n_accepted: int
    fdr: float = np.nan
    fdr_lo: float = np.nan
    fdr_hi: float = np.nan
    basis: Literal["decoys", "q_values", "q_bound", "stated"] | None = None

    @property
    def highest(self) -> float:
        """The estimate, or where there is only a range, its upper end."""
        return self.fdr_hi if np.isnan(self.fdr) else self.fdr


@dataclass(frozen=True, eq=False)
class Level:
    """The PSMs, precursors, peptides or protein groups of some rows."""

    unit: str
    units: Units | ProteinGroups
    table: pd.DataFrame
    """The units' own table, with `q`, `accepted`, and `lost` for a protein group that its twin has beaten."""
    q_origin: QOrigin
    error: ErrorRate
    """Among all the target units."""
    error_if_filtered: ErrorRate
    """Among those that are accepted."""
    decoy_scale: float = np.nan
    """The decoys for each false target. Missing where they cannot count the errors at this level."""
    q_source: str = ""
    """The tool's column, if the q-values are its own."""
    applied_filter: ExportFilter | None = None
    """The filter that the export went through at this level, if the q-values rest on it."""

    @property
    def ids(self) -> IdList:
        """The list that the rows are from. It is another than the main one if the tool wrote a file for this level."""
        return self.units.matches.ids

    @property
    def is_assumed(self) -> bool:
        """Whether the q-values rest on the tool's default filter, which nothing in the export confirms."""
        return self.applied_filter is not None and self.applied_filter.is_assumed

    @cached_property
    def is_target(self) -> Mask:
        return ~self.table["is_decoy"].to_numpy()

    @cached_property
    def is_kept(self) -> Mask:
        """The target units that are accepted."""
        return self.is_target & self.table["accepted"].to_numpy()

    def kept_rows(self) -> tuple[Ints, Ints]:
        """The list's rows whose unit is an accepted target, and that unit. A shared peptide has its best group."""
        if isinstance(self.units, ProteinGroups):
            unit_of_match = self.units.best_group_of_matches(self.table["accepted"].to_numpy())
        else:
            unit_of_match = self.units.of_match
        # A peptide without a group has -1, which lands in the spare last place.
        is_kept = np.append(self.is_kept, False)[unit_of_match]
        rows, match = self.units.matches.where(is_kept).list_rows()
        return rows, unit_of_match[is_kept][match]

    @cached_property
    def n_runs(self) -> Ints:
        return np.diff(self.units.in_runs().indptr).astype(np.int64)

    @cached_property
    def is_entrapment(self) -> Mask:
        """The target units whose own rows are all entrapment hits."""
        if self.ids.entrapment is None:
            return np.zeros(len(self.table), dtype=bool)
        return self.units.least(self.ids["is_entrapment"].to_numpy()) == 1

    @cached_property
    def is_contaminant(self) -> Mask:
        """The units that the tool marks as contaminants in all their own rows, or whose accessions have the tag."""
        if not isinstance(self.units, ProteinGroups):
            return self.units.least(contaminant_rows(self.ids)) == 1
        has_tag = np.fromiter(map(contaminant_test(self.ids.contaminant_pattern), self.table["label"]), bool)
        if "is_contaminant" not in self.ids.table:
            return has_tag
        return has_tag | (self.units.least(self.ids["is_contaminant"].to_numpy()) == 1)

    def without_contaminants(self) -> "Level":
        """The same level with no contaminant listed or kept. They still count in its FDR, as the tool counted them."""
        left_out = self.is_contaminant & self.is_target
        n_listed, n_kept = (int(np.count_nonzero(one & ~left_out)) for one in (self.is_target, self.is_kept))
        return replace(
            self,
            table=self.table.assign(accepted=self.table["accepted"] & ~left_out),
            error=self.error._replace(n_accepted=n_listed) if n_listed else ErrorRate(0),
            error_if_filtered=self.error_if_filtered._replace(n_accepted=n_kept) if n_kept else ErrorRate(0),
        )


def contaminant_rows(ids: IdList) -> Mask:
    """The rows that the tool marks as contaminants, or whose accessions have the tag."""
    found = ids.values("is_contaminant") == 1 if "is_contaminant" in ids.table else np.zeros(len(ids), bool)
    if column := protein_column(ids):
        return found | lookup(ids[column], contaminant_test(ids.contaminant_pattern), False)
    return found


def counted_error(table: pd.DataFrame, decoy_scale: float) -> ErrorRate:
    """The error among these units by their decoys: (surviving decoys + targets that lost) / targets.

    A decoy that lost to its twin stands for no false target, since that twin is most likely in the sample. One that
    only ever tied with a target is a half.
    """
    is_decoy, lost = table["is_decoy"].to_numpy(), table["lost"].to_numpy()
    targets, decoys, beaten = (int(np.count_nonzero(one)) for one in (~is_decoy, is_decoy & ~lost, ~is_decoy & lost))
    if not targets:
        return ErrorRate(0)
    counted = decoys - (table["is_tie"] & is_decoy & ~lost).sum() / 2 if "is_tie" in table else decoys
    false = (counted / decoy_scale, *false_target_range(counted, decoy_scale))
    rate, low, high = (min(float(count + beaten) / targets, 1) for count in false)
    return ErrorRate(targets, rate, low, high, "decoys")
