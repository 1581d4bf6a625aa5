"""Finds a column of the sample sheet that explains much of the noise, and is not in the model."""

from fdrkit.diagnostics.checks.finding import Case, Check, Finding, Status
from fdrkit.differential.checks.tested import Tested, with_better_model

UNUSED = Case(Status.CAUTION, "unused_factor")
NONE_UNUSED = Case(Status.PASS, "no_unused_factor")
CONFOUNDER_FIRST = Case(Status.NOT_EVALUABLE, "confounder_first")


def _run(tested: Tested) -> Finding:
    if tested.confounders:
        return Finding(CONFOUNDER_FIRST)
    found = tested.unused.factors()
    return with_better_model(UNUSED, found, tested.design) if found else Finding(NONE_UNUSED)


CHECK = Check("unused_factor", _run, section="design", place=100)
