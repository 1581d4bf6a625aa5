"""Where the test cannot be trusted. `benchmarks/designs.py` measures the false calls on either side of each limit."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from fdrkit.core.words import amount, shortened
from fdrkit.diagnostics.checks.finding import PASSED, Case, Evidence, Finding, Status
from fdrkit.differential.confounding import confounders
from fdrkit.differential.design import Design, is_block
from fdrkit.differential.draws import ENOUGH_PERMUTATIONS
from fdrkit.differential.moderated_tests import total_df
from fdrkit.differential.normalisation import FEWEST_FEATURES, imbalance
from fdrkit.differential.replicates import SUBJECT, repeated_subject
from fdrkit.differential.variances import GroupVariances
from fdrkit.errors import listed
from fdrkit.parameters import DifferentialSettings
from fdrkit.readers.centring import narrowest_half
from fdrkit.readers.matrix import Abundances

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

    def __str__(self) -> str:
        return f"The variance in {self.noisy} is {self.figure:.1f} times that in {self.quiet}"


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

    def __str__(self) -> str:
        return f"LimROTS calls {amount(self.limrots)} features and {self.method} {amount(self.other)}"


@dataclass(frozen=True)
class Confounded(Measure):
    formula: str = ""
    categorical: tuple[str, ...] = ()


_CENTRE = "Set normalize to mode, unless most features truly change."
ODD_SCALE = Case(Status.ALERT, "{e.subject}")
LOG_SCALE = Case(Status.PASS, "The values look like log2 abundances.")
FEW_FEATURES = Case(Status.NOT_EVALUABLE, "There are too few features to tell.")
SHIFTED = Case(
    Status.ALERT,
    "The typical feature differs between the groups by {e.figure:.2g} (log2), so unchanged ones can be called. "
    + _CENTRE,
)
SCATTERED = Case(
    Status.ALERT, "Whole samples lie {e.figure:.2g} (log2) off their group, which is most of the variation. " + _CENTRE
)
CENTRED = Case(Status.PASS, "The groups were made level by centring on the mode.")
LEVEL = Case(Status.PASS, "The typical feature differs by only {e.figure:.2g} (log2).")
NO_GROUPS = Case(Status.NOT_EVALUABLE, "There are no groups.")
PAIRED = Case(Status.NOT_EVALUABLE, "Pairs are compared within themselves.")
FEW_REPLICATES = Case(Status.NOT_EVALUABLE, "Too few features have replicates.")
UNEQUAL = Case(
    Status.ALERT,
    "{e}, which can make p-values too small. Look for a failed sample; if there is none, trust only large changes.",
)
NOT_RESAMPLED = Case(Status.NOT_EVALUABLE, "The test does not resample.")
ROUGH = Case(Status.ALERT, "The p-values rest on only {e.figure} permutations, so they are rough. Set method to limma.")
SMOOTH = Case(Status.PASS, "The p-values rest on {e.figure:,} permutations.")
FEW_CALLS = Case(Status.NOT_EVALUABLE, "{e}, which is too few to compare.")
DISAGREE = Case(
    Status.ALERT,
    "{e}. {e.cautious} is far more cautious here, so look at the size of the changes that only one of them calls.",
)
ONE_IS_CAUTIOUS = Case(Status.PASS, "{e}. {e.cautious} is the more cautious here.")
CONFOUNDED = Case(
    Status.ALERT,
    "The column {e.subject} goes with the groups and moves {e.figure:.0%} of the features, which the test takes for "
    "changes. Use the formula {e.formula}",
)
UNCONFOUNDED = Case(Status.PASS, "No unused column of the sheet both goes with the groups and moves the features.")
WIDESPREAD = Case(
    Status.ALERT,
    "Most features seem to differ, so centring has no unchanged majority to rest on, and up and down are in doubt. "
    "Look for a batch that follows the groups. If there is none, normalise on a standard and set normalize to none.",
)
MOSTLY_UNCHANGED = Case(Status.PASS, "Half the features lie within {e.figure:.1f} times the spread of unchanged ones.")
NO_MAJORITY = Case(Status.NOT_EVALUABLE, "Centring made the groups level, but on features that seem to change.")
ODD_SAMPLES = Case(Status.ALERT, "{e.subject} If a run failed or was mislabelled, take it out of the sample sheet.")
EVEN_SAMPLES = Case(Status.PASS, "No sample has far fewer values than the rest, or lies far from its group.")
INJECTIONS = Case(
    Status.ALERT,
    "The column {e.subject} repeats within a group, which suggests repeated injections. Those are no independent "
    "replicates, and make the p-values too small. If so, set average_by to {e.subject}.",
)
NO_INJECTIONS = Case(Status.PASS, "The sheet shows no repeated injections, so none are assumed.")


def design_checks(
    data: Abundances,
    design: Design,
    settings: DifferentialSettings,
    plain: pd.DataFrame,
    samples: pd.DataFrame,
    variances: GroupVariances | None,
    n_permutations: int,
    calls: Calls,
) -> dict[str, Finding]:
    """`plain` is the table `differential_limma`, and `samples` the `sample_table`. Only LimROTS has permutations."""
    widespread = _widespread_change(plain)
    is_unfounded = data.centre and widespread.case is WIDESPREAD
    return {
        "scale": Finding(ODD_SCALE, Measure(subject=data.doubt)) if data.doubt else Finding(LOG_SCALE),
        "normalisation": Finding(NO_MAJORITY) if is_unfounded else _normalisation(data, design),
        "variances": _variances(variances, design),
        "permutations": _permutations(n_permutations),
        "limma_agreement": _agreement(calls) if n_permutations else Finding(NOT_RESAMPLED),
        "samples": _samples(samples),
        "replicates": _replicates(data.sheet, design),
        "confounding": _confounding(data, design, settings),
        "widespread_change": widespread,
    }


def odd_samples(samples: pd.DataFrame) -> str:
    """A sentence that names the samples that stand apart, or nothing."""
    odd = samples[samples["stands_apart"] != ""].groupby("stands_apart")["sample"]
    return " ".join(f"{why.capitalize()}: {listed(names, 12)}." for why, names in odd)


def unused_pairing(sheet: pd.DataFrame, design: Design) -> list[str]:
    """A note if the sheet pairs the samples and the model does not."""
    named = (name for name in sheet if SUBJECT.search(name) and name != design.group and not design.term)
    pairing = [name for name in named if not design.block and is_block(sheet[name], sheet[design.group])]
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


def _replicates(sheet: pd.DataFrame, design: Design) -> Finding:
    name = repeated_subject(sheet, design)
    return Finding(INJECTIONS, Measure(sheet[name].nunique(), name)) if name else Finding(NO_INJECTIONS)


def _variances(found: GroupVariances | None, design: Design) -> Finding:
    if len(design.levels) == 1:
        return Finding(NO_GROUPS)
    if not found:
        return Finding(PAIRED if design.block else FEW_REPLICATES)
    noisy, quiet = (shortened(design.levels[at], 40) for at in (found.relative.argmax(), found.relative.argmin()))
    extremes = Variances(1 / found.relative.min(), noisy=noisy, quiet=quiet)
    return Finding(UNEQUAL if found.is_unequal else PASSED, extremes)


def _permutations(count: int) -> Finding:
    if not count:
        return Finding(NOT_RESAMPLED)
    return Finding(ROUGH if count < ENOUGH_PERMUTATIONS else SMOOTH, Measure(count))


def _agreement(calls: Calls) -> Finding:
    if np.isnan(calls.value):
        return Finding(FEW_CALLS, calls)
    if calls.value > _LARGEST_CALL_RATIO:
        return Finding(DISAGREE, calls)
    return Finding(ONE_IS_CAUTIOUS if calls.differ_notably else PASSED, calls)


def _confounding(data: Abundances, design: Design, settings: DifferentialSettings) -> Finding:
    if len(design.levels) == 1:
        return Finding(NO_GROUPS)
    if not (found := confounders(data, design, settings)):
        return Finding(UNCONFOUNDED)
    named = shortened(found.columns[0], 60)
    return Finding(CONFOUNDED, Confounded(found.moved, named, found.formula, tuple(found.categorical)))


def _widespread_change(plain: pd.DataFrame) -> Finding:
    t = plain["t"].to_numpy()
    z = -np.sign(t) * special.ndtri(special.stdtr(total_df(plain), -np.abs(t)).clip(1e-300))
    if np.count_nonzero(~np.isnan(z)) < FEWEST_FEATURES:
        return Finding(FEW_FEATURES)
    multiple = float(np.ptp(narrowest_half(z))) / _NULL_WIDTH
    return Finding(WIDESPREAD if multiple > _WIDEST_MULTIPLE else MOSTLY_UNCHANGED, Measure(multiple))
