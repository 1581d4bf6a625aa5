"""Holds the proteins that cannot be in a sample against the stated FDR. It needs no decoys, and covers transfers."""

from dataclasses import dataclass
from typing import Any

from scipy import special

from fdrkit.core.words import percent, stated
from fdrkit.diagnostics.checks.finding import EVIDENCE, EXCESS, Case, Check, Evidence, Finding, Status
from fdrkit.diagnostics.known_absent import Detections
from fdrkit.differential.checks.tested import Tested

TOO_MANY = Case(Status.ALERT, "too_many")
BY_TRANSFERS = Case(Status.ALERT, "by_transfers")
WITHIN = Case(Status.PASS, "within")
UNCLEAR = Case(Status.INCONCLUSIVE, "unclear")
FEW_NAMED = Case(Status.INCONCLUSIVE, "few_named")
NO_MATCH = Case(Status.INCONCLUSIVE, "no_match")


@dataclass(frozen=True)
class AbsentFound(Evidence):
    """Counts of values, over the samples that name absent proteins."""

    n_absent: int
    n_transferred: int
    n_found: int
    rate: float
    """The FDR that they are held against."""
    repeats: float
    """In how many runs the protein behind an absent value was found, on average over those values."""

    @property
    def value(self) -> float:
        return self.n_absent / max(self.n_found, 1)

    @property
    def p_value(self) -> float:
        """Poisson's, on counts divided by `repeats`: one false protein in many runs is one error, not many."""
        if not self.n_absent:
            return 1
        return float(special.gammainc(self.n_absent / self.repeats, self.rate * self.n_found / self.repeats))

    @property
    def words(self) -> dict[str, Any]:
        return super().words | {"share": percent(self.value), "rate": stated(self.rate)}


def judged(detections: Detections, rate: float) -> Finding:
    absent, found = detections.is_absent, detections.is_found
    hits, n_found = absent & found, int(found[:, detections.is_marked].sum())
    by_protein, n_transferred = hits.sum(axis=1), int((hits & detections.is_transferred).sum())
    repeats = float((by_protein**2).sum() / max(by_protein.sum(), 1))
    counts = AbsentFound(int(by_protein.sum()), n_transferred, n_found, rate, repeats)
    if not absent.any():
        return Finding(NO_MATCH, counts)
    if counts.value > EXCESS * rate and counts.p_value < EVIDENCE:
        # Dropping the transfers is a remedy only if what is left is within the limit.
        if counts.n_absent - n_transferred <= EXCESS * rate * (n_found - n_transferred):
            return Finding(BY_TRANSFERS, counts, {"transfers": "drop"})
        return Finding(TOO_MANY, counts)
    if counts.value > rate:
        return Finding(UNCLEAR, counts)
    return Finding(WITHIN if absent.sum() > EXCESS * rate * n_found else FEW_NAMED, counts)


def _run(tested: Tested) -> Any:
    """No finding at all for a study whose sheet names no absent proteins."""
    detections = tested.data.detections
    return judged(detections, tested.data.stated_fdr) if detections else None


CHECK = Check("known_absent", _run, section="known_absent", place=110)
