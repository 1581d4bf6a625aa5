"""Finds a comparison in which most features seem to differ, so that centring has nothing to rest on."""

import numpy as np

from fdrkit.diagnostics.checks.finding import Case, Check, Finding, Status
from fdrkit.differential.checks.tested import FEW_FEATURES, PULL_DOWN, WIDEST_SPREAD, Measure, Tested

WIDESPREAD = Case(Status.ALERT, "widespread_change")
MOSTLY_UNCHANGED = Case(Status.PASS, "mostly_unchanged")


def _run(tested: Tested) -> Finding:
    if tested.settings.pull_down:
        return Finding(PULL_DOWN)
    if np.isnan(tested.spread):
        return Finding(FEW_FEATURES)
    return Finding(WIDESPREAD if tested.spread > WIDEST_SPREAD else MOSTLY_UNCHANGED, Measure(tested.spread))


CHECK = Check("widespread_change", _run, section="design", place=90)
