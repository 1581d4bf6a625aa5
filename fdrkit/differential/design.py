"""From a sample sheet and a formula to a design matrix. The formula is matched against column names, never run."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import combinations, product

import numpy as np
import pandas as pd

from fdrkit.core.codes import Floats, Ints
from fdrkit.core.messages import joined, say
from fdrkit.errors import InputError, listed, quoted
from fdrkit.experiment.headings import column_named

Term = tuple[str, ...]
_MOST_CROSSED = 4
# With fewer distinct numbers, a lone one is likelier a slip in a list of doses than a measurement.
_FEWEST_VALUES_OF_A_QUANTITY = 4


@dataclass(frozen=True)
class Design:
    """A model whose columns are the intercept, the covariates, and last one column for each level but the second.

    The very last column marks the first level, so its coefficient is the first level minus the second.
    """

    matrix: Floats
    group: str
    levels: tuple[str, ...]
    level_of_sample: Ints
    covariates: dict[str, str]
    """Each covariate, and whether it is `categorical` or `numeric`."""
    strata: Ints
    """Samples with the same number share their group and all categorical covariates."""
    block: str = ""
    """The covariate, such as a subject, that has about one sample of each group at each of its levels."""
    block_of_sample: Ints | None = None
    term: str = ""
    """The numeric column or the interaction that is tested in place of a difference between groups. The last columns
    are then its own, and `levels` are the combinations of its labels."""
    n_term_columns: int = 0
    effect: str = ""
    """What the last coefficient of a `term` is, in words."""

    @property
    def n_group_columns(self) -> int:
        return self.n_term_columns or len(self.levels) - 1

    def comparing(self, first: int, second: int) -> Floats:
        """The same model, with a last coefficient that is the level `first` minus the level `second`.

        Both are places in `levels`.
        """
        order = [*(level for level in range(len(self.levels)) if level not in (first, second)), first]
        marks = np.eye(len(self.levels))[self.level_of_sample][:, order]
        return np.hstack([self.matrix[:, : -self.n_group_columns], marks])

    def can_compare(self, first: int, second: int) -> bool:
        """Whether the model can tell the difference of these levels from the covariates."""
        matrix = self.matrix if self.term else self.comparing(first, second)
        n_tested = self.n_term_columns or 1
        return _rank(matrix) == _rank(matrix[:, :-n_tested]) + n_tested


def build_design(
    sheet: pd.DataFrame,
    group: str | None,
    formula: str | None,
    levels: Sequence[str] = (),
    categorical: Sequence[str] = (),
    term: str | None = None,
    nested: str = "",
) -> Design:
    """The model of an experiment.

    `sheet` is the sample sheet as text, with one row a sample, in the matrix's order. Returns the design matrix, with
    the groups, strata and blocks that resampling needs. A covariate that is confounded with the groups is refused,
    unless it is the one called `nested`. `Design.can_compare` then says which differences are left.
    """
    headings = list(sheet.columns)
    if not (group or term):
        raise InputError(f"Name the sample-sheet column to compare with -p group NAME: {listed(headings, 8)}.")
    tested = tuple(
        dict.fromkeys(column_named(name, headings) for name in (_split(term, ":") if term else [group or ""]))
    )
    group, categorical = tested[0], [column_named(name, headings) for name in categorical]
    terms = _terms(formula, headings) if formula else _margins(tested)
    _check_testable(tested, terms)
    used = list(dict.fromkeys(name for one in terms for name in one))
    for name in used:
        if sheet[name].isna().any():
            raise InputError(f"The sample sheet has no {quoted(name)} for {listed(sheet.index[sheet[name].isna()])}.")
    quantities = [name for name in tested if name not in categorical and _is_quantity(sheet[name], bool(term))]
    factors = {
        name: _levels(sheet[name], name, levels if name == group else ()) for name in tested if name not in quantities
    }
    is_groups = len(tested) == 1 and not quantities
    others = [name for name in used if name not in tested]
    block = next((name for name in others if is_groups and is_block(sheet[name], sheet[group])), "")
    kinds = {name: _kind(sheet[name], name in (*categorical, block)) for name in others}
    own = reduce(_cross, (_contrast_columns(sheet[name], factors.get(name)) for name in tested))
    all_kinds = kinds | {name: "categorical" if name in factors else "numeric" for name in tested}
    matrix = _model(sheet, [one for one in terms if set(one) != set(tested)], all_kinds, own, ":".join(tested), nested)
    labels = [name for name in (*tested, *others) if all_kinds[name] == "categorical"]
    strata = sheet.groupby(labels, sort=True).ngroup().to_numpy() if labels else np.zeros(len(sheet), dtype=np.int64)
    blocks = pd.factorize(sheet[block], sort=True)[0] if block else None
    cells = [", ".join(cell) or "all samples" for cell in product(*factors.values())]
    level_of_sample = np.zeros(len(sheet), dtype=np.intp)
    for name, ordered in factors.items():
        level_of_sample = level_of_sample * len(ordered) + pd.Index(ordered).get_indexer(sheet[name])
    design = Design(matrix, group, tuple(cells), level_of_sample, kinds, strata, block, blocks)
    if is_groups:
        return design
    return replace(design, term=":".join(tested), n_term_columns=own.shape[1], effect=_effect(tested, factors))


def with_covariates(formula: str | None, tested: str, names: Sequence[str]) -> str:
    """A formula with further columns. Without one, the model is the `tested` group or term alone."""
    own = formula or "~ " + " * ".join(map(_in_formula, tested.split(":")))
    return " + ".join([own, *map(_in_formula, names)])


def _in_formula(name: str) -> str:
    return name if re.fullmatch(r"[^\W\d]\w*", name) else f"`{name}`"


def _margins(term: Term) -> list[Term]:
    """The term, after all those that it contains."""
    return [part for size in range(1, len(term) + 1) for part in combinations(term, size)]


def _check_testable(tested: Term, terms: list[Term]) -> None:
    present, name = [set(one) for one in terms], quoted(":".join(tested))
    if wider := [one for one in terms if set(one) > set(tested)]:
        raise InputError(
            f"{name} is in an interaction, so it has no one effect. To test the interaction, set term to "
            f"{quoted(':'.join(wider[-1]))}; otherwise take that out of the formula."
        )
    if len(tested) == 1 and set(tested) not in present:
        raise InputError(f"The formula must have the group {name} as a term of its own.")
    if any(set(part) not in present for part in _margins(tested)):
        raise InputError(f"To test {name}, the formula must have it and its parts: {quoted(' * '.join(tested))}.")


def _is_quantity(values: pd.Series, is_named_as_term: bool) -> bool:
    """Whether a tested column is a measurement, such as age. Doses with replicates are groups, unless asked."""
    counts = values.value_counts()
    is_spread = counts.min() == 1 and len(counts) >= _FEWEST_VALUES_OF_A_QUANTITY
    return _kind(values, False) == "numeric" and (is_spread or is_named_as_term)


def _contrast_columns(values: pd.Series, ordered: list[str] | None) -> Floats:
    """A number about its mean, or a mark for each level but the second, with that of the first level last."""
    if ordered is None:
        return (numbers := _columns(values, "numeric")) - numbers.mean()
    return np.eye(len(ordered))[pd.Index(ordered).get_indexer(values)][:, [*range(2, len(ordered)), 0]]


def _model(
    sheet: pd.DataFrame, covariates: list[Term], kinds: dict[str, str], own: Floats, name: str, nested: str
) -> Floats:
    """The intercept, the covariates' columns, and last the `own` columns of the tested term of this `name`."""
    matrix = np.ones((len(sheet), 1))
    n_estimable = own.shape[1]
    for term in covariates:
        matrix = _extended(matrix, reduce(_cross, (_columns(sheet[one], kinds[one]) for one in term)))
        n_before, n_estimable = n_estimable, _rank(np.hstack([matrix, own])) - _rank(matrix)
        if n_estimable < n_before and term != (nested,):
            if set(term) <= set(name.split(":")):
                raise InputError(
                    f"{quoted(name)} needs samples of every combination. Leave out a level that lacks some."
                )
            raise InputError(
                f"The covariate {quoted(':'.join(term))} is confounded with the group {quoted(name)}, so their "
                "effects cannot be told apart. Remove it from the formula."
            )
    matrix = np.hstack([matrix, own])
    if _rank(matrix) >= len(sheet):
        raise InputError("The model has as many terms as there are samples, leaving no replicates. Remove a covariate.")
    return matrix


