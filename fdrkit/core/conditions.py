"""Conditions on a table's rows, written as in Python: `run != "blank" and "CON__" not in proteins`.

They are interpreted and never evaluated, since `fdrkit verify` takes them from other people's manifests.
"""

import ast
import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from fdrkit.core.codes import Mask, lookup, names
from fdrkit.errors import InputError, listed, quoted, suggestion

_COMPARISONS: dict[type[ast.cmpop], Callable[[Any, Any], Any]] = {
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
_EXAMPLES = """run != "blank", charge in (2, 3), rt > 20 or "CON__" not in proteins, joined by and, or and not"""


def rows_where(table: pd.DataFrame, condition: str) -> Mask:
    """The rows of the table that meet the condition."""
    try:
        return _mask(table, ast.parse(condition.strip(), mode="eval").body)
    except InputError:
        raise
    except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
        raise InputError(f"The condition {quoted(condition, 200)} cannot be read. Write it as {_EXAMPLES}.") from None


def _mask(table: pd.DataFrame, node: ast.expr) -> Mask:
    match node:
        case ast.BoolOp(op, parts):
            return reduce(
                operator.and_ if isinstance(op, ast.And) else operator.or_, (_mask(table, one) for one in parts)
            )
        case ast.UnaryOp(ast.Not(), part):
            return ~_mask(table, part)
        case ast.Name(name) if _column(table, name).dtype == bool:
            return table[name].to_numpy()
        case ast.Compare(left, [ast.NotIn()], right):
            return ~_mask(table, ast.Compare(left, [ast.In()], right))
        case ast.Compare(ast.Constant(str(part)), [ast.In()], [ast.Name(name)]) if _is_text(_column(table, name)):
            return lookup(table[name], lambda text: part in text, False)
        case ast.Compare(ast.Name(name), [ast.In()], [ast.List() | ast.Tuple() | ast.Set() as values]):
            return _among(_column(table, name), list(ast.literal_eval(values)))
        case ast.Compare(ast.Name(name), [ast.Eq() | ast.NotEq() as op], [value]):
            return _among(_column(table, name), [ast.literal_eval(value)]) == isinstance(op, ast.Eq)
        case ast.Compare(ast.Name(name), [op], [value]) if type(op) in _COMPARISONS:
            return _COMPARISONS[type(op)](_as_numbers(_column(table, name)), float(ast.literal_eval(value)))
    raise ValueError


def _column(table: pd.DataFrame, name: str) -> pd.Series:
    if name not in table:
        raise InputError(f"The rows have no column {quoted(name)}. They have {listed(table.columns, 20)}.")
    return table[name]


def _is_text(column: pd.Series) -> bool:
    return isinstance(column.dtype, pd.CategoricalDtype)


def _as_numbers(column: pd.Series) -> np.ndarray:
    """A charge is held as text, but compared as a number."""
    return lookup(column, float, np.nan) if _is_text(column) else column.to_numpy(dtype=np.float64)


def _among(column: pd.Series, values: list[Any]) -> Mask:
    """A name that no row has is refused, since a mistyped run would otherwise stay in without a word."""
    if not all(isinstance(value, str) for value in values):
        return np.isin(_as_numbers(column), np.array(values, dtype=np.float64))
    known = names(column) if _is_text(column) else []
    for value in set(values).difference(known):
        raise InputError(f"No row has the {column.name} {quoted(value)}.{suggestion(value, known[:5000])}")
    return column.isin(values).to_numpy()
