"""Finds a kind of peptide in which the decoys clearly outnumber the targets.

Such decoys are not like the wrong targets. Those that lack an enzyme's ends score lower, and so undercount the errors.
It never passes: decoys can look right in these few respects and still be unfair.
"""

from dataclasses import dataclass

from fdrkit.core.lists import IdList
from fdrkit.core.words import counted
from fdrkit.diagnostics.checks.finding import NO_DECOYS, Case, Check, Evidence, Finding, Status
from fdrkit.diagnostics.decoy_likeness import decoy_likeness
from fdrkit.parameters import AuditSettings

_WORDS = {"ends": "with {}", "length": "of {} residues", "missed cleavages": "with {} missed cleavages"}


@dataclass(frozen=True)
class Kind(Evidence):
    """The kind of peptide whose decoys are most clearly too many."""

    words: str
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
    def compared(self) -> dict[str, object]:
        return {"observed": self.value, "expected": None, "subject": self.words}

    def __str__(self) -> str:
        return (
            f"Among the peptides {self.words} are {counted(self.decoys, 'decoy')} and {counted(self.targets, 'target')}"
        )


COLLAPSED = Case(Status.NOT_EVALUABLE, "The decoys are examined in the rows that this list was collapsed from.")
NO_SEQUENCES = Case(Status.NOT_EVALUABLE, "The export does not give the decoys' own sequences.")
UNLIKE = Case(Status.ALERT, "{e}. Fair decoys cannot outnumber the targets in any kind of peptide.")
ALIKE = Case(Status.NOTHING_FOUND, "Decoys resemble the targets.")


def _run(ids: IdList, settings: AuditSettings) -> Finding:
    if not ids.n_decoy:
        return Finding(NO_DECOYS)
    if ids.is_collapsed and "n_lists" not in ids.table:
        return Finding(COLLAPSED)
    if (table := decoy_likeness(ids)).empty:
        return Finding(NO_SEQUENCES)
    worst = table.sort_values(["p_value", "decoy_share"], ascending=[True, False]).iloc[0]
    kind = Kind(_WORDS[worst["by"]].format(worst["kind"]), worst["n_target"], worst["n_decoy"], worst["p_value"])
    return Finding(UNLIKE if worst["stands_out"] else ALIKE, kind)


CHECK = Check(
    "decoy_likeness",
    "Decoy likeness",
    _run,
    counts_decoys=False,
    needs_ranking=False,
)
