"""Each comparison by itself, with its own fold changes and q-values: the tables `comparisons` and its summary."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from fdrkit.core.codes import Floats, Mask
from fdrkit.core.qvalues import bh_adjust
from fdrkit.differential import error_floor, groups
from fdrkit.differential.design import Design
from fdrkit.differential.linear import Fitter
from fdrkit.differential.moderated_tests import total_df, treat_p
from fdrkit.differential.questions import Question
from fdrkit.experiment import Abundances
from fdrkit.experiment.centring import densest
from fdrkit.parameters import DifferentialSettings

UP, DOWN, NOT_CALLED = "up", "down", "not called"
DIFFERS = "differs"
"""The status of a call that has no direction, as for an interaction of more than two by two."""
ONLY_FIRST, ONLY_SECOND, NOT_TESTED = "only in first", "only in second", "not tested"
_UPPER_END_OF_INTERVAL = 0.975


class Weighted(NamedTuple):
    """limma with each group weighted by its precision, for groups whose variances are unequal."""

    precisions: Floats
    """Of each sample."""
    tests: pd.DataFrame
    """As `differential_limma`."""


@dataclass(frozen=True, repr=False)
class Comparison:
    """One comparison's result. Every array has a value for each feature, in the order of the matrix."""

    question: Question
    is_possible: bool
    """False where the model cannot tell the two groups from their plexes."""
    change: Floats
    error: Floats
    """limma's moderated standard error. Missing for a feature that is not tested."""
    df: Floats
    floor: float
    p: Floats
    q: Floats
    limma_q: Floats
    n_first: Floats
    n_second: Floats
    is_only_first: Mask
    """In every sample of the first group, and in too few of the second to be tested."""
    is_only_second: Mask
    threshold: float
    is_pull_down: bool
    lost_without_transfers: Mask | None = None
    """None where no value is a transfer, or nothing was called."""
    has_transfers: Mask | None = None
    """The features that have a transferred value in these two groups, if the test could be run without those."""

    @property
    def needs_transfers(self) -> Mask:
        return np.zeros(len(self.p), dtype=bool) if self.lost_without_transfers is None else self.lost_without_transfers

    @property
    def margin(self) -> Floats:
        """Half the width of the 95% interval."""
        distinct, place = np.unique(self.df, return_inverse=True)
        return special.stdtrit(distinct, _UPPER_END_OF_INTERVAL)[place] * np.hypot(self.error, self.floor)

    @property
    def typical_margin(self) -> float:
        """The median `margin` of the tested features."""
        return float(pd.Series(self.margin).dropna().median())

    @property
    def is_called(self) -> Mask:
        return self._in_direction(is_significant(self.p, self.q, self.threshold))

    @property
    def is_called_by_limma(self) -> Mask:
        return self._in_direction(self.limma_q <= self.threshold)

    def _in_direction(self, passes: Mask) -> Mask:
        return passes & (self.change > 0) if self.is_pull_down else passes

    @property
    def status(self) -> np.ndarray:
        called = self.is_called
        cases = {
            UP: called & (self.change > 0),
            DOWN: called & (self.change < 0),
            DIFFERS: called,
            NOT_CALLED: ~np.isnan(self.p),
            ONLY_FIRST: self.is_only_first,
            ONLY_SECOND: self.is_only_second,
        }
        return np.select(list(cases.values()), list(cases), NOT_TESTED).astype(object)

    def tested_by(self, p: Floats, q: Floats) -> "Comparison":
        """The same changes with another method's p-values and q-values."""
        return replace(self, p=p, q=q)


def is_significant(p: Floats, q: Floats, threshold: float) -> Mask:
    """Storey's q-value can be below its p-value, and where π0 is near 0 it alone would call every feature."""
    return (q <= threshold) & (p <= threshold)


