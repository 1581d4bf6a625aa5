"""Where the test cannot be trusted. `benchmarks/designs.py` measures the false calls on either side of each limit."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fdrkit.core.codes import Floats
from fdrkit.core.words import shortened
from fdrkit.diagnostics.checks.finding import Case, Evidence, Finding, Status
from fdrkit.differential.confounding import Omitted, UnusedColumns, is_counting
from fdrkit.differential.design import Design, is_block
from fdrkit.differential.draws import ENOUGH_PERMUTATIONS
from fdrkit.differential.normalisation import FEWEST_FEATURES, imbalance
from fdrkit.differential.replicates import lone_subjects, repeated_subject
from fdrkit.differential.variances import GroupVariances
from fdrkit.errors import listed
from fdrkit.experiment import Abundances
from fdrkit.experiment.centring import narrowest_half
from fdrkit.experiment.headings import SUBJECT
from fdrkit.parameters import DifferentialSettings

_LARGEST_CALL_RATIO = 5
_FEWEST_CALLS_COMPARED = 20
_NOTABLE_CALL_RATIO = 2
# The narrowest half of a standard normal distribution. The multiple was chosen on 74 real comparisons.
_NULL_WIDTH, _WIDEST_MULTIPLE = 1.349, 3


@dataclass(frozen=True)
class Measure(Evidence):
    """The one figure that a check went by, and the user's column, samples or values that it is about."""

    figure: float = np.nan
    subject: str = ""

    @property
    def value(self) -> float:
        return self.figure


@dataclass(frozen=True)
class Variances(Measure):
    noisy: str = ""
    quiet: str = ""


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


@dataclass(frozen=True)
class BetterModel(Measure):
    """A column that the model lacks, and the parameters that add it."""

    formula: str = ""
    categorical: tuple[str, ...] = ()


ODD_SCALE = Case(Status.ALERT, "odd_scale")
LOG_SCALE = Case(Status.PASS, "log_scale")
FEW_FEATURES = Case(Status.NOT_EVALUABLE, "few_features")
SHIFTED = Case(Status.ALERT, "shifted")
SCATTERED = Case(Status.ALERT, "scattered")
CENTRED = Case(Status.PASS, "centred")
LEVEL = Case(Status.PASS, "level")
NO_GROUPS = Case(Status.NOT_EVALUABLE, "no_groups")
PAIRED = Case(Status.NOT_EVALUABLE, "paired")
FEW_REPLICATES = Case(Status.NOT_EVALUABLE, "few_replicates")
UNEQUAL = Case(Status.ALERT, "unequal_variances")
EQUAL = Case(Status.PASS, "equal_variances")
NOT_RESAMPLED = Case(Status.NOT_EVALUABLE, "not_resampled")
ROUGH = Case(Status.ALERT, "few_permutations")
SMOOTH = Case(Status.PASS, "enough_permutations")
FEW_CALLS = Case(Status.NOT_EVALUABLE, "few_calls")
DISAGREE = Case(Status.ALERT, "methods_disagree")
ONE_IS_CAUTIOUS = Case(Status.PASS, "one_is_cautious")
AGREE = Case(Status.PASS, "methods_agree")
CONFOUNDED = Case(Status.ALERT, "confounded")
UNCONFOUNDED = Case(Status.PASS, "unconfounded")
WIDESPREAD = Case(Status.ALERT, "widespread_change")
MOSTLY_UNCHANGED = Case(Status.PASS, "mostly_unchanged")
NO_MAJORITY = Case(Status.NOT_EVALUABLE, "no_majority")
ODD_SAMPLES = Case(Status.ALERT, "odd_samples")
EVEN_SAMPLES = Case(Status.PASS, "even_samples")
INJECTIONS = Case(Status.ALERT, "repeated_injections")
ONLY_INJECTIONS = Case(Status.CAUTION, "only_injections")
AVERAGED = Case(Status.PASS, "averaged_injections")
NO_INJECTIONS = Case(Status.PASS, "no_repeated_injections")
UNUSED_FACTOR = Case(Status.CAUTION, "unused_factor")
NO_UNUSED_FACTOR = Case(Status.PASS, "no_unused_factor")
CONFOUNDER_FIRST = Case(Status.NOT_EVALUABLE, "confounder_first")
PULL_DOWN = Case(Status.NOT_EVALUABLE, "pull_down")


