"""Finds a sample that has failed, or that lies far from its group."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from fdrkit.core.messages import in_series, number_of, say
from fdrkit.core.words import shortened
from fdrkit.diagnostics.checks.finding import Case, Check, Finding, Status
from fdrkit.differential.checks.tested import Measure, Tested
from fdrkit.differential.samples import FAR_FROM_GROUP, FEW_VALUES

# More would crowd the first page. The table `differential_samples` has them all.
_MOST_NAMED = 4

SPARSE = Case(Status.ALERT, "few_values", urgency=3)
SEVERAL_SPARSE = Case(Status.ALERT, "several_with_few_values", urgency=3)
FAR = Case(Status.ALERT, "far_from_group", urgency=1)
SEVERAL_FAR = Case(Status.ALERT, "several_far_from_group", urgency=1)
EVEN = Case(Status.PASS, "even_samples")


@dataclass(frozen=True)
class OddSamples(Measure):
    """The samples that the case is about, and the distant ones where it is about those with few values."""

    names: tuple[str, ...] = ()
    also_far: tuple[str, ...] = ()

    @property
    def words(self) -> dict[str, Any]:
        return {"sample": _named(self.names), "samples": number_of(self.figure, "sample")}

    @property
    def further(self) -> list[str]:
        return [say("checks.samples.also_far", sample=_named(self.also_far))] if self.also_far else []


def _named(names: tuple[str, ...]) -> str:
    shown: list[str] = [shortened(name, 80) for name in names]
    if len(names) > _MOST_NAMED:
        shown[_MOST_NAMED - 1 :] = [number_of(len(names) - _MOST_NAMED + 1, "other_sample")]
    return in_series(shown)


def odd_samples(table: pd.DataFrame) -> Finding:
    """`table` is `differential_samples`."""
    sparse, far = (tuple(table["sample"][table["stands_apart"] == why]) for why in (FEW_VALUES, FAR_FROM_GROUP))
    if sparse:
        case = SPARSE if len(sparse) == 1 else SEVERAL_SPARSE
        return Finding(case, OddSamples(len(sparse) + len(far), names=sparse, also_far=far))
    return Finding({0: EVEN, 1: FAR}.get(len(far), SEVERAL_FAR), OddSamples(len(far), names=far))


def _run(tested: Tested) -> Finding:
    return odd_samples(tested.samples)


CHECK = Check("samples", _run, section="samples", place=60)
