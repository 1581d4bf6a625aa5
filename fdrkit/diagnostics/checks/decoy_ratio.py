"""Finds more accepted decoys than the stated FDR allows: the q-values do not describe the list that they are in."""

from dataclasses import dataclass, replace

from fdrkit.core.lists import IdList
from fdrkit.core.words import amount, counted, stated
from fdrkit.diagnostics.checks.finding import (
    NO_DECOYS,
    NOTHING_ACCEPTED,
    PASSED,
    TOO_FEW,
    Case,
    Check,
    Evidence,
    Finding,
    Status,
    Threshold,
)
from fdrkit.diagnostics.checks.limits import CLEAR_EXCESS, EVIDENCE, EXCESS, STRONG_EVIDENCE, could_show_twofold
from fdrkit.diagnostics.checks.null_end import decoys_per_false_target
from fdrkit.diagnostics.counting import poisson_at_least
from fdrkit.parameters import AuditSettings


@dataclass(frozen=True)
class DecoyCount(Evidence):
    """The rows accepted at one threshold, and the decoys that it allows."""

    alpha: float
    targets: int
    decoys: int
    allowed: float
    looser: "DecoyCount | None" = None

    @property
    def value(self) -> float:
        return self.decoys / self.allowed

    @property
    def p_value(self) -> float:
        return self.looser.p_value if self.looser else poisson_at_least(self.decoys, self.allowed)

    @property
    def rate(self) -> float:
        return self.value * self.alpha

    def __str__(self) -> str:
        return (
            f"{counted(self.decoys, 'decoy')} {'is' if self.decoys == 1 else 'are'} accepted with "
            f"{counted(self.targets, 'target')}, where {stated(self.alpha)} allows about {amount(self.allowed)}"
        )


OWN_Q = Case(Status.NOT_EVALUABLE, "fdrkit computed these q-values itself, so they cannot fail this check.")
TOO_MANY = Case(Status.ALERT, "{e}: the decoys put the error rate at {e.rate:percent}.")
PERSISTS = Case(
    Status.ALERT,
    "{e}, and the excess persists: at {e.looser.alpha:stated} there are {e.looser.decoys:amount} where "
    "{e.looser.allowed:amount} are allowed.",
)
FAR_FEWER = Case(
    Status.PASS,
    "{e}. That is far fewer: the q-values are cautious, or some decoys were filtered out or never searched.",
)


def _run(ids: IdList, settings: AuditSettings) -> Finding:
    if not ids.n_decoy:
        return Finding(NO_DECOYS)
    if ids.q_recomputed:
        return Finding(OWN_Q)
    count = _count(ids, settings.alpha)
    if not count.targets:
        return Finding(NOTHING_ACCEPTED, Threshold(count.alpha))
    if count.value >= EXCESS:
        if count.p_value < EVIDENCE:
            return Finding(TOO_MANY, count)
        # Few decoys at α cannot prove an excess, but the same excess further down the list can.
        looser = _count(ids, min(5 * count.alpha, ids.cut_at or 1))
        if looser.value >= CLEAR_EXCESS and looser.p_value < STRONG_EVIDENCE:
            return Finding(PERSISTS, replace(count, looser=looser))
    rules_out_twofold = 1 - poisson_at_least(count.decoys + 1, 2 * count.allowed) < 0.05
    if not (could_show_twofold(count.allowed) and rules_out_twofold):
        return Finding(TOO_FEW, count)
    return Finding(FAR_FEWER if count.value < 0.3 and count.allowed >= 30 else PASSED, count)


def _count(ids: IdList, alpha: float) -> DecoyCount:
    targets, decoys = map(int, ids.sorted_q.at_most(alpha))
    return DecoyCount(alpha, targets, decoys, alpha * targets * decoys_per_false_target(ids))


CHECK = Check(
    "decoy_ratio",
    "Decoy count",
    _run,
    fault="more decoys are accepted than the stated rate allows",
    remedy="Check what the q-values were counted over, and that lists were not merged or filtered afterwards. Until "
    "then, quote the decoy estimate above, or use a stricter threshold.",
)
