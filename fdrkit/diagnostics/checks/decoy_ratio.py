"""Finds more accepted decoys than the stated FDR allows: the q-values do not describe the list that they are in."""

from dataclasses import dataclass, replace

from fdrkit.core.clusters import Excess, excess_of
from fdrkit.core.counting import poisson_at_least
from fdrkit.core.lists import IdList
from fdrkit.core.messages import number_of, say
from fdrkit.core.words import amount, percent, stated
from fdrkit.diagnostics.checks.export_limits import decoys_expected
from fdrkit.diagnostics.checks.finding import (
    CLEAR_EXCESS,
    EVIDENCE,
    EXCESS,
    NO_DECOYS,
    NOTHING_ACCEPTED,
    SLIGHT_EXCESS,
    STRONG_EVIDENCE,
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
    def figures(self) -> dict[str, object]:
        counts = {"alpha": self.alpha, "targets": self.targets, "rate": self.value * self.alpha}
        looser = self.looser.figures if self.looser else None
        return counts | {"observed": self.excess.decoys, "expected": self.excess.expected, "looser": looser}

    @property
    def words(self) -> dict[str, object]:
        decoys, allowed = number_of(self.excess.decoys, "decoy"), amount(self.excess.expected)
        counts = {"decoys": decoys, "allowed": allowed, "alpha": stated(self.alpha)}
        looser = {f"looser_{name}": one for name, one in self.looser.words.items()} if self.looser else {}
        count = say("checks.decoy_ratio.count", targets=number_of(self.targets, "target"), **counts)
        return {**counts, **looser, "count": count, "rate": percent(self.value * self.alpha)}


OWN_Q = Case(Status.NOT_EVALUABLE, "own_q")
TOO_MANY = Case(Status.ALERT, "too_many_decoys")
PERSISTS = Case(Status.ALERT, "excess_persists")
MISSED_DECOYS = Case(Status.ALERT, "missed_decoys")
SLIGHTLY_MORE = Case(Status.CAUTION, "slightly_more_decoys")
FEW_PEPTIDES = Case(Status.CAUTION, "excess_of_few_peptides")
TOO_FEW = Case(Status.NOT_EVALUABLE, "count_too_small")
FAR_FEWER = Case(Status.PASS, "far_fewer_decoys")
PASSED = Case(Status.PASS, "count_passed")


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


CHECK = Check("decoy_ratio", _run, section="stability", place=10)
