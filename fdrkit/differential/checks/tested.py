"""What the checks of a design look at, and the evidence and the cases that they share."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from fdrkit.core.codes import Floats
from fdrkit.core.words import percent, shortened, significant
from fdrkit.diagnostics.checks.finding import Case, Evidence, Finding, Status
from fdrkit.differential.confounding import Omitted, UnusedColumns
from fdrkit.differential.design import Design
from fdrkit.differential.normalisation import FEWEST_FEATURES
from fdrkit.differential.variances import GroupVariances
from fdrkit.experiment import Abundances
from fdrkit.experiment.centring import narrowest_half
from fdrkit.parameters import DifferentialSettings

# The narrowest half of a standard normal distribution.
_NULL_WIDTH = 1.349
WIDEST_SPREAD = 3
"""Past this multiple of the spread of unchanged features, most seem to differ. It was chosen on 74 real comparisons."""

FEW_FEATURES = Case(Status.NOT_EVALUABLE, "few_features")
NO_GROUPS = Case(Status.NOT_EVALUABLE, "no_groups")
NOT_RESAMPLED = Case(Status.NOT_EVALUABLE, "not_resampled")
PULL_DOWN = Case(Status.NOT_EVALUABLE, "pull_down")


@dataclass(frozen=True, repr=False)
class Tested:
    """A finished test."""

    data: Abundances
    design: Design
    settings: DifferentialSettings
    z_scores: Sequence[Floats]
    """Those of each comparison."""
    samples: pd.DataFrame
    """The table `differential_samples`."""
    variances: GroupVariances | None
    n_permutations: int
    """Only LimROTS has any."""
    n_called: int
    second_method: str
    n_called_by_second: int

    @cached_property
    def spread(self) -> float:
        """That of the closest half of the z-scores, in multiples of the null's, in the comparison where it is most."""
        enough = [z for z in self.z_scores if np.count_nonzero(~np.isnan(z)) >= FEWEST_FEATURES]
        return max((float(np.ptp(narrowest_half(z))) for z in enough), default=np.nan) / _NULL_WIDTH

    @cached_property
    def unused(self) -> UnusedColumns:
        return UnusedColumns(self.data, self.design, self.settings)

    @cached_property
    def confounders(self) -> Omitted | None:
        return self.unused.confounders() if len(self.design.levels) > 1 else None


@dataclass(frozen=True)
class Measure(Evidence):
    """The one figure that a check went by, and the user's column, samples or values that it is about."""

    figure: float = np.nan
    subject: str = ""

    @property
    def value(self) -> float:
        return self.figure

    @property
    def words(self) -> dict[str, Any]:
        forms = {"log2": significant(self.figure, 2), "share": percent(self.figure), "times": f"{self.figure:.1f}"}
        return super().words | forms


@dataclass(frozen=True)
class BetterModel(Measure):
    formula: str = ""


def with_better_model(case: Case, found: Omitted, design: Design) -> Finding:
    """The finding of a column that the model lacks, with the parameters that add it."""
    rerun = {"group": design.group, "formula": found.formula, "categorical": tuple(found.categorical)}
    return Finding(case, BetterModel(found.figure, shortened(found.columns[0], 60), found.formula), rerun)
