"""From a sample sheet and a formula to a design matrix. The formula is matched against column names, never run."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import combinations

import numpy as np
import pandas as pd

from fdrkit.core.codes import Floats, Ints
from fdrkit.core.errors import InputError, listed, quoted, suggestion

_MOST_CROSSED = 4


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

    @property
    def n_group_columns(self) -> int:
        return len(self.levels) - 1


def build_design(
    sheet: pd.DataFrame,
    group: str | None,
    formula: str | None,
    levels: Sequence[str] = (),
    categorical: Sequence[str] = (),
) -> Design:
    """The design for a sheet of text with one row a sample, in the matrix's order."""
    if not group:
        raise InputError(f"Name the sample-sheet column to compare with -p group NAME: {listed(sheet.columns, 8)}.")
    group, *categorical = (_column(name, list(sheet.columns)) for name in (group, *categorical))
    terms = _terms(formula, list(sheet.columns)) if formula else [(group,)]
    if (group,) not in terms or any(group in term and len(term) > 1 for term in terms):
        raise InputError(
            f"The formula must have the group {quoted(group)} as a term of its own, and in no interaction."
        )
    used = list(dict.fromkeys(name for term in terms for name in term))
    for name in used:
        if sheet[name].isna().any():
            raise InputError(f"The sample sheet has no {quoted(name)} for {listed(sheet.index[sheet[name].isna()])}.")
    ordered = _levels(sheet[group], group, levels)
    level_of_sample = pd.Index(ordered).get_indexer(sheet[group])
    block = next((name for name in used if name != group and is_block(sheet[name], sheet[group])), "")
    kinds = {name: _kind(sheet[name], name in (*categorical, block)) for name in used if name != group}
    matrix = np.ones((len(sheet), 1))
    group_columns = np.eye(len(ordered))[level_of_sample][:, [*range(2, len(ordered)), 0]]
    for term in terms:
        if term != (group,):
            matrix = _extended(matrix, reduce(_cross, (_columns(sheet[name], kinds[name]) for name in term)))
            if _rank(np.hstack([matrix, group_columns])) < _rank(matrix) + group_columns.shape[1]:
                raise InputError(
                    f"The covariate {quoted(':'.join(term))} is confounded with the group {quoted(group)}, so their "
                    "effects cannot be told apart. Remove it from the formula."
                )
    matrix = np.hstack([matrix, group_columns])
    if _rank(matrix) >= len(sheet):
        raise InputError("The model has as many terms as there are samples, leaving no replicates. Remove a covariate.")
    labels = [group, *(name for name, kind in kinds.items() if kind == "categorical")]
    strata = sheet.groupby(labels, sort=True).ngroup().to_numpy()
    blocks = pd.factorize(sheet[block], sort=True)[0] if block else None
    return Design(matrix, group, tuple(ordered), level_of_sample, kinds, strata, block, blocks)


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
        crossed = [tuple(_column(name, columns) for name in _split(factor, ":")) for factor in _split(part, "*")]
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


def _column(name: str, columns: list[str]) -> str:
    if (bare := name.strip("`")) in columns:
        return bare
    if len(alike := [column for column in columns if column.casefold() == bare.casefold()]) == 1:
        return alike[0]
    raise InputError(
        f"{quoted(name)} is not a column of the sample sheet.{suggestion(bare, columns)} A formula may only join "
        f"column names with +, : and *. The columns are {listed(columns, 8)}."
    )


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


def _kind(values: pd.Series, declared_categorical: bool) -> str:
    is_number = np.isfinite(pd.to_numeric(values, errors="coerce").astype(float)).all()
    return "numeric" if is_number and values.nunique() > 2 and not declared_categorical else "categorical"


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