def design_checks(
    data: Abundances,
    design: Design,
    settings: DifferentialSettings,
    z_scores: Sequence[Floats],
    samples: pd.DataFrame,
    variances: GroupVariances | None,
    n_permutations: int,
    calls: Calls,
) -> dict[str, Finding]:
    """`z_scores` are those of each comparison, and `samples` is the `sample_table`. Only LimROTS has permutations."""
    widespread = Finding(PULL_DOWN) if settings.pull_down else _widespread_change(z_scores)
    if settings.pull_down:
        normalisation = Finding(PULL_DOWN)
    else:
        is_unfounded = data.centre and widespread.case is WIDESPREAD
        normalisation = Finding(NO_MAJORITY) if is_unfounded else _normalisation(data, design)
    unused = UnusedColumns(data, design, settings)
    confounding = _confounding(unused, design)
    return {
        "scale": Finding(ODD_SCALE, Measure(subject=data.doubt)) if data.doubt else Finding(LOG_SCALE),
        "normalisation": normalisation,
        "variances": _variances(variances, design),
        "permutations": _permutations(n_permutations),
        "limma_agreement": _agreement(calls) if n_permutations else Finding(NOT_RESAMPLED),
        "samples": _samples(samples),
        "replicates": _replicates(data, design),
        "confounding": confounding,
        "widespread_change": widespread,
        "unused_factor": Finding(CONFOUNDER_FIRST) if confounding.case is CONFOUNDED else _unused_factor(unused),
    }


def odd_samples(samples: pd.DataFrame) -> str:
    """A sentence that names the samples that stand apart, or nothing."""
    odd = samples[samples["stands_apart"] != ""].groupby("stands_apart")["sample"]
    return " ".join(f"{why.capitalize()}: {listed(names, 12)}." for why, names in odd)


def unused_pairing(sheet: pd.DataFrame, design: Design) -> list[str]:
    """A note if the sheet pairs the samples and the model does not."""
    named = (name for name in sheet if SUBJECT.search(name) and name != design.group and not design.term)
    unused = (name for name in named if not design.block and not is_counting(name) and sheet[name].notna().all())
    pairing = [name for name in unused if is_block(sheet[name], sheet[design.group])]
    return [
        f"The column {name} pairs the samples, but is not in the formula. To use the pairs, add it: ~ "
        f"{design.group} + {name}."
        for name in pairing[:1]
    ]


def _normalisation(data: Abundances, design: Design) -> Finding:
    if not (found := imbalance(data.values, design)):
        return Finding(FEW_FEATURES)
    if found.is_shifted:
        return Finding(SHIFTED, Measure(found.shift))
    if data.centre == "mode":
        return Finding(CENTRED, Measure(found.shift))
    return Finding(SCATTERED, Measure(found.scatter)) if found.is_scattered else Finding(LEVEL, Measure(found.shift))


def _samples(samples: pd.DataFrame) -> Finding:
    odd = Measure((samples["stands_apart"] != "").sum(), odd_samples(samples))
    return Finding(ODD_SAMPLES if odd.figure else EVEN_SAMPLES, odd)


def _replicates(data: Abundances, design: Design) -> Finding:
    if not data.is_averaged and (name := data.injections_of or lone_subjects(data.sheet, design)):
        return Finding(ONLY_INJECTIONS, Measure(data.sheet[name].nunique(), name))
    if name := repeated_subject(data.sheet, design):
        return Finding(INJECTIONS, Measure(data.sheet[name].nunique(), name))
    return Finding(AVERAGED if data.is_averaged else NO_INJECTIONS)


def _variances(found: GroupVariances | None, design: Design) -> Finding:
    if len(design.levels) == 1:
        return Finding(NO_GROUPS)
    if not found:
        return Finding(PAIRED if design.block else FEW_REPLICATES)
    noisy, quiet = (shortened(design.levels[at], 40) for at in (found.relative.argmax(), found.relative.argmin()))
    extremes = Variances(1 / found.relative.min(), noisy=noisy, quiet=quiet)
    return Finding(UNEQUAL if found.is_unequal else EQUAL, extremes)


def _permutations(count: int) -> Finding:
    if not count:
        return Finding(NOT_RESAMPLED)
    return Finding(ROUGH if count < ENOUGH_PERMUTATIONS else SMOOTH, Measure(count))


def _agreement(calls: Calls) -> Finding:
    if np.isnan(calls.value):
        return Finding(FEW_CALLS, calls)
    if calls.value > _LARGEST_CALL_RATIO:
        return Finding(DISAGREE, calls)
    return Finding(ONE_IS_CAUTIOUS if calls.differ_notably else AGREE, calls)


def _confounding(unused: UnusedColumns, design: Design) -> Finding:
    if len(design.levels) == 1:
        return Finding(NO_GROUPS)
    return Finding(CONFOUNDED, _with_formula(found)) if (found := unused.confounders()) else Finding(UNCONFOUNDED)


def _unused_factor(unused: UnusedColumns) -> Finding:
    return Finding(UNUSED_FACTOR, _with_formula(found)) if (found := unused.factors()) else Finding(NO_UNUSED_FACTOR)


def _with_formula(found: Omitted) -> BetterModel:
    return BetterModel(found.figure, shortened(found.columns[0], 60), found.formula, tuple(found.categorical))


def _widespread_change(z_scores: Sequence[Floats]) -> Finding:
    enough = [z for z in z_scores if np.count_nonzero(~np.isnan(z)) >= FEWEST_FEATURES]
    if not enough:
        return Finding(FEW_FEATURES)
    multiple = max(float(np.ptp(narrowest_half(z))) for z in enough) / _NULL_WIDTH
    return Finding(WIDESPREAD if multiple > _WIDEST_MULTIPLE else MOSTLY_UNCHANGED, Measure(multiple))
