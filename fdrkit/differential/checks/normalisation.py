"""Finds groups or whole samples that lie off the others, so that unchanged features would be called."""

from fdrkit.diagnostics.checks.finding import Case, Check, Finding, Status
from fdrkit.differential.checks.tested import FEW_FEATURES, PULL_DOWN, WIDEST_SPREAD, Measure, Tested
from fdrkit.differential.normalisation import imbalance

SHIFTED = Case(Status.ALERT, "shifted")
SCATTERED = Case(Status.ALERT, "scattered")
CENTRED = Case(Status.PASS, "centred")
LEVEL = Case(Status.PASS, "level")
NO_MAJORITY = Case(Status.NOT_EVALUABLE, "no_majority")


def _run(tested: Tested) -> Finding:
    data = tested.data
    if tested.settings.pull_down:
        return Finding(PULL_DOWN)
    if data.centre and tested.spread > WIDEST_SPREAD:
        return Finding(NO_MAJORITY)
    if not (found := imbalance(data.values, tested.design)):
        return Finding(FEW_FEATURES)
    centring = {} if data.centre == "mode" else {"normalize": "mode"}
    if found.is_shifted:
        return Finding(SHIFTED, Measure(found.shift), centring)
    if data.centre == "mode":
        return Finding(CENTRED, Measure(found.shift))
    if found.is_scattered:
        return Finding(SCATTERED, Measure(found.scatter), centring)
    return Finding(LEVEL, Measure(found.shift))


CHECK = Check("normalisation", _run, section="design", place=20)
