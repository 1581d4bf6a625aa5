"""Finds PEPs that understate the error: more confident decoys than the targets' PEPs predict."""

from dataclasses import dataclass, replace

import numpy as np

from fdrkit.core.lists import IdList
from fdrkit.core.words import amount, counted
from fdrkit.diagnostics.checks.finding import NO_DECOYS, PASSED, TOO_FEW, Case, Check, Evidence, Finding, Status
from fdrkit.diagnostics.checks.limits import CLEAR_EXCESS, EVIDENCE, STRONG_EVIDENCE
from fdrkit.diagnostics.checks.null_end import (
    DECOYS_TO_RESCALE,
    decoys_per_false_target,
    did_not_compete,
    targets_end_early,
)
from fdrkit.diagnostics.counting import poisson_at_least
from fdrkit.diagnostics.pep import TDC_LIMIT
from fdrkit.parameters import AuditSettings


@dataclass(frozen=True)
class ConfidentDecoys(Evidence):
    """The decoys with a PEP up to `limit`, and how many the PEPs of such targets predict."""

    limit: float
    decoys: int
    predicted: float
    is_tested: bool = True

    @property
    def value(self) -> float:
        return self.decoys / self.predicted if self.predicted else np.nan

    @property
    def p_value(self) -> float:
        return poisson_at_least(self.decoys, self.predicted) if self.is_tested else np.nan

    def __str__(self) -> str:
        return (
            f"{counted(self.decoys, 'decoy')} {'has' if self.decoys == 1 else 'have'} a PEP of at most "
            f"{self.limit:.2g}, where the targets' PEPs predict {amount(self.predicted)}"
        )


NO_PEPS = Case(Status.NOT_EVALUABLE, "The export has no PEPs.")
INHERITED = Case(Status.NOT_EVALUABLE, "Its PEPs belong to the rows it was collapsed from, and are checked there.")
NO_DECOY_PEPS = Case(Status.NOT_EVALUABLE, "The decoys have no PEPs.")
CONSTANT = Case(Status.NOT_EVALUABLE, "Every row has the same PEP, as when a tool's PEP fit fails.")
OVERCOUNT = Case(
    Status.NOT_EVALUABLE,
    "There is a decoy for every target, as in a separate search or a drawn sample, so decoys overcount.",
)
OPTIMISTIC = Case(Status.ALERT, "{e}, so the PEPs understate the error.")
ENDS_AT_HALF = Case(
    Status.ALERT,
    f"{OPTIMISTIC.wording} They end near 0.5, as the probability of being a decoy would; a PEP is up to twice that.",
)
CAUTIOUS = Case(Status.PASS, "{e}, so the PEPs are on the cautious side.")


def _run(ids: IdList, settings: AuditSettings) -> Finding:
    peps = ids.sorted_pep
    if not peps.size:
        return Finding(NO_PEPS)
    if ids.pep_inherited:
        return Finding(INHERITED)
    if not len(peps.decoys):
        return Finding(NO_DECOY_PEPS if ids.n_decoy else NO_DECOYS)
    largest = max(part[-1] for part in peps if len(part))
    if largest == min(part[0] for part in peps if len(part)):
        return Finding(CONSTANT)
    # If the targets were filtered and the decoys were not, the decoys past the last target have nothing to match.
    limit = min(TDC_LIMIT, peps.targets.max(initial=0)) if targets_end_early(ids) else TDC_LIMIT
    targets, decoys = map(int, peps.at_most(limit))
    predicted = float(peps.targets[:targets].sum()) * decoys_per_false_target(ids)
    count = ConfidentDecoys(limit, decoys, predicted)
    if decoys >= max(CLEAR_EXCESS * predicted, 5) and count.p_value < STRONG_EVIDENCE:
        if did_not_compete(ids) and ids.n_decoy < DECOYS_TO_RESCALE:
            return Finding(OVERCOUNT, replace(count, is_tested=False))
        return Finding(ENDS_AT_HALF if 0.45 < largest < 0.55 and not ids.cut_at else OPTIMISTIC, count)
    if poisson_at_least(2 * predicted, predicted) >= STRONG_EVIDENCE or count.value >= CLEAR_EXCESS:
        return Finding(TOO_FEW, count)
    cautious = count.value < 1 / CLEAR_EXCESS and 1 - poisson_at_least(decoys + 1, predicted) < EVIDENCE
    return Finding(CAUTIOUS if cautious else PASSED, count)


CHECK = Check(
    "pep_calibration",
    "PEP calibration",
    _run,
    fault="the PEPs understate the error",
    remedy="Filter on q-values, and do not quote these PEPs as probabilities of error.",
)
