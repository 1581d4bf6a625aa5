"""What the export facts forbid any check to conclude."""

from dataclasses import replace

from fdrkit.core.lists import IdList
from fdrkit.diagnostics.checks.finding import FAULTS, NOTHING_ACCEPTED, Case, Check, Finding, Status, Threshold

LOST_DECOYS = Case(Status.NOT_EVALUABLE, "lost_decoys")
ASSUMED_LOST_DECOYS = Case(Status.NOT_EVALUABLE, "assumed_lost_decoys")
MISSING_DECOYS = Case(Status.NOT_EVALUABLE, "missing_decoys")
UNKNOWN_PI0 = Case(Status.NOT_EVALUABLE, "unknown_pi0")
PAST_THE_CUT = Case(Status.NOT_EVALUABLE, "past_the_cut")


def within_facts(check: Check, finding: Finding, ids: IdList, alpha: float) -> Finding:
    """The finding, or what is left of it."""
    facts, is_fault = ids.facts, finding.status in FAULTS
    if check.counts_decoys and ids.n_decoy and not ids.counts_errors:
        if not facts.lost_decoys:
            return Finding(UNKNOWN_PI0)
        # Too many decoys are a fault all the more when most were removed.
        if not is_fault:
            return Finding(
                {"rows": MISSING_DECOYS, "tool": ASSUMED_LOST_DECOYS}.get(facts.filtered_on.origin, LOST_DECOYS)
            )
    if finding.status is Status.PASS and not ids.sorted_q.at_most(alpha)[0]:
        return Finding(NOTHING_ACCEPTED, Threshold(alpha))
    if finding.status is Status.PASS and alpha > (cut := ids.reach):
        return Finding(PAST_THE_CUT, Threshold(cut))
    is_recount = ids.q_kind == "decoys" and not facts.ranked_by_score.value
    if finding.status is Status.ALERT and check.needs_ranking and is_recount and ids.largest_q > alpha:
        return replace(finding, case=Case(Status.CAUTION, finding.case.name, is_by_other_score=True))
    return finding


def decoys_expected(ids: IdList, false_targets: float) -> float:
    """The most decoys that so many false targets would bring."""
    return false_targets * (ids.decoy_scale if ids.counts_errors else ids.decoys_per_target)