def compare(
    data: Abundances,
    fitter: Fitter,
    design: Design,
    plain: pd.DataFrame,
    question: Question,
    settings: DifferentialSettings,
    weighted: Weighted | None = None,
) -> Comparison:
    """By limma, or with the floor or TREAT. `plain` is `differential_limma`, which has the whole model's variances.

    One pooled variance understates a noisy group's, and no floor makes up for that. So with `weighted`, the floor is
    added to the larger of the plain and the weighted standard error.
    """
    counts = groups.value_counts(data.values, design).astype(float)
    enough, df = groups.has_enough(data.values, design, settings.min_values), total_df(plain)
    if design.term:
        change, unscaled = plain["coefficient"].to_numpy(), plain["stdev_unscaled"].to_numpy()
        n_first, n_second = counts.sum(axis=1), np.full(len(df), np.nan)
        is_tested, only_first, only_second = enough.all(axis=1), *np.zeros((2, len(df)), dtype=bool)
    else:
        fits = fitter.once(design.comparing(question.first, question.second))
        change, unscaled = fits.coefficient, fits.unscaled_sd
        # With two groups the samples have been moved by just this already.
        if data.centre == "mode" and len(design.levels) > 2:
            change = change - densest(change)
        pair = [question.first, question.second]
        (n_first, n_second), (has_first, has_second) = counts[:, pair].T, enough[:, pair].T
        in_all_first, in_all_second = (counts == np.bincount(design.level_of_sample))[:, pair].T
        is_tested = has_first & has_second
        only_first, only_second = in_all_first & ~has_second, in_all_second & ~has_first
    error = np.where(is_tested, unscaled * np.sqrt(plain["s2_post"].to_numpy()), np.nan)
    floor, limma_p = 0.0, error_floor.p_values(change, error, df)
    if design.n_term_columns > 1:
        p = limma_p = np.where(is_tested, plain["p"], np.nan)
        change = error = np.full(len(df), np.nan)
    elif settings.method == "floor":
        if weighted:
            error = np.where(is_tested, np.fmax(error, _weighted_error(fitter, design, question, weighted)), np.nan)
        floor = error_floor.least_floor(change, error, df) if settings.error_floor == "auto" else settings.error_floor
        p = error_floor.p_values(change, error, df, floor)
    else:
        p = treat_p(change, error, df, settings.min_change) if settings.method == "treat" else limma_p
    is_possible = design.can_compare(question.first, question.second)
    return Comparison(
        question,
        is_possible,
        change=np.where(np.isnan(p), np.nan, change),
        error=error,
        df=df,
        floor=floor,
        p=p,
        q=bh_adjust(p),
        limma_q=bh_adjust(limma_p),
        n_first=n_first,
        n_second=n_second,
        is_only_first=only_first & is_possible,
        is_only_second=only_second & is_possible,
        threshold=settings.q_threshold,
        is_pull_down=settings.pull_down,
    )


def _weighted_error(fitter: Fitter, design: Design, question: Question, weighted: Weighted) -> Floats:
    matrix = design.matrix if design.term else design.comparing(question.first, question.second)
    unscaled = fitter.once(matrix, precisions=weighted.precisions).unscaled_sd
    return unscaled * np.sqrt(weighted.tests["s2_post"].to_numpy())


def comparisons_table(data: Abundances, comparisons: Sequence[Comparison]) -> pd.DataFrame:
    """The calls come first, by comparison and then by p-value. The rest follow in the same order."""
    names = data.labels
    by_id, tables = np.argsort(data.ids.astype(str), kind="stable"), []
    for one in comparisons:
        margin = one.margin
        columns = {
            "comparison": one.question.name,
            "id": data.ids,
            "name": names,
            "log2_change": one.change,
            "ci_lo": one.change - margin,
            "ci_hi": one.change + margin,
            "pvalue": one.p,
            "qvalue": one.q,
            "called": one.is_called,
            "n_first": one.n_first.astype(int),
            "n_second": pd.array(one.n_second, dtype="Int64"),
            "status": one.status,
            "needs_transfers": one.needs_transfers,
        }
        is_only = one.is_only_first | one.is_only_second
        # Rounding keeps tied features in the order of their ids, whatever the last digits of a processor.
        ranks = np.where(np.isnan(one.p), np.where(is_only, 1, 2), np.log(one.p.clip(1e-300)).round(8))
        tables.append(pd.DataFrame(columns).iloc[by_id[np.argsort(ranks[by_id], kind="stable")]])
    return pd.concat(tables).sort_values("called", ascending=False, kind="stable", ignore_index=True)


def summary_table(comparisons: Sequence[Comparison]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "comparison": one.question.name,
            "n_tested": np.count_nonzero(~np.isnan(one.p)),
            "n_up": np.count_nonzero(one.is_called & (one.change > 0)),
            "n_down": np.count_nonzero(one.is_called & (one.change < 0)),
            "n_only_first": np.count_nonzero(one.is_only_first),
            "n_only_second": np.count_nonzero(one.is_only_second),
            "error_floor": one.floor,
            "n_limma": np.count_nonzero(one.is_called_by_limma),
            "typical_margin": one.typical_margin,
            "n_needing_transfers": np.count_nonzero(one.needs_transfers),
        }
        for one in comparisons
    )
