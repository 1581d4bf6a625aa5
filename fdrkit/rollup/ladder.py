"""The levels of one list, each built once on the rows that the levels below it accept."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from fdrkit.core.clusters import false_targets
from fdrkit.core.codes import Floats, Mask, codes, group_min
from fdrkit.core.facts import ExportFilter, LevelQ
from fdrkit.core.inference import LOOSEST_REPORTED_CUT
from fdrkit.core.lists import IdList
from fdrkit.core.qvalues import tdc_qvalues
from fdrkit.core.units import gives_level, height, own_unit, protein_column, unit_names
from fdrkit.errors import InputError
from fdrkit.rollup.level import ErrorRate, Level, QOrigin, contaminant_rows, counted_error
from fdrkit.rollup.links import Links, links
from fdrkit.rollup.matches import Matches, pooled_rows, single_rows
from fdrkit.rollup.protein_groups import ProteinGroups, group_proteins, listed_groups
from fdrkit.rollup.units import Units, ranks, units_of
from fdrkit.rollup.without_decoys import (
    Estimate,
    bounding_q,
    estimate_groups,
    estimate_units,
    most_false_by_q,
    row_errors,
    uses_peps,
)


@dataclass(frozen=True, eq=False)
class RollUp:
    """A main list as PSMs, precursors, peptides and protein groups, at the threshold `alpha`."""

    ids: IdList
    alpha: float
    files: Mapping[str, "RollUp"] = field(default_factory=dict)
    """The tool's own files of higher levels, by level. Each is the answer at its level."""
    refuted: frozenset[str] = frozenset()
    """The levels at which the decoys show the tool's own q-values to be too low."""
    takes_all_rows: bool = False
    """Take the file as it is, and not only the rows that are accepted."""
    applies_further_qs: bool = True
    """Hold the rows to the tool's further q-values."""
    supported: Mask | None = None
    """For a tool's protein table: the groups that have accepted rows in the tables below it."""
    lower: Matches | None = None
    """For the same: those rows."""
    same_rows_as: "RollUp | None" = None
    """Its work is used again: the pooled rows, and unless further q-values sort those out, the levels."""
    _levels: dict[str, Level] = field(default_factory=dict, init=False)

    @cached_property
    def units(self) -> list[str]:
        """The list's own level, and those above it that papers count and that its rows name."""
        own = own_unit(self.ids)
        higher = (unit for unit in ("peptide", "site", "protein") if height(unit) > height(own))
        return [own, *(unit for unit in higher if unit in self.files or gives_level(self.ids, unit))]

    @cached_property
    def as_exported(self) -> "RollUp":
        """The same for the list that its owner has: all the rows of a filtered export, else those accepted.

        Those of a run-wise list have passed in their run, and no more.
        """
        facts = self.ids.facts
        # Nobody publishes all the rows of an export that has decoys, runs on this far and shows no threshold.
        has_long_tail = facts.only_looks_filtered and self.ids.n_decoy and self.ids.largest_q > LOOSEST_REPORTED_CUT
        is_filtered = not (facts.is_complete or has_long_tail)
        if not is_filtered and not (self.ids.scope == "run" and self.further_qs("protein")):
            return self
        # The owner of a filtered export has all the rows of its other tables too, wherever those end.
        files = {
            unit: replace(one, takes_all_rows=True, applies_further_qs=False) if is_filtered else one.as_exported
            for unit, one in self.files.items()
        }
        same = self if not is_filtered or self.ids.deciding_q.max() <= self.alpha else None
        return replace(self, files=files, takes_all_rows=is_filtered, applies_further_qs=False, same_rows_as=same)

    def n_failing(self, unit: str) -> int:
        """The units as exported that fail the tool's own q-value at a higher level or, without one, the filter."""
        exported = self.as_exported.level(unit)
        passing = exported if exported.q_origin is QOrigin.TOOL and unit != own_unit(self.ids) else self.level(unit)
        return max(exported.error.n_accepted - int(passing.is_kept.sum()), 0)

    @property
    def n_doubtful_forms(self) -> int:
        """The accepted modified precursors that fail their peptidoform q-value in every run."""
        if not (further_q := next((one for one in self.ids.level_qs if one.scope == "form"), None)):
            return 0
        precursors = units_of(self.matches, "precursor")
        fails = precursors.least(self.ids[further_q.column].to_numpy()) > self.alpha
        return int(np.count_nonzero(fails & ~precursors.table["is_decoy"]))

    def level(self, unit: str) -> Level:
        """The level `unit`, which is the list's own or one that it gives."""
        if unit in self.files:
            return (self._protein_table if unit == "protein" else self.files[unit]).level(unit)
        if self.same_rows_as and not (self.files or self.same_rows_as.further_qs("protein")):
            return self.same_rows_as.level(unit)
        if unit not in self._levels:
            self._levels[unit] = self._build(unit)
        return self._levels[unit]

    @cached_property
    def links(self) -> Links | None:
        """The accepted rows of accepted peptides, in the groups of the tool's protein table."""
        matches = self._matches_at("protein")
        if "peptide" in self.files and (peptides := unit_names(self.ids, "peptide", matches.rows)) is not None:
            matches = matches.where(self._is_passing_peptide(peptides))
        return links(self.ids, matches.list_rows()[0], self.files["protein"].ids)

    @cached_property
    def _protein_table(self) -> "RollUp":
        table = self.files["protein"]
        if not (self.applies_further_qs and self.links):
            return table
        # A count of peptides by fdrkit overrules no protein table with q-values or decoys, and no earlier filter.
        is_settled = self.ids.recorded_filter or table.ids.q_kind != "peps"
        peptides = None if is_settled else unit_names(self.ids, "peptide", self.links.rows)
        has_rows = self.links.groups_with_rows(None if peptides is None else self._is_passing_peptide(peptides))
        # Where no decoy row names its group, having none says nothing about a decoy group.
        spared = table.ids.is_decoy & ~has_rows[table.ids.is_decoy].any()
        if table.ids.drops_contaminants:
            # Their rows are gone, and they are left out only once the FDR has been counted.
            spared |= contaminant_rows(table.ids)
        return replace(table, supported=has_rows | spared, lower=self.matches)

    @cached_property
    def matches(self) -> Matches:
        """The rows that their own q-values accept, or as exported all of them."""
        if self.same_rows_as:
            return self.same_rows_as.matches
        limit = 1.0 if self.takes_all_rows else self.alpha
        if self.takes_all_rows and self.ids.facts.filtered_on.value == "targets_only":
            # The decoys past the last target stand for targets that are not in the file.
            limit = self.ids.cut_at or self.ids.sorted_q.targets[-1]
        is_taken = self.ids.deciding_q <= limit
        rows = np.arange(len(self.ids), dtype=np.int32)[
            is_taken if self.supported is None else is_taken & self.supported
        ]
        if not self._merges_runs:
            return single_rows(self.ids, rows)
        # A precursor can pass in its channel in one run and fail in the next.
        return pooled_rows(self.ids, rows, [q <= np.float64(self.alpha) for q in self._channel_qs])

    @property
    def _channel_qs(self) -> list[Floats]:
        return [self.ids[one.column].to_numpy() for one in self.ids.level_qs if one.scope in ("channel", "form")]

    def _no_better_than_channel(self, values: Floats) -> Floats:
        """The rows' q-values or chances of error. A row that fails in its channel is at least that doubtful."""
        for q in () if self.applies_further_qs else self._channel_qs:
            values = np.fmax(values, q, out=values.astype(np.result_type(values, q)), where=q > np.float64(self.alpha))
        return values

    def further_qs(self, unit: str) -> list[LevelQ]:
        """The tool's further q-values that a row must pass to count at this level.

        Those are all of lower levels. A run-wise list is held to the experiment-wide q-value of the level itself too.
        """
        if not self.applies_further_qs:
            return []
        highest = height(unit) if self.ids.scope == "run" else height(unit) - 1
        return [one for one in self.ids.level_qs if one.is_binding and height(one.level) <= highest]

    def passes(self, further_q: LevelQ, matches: Matches) -> Mask:
        """Which of these matches pass. A peptide passes with all its modified forms."""
        q = matches.least_of(further_q.column)
        if further_q.level == "peptide" and (peptides := unit_names(self.ids, "peptide", matches.rows)) is not None:
            key = 2 * (codes(peptides).astype(np.int64) + 1) + self.ids.is_decoy[matches.rows]
            q = group_min(key, 2 * len(peptides.array.categories) + 2, q)[key]
        return q <= self.alpha

    def rows_passing(self, further_q: LevelQ) -> Mask:
        """The same for every row of the list."""
        if further_q.level == "peptide":
            return self.passes(further_q, single_rows(self.ids, np.arange(len(self.ids))))
        return self.ids[further_q.column].to_numpy() <= np.float64(self.alpha)

    def _matches_at(self, unit: str) -> Matches:
        matches = self.matches
        for further_q in self.further_qs(unit):
            matches = matches.where(self.passes(further_q, matches))
        peptide_file = self.files.get("peptide") if unit == "protein" and self.applies_further_qs else None
        peptides = unit_names(self.ids, "peptide", matches.rows) if peptide_file else None
        if peptide_file and peptides is not None and not peptide_file.ids.q_recomputed:
            return matches.where(peptides.isin(peptide_file.level("peptide").table["label"].astype(object)).to_numpy())
        return matches

    def _build(self, unit: str) -> Level:
        matches = self._matches_at(unit)
        is_grouped = unit == "protein" and self.ids.unit != "protein"
        units = group_proteins(matches) if is_grouped else units_of(matches, unit)
        scale = self._decoy_scale(unit)
        table = units.table.assign(lost=units.lost_picked_competition() if isinstance(units, ProteinGroups) else False)
        if self.ids.counts_half_decoys:
            table["is_tie"] = units.least((self.ids["is_tie"] == 1).to_numpy()) == 1
        too_small = self._too_small(units) if unit == "protein" else np.zeros(len(table), dtype=bool)
        stated, source = self._stated_q(unit, units)
        applied = self._applied_filter(unit)
        estimate = self._estimate(unit, units) if np.isnan(scale) else None
        if applied and (stated is None or applied.origin == "record"):
            origin, q = QOrigin.FILTERED, np.full(len(table), applied.threshold)
        elif stated is not None and (estimate or unit not in self.refuted):
            origin, q = self._q_origin_of(source), stated
        elif estimate and self._merges_runs:
            origin, q = QOrigin.BOUND, bounding_q(units, self._row_peps, self._most_false_below(unit))
        elif estimate:
            origin, q = QOrigin.ESTIMATE, estimate.q
        else:
            origin, q = QOrigin.DECOYS, _recounted(table, too_small, self.ids.add_decoy, scale)
        is_by_export = origin is QOrigin.FILTERED and applied is not None and applied.origin != "record"
        no_peptide = self._without_passing_peptide(units) if is_by_export else np.zeros(len(table), dtype=bool)
        is_accepted = (q <= self.alpha) & ~too_small & ~no_peptide & self._is_localized(units)
        table = table.assign(q=q, accepted=is_accepted, too_small=too_small, no_peptide=no_peptide)
        level = Level(unit, units, table, origin, ErrorRate(0), ErrorRate(0), scale)
        level = replace(
            level,
            q_source=source if origin is QOrigin.TOOL else "",
            applied_filter=applied if origin is QOrigin.FILTERED else None,
        )
        error = self._estimated_error(level, estimate) if estimate else self._counted_error(level)
        level = replace(level, error=error, error_if_filtered=self._error_if_filtered(level, error))
        return level.without_contaminants() if unit == "protein" and self.ids.drops_contaminants else level

    def _without_passing_peptide(self, groups: Units | ProteinGroups) -> Mask:
        """Groups that have no q-value pass by their export's filter, but only with a peptide that passes too."""
        if not (isinstance(groups, ProteinGroups) and self.applies_further_qs):
            return np.zeros(len(groups), dtype=bool)
        if (sequences := unit_names(self.ids, "peptide", groups.matches.rows)) is None:
            return np.zeros(len(groups), dtype=bool)
        is_passing = np.zeros(len(groups.peptides), dtype=bool)
        is_passing[groups.peptides.of_match[self._is_passing_peptide(sequences)]] = True
        return ~(groups.holds @ is_passing)

    def _is_passing_peptide(self, sequences: pd.Series) -> Mask:
        peptides = self.level("peptide").table
        # An estimate from PEPs gives decoys no q-value. Failing them would leave the proteins no decoy to count.
        is_passing = peptides["accepted"] | (peptides["is_decoy"] & peptides["q"].isna())
        return sequences.isin(peptides["label"][is_passing].astype(object)).to_numpy()

    def _is_localized(self, units: Units | ProteinGroups) -> Mask:
        """A site's localisation is another question than its identification, so it has no part in the q-values."""
        if "localization" not in self.ids.table or not self.applies_further_qs:
            return np.ones(len(units), dtype=bool)
        return units.least(np.nan_to_num(self.ids.values("localization"))) >= self.ids.min_localization

    def _too_small(self, groups: Units | ProteinGroups) -> Mask:
        if self.ids.min_peptides == 1 or not self.applies_further_qs:
            return np.zeros(len(groups), dtype=bool)
        support = groups.table if isinstance(groups, ProteinGroups) else listed_groups(groups, self.lower)[1]
        counts = support["n_unique_peptides"].fillna(support["n_peptides"])
        if len(counts) and counts.isna().all():
            raise InputError("The proteins have no counts of peptides. Give the PSMs too, or leave min_peptides out.")
        return (counts < self.ids.min_peptides).to_numpy()

    @property
    def _merges_runs(self) -> bool:
        """Whether q-values hold within each of several runs that share their units, as spectra never do."""
        return self.ids.scope == "run" and len(self.ids.runs) > 1 and own_unit(self.ids) != "psm"

    def _is_own(self, unit: str) -> bool:
        """Whether the rows' own q-values hold at this level, as those of merged runs or merged lists do not."""
        return unit == own_unit(self.ids) and not self._merges_runs and "n_lists" not in self.ids.table

    def _experiment_wide(self, unit: str) -> LevelQ | None:
        """The tool's q-value of a level. Of two, the last is the more final, as groups are after proteins."""
        found = [one for one in self.ids.level_qs if (one.level, one.scope) == (unit, "global")]
        return found[-1] if found else None

    def _stated_q(self, unit: str, units: Units | ProteinGroups) -> tuple[Floats | None, str]:
        """Each unit's q-value as the list has it, and its source."""
        if level_q := self._experiment_wide(unit):
            return units.least(self._no_better_than_channel(self.ids[level_q.column].to_numpy())), level_q.heading
        # A recount on decoys that are missing for no known reason accepts far too much, and the PEPs can do better.
        is_unfounded = (
            self.ids.q_recomputed and self.ids.facts.lost_decoys and self.ids.facts.filtered_on.origin == "rows"
        )
        if self._is_own(unit) and not (is_unfounded and uses_peps(self.ids)):
            return units.table["best_q"].to_numpy(), self.ids.q_source
        return None, ""

    def _q_origin_of(self, q_source: str) -> QOrigin:
        if not (self.ids.q_recomputed and q_source == self.ids.q_source):
            return QOrigin.TOOL
        if self.ids.q_kind == "peps":
            return QOrigin.ESTIMATE
        return QOrigin.DECOYS if self.ids.counts_errors else QOrigin.FILTERED

    def _applied_filter(self, unit: str) -> ExportFilter | None:
        """The filter that has already held this level to α. The rows' own cut is in their q-values."""
        is_own = unit == own_unit(self.ids)
        for one in [self.ids.recorded_filter] if is_own else self.ids.filters:
            if one and one.level == unit and one.threshold and one.threshold <= self.alpha:
                return one
        return None

    def _decoy_scale(self, unit: str) -> float:
        """The decoys for each false target at this level. Missing where they cannot count the errors."""
        ids = self.ids
        if not ids.n_decoy:
            return np.nan
        if unit == "protein" and "peptide" in self.files and not self.files["peptide"].ids.n_decoy:
            return np.nan
        needed = [further_q.column for further_q in self.further_qs(unit)]
        if unit == "protein" and ids.unit != "protein":
            needed.append(protein_column(ids))
        # Decoys without a protein or a q-value drop out on the way, which would look like an FDR of 0.
        if any(np.count_nonzero(ids[column].isna().to_numpy() & ids.is_decoy) > ids.n_decoy / 2 for column in needed):
            return np.nan
        if ids.facts.lost_decoys and ids.facts.filtered_on.level == unit and not ids.facts.is_separate:
            # At the level that was filtered on, the filter was fair to the decoys.
            return ids.decoys_per_target
        return ids.decoy_scale

    @cached_property
    def _row_peps(self) -> Floats:
        return self._no_better_than_channel(row_errors(self.ids, self.matches.pools.rows))

    def _estimate(self, unit: str, units: Units | ProteinGroups) -> Estimate:
        estimate = estimate_groups if isinstance(units, ProteinGroups) else estimate_units
        return estimate(units, self._row_peps, self._most_false_below(unit))  # type: ignore[arg-type]

    def _most_false_below(self, unit: str) -> float:
        """No level has more wrong units than a lower one, which the tool's q-values or a filter there can bound."""
        most = np.inf
        for lower in self.units:
            if height(lower) < height(unit) and (self._experiment_wide(lower) or self._applied_filter(lower)):
                level = self.level(lower)
                if level.q_origin in (QOrigin.TOOL, QOrigin.FILTERED):
                    most = min(most, most_false_by_q(level.table["q"].to_numpy()[level.is_target]))
        return most

    def _counted_error(self, level: Level) -> ErrorRate:
        error = counted_error(level.table, level.decoy_scale)
        is_own_rows = level.unit == own_unit(self.ids) and len(level.table) == self.matches.n_rows.sum()
        if not (error.n_accepted and is_own_rows and self.ids.counts_errors):
            return error
        # The matches of one peptide are not independent, so the rows' own range counts clusters.
        limit = max(self.alpha, level.table["best_q"].max())
        low, high = false_targets(self.ids, [limit])[0]
        return error._replace(fdr_lo=min(low / error.n_accepted, 1), fdr_hi=min(high / error.n_accepted, 1))

    def _estimated_error(self, level: Level, estimate: Estimate) -> ErrorRate:
        n = int(level.is_target.sum())
        if not n:
            return ErrorRate(0)
        if level.applied_filter:
            return ErrorRate(n, level.applied_filter.threshold or np.nan, basis="stated")
        wrong, fewest, most = (count / n for count in (estimate.wrong, estimate.fewest, estimate.most))
        if level_q := self._experiment_wide(level.unit):
            if level_q in self.further_qs(level.unit):
                return ErrorRate(n, self.alpha, basis="stated")
            bound = most_false_by_q(level.table["q"].to_numpy()[level.is_target]) / n
            # The lower end assumes a list that was never filtered at this level.
            was_filtered = any(one.level == level.unit for one in self.ids.filters) and level.unit == "protein"
            return ErrorRate(
                n, np.minimum(wrong, bound), np.nan if was_filtered else min(fewest, bound), bound, "q_bound"
            )
        if not self.ids.deciding_q[self.matches.pools.rows].any():
            return ErrorRate(n)
        if self._is_own(level.unit) and len(level.table) == self.matches.n_rows.sum():
            return ErrorRate(n, wrong, basis="q_values")
        return ErrorRate(n, wrong, fewest, most, "q_values")

    def _error_if_filtered(self, level: Level, error: ErrorRate) -> ErrorRate:
        n = int(level.is_kept.sum())
        if level.table["accepted"].all():
            return error
        if not n:
            return ErrorRate(0)
        if error.basis == "decoys":
            return counted_error(level.table[level.table["accepted"]], level.decoy_scale)
        if n == error.n_accepted:
            return error
        if level.unit == "site":
            # Leaving out the doubtful positions says nothing new about the identifications.
            is_all_passing = (level.table["q"] <= self.alpha).all()
            return error._replace(n_accepted=n) if is_all_passing else ErrorRate(n, self.alpha, basis="stated")
        if level.q_origin not in (QOrigin.ESTIMATE, QOrigin.BOUND):
            return ErrorRate(n, self.alpha, basis="stated")
        worst = float(level.table["q"][level.is_kept].max())
        if level.q_origin is QOrigin.BOUND or isinstance(level.units, ProteinGroups):
            return ErrorRate(n, fdr_hi=worst, basis="q_values")
        return ErrorRate(n, worst, basis="q_values")


def _recounted(table: pd.DataFrame, too_small: Mask, add_decoy: float, decoy_scale: float) -> Floats:
    """Target-decoy q-values on each unit's best row. A group that is too small or lost is not counted, and gets 1."""
    survives, q = ~table["lost"].to_numpy() & ~too_small, np.ones(len(table))
    q[survives] = tdc_qvalues(-ranks(table)[survives], table["is_decoy"][survives], add_decoy, decoy_scale)
    return q
