"""Finds p-values of LimROTS that rest on too few permutations."""

from fdrkit.diagnostics.checks.finding import Case, Check, Finding, Status
from fdrkit.differential.checks.tested import NOT_RESAMPLED, Measure, Tested
from fdrkit.differential.draws import ENOUGH_PERMUTATIONS

ROUGH = Case(Status.ALERT, "few_permutations")
SMOOTH = Case(Status.PASS, "enough_permutations")


def _run(tested: Tested) -> Finding:
    if not (count := tested.n_permutations):
        return Finding(NOT_RESAMPLED)
    if count < ENOUGH_PERMUTATIONS:
        return Finding(ROUGH, Measure(count), {"method": "limma"})
    return Finding(SMOOTH, Measure(count))


CHECK = Check("permutations", _run, section="design", place=40)