def _effect(tested: Term, factors: dict[str, list[str]]) -> str:
    first, *rest = tested
    if first in factors:
        parts = [say("effect.difference", column=first, first=factors[first][0], second=factors[first][1])]
    else:
        parts = [say("effect.slope", column=first)]
    for name in rest:
        if at := factors.get(name):
            parts.append(say("effect.at_levels", column=name, first=at[0], second=at[1]))
        else:
            parts.append(say("effect.per_unit", column=name))
    return joined(parts)


def is_block(labels: pd.Series, groups: pd.Series) -> bool:
    """Whether most samples are alone in their group under their label, and share that label with another group."""
    cells = pd.crosstab(labels.to_numpy(), groups.to_numpy()).to_numpy()
    crossed = cells[(cells > 0).sum(axis=1) > 1]
    return bool(len(crossed) >= 3 and np.count_nonzero(crossed == 1) > 0.6 * len(labels))


def _terms(formula: str, columns: list[str]) -> list[tuple[str, ...]]:
    """The terms of `~ 0 + a + b:c + d*e`. The intercept makes no difference to a contrast, so it is passed over."""
    terms: list[tuple[str, ...]] = []
    body = re.sub(r"-\s*1\s*(?=\+|$)", "+ 0", formula.strip().removeprefix("~")).strip().lstrip("+")
    for part in _split(body, "+"):
        if part in ("0", "1"):
            continue
        crossed = [tuple(column_named(name, columns) for name in _split(factor, ":")) for factor in _split(part, "*")]
        if sum(map(len, crossed)) > _MOST_CROSSED:
            raise InputError(f"The term {quoted(part)} crosses more than {_MOST_CROSSED} columns. Simplify it.")
        for size in range(1, len(crossed) + 1):
            terms += [sum(chosen, ()) for chosen in combinations(crossed, size)]
    return list(dict.fromkeys(terms))


