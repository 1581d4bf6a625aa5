"""Finds a run or a kind of match that holds far more than its share of the errors.

The list as a whole may still hold, so this is at most a caution.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fdrkit.core.lists import IdList
from fdrkit.core.words import counted, percent, shortened, stated
from fdrkit.diagnostics.checks.finding import NO_DECOYS, Case, Check, Evidence, Finding, Status
from fdrkit.diagnostics.subgroups import BY_PATTERN, STANDS_OUT_ABOVE, subgroups
from fdrkit.parameters import AuditSettings

_PHRASES = {
    "run": "the run {}",
    "charge": "rows of charge {}",
    "length": "peptides of {} residues",
    "missed_cleavages": "peptides with {} missed cleavages",
    "modification": "peptides with the modification {}",
}


class Subgroup(NamedTuple):
    by: str
    name: str
    targets: int
    decoys: int
    rate: float

    def __str__(self) -> str:
        if (self.by, self.name) == ("modification", "none"):
            return "unmodified peptides"
        if self.by.startswith(BY_PATTERN):
            verb = "match" if self.name == "yes" else "do not all match"
            return f"peptides whose proteins {verb} {self.by.removeprefix(BY_PATTERN)}"
        name = shortened(self.name, 80)
        return _PHRASES[self.by].format(name) if self.by in _PHRASES else f"rows whose {self.by} is {name}"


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
    def compared(self) -> dict[str, object]:
        return {"observed": self.value, "expected": self.limit, "subject": str(next(iter(self.outliers), ""))}

    def __str__(self) -> str:
        if not self.outliers:
            return f"None of {self.examined:,} runs and kinds of peptide is clearly above {stated(self.limit)}"
        worst, others = self.outliers[0], len(self.outliers) - 1
        words = (
            f"The estimated FDR is {percent(worst.rate)} {'in' if worst.by == 'run' else 'among'} {worst}: "
            f"{counted(worst.decoys, 'decoy')} {'is' if worst.decoys == 1 else 'are'} accepted there with "
            f"{counted(worst.targets, 'target')}"
        )
        if others:
            words += f". {counted(others, 'other group')} {'is' if others == 1 else 'are'} high too"
        return words


COLLAPSED = Case(Status.NOT_EVALUABLE, "Subgroups are examined in the rows that this list was collapsed from.")
NO_GROUPS = Case(Status.NOT_EVALUABLE, "The accepted rows fall into no groups by run, charge or peptide.")
STANDS_OUT = Case(Status.CAUTION, "{e}.")
RARE_KINDS = Case(Status.NOTHING_FOUND, "{e}. That is usual for rare kinds of peptide, but do not rely on those alone.")
NONE_STANDS_OUT = Case(Status.NOTHING_FOUND, "{e}.")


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
    # It sees nothing under three times α, so it could not have shown a twofold error and does not pass.
    return Finding(STANDS_OUT if stands_out else RARE_KINDS if outliers else NONE_STANDS_OUT, groups)


CHECK = Check(
    "subgroups",
    "Subgroups",
    _run,
)
