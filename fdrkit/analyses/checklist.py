"""The table `reporting_checklist`: what a paper must say of its FDR, after Chion et al. (2026).

The methods paragraph is written from the same `Reported`, so that the two cannot differ.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from fdrkit.analyses.summary import Summary
from fdrkit.core.lists import IdList
from fdrkit.core.messages import joined, say
from fdrkit.core.units import claims_of
from fdrkit.core.words import fdr, stated
from fdrkit.rollup import Level, QOrigin, RollUp


class EntrapmentBound(NamedTuple):
    """The lower bound of the FDR among what passes, in one list or at one level."""

    list: str
    """Empty for a level."""
    unit: str
    share: float
    low: float
    high: float


@dataclass(frozen=True, repr=False)
class Reported:
    """What is known of one input, at the highest level that it has."""

    ids: IdList
    level: Level
    alpha: float
    entrapment: tuple[EntrapmentBound, ...]

    @property
    def nouns(self) -> str:
        return say(f"levels.{self.level.unit}.many")

    @property
    def n_passing(self) -> int:
        return self.level.error_if_filtered.n_accepted

    @property
    def scope(self) -> str:
        """Every level is counted over all the runs, so only q-values that are taken as they are can be run-wise."""
        is_run_wise = self.level.q_origin is QOrigin.TOOL and self.level.q_source == self.ids.q_source
        return say("checklist.run_wise" if is_run_wise and self.ids.scope == "run" else "checklist.experiment_wide")

    @property
    def q_column(self) -> str:
        """The tool's column for this level, or else for the rows. Empty where fdrkit had to compute the q-values."""
        if self.level.q_origin is QOrigin.TOOL:
            return self.level.q_source
        return "" if self.ids.q_recomputed else self.ids.q_source

    @property
    def q_origin(self) -> str:
        origin = "assumed" if self.level.is_assumed else self.level.q_origin.value
        return say(f"checklist.q_from.{origin}", column=self.level.q_source or self.ids.q_source)

    @property
    def decoys(self) -> tuple[int, str] | None:
        """The decoys that pass, and their unit: that of the level if they are counted there, or else the rows'."""
        if self.level.error_if_filtered.basis == "decoys":
            table = self.level.table
            return int((table["accepted"] & table["is_decoy"] & ~table["lost"]).sum()), self.level.unit
        return (int(self.ids.sorted_q.at_most(self.alpha)[1]), self.ids.unit) if self.ids.n_decoy else None

    @property
    def label_rule(self) -> str:
        ids = self.level.ids if self.level.ids.n_decoy else self.ids
        if not (ids.n_decoy and ids.decoy_source):
            return ""
        is_grouped = self.level.unit == "protein" != ids.unit
        rule = ids.label_rule if ids.by_label is not None else "peptides" if is_grouped else ""
        return joined([say("checklist.decoys_by", source=ids.decoy_source), rule and say(f"checklist.rule.{rule}")])

    @property
    def match_between_runs(self) -> bool | None:
        """Transfers among the rows outweigh the settings."""
        return self.has_transfers or self.ids.search_settings.get("match_between_runs")

    @property
    def has_transfers(self) -> bool:
        return any(one.n_transferred for one in self.ids.transfers)

    @property
    def worst_entrapment(self) -> EntrapmentBound | None:
        return max(self.entrapment, key=lambda one: one.share, default=None)


def reported(
    summary: Summary, rollup: RollUp, lists: Mapping[str, IdList], tables: Mapping[str, pd.DataFrame]
) -> Reported:
    by_list, by_level = tables["entrapment"], tables["entrapment_by_level"]
    bounds = []
    for name in claims_of(lists, rollup.ids) if len(by_list) else ():
        rows = by_list[(by_list["list"] == name) & (by_list["alpha"] == rollup.alpha)]
        if len(rows) and lists[name]["is_entrapment"].any():
            bounds += [_bound(name, lists[name].unit, row) for row in rows.itertuples()]
    for row in by_level.itertuples() if bounds else ():
        if (row.list, row.stage) == (summary.list, "filtered"):
            bounds.append(_bound("", row.unit, row))
    known = tuple(one for one in bounds if not np.isnan(one.share))
    return Reported(rollup.ids, rollup.level(summary.unit), rollup.alpha, known)


def _bound(name: str, unit: str, row: pd.Series) -> EntrapmentBound:
    return EntrapmentBound(name, unit, row.lower_bound_fdp, row.lower_bound_lo, row.lower_bound_hi)


def checklist_table(facts: Reported) -> pd.DataFrame:
    """An item that the files do not give has the value `missing`."""
    export, audit = say("checklist.source.export"), say("checklist.source.audit")
    items: dict[str, tuple[str, str]] = {
        "unit": (facts.nouns, export),
        "threshold": (stated(facts.alpha), say("checklist.source.parameter")),
        "count": (say("checklist.count", n=facts.n_passing, level=facts.nouns, alpha=stated(facts.alpha)), audit),
        "scope": (facts.scope, audit),
        "match_between_runs": ("", ""),
        "q_column": (facts.q_column, facts.q_origin),
        "decoy_count": ("", ""),
        "label_rule": (facts.label_rule, export),
        "external_validation": ("", ""),
    }
    if facts.level.unit == "site" and not facts.level.error.basis and facts.level.error.n_accepted:
        items |= dict.fromkeys(("threshold", "count", "scope"), ("", ""))
    if facts.match_between_runs is not None:
        answer = say("answers.on" if facts.match_between_runs else "answers.off")
        items["match_between_runs"] = answer, export if facts.has_transfers else facts.ids.settings_source
    if facts.decoys:
        n, unit = facts.decoys
        items["decoy_count"] = say("checklist.decoys", n=n, level=say(f"levels.{unit}.many")), export
    if worst := facts.worst_entrapment:
        bound = say("checklist.entrapment", fdr=fdr(worst.share), level=say(f"levels.{worst.unit}.many"))
        items["external_validation"] = bound, audit
    rows = [(item, *found) if found[0] else (item, say("checklist.missing"), None) for item, found in items.items()]
    return pd.DataFrame(rows, columns=["item", "value", "source"], dtype=object)