def _split(text: str, operator: str) -> list[str]:
    """Split at an operator outside backticks."""
    parts = [""]
    for place, piece in enumerate(re.split(r"(`[^`]*`)", text)):
        first, *rest = [piece] if place % 2 else piece.split(operator)
        parts[-1] += first
        parts += rest
    return [part.strip() for part in parts]


def _levels(labels: pd.Series, group: str, first: Sequence[str]) -> list[str]:
    counts = labels.value_counts()
    numbers = pd.to_numeric(counts.index, errors="coerce")
    found = sorted(counts.index, key=float if numbers.notna().all() else str)
    if unknown := [level for level in first if level not in found]:
        raise InputError(f"levels names {listed(unknown)}, but {quoted(group)} has {listed(found, 8)}.")
    if len(found) < 2:
        raise InputError(
            f"Every sample has the same {quoted(group)}, so there is nothing to compare. Choose another group."
        )
    if lone := sorted(counts.index[counts < 2]):
        raise InputError(f"The group {listed(lone)} has only one sample. Each needs at least two: remove or merge it.")
    return list(dict.fromkeys([*first, *found]))


def is_numeric(values: pd.Series) -> bool:
    """Whether every cell of a sheet's column is a number."""
    return bool(np.isfinite(pd.to_numeric(values, errors="coerce").astype(float)).all())


def _kind(values: pd.Series, declared_categorical: bool) -> str:
    return "numeric" if is_numeric(values) and values.nunique() > 2 and not declared_categorical else "categorical"


def _columns(values: pd.Series, kind: str) -> Floats:
    if kind == "categorical":
        return pd.get_dummies(values, dtype=float).to_numpy()
    return pd.to_numeric(values).to_numpy(dtype=float)[:, None]


def _extended(matrix: Floats, columns: Floats) -> Floats:
    """Add the columns that say something new, centred and scaled so that the normal equations stay well-behaved."""
    for column in columns.T[np.ptp(columns, axis=0) > 0]:
        wider = np.column_stack([matrix, (column - column.mean()) / column.std()])
        matrix = wider if _rank(wider) == wider.shape[1] else matrix
    return matrix


def _cross(left: Floats, right: Floats) -> Floats:
    return (left[:, :, None] * right[:, None, :]).reshape(len(left), -1)


def _rank(matrix: Floats) -> int:
    return int(np.linalg.matrix_rank(matrix))
