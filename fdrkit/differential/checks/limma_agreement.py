"""Finds calls that depend on the method: LimROTS and a second test call very different numbers."""

from dataclasses import dataclass

import numpy as np

from fdrkit.diagnostics.checks.finding import Case, Check, Finding, Status
from fdrkit.differential.checks.tested import NOT_RESAMPLED, Measure, Tested

_LARGEST_CALL_RATIO = 5
_FEWEST_CALLS_COMPARED = 20
_NOTABLE_CALL_RATIO = 2

FEW_CALLS = Case(Status.NOT_EVALUABLE, "few_calls")
DISAGREE = Case(Status.ALERT, "methods_disagree", urgency=-1)
ONE_IS_CAUTIOUS = Case(Status.PASS, "one_is_cautious")
AGREE = Case(Status.PASS, "methods_agree")


@dataclass(frozen=True)
class Calls(Measure):
    limrots: int = 0
    other: int = 0
    method: str = ""

    @property
    def value(self) -> float:
        fewer, more = sorted((self.limrots, self.other))
        return more / max(fewer, 1) if more >= _FEWEST_CALLS_COMPARED else np.nan

    @property
    def differ_notably(self) -> bool:
        return self.value > _NOTABLE_CALL_RATIO

    @property
    def cautious(self) -> str:
        return "LimROTS" if self.limrots < self.other else self.method

    @property
    def figures(self) -> dict[str, object]:
        return vars(self) | {"cautious": self.cautious}


def _run(tested: Tested) -> Finding:
    if not tested.n_permutations:
        return Finding(NOT_RESAMPLED)
    calls = Calls(limrots=tested.n_called, other=tested.n_called_by_second, method=tested.second_method)
    if np.isnan(calls.value):
        return Finding(FEW_CALLS, calls)
    if calls.value > _LARGEST_CALL_RATIO:
        return Finding(DISAGREE, calls)
    return Finding(ONE_IS_CAUTIOUS if calls.differ_notably else AGREE, calls)


CHECK = Check("limma_agreement", _run, section="design", place=50)
