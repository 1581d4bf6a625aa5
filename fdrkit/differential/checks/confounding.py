"""Finds a column of the sample sheet that goes with the groups, moves the features, and is not in the model."""

from fdrkit.diagnostics.checks.finding import Case, Check, Finding, Status
from fdrkit.differential.checks.tested import NO_GROUPS, Tested, with_better_model

CONFOUNDED = Case(Status.ALERT, "confounded", urgency=2)
UNCONFOUNDED = Case(Status.PASS, "unconfounded")


def _run(tested: Tested) -> Finding:
    if found := tested.confounders:
        return with_better_model(CONFOUNDED, found, tested.design)
    return Finding(NO_GROUPS if len(tested.design.levels) == 1 else UNCONFOUNDED)


CHECK = Check("confounding", _run, section="design", place=80)
