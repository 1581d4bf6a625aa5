"""What a differential analysis returns."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from fdrkit import diagnostics
from fdrkit.diagnostics.checks.finding import Finding, Status
from fdrkit.differential.comparisons import Comparison
from fdrkit.differential.design import Design
from fdrkit.differential.draws import Draws
from fdrkit.differential.questions import Questions
from fdrkit.experiment import Abundances
from fdrkit.parameters import DifferentialSettings

FLOOR = "limma with an error floor"


@dataclass(frozen=True, repr=False)
class Differential:
    """The result of `limrots`. `null_statistics` has one row a permutation and one column a tested feature."""

    data: Abundances
    design: Design
    settings: DifferentialSettings
    tables: dict[str, pd.DataFrame]
    """Each table by its name, such as `differential`, `comparisons` and `design_checks`."""
    null_statistics: pd.DataFrame
    warnings: tuple[str, ...]
    draws: Draws | None = None
    reason: str = ""
    """Why `method` was used, as a clause that can follow "because"."""
    is_weighted: bool = False
    """The groups' variances are unequal, so the test also used limma with each group weighted by its precision.

    No p-value of LimROTS is below that fit's, and no standard error under the estimated floor is below that fit's.
    """
    findings: dict[str, Finding] = field(default_factory=dict)
    """The table `design_checks` as typed values, by check."""
    comparisons: tuple[Comparison, ...] = ()
    """The table `comparisons` as arrays, for each comparison."""
    questions: Questions | None = None
    """How the comparisons were chosen."""
    is_by_comparison: bool = False
    """The comparisons are the result, as in a study. Otherwise it is the one test in the table `differential`."""

    @property
    def method(self) -> str:
        """The test: `LimROTS`, `limma`, `TREAT` or `limma with an error floor`.

        Where the last two would need more than one difference, the table `differential` has limma's F test.
        """
        if self.settings.method == "treat" and self.is_by_comparison and self.design.n_term_columns < 2:
            return "TREAT"
        if self.settings.method == "floor" and self.design.n_term_columns < 2:
            return FLOOR
        return overall_method(self.draws, self.design, self.settings)

    @property
    def formula(self) -> str:
        """The model that was fitted."""
        return self.settings.formula or "~ " + (self.design.term.replace(":", " * ") or self.design.group)

    @property
    def is_called(self) -> pd.Series:
        """Which rows of the table `differential` pass `q_threshold`."""
        return self.tables["differential"]["called"]

    @property
    def second_method(self) -> str:
        """The method to compare with: TREAT where there is one, and else limma. Empty if that is `method` itself."""
        return self._second[0]

    @property
    def second_opinion(self) -> pd.Series:
        """The q-values of `second_method`."""
        return self._second[1]

    @property
    def _second(self) -> tuple[str, pd.Series]:
        method = overall_method(self.draws, self.design, self.settings)
        return second_opinion(method, self.tables["differential_limma"])

    @property
    def verdict(self) -> str:
        """`ALERT` if one of the `design_checks` alerts, and otherwise `NO_ALERT`."""
        return diagnostics.verdict_of(self.tables["design_checks"]["outcome"])

    @property
    def caution(self) -> bool:
        """Whether one of the `design_checks` gives a caution."""
        return any(one.status is Status.CAUTION for one in self.findings.values())


def overall_method(draws: Draws | None, design: Design, settings: DifferentialSettings) -> str:
    """Whose result the table `differential` holds."""
    if draws:
        return "LimROTS"
    return {"treat": "TREAT", "floor": FLOOR}.get(settings.method, "limma") if design.n_group_columns == 1 else "limma"


def second_opinion(method: str, plain: pd.DataFrame) -> tuple[str, pd.Series]:
    if method not in ("TREAT", FLOOR) and plain["treat_q"].notna().any():
        return "TREAT", plain["treat_q"]
    return ("", plain["p"] * np.nan) if method == "limma" else ("limma", plain["BH.pvalue"])
