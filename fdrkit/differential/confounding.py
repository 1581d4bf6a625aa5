"""Columns of the sample sheet that the formula leaves out, though they move the features."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from fdrkit.core.codes import Floats, Ints
from fdrkit.core.messages import say
from fdrkit.differential.design import Design, build_design, is_block, is_numeric, with_covariates
from fdrkit.differential.linear import Fitter
from fdrkit.differential.moderated_tests import moderated_tests
from fdrkit.errors import InputError
from fdrkit.experiment import Abundances
from fdrkit.experiment.headings import SUBJECT
from fdrkit.parameters import DifferentialSettings

_LEVEL = 0.05
# A harmless column moves almost no feature at that FDR, and a real batch a tenth or more.
_FEWEST_MOVED = 0.02
# Taking out a quarter of the variance gains as much as a third more samples would.
_MUCH_OF_THE_VARIANCE = 0.25
_SHUFFLES = 9999
_COUNTING = re.compile(
    r"rep(licate)?s?(?![a-z])|^(sample|id|index|row name|no|number|#)[\W_]*(id|name|no|number)?$", re.I
)


class Omitted(NamedTuple):
    """Columns that the model should have."""

    columns: list[str]
    figure: float
    """How much the strongest of them matters."""
    formula: str
    """The model with them, and with any other column that it needs."""
    categorical: list[str]
    """The parameter of that name, which the formula needs for batches that are numbered."""


class Effect(NamedTuple):
    moved: float = 0
    """The share of the features that a column moves."""
    explained: float = 0
    """The share of the typical feature's variance within the groups that it explains."""


class UnusedColumns:
    """The columns of the sheet that could be added to the model."""

    def __init__(self, data: Abundances, design: Design, settings: DifferentialSettings) -> None:
        self._data, self._design, self._settings = data, design, settings
        sheet, used = data.sheet, {*design.term.split(":"), design.group, *design.covariates, data.sample_column}
        unused = [name for name in sheet if name not in used and sheet[name].notna().all() and not is_counting(name)]
        self._labels = [name for name in unused if not _is_measurement(sheet[name])]
        self._usable = [name for name in unused if sheet[name].nunique() > 1 and self._model([name]) is not None]

    def confounders(self) -> Omitted | None:
        """Those that go with the groups and move the features, which the test would take for changes."""
        sheet, groups = self._data.sheet, self._design.level_of_sample
        suspects = [name for name in self._usable if association_p(sheet[name], groups) < _LEVEL]
        found: dict[str, float] = {}
        # A large effect that is balanced over the groups can hide a suspect's, so those enter the model first.
        for name in sorted(self._usable, key=suspects.__contains__) if suspects else ():
            if (share := self._effect(name, [*found]).moved) >= _FEWEST_MOVED:
                found[name] = share
        columns = [name for name in suspects if name in found]
        return self._omitted(columns, found) if columns else None

    def factors(self) -> Omitted | None:
        """Those that explain much of the variance, which hides changes. The strongest enters the model first."""
        alone = {name: self._effect(name, []) for name in sorted(self._usable)}
        found: dict[str, float] = {}
        for name in sorted(filter(lambda name: _matters(alone[name]), alone), key=lambda name: -alone[name].explained):
            if _matters(effect := self._effect(name, [*found]) if found else alone[name]):
                found[name] = effect.explained
        return self._omitted([*found], found) if found else None

    def _omitted(self, columns: list[str], figures: dict[str, float]) -> Omitted:
        sheet = self._data.sheet
        numbered = [
            one for one in figures if one in self._labels and is_numeric(sheet[one]) and sheet[one].nunique() > 2
        ]
        categorical = [*self._settings.categorical, *numbered]
        return Omitted(columns, max(figures[name] for name in columns), self._formula([*figures]), categorical)

    def _formula(self, names: list[str]) -> str:
        return with_covariates(self._settings.formula, self._design.term or self._design.group, names)

    def _model(self, names: list[str]) -> Floats | None:
        """None where the columns cannot be told from the groups, as a name for a sample or for a group cannot."""
        data, settings = self._data, self._settings
        nested = data.plex_column if data.plex_column in self._design.covariates else ""
        model = (self._formula(names), settings.levels, (*settings.categorical, *self._labels), settings.term, nested)
        try:
            return build_design(data.sheet, self._design.group, *model).matrix
        except InputError:
            return None

    def _effect(self, name: str, given: list[str]) -> Effect:
        narrow, wide = self._model(given), self._model([*given, name])
        if narrow is None or wide is None or not (added := wide.shape[1] - narrow.shape[1]):
            return Effect()
        # The added columns come last among the covariates, and the fit tests the last of all.
        end = narrow.shape[1] - self._design.n_group_columns
        fits = Fitter(self._data.values).once(np.hstack([narrow, wide[:, end : end + added]]), added)
        if np.count_nonzero(fits.variance * fits.group_mean_square > 0) < 1 / _FEWEST_MOVED:
            return Effect()
        tests = moderated_tests(self._data.values, fits, self._settings)
        # The variance without the column, as a multiple of the moderated variance with it.
        without = (fits.group_df * tests["F"] + fits.df) / (fits.group_df + fits.df)
        return Effect(float((tests["BH.pvalue"].dropna() <= _LEVEL).mean()), float(1 - 1 / without.median()))


def _matters(effect: Effect) -> bool:
    return effect.moved >= _FEWEST_MOVED and effect.explained >= _MUCH_OF_THE_VARIANCE


def is_counting(heading: str) -> bool:
    """Whether a column only numbers the samples or their replicates, which says nothing of what they share."""
    return bool(_COUNTING.search(heading))


def association_p(column: pd.Series, groups: Ints) -> float:
    """Whether a column goes with the groups: exact for two by two, else by shuffling a chi-square or rank statistic."""
    if _is_measurement(column):
        scores = pd.to_numeric(column).rank().to_numpy()[:, None]
    else:
        if (cells := pd.crosstab(column.to_numpy(), groups)).shape == (2, 2):
            # Only here, since loading it takes longer than most tests do.
            from scipy import stats

            return float(stats.fisher_exact(cells.to_numpy()).pvalue)
        marks = pd.get_dummies(column, dtype=float).to_numpy()
        scores = marks / np.sqrt(marks.sum(axis=0))
    order = np.lexsort((*scores.T, groups))
    scores, groups = scores[order] - scores.mean(axis=0), groups[order].astype(np.int16)
    draws = np.vstack([groups, np.random.default_rng(0).permuted(np.tile(groups, (_SHUFFLES, 1)), axis=1)])
    between = np.sum([(((draws == one) @ scores) ** 2).sum(axis=1) / (groups == one).sum() for one in set(groups)], 0)
    return float(np.mean(between >= between[0] - 1e-9))


def unused_pairing(sheet: pd.DataFrame, design: Design) -> list[str]:
    """A note if the sheet pairs the samples and the model does not."""
    named = (name for name in sheet if SUBJECT.search(name) and name != design.group and not design.term)
    unused = (name for name in named if not design.block and not is_counting(name) and sheet[name].notna().all())
    pairing = [name for name in unused if is_block(sheet[name], sheet[design.group])]
    return [say("notes.unused_pairs", column=name, group=design.group) for name in pairing[:1]]


def _is_measurement(column: pd.Series) -> bool:
    """Numbers that mostly differ, such as ages or the order of the runs. Those that repeat are labels."""
    return is_numeric(column) and column.nunique() > max(len(column) / 3, 2)
