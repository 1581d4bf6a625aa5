"""Finds repeated injections that were tested as if they were samples."""

from fdrkit.diagnostics.checks.finding import Case, Check, Finding, Status
from fdrkit.differential.checks.tested import Measure, Tested
from fdrkit.differential.replicates import lone_subjects, repeated_subject

INJECTIONS = Case(Status.ALERT, "repeated_injections")
ONLY_INJECTIONS = Case(Status.CAUTION, "only_injections")
AVERAGED = Case(Status.PASS, "averaged_injections")
NO_INJECTIONS = Case(Status.PASS, "no_repeated_injections")


def _run(tested: Tested) -> Finding:
    data = tested.data
    if not data.is_averaged and (name := data.injections_of or lone_subjects(data.sheet, tested.design)):
        return Finding(ONLY_INJECTIONS, Measure(data.sheet[name].nunique(), name))
    if name := repeated_subject(data.sheet, tested.design):
        return Finding(INJECTIONS, Measure(data.sheet[name].nunique(), name), {"average_by": name})
    return Finding(AVERAGED if data.is_averaged else NO_INJECTIONS)


CHECK = Check("replicates", _run, section="design", place=70)
