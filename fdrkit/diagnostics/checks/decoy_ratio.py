"""Finds more accepted decoys than the stated FDR allows: the q-values do not describe the list that they are in."""

from dataclasses import dataclass, replace

from fdrkit.core.clusters import Excess, excess_of
from fdrkit.core.counting import poisson_at_least
from fdrkit.core.lists import IdList
from fdrkit.core.words import amount, counted, stated
from fdrkit.diagnostics.checks.export_limits import decoys_expected
from fdrkit.diagnostics.checks.finding import (
    CLEAR_EXCESS,
    EVIDENCE,
    EXCESS,
    NO_DECOYS,
    NOTHING_ACCEPTED,
    PASSED,
    SLIGHT_EXCESS,
    STRONG_EVIDENCE,
    TOO_FEW,
    Case,
    Check,
    Evidence,
    Finding,
    Status,
    Threshold,
)
from fdrkit.parameters import AuditSettings


@dataclass(frozen=True)
class DecoyCount(Evidence):
    """The rows accepted at one threshold, and their decoys against those that it allows."""

    alpha: float
    targets: int
    excess: Excess
    looser: "DecoyCount | None" = None

    @property
    def value(self) -> float:
        return self.excess.ratio

    @property
    def p_value(self) -> float:
        return (self.looser or self).excess.p_value

    @property
    def rate(self) -> float:
        return self.value * self.alpha

    @property
    def compared(self) -> dict[str, object]:
        return {"observed": self.excess.decoys, "expected": self.excess.expected}

    def __str__(self) -> str:
        decoys = self.excess.decoys
        return (
            f"{counted(decoys, 'decoy')} {'is' if decoys == 1 else 'are'} accepted with "
            f"{counted(self.targets, 'target')}, where {stated(self.alpha)} allows about {amount(self.excess.expected)}"
        )


OWN_Q = Case(Status.NOT_EVALUABLE, "fdrkit computed these q-values itself, so they cannot fail this check.")
TOO_MANY = Case(Status.ALERT, "{e}: the decoys put the FDR at {e.rate:percent}.")
PERSISTS = Case(
    Status.ALERT,
    "{e}, and the excess persists: at {e.looser.alpha:stated} there are {e.looser.excess.decoys:amount} where "
    "{e.looser.excess.expected:amount} are allowed.",
)
MISSED_DECOYS = Case(
    Status.ALERT,
    "The tool took the decoys for targets. By its own q-values {e}, an FDR of {e.rate:percent}. The other "
    "figures here rest on q-values that fdrkit recomputed.",
)
SLIGHTLY_MORE = Case(Status.CAUTION, "{e}: a small but clear excess, which puts the FDR at {e.rate:percent}.")
FEW_PEPTIDES = Case(
    Status.CAUTION,
    "{e}. That puts the FDR at {e.rate:percent}, but a few often repeated peptides make the excess.",
)
FAR_FEWER = Case(
    Status.PASS,
    "{e}. That is far fewer: the q-values are cautious, or some decoys were filtered out or never searched.",
)


def _run(ids: IdList, settings: AuditSettings) -> Finding:
    if not ids.n_decoy:
        return Finding(NO_DECOYS)
    if ids.tool_missed_decoys:
        everything = excess_of(ids, ids.is_decoy, decoys_expected(ids, settings.alpha * ids.n_target))
        if everything.ratio >= EXCESS and everything.p_value < EVIDENCE:
            return Finding(MISSED_DECOYS, DecoyCount(settings.alpha, ids.n_target, everything))
    if ids.q_recomputed and not ids.selection:
        return Finding(OWN_Q)
    count = _count(ids, settings.alpha)
    excess = count.excess
    if not count.targets:
        return Finding(NOTHING_ACCEPTED, Threshold(count.alpha))
    if excess.ratio >= EXCESS:
        if excess.p_value < EVIDENCE:
            return Finding(TOO_MANY, count)
        # Few decoys at α cannot prove an excess, but the same excess further down the list can.
        for factor in (5, 10):
            looser = _count(ids, min(factor * count.alpha, ids.cut_at or 1))
            if looser.value >= CLEAR_EXCESS and looser.p_value < STRONG_EVIDENCE:
                return Finding(PERSISTS, replace(count, looser=looser))
        if poisson_at_least(excess.decoys, excess.expected) < STRONG_EVIDENCE:
            return Finding(FEW_PEPTIDES, count)
    elif excess.ratio >= SLIGHT_EXCESS and excess.p_value < STRONG_EVIDENCE:
        return Finding(SLIGHTLY_MORE, count)
    if not (excess.could_show_twofold(EVIDENCE) and excess.chance_of_so_few(2) < 0.05):
        return Finding(TOO_FEW, count)
    return Finding(FAR_FEWER if excess.ratio < 0.3 and excess.expected >= 30 else PASSED, count)


def _count(ids: IdList, alpha: float) -> DecoyCount:
    targets = int(ids.sorted_q.at_most(alpha)[0])
    return DecoyCount(alpha, targets, excess_of(ids, ids.values("q") <= alpha, decoys_expected(ids, alpha * targets)))


CHECK = Check(
    "decoy_ratio",
    "Decoy count",
    _run,
)
