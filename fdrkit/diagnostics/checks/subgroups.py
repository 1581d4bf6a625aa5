"""Finds a run or a kind of match that holds far more than its share of the errors.

The list as a whole may still hold, so this is at most a caution.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fdrkit.core.lists import IdList
from fdrkit.core.messages import number_of, say
from fdrkit.core.words import percent, shortened, stated
from fdrkit.diagnostics.checks.finding import NO_DECOYS, Case, Check, Evidence, Finding, Status
from fdrkit.diagnostics.subgroups import BY_PATTERN, STANDS_OUT_ABOVE, subgroups
from fdrkit.parameters import AuditSettings

_KINDS = ("run", "charge", "length", "missed_cleavages", "modification")
# More would not make a command that anyone reads before they paste it.
_MOST_RUNS_LEFT_OUT = 6


class Subgroup(NamedTuple):
    by: str
    name: str
    targets: int
    decoys: int
    rate: float

    @property
    def in_words(self) -> str:
        """As in "the run a" and "unmodified peptides"."""
        name = shortened(self.name, 60)
        if self.by.startswith(BY_PATTERN):
            kind, name = "matching" if name == "yes" else "not_matching", self.by.removeprefix(BY_PATTERN)
        elif (self.by, name) == ("modification", "none"):
            kind = "unmodified"
        else:
            kind = self.by if self.by in _KINDS else "column"
        return say(f"checks.subgroups.by.{kind}", name=name, column=self.by)


@dataclass(frozen=True)
class Subgroups(Evidence):
    """How many groups were examined, and those that are high, those with the most decoys first."""

    limit: float
    examined: int
    outliers: tuple[Subgroup, ...] = ()

    @property
    def value(self) -> float:
        return self.outliers[0].rate if self.outliers else np.nan

    @property
    def figures(self) -> dict[str, object]:
        values: dict[str, object] = {"observed": self.value, "expected": self.limit, "examined": self.examined}
        for worst in self.outliers[:1]:
            pattern = worst.by.removeprefix(BY_PATTERN) if worst.by.startswith(BY_PATTERN) else None
            values |= {"worst": worst._asdict() | {"pattern": pattern}, "others": len(self.outliers) - 1}
        return values

    @property
    def words(self) -> dict[str, object]:
        values: dict[str, object] = {"limit": stated(self.limit), "examined": self.examined}
        for worst in self.outliers[:1]:
            counts = {"decoys": number_of(worst.decoys, "decoy"), "targets": number_of(worst.targets, "target")}
            values |= {**counts, "subgroup": worst.in_words, "rate": percent(worst.rate)}
        return values

    @property
    def further(self) -> list[str]:
        others = len(self.outliers) - 1
        return [say("checks.subgroups.others", groups=number_of(others, "other_group"))] if others > 0 else []


COLLAPSED = Case(Status.NOT_EVALUABLE, "subgroups_collapsed")
NO_GROUPS = Case(Status.NOT_EVALUABLE, "no_subgroups")
STANDS_OUT = Case(Status.CAUTION, "subgroup_stands_out")
RUN_STANDS_OUT = Case(Status.CAUTION, "run_stands_out")
RARE_KINDS = Case(Status.NOTHING_FOUND, "rare_kinds")
NONE_STANDS_OUT = Case(Status.NOTHING_FOUND, "no_subgroup_stands_out")


def _run(ids: IdList, settings: AuditSettings) -> Finding:
    if not ids.n_decoy:
        return Finding(NO_DECOYS)
    if ids.is_collapsed:
        return Finding(COLLAPSED)
    table = subgroups(ids, settings.alpha, settings.stratify)
    if table.empty:
        return Finding(NO_GROUPS)
    stands_out = table["stands_out"].any()
    rows = table[table["stands_out" if stands_out else "is_high"]].fillna({"FDR_hat": 1})
    rows = rows.sort_values("D_alpha", ascending=False, kind="stable")
    outliers = tuple(Subgroup(row.by, row.group, row.T_alpha, row.D_alpha, row.FDR_hat) for row in rows.itertuples())
    groups = Subgroups(STANDS_OUT_ABOVE * settings.alpha, len(table), outliers)
    if stands_out and (runs := tuple(one.name for one in outliers if one.by == "run")):
        can_be_named = len(runs) <= _MOST_RUNS_LEFT_OUT and len(runs) < len(ids.runs) and "," not in "".join(runs)
        return Finding(RUN_STANDS_OUT, groups, rerun={"exclude_runs": runs} if can_be_named else {})
    # It sees nothing under three times α, so it could not have shown a twofold error and does not pass.
    return Finding(STANDS_OUT if stands_out else RARE_KINDS if outliers else NONE_STANDS_OUT, groups)


CHECK = Check("subgroups", _run, section="subgroups", place=50)
