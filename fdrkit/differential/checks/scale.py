"""Finds values that are no log2 abundances, such as counts or unlogged intensities."""

from fdrkit.diagnostics.checks.finding import Case, Check, Finding, Status
from fdrkit.differential.checks.tested import Measure, Tested

ODD = Case(Status.ALERT, "odd_scale", urgency=4)
LOGGED = Case(Status.PASS, "log_scale")


def _run(tested: Tested) -> Finding:
    return Finding(ODD, Measure(subject=tested.data.doubt)) if tested.data.doubt else Finding(LOGGED)


CHECK = Check("scale", _run, section="design", place=10)
