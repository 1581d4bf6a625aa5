"""Finds a group that varies far more than another, which one pooled variance cannot describe."""

from dataclasses import dataclass

from fdrkit.core.words import shortened
from fdrkit.diagnostics.checks.finding import Case, Check, Finding, Status
from fdrkit.differential.checks.tested import NO_GROUPS, Measure, Tested

PAIRED = Case(Status.NOT_EVALUABLE, "paired")
FEW_REPLICATES = Case(Status.NOT_EVALUABLE, "few_replicates")
UNEQUAL = Case(Status.ALERT, "unequal_variances")
EQUAL = Case(Status.PASS, "equal_variances")


@dataclass(frozen=True)
class Extremes(Measure):
    noisy: str = ""
    quiet: str = ""


def _run(tested: Tested) -> Finding:
    design, found = tested.design, tested.variances
    if len(design.levels) == 1:
        return Finding(NO_GROUPS)
    if not found:
        return Finding(PAIRED if design.block else FEW_REPLICATES)
    noisy, quiet = (shortened(design.levels[at], 60) for at in (found.relative.argmax(), found.relative.argmin()))
    return Finding(UNEQUAL if found.is_unequal else EQUAL, Extremes(1 / found.relative.min(), noisy=noisy, quiet=quiet))


CHECK = Check("variances", _run, section="design", place=30)
