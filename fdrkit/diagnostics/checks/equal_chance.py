"""Finds decoys that are no fair model of false PSMs, which every estimate from them assumes.

At the bottom of the ranking nearly every match is wrong, so half should be decoys.
"""

from dataclasses import dataclass, replace
from typing import Any

from fdrkit.core.lists import IdList
from fdrkit.core.messages import say
from fdrkit.core.words import percent
from fdrkit.diagnostics.checks.finding import (
    EVIDENCE,
    NO_DECOYS,
    Case,
    Check,
    Evidence,
    Finding,
    Status,
    Threshold,
)
from fdrkit.diagnostics.checks.null_end import SHARE_GAP, Window, windows
from fdrkit.diagnostics.equal_chance import expected_share
from fdrkit.parameters import AuditSettings

# Sound real searches stray this far from a half: some wrong targets are near misses, which no decoy imitates.
ORDINARY_GAP = 0.02
# With half the decoys that there should be, their share would be a third.
_GAP_OF_TWOFOLD_ERROR = -1 / 6
# From nearly twice the decoys on, the database may hold more of them. With hardly a target left, it is something else.
_SEVERAL_DECOYS, _ONLY_DECOYS = 1.7, 0.95
_FEWEST_ROWS = 10
_DIFFERENCE_WORTH_SAYING = 0.015


@dataclass(frozen=True)
class Tail(Evidence):
    """The worst-ranked rows, and twice as many where those decided."""

    rows: Window
    expected: float
    wider: Window | None = None

    @property
    def value(self) -> float:
        return self.rows.share

    @property
    def p_value(self) -> float:
        return (self.wider or self.rows).chance()

    @property
    def is_off(self) -> bool:
        """Whether the gap is enough for an alert."""
        return self.rows.is_off or self.wider is not None

    @property
    def is_slightly_off(self) -> bool:
        """Whether it is clearly more than sound searches show."""
        return self.rows.chance(ORDINARY_GAP) < EVIDENCE / 2

    @property
    def implied_ratio(self) -> float:
        return self.value / max(1 - self.value, 0.01)

    @property
    def factor(self) -> float:
        """How many false targets come with each decoy there, where one is expected."""
        return (0.5 - self.rows.gap) / max(0.5 + self.rows.gap, 0.01)

    @property
    def figures(self) -> dict[str, Any]:
        rows, wider = self.rows, {"share": self.wider.share, "n": self.wider.n} if self.wider else None
        distinct = rows.distinct_share if abs(rows.share - rows.distinct_share) > _DIFFERENCE_WORTH_SAYING else None
        shares = {"observed": rows.share, "expected": self.expected, "distinct_share": distinct}
        return shares | {"n": rows.n, "wider": wider, "factor": self.factor, "implied_ratio": self.implied_ratio}

    @property
    def words(self) -> dict[str, object]:
        shares = {"share": percent(self.value), "expected": percent(self.expected)}
        tail = say("checks.equal_chance.tail", n=self.rows.n, **shares)
        return {**shares, "tail": tail, "factor": f"{self.factor:.1f}", "decoys": round(self.implied_ratio)}

    @property
    def further(self) -> list[str]:
        sentences = []
        if (distinct := self.figures["distinct_share"]) is not None:
            sentences.append(say("checks.equal_chance.distinct", share=percent(distinct)))
        if self.wider:
            sentences.append(say("checks.equal_chance.wider", share=percent(self.wider.share), n=self.wider.n))
        return sentences


