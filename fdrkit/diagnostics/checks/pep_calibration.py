"""Finds PEPs that understate the error: more confident decoys than the targets' PEPs predict."""

from dataclasses import dataclass

from fdrkit.core.clusters import Excess, excess_of
from fdrkit.core.lists import IdList
from fdrkit.core.messages import number_of, say
from fdrkit.core.words import amount, significant
from fdrkit.diagnostics.checks.export_limits import decoys_expected
from fdrkit.diagnostics.checks.finding import (
    CLEAR_EXCESS,
    EVIDENCE,
    EXCESS,
    NO_DECOYS,
    STRONG_EVIDENCE,
    Case,
    Check,
    Evidence,
    Finding,
    Status,
)
from fdrkit.diagnostics.pep import TDC_LIMIT
from fdrkit.parameters import AuditSettings


@dataclass(frozen=True)
class ConfidentDecoys(Evidence):
    """The decoys with a PEP up to `limit`, against those that the PEPs of such targets predict."""

    limit: float
    excess: Excess

    @property
    def value(self) -> float:
        return self.excess.ratio

    @property
    def p_value(self) -> float:
        return self.excess.p_value

    @property
    def figures(self) -> dict[str, object]:
        counts = {"observed": self.excess.decoys, "expected": self.excess.expected}
        return counts | {"limit": self.limit, "factor": self.value}

    @property
    def words(self) -> dict[str, object]:
        counts = {"decoys": number_of(self.excess.decoys, "decoy"), "predicted": amount(self.excess.expected)}
        count = say("checks.pep_calibration.count", limit=significant(self.limit, 2), **counts)
        confident = number_of(self.excess.decoys, "confident_decoy")
        return {**counts, "count": count, "confident": confident, "factor": f"{self.value:.1f}"}


NO_PEPS = Case(Status.NOT_EVALUABLE, "no_peps")
INHERITED = Case(Status.NOT_EVALUABLE, "inherited_peps")
OF_SITES = Case(Status.NOT_EVALUABLE, "peps_of_sites")
NO_DECOY_PEPS = Case(Status.NOT_EVALUABLE, "no_decoy_peps")
CONSTANT = Case(Status.NOT_EVALUABLE, "constant_peps")
OVERCOUNT = Case(Status.NOT_EVALUABLE, "decoys_overcount")
TOO_FEW = Case(Status.NOT_EVALUABLE, "peps_too_small")
SLIGHTLY_OPTIMISTIC = Case(Status.CAUTION, "slightly_optimistic_peps")
OPTIMISTIC = Case(Status.ALERT, "optimistic_peps")
ENDS_AT_HALF = Case(Status.ALERT, "peps_end_at_half")
CAUTIOUS = Case(Status.PASS, "cautious_peps")
PASSED = Case(Status.PASS, "peps_passed")


def _run(ids: IdList, settings: AuditSettings) -> Finding:
    peps = ids.sorted_pep
    if not peps.size:
        return Finding(NO_PEPS)
    if ids.is_collapsed:
        return Finding(INHERITED)
    if ids.unit == "site":
        return Finding(OF_SITES)
    if not len(peps.decoys):
        return Finding(NO_DECOY_PEPS if ids.n_decoy else NO_DECOYS)
    largest = max(part[-1] for part in peps if len(part))
    if largest == min(part[0] for part in peps if len(part)):
        return Finding(CONSTANT)
    if ids.facts.is_separate and ids.q_recomputed:
        return Finding(OVERCOUNT)
    # If the targets were filtered and the decoys were not, the decoys past the last target have nothing to match.
    targets_only = ids.facts.filtered_on.value == "targets_only"
    limit = min(TDC_LIMIT, peps.targets.max(initial=0)) if targets_only else TDC_LIMIT
    predicted = decoys_expected(ids, float(peps.targets[: peps.at_most(limit)[0]].sum()))
    excess = excess_of(ids, ids.values("pep") <= limit, predicted)
    count = ConfidentDecoys(limit, excess)
    if excess.decoys >= max(EXCESS * predicted, 5) and excess.p_value < STRONG_EVIDENCE:
        if excess.decoys < CLEAR_EXCESS * predicted and not excess.usual_ratio >= CLEAR_EXCESS:
            return Finding(SLIGHTLY_OPTIMISTIC, count)
        return Finding(ENDS_AT_HALF if 0.45 < largest < 0.55 and not ids.cut_at else OPTIMISTIC, count)
    if not excess.could_show_twofold(STRONG_EVIDENCE) or excess.ratio >= CLEAR_EXCESS:
        return Finding(TOO_FEW, count)
    return Finding(
        CAUTIOUS if excess.ratio < 1 / CLEAR_EXCESS and excess.chance_of_so_few() < EVIDENCE else PASSED, count
    )


CHECK = Check("pep_calibration", _run, section="pep", place=30, needs_ranking=False)
