"""Finds a kind of peptide in which the decoys clearly outnumber the targets.

Such decoys are not like the wrong targets. Those that lack an enzyme's ends score lower, and so undercount the errors.
It never passes: decoys can look right in these few respects and still be unfair.
"""

from dataclasses import dataclass

from fdrkit.core.lists import IdList
from fdrkit.core.messages import number_of, say
from fdrkit.core.words import percent
from fdrkit.diagnostics.checks.finding import NO_DECOYS, Case, Check, Evidence, Finding, Status
from fdrkit.diagnostics.decoy_likeness import decoy_likeness
from fdrkit.parameters import AuditSettings


@dataclass(frozen=True)
class Kind(Evidence):
    """The kind of peptide whose decoys are most clearly too many."""

    by: str
    kind: str
    targets: int
    decoys: int
    chance: float

    @property
    def value(self) -> float:
        return self.decoys / (self.targets + self.decoys)

    @property
    def p_value(self) -> float:
        return self.chance

    @property
    def figures(self) -> dict[str, object]:
        return vars(self) | {"observed": self.value, "expected": None}

    @property
    def words(self) -> dict[str, object]:
        counts = {"decoys": number_of(self.decoys, "decoy"), "targets": number_of(self.targets, "target")}
        peptides = say(f"checks.decoy_likeness.by.{self.by.replace(' ', '_')}", kind=self.kind)
        return {**counts, "peptides": peptides, "share": percent(self.value)}


COLLAPSED = Case(Status.NOT_EVALUABLE, "likeness_collapsed")
NO_SEQUENCES = Case(Status.NOT_EVALUABLE, "no_decoy_sequences")
UNLIKE = Case(Status.ALERT, "unlike_decoys")
ALIKE = Case(Status.NOTHING_FOUND, "alike_decoys")


def _run(ids: IdList, settings: AuditSettings) -> Finding:
    if not ids.n_decoy:
        return Finding(NO_DECOYS)
    if ids.is_collapsed and "n_lists" not in ids.table:
        return Finding(COLLAPSED)
    if (table := decoy_likeness(ids)).empty:
        return Finding(NO_SEQUENCES)
    worst = table.sort_values(["p_value", "decoy_share"], ascending=[True, False]).iloc[0]
    kind = Kind(worst["by"], worst["kind"], worst["n_target"], worst["n_decoy"], worst["p_value"])
    return Finding(UNLIKE if worst["stands_out"] else ALIKE, kind)


CHECK = Check(
    "decoy_likeness",
    _run,
    section="decoy_likeness",
    place=70,
    is_misleading=True,
    counts_decoys=False,
    needs_ranking=False,
)