FEW_DECOYS = Case(Status.NOT_EVALUABLE, "few_decoys")
CUT_SHORT = Case(Status.NOT_EVALUABLE, "cut_short")
TARGETS_FILTERED = Case(Status.NOT_EVALUABLE, "targets_filtered")
OTHER_SCORE = Case(Status.NOT_EVALUABLE, "other_score")
LOOKS_FILTERED = Case(Status.NOT_EVALUABLE, "looks_filtered")
OVERLAP = Case(Status.NOT_EVALUABLE, "true_hits_in_tail")
SEPARATE = Case(Status.NOT_EVALUABLE, "separate_searches")
COLLAPSED = Case(Status.NOT_EVALUABLE, "tail_collapsed")
TOO_FEW = Case(Status.NOT_EVALUABLE, "tail_too_small")
TWO_READINGS = Case(Status.CAUTION, "two_readings")
SLIGHT_SHORTAGE = Case(Status.CAUTION, "slight_shortage")
SLIGHT_SURPLUS = Case(Status.CAUTION, "slight_surplus")
SURPLUS = Case(Status.ALERT, "surplus")
SEVERAL_DECOYS = Case(Status.ALERT, "several_decoys")
PASSED = Case(Status.PASS, "tail_passed")
SHORTAGE = {
    None: Case(Status.ALERT, "shortage"),
    True: Case(Status.ALERT, "shortage_two_passes"),
    False: Case(Status.ALERT, "shortage_one_pass"),
}


def _run(ids: IdList, settings: AuditSettings) -> Finding:
    if obstacle := _obstacle(ids):
        return obstacle
    # Half as many rows as there would be decoys at one for each target: a quarter of all false PSMs.
    n = int(ids.n_decoy / expected_share(ids) / 4)
    bottom = _tail(ids, n) if n >= _FEWEST_ROWS else None
    # A cut can only take decoys from the bottom, so a surplus counts even in a filtered export.
    if bottom and bottom.rows.gap > 0 and (bottom.is_off or bottom.is_slightly_off):
        return _surplus(ids, bottom)
    if not (ids.facts.is_complete or ids.facts.only_looks_filtered):
        return Finding(CUT_SHORT, Threshold(ids.reach))
    return _shortage_or_none(ids, bottom) if bottom else Finding(FEW_DECOYS)


def _surplus(ids: IdList, bottom: Tail) -> Finding:
    if ids.is_collapsed or ids.unit == "protein":
        return Finding(COLLAPSED)
    if not bottom.is_off:
        return Finding(SLIGHT_SURPLUS, bottom)
    several = bottom.rows.share < _ONLY_DECOYS and bottom.implied_ratio > _SEVERAL_DECOYS * ids.decoys_per_target
    return Finding(SEVERAL_DECOYS if several else SURPLUS, bottom)


def _shortage_or_none(ids: IdList, bottom: Tail) -> Finding:
    rows = bottom.rows
    if bottom.is_off or bottom.is_slightly_off:
        shortage = SHORTAGE[ids.facts.two_pass.value] if bottom.is_off else SLIGHT_SHORTAGE
        if ids.facts.is_complete:
            return Finding(shortage, bottom)
        return Finding(TWO_READINGS, bottom, rerun={"filtered_on": "none"})
    if rows.gap <= -SHARE_GAP and replace(rows, overlap=0).chance() < EVIDENCE:
        return Finding(OVERLAP, bottom) if ids.facts.is_complete else Finding(LOOKS_FILTERED)
    is_blind = replace(rows, gap=_GAP_OF_TWOFOLD_ERROR).chance() >= EVIDENCE or rows.gap <= -2 * SHARE_GAP
    return Finding(TOO_FEW if is_blind else PASSED, bottom)


def _obstacle(ids: IdList) -> Finding | None:
    obstacles = (
        (not ids.n_decoy, NO_DECOYS),
        (ids.facts.is_separate, SEPARATE),
        (ids.facts.filtered_on.value == "targets_only", TARGETS_FILTERED),
        (ids.q_recomputed and not ids.is_collapsed and not ids.facts.ranked_by_score.value, OTHER_SCORE),
    )
    return next((Finding(case) for applies, case in obstacles if applies), None)


def _tail(ids: IdList, n: int) -> Tail:
    rows, *others = windows(ids, n)
    wider = None if rows.is_off else next((one for one in others if one.is_off and one.gap * rows.gap > 0), None)
    return Tail(rows, expected_share(ids), wider)


CHECK = Check("equal_chance", _run, section="equal_chance", place=20, is_misleading=True)
