"""Finds decoys that are no fair model of wrong matches, which every estimate from them assumes.

At the bottom of the ranking nearly every match is wrong, so half should be decoys.
"""

from dataclasses import dataclass, replace

import numpy as np

from fdrkit.core.lists import IdList
from fdrkit.core.words import percent
from fdrkit.diagnostics.checks.finding import NO_DECOYS, PASSED, TOO_FEW, Case, Check, Evidence, Finding, Status
from fdrkit.diagnostics.checks.limits import EVIDENCE
from fdrkit.diagnostics.checks.null_end import (
    did_not_compete,
    is_cut_short,
    overlap_allowance,
    reaches_null_end,
    targets_end_early,
)
from fdrkit.diagnostics.counting import binomial_test
from fdrkit.diagnostics.equal_chance import decoys_among_worst, expected_share
from fdrkit.parameters import AuditSettings

SHARE_GAP = 0.05
WIDE_SHARE_GAP = 0.06
_NULL_END = "the bottom of the ranking, where nearly every match is wrong"


@dataclass(frozen=True)
class Bottom(Evidence):
    """The decoy share of the `n` worst-ranked rows, and of twice as many where that decided."""

    n: int = 0
    share: float = np.nan
    expected: float = 0.5
    p: float = np.nan
    wide_share: float | None = None
    cut: float = 0

    @property
    def value(self) -> float:
        return self.share

    @property
    def p_value(self) -> float:
        return self.p

    @property
    def implied_ratio(self) -> float:
        return self.share / (1 - self.share)

    def __str__(self) -> str:
        wide = "" if self.wide_share is None else f", and {percent(self.wide_share)} of the worst {2 * self.n:,}"
        return (
            f"Decoys make up {percent(self.share)} of the {self.n:,} worst-ranked matches, where "
            f"{percent(self.expected)} is expected{wide}"
        )


FEW_DECOYS = Case(Status.NOT_EVALUABLE, "There are too few decoys to test.")
CUT_SHORT = Case(Status.NOT_EVALUABLE, f"The export was cut at {{e.cut:stated}}, so it lacks {_NULL_END}.")
TARGETS_FILTERED = Case(
    Status.NOT_EVALUABLE, f"The targets end well before the decoys, as if filtered, so they lack {_NULL_END}."
)
LOOKS_FILTERED = Case(Status.NOT_EVALUABLE, f"The export looks filtered, so it lacks {_NULL_END}.")
OVERLAP = Case(Status.NOT_EVALUABLE, "{e}, but true matches score so low that they could explain it.")
SEPARATE = Case(
    Status.NOT_EVALUABLE,
    "There is a decoy for every target, as in a separate search or a drawn sample, so a half is not expected.",
)
COLLAPSED = Case(
    Status.NOT_EVALUABLE, "Collapsing hides wrong matches behind right ones, so decoys may rightly lead at the bottom."
)
SHORTAGE = Case(
    Status.ALERT,
    "{e}, so they undercount wrong targets. Likely causes are decoys that score too low, or a two-pass search "
    "(match-between-runs, X!Tandem refinement).",
)
_CAUSES = "{e}. Likely causes are a rescorer that has learnt the labels, or a database with more decoys than targets"
SURPLUS = Case(Status.ALERT, f"{_CAUSES}.")
SEVERAL_DECOYS = Case(Status.ALERT, f"{_CAUSES} (if it has {{e.implied_ratio:.0f}} for each, set decoys_per_target).")


def _run(ids: IdList, settings: AuditSettings) -> Finding:
    if not ids.n_decoy:
        return Finding(NO_DECOYS)
    expected = expected_share(ids)
    # Half as many rows as there would be decoys at one for each target: a quarter of all wrong matches.
    n = int(ids.n_decoy / expected / 4)
    if n < 10:
        return Finding(CUT_SHORT if is_cut_short(ids) else FEW_DECOYS, Bottom(cut=ids.cut_at or 0))
    if targets_end_early(ids):
        return Finding(TARGETS_FILTERED)
    decoys, more_decoys = decoys_among_worst(ids, [n, min(2 * n, len(ids))])
    bottom = Bottom(n, decoys / n, expected, binomial_test(round(decoys), n, expected), cut=ids.cut_at or 0)
    gap = _gap(bottom.share, ids)
    allowance = overlap_allowance(ids) if gap < 0 else 0
    is_off = abs(gap) >= max(SHARE_GAP, allowance) and bottom.p < EVIDENCE
    if not is_off and 2 * n <= len(ids) and gap * (wide_gap := _gap(more_decoys / (2 * n), ids)) > 0:
        # Twice the rows give more power, but reach true matches sooner, so the gap must be wider.
        wide_p = binomial_test(round(more_decoys), 2 * n, expected)
        if is_off := abs(wide_gap) >= max(WIDE_SHARE_GAP, allowance) and wide_p < EVIDENCE:
            bottom = replace(bottom, p=wide_p, wide_share=more_decoys / (2 * n))
    untested = replace(bottom, p=np.nan)
    if is_off and gap > 0:
        if did_not_compete(ids):
            return Finding(SEPARATE, untested)
        if ids.pep_inherited or ids.unit == "protein":
            return Finding(COLLAPSED, untested)
        several = bottom.share < 0.95 and bottom.implied_ratio > 1.7 * ids.decoys_per_target
        return Finding(SEVERAL_DECOYS if several else SURPLUS, bottom)
    if is_cut_short(ids):
        return Finding(CUT_SHORT, untested)
    if (is_off or gap <= -SHARE_GAP) and not reaches_null_end(ids):
        return Finding(LOOKS_FILTERED, untested)
    if is_off:
        return Finding(SHORTAGE, bottom)
    if gap <= -SHARE_GAP and bottom.p < EVIDENCE:
        return Finding(OVERLAP, bottom)
    halved = ids.decoys_per_target / (ids.decoys_per_target + 2)
    is_blind = binomial_test(round(halved * n), n, expected) >= EVIDENCE or gap <= -2 * SHARE_GAP
    return Finding(TOO_FEW if is_blind else PASSED, bottom)


def _gap(share: float, ids: IdList) -> float:
    """How far a decoy share is from a half, once restated for one decoy for each target."""
    scaled = share / ids.decoys_per_target
    return scaled / (scaled + 1 - share) - 0.5


CHECK = Check(
    "equal_chance",
    "Equal chance",
    _run,
    fault="decoys and wrong targets do not behave alike, so estimates from the decoys cannot be relied on",
    remedy="Check how the decoys were made and whether the search had two passes, and confirm the error rate with an "
    "entrapment search.",
)
