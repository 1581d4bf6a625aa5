"""From many rows to one for each precursor, peptide or protein."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fdrkit.core.codes import Ints, codes, group_codes, group_min, names, representatives, varies_within
from fdrkit.errors import InputError
from fdrkit.parameters.groups import LabelRule

_BEST_IS_LOWEST = {"q": 1.0, "global_q": 1.0, "pep": 1.0, "p": 1.0, "score": -1.0}


def collapse(
    table: pd.DataFrame, by: Sequence[str], keep: Sequence[str] = (), least: Sequence[str] = ()
) -> pd.DataFrame:
    """One row for each value of `by` and each label, with its best q, PEP and score and its count `n_rows`.

    Of the text columns in `keep` it takes the alphabetically first value, so that row order cannot matter. Of those
    in `least` it takes the smallest. A table that was collapsed before keeps its counts.
    """
    keys = [name for name in (*by, "is_decoy") if name in table]
    groups, size = group_codes(table, keys)
    first = representatives(groups, size)
    present = groups[first]
    result = {name: table[name].array.take(first) for name in keys}
    for name, sign in (_BEST_IS_LOWEST | dict.fromkeys(least, 1.0)).items():
        if name in table:
            values = table[name].to_numpy()
            result[name] = sign * group_min(groups, size, values if sign > 0 else -values)[present]
    for name in keep:
        if name in table and name not in result:
            result[name] = _first_alphabetically(table[name], groups, size, first)
    result["n_rows"] = np.bincount(groups, table.get("n_rows"), size)[present].astype(np.int64)
    return pd.DataFrame(result, copy=False)


def _first_alphabetically(column: pd.Series, groups: Ints, size: int, first: Ints) -> pd.Categorical:
    if not varies_within(groups, size, codes(column)):
        return column.array.take(first)
    alphabetical = np.append(np.argsort(np.array(names(column), dtype=object)), -1)
    ranks = group_min(groups, size, alphabetical_ranks(column))[groups[first]]
    return pd.Categorical.from_codes(alphabetical[ranks.astype(np.intp)], dtype=column.dtype)


def alphabetical_ranks(column: pd.Series) -> Ints:
    """Each row's place among the column's sorted values, with missing ones last."""
    order = np.argsort(np.array(names(column), dtype=object))
    return np.append(np.argsort(order), len(order)).astype(np.int32)[codes(column)]


def apply_label_rule(by_label: pd.DataFrame, rule: LabelRule) -> pd.DataFrame:
    """Settle the label of each `id` that has both a target and a decoy row in a collapsed table.

    `split` keeps both as two hypotheses. The other rules keep one row, with the best values of both, and label it as
    its `winning_row` is labelled, as a decoy if it has `any_decoy`, or by the `majority` of its rows. Ties go to
    the decoy.
    """
    if rule == "split":
        return by_label
    groups, size = group_codes(by_label, ["id"])
    is_decoy = by_label["is_decoy"].to_numpy(dtype=bool)

    def decoy_leads_by(column: str, sign: float) -> np.ndarray:
        values = sign * by_label[column].to_numpy(dtype=np.float64)
        target, decoy = (group_min(groups[rows], size, values[rows]) for rows in (~is_decoy, is_decoy))
        return np.nan_to_num(target - decoy)

    if rule == "any_decoy":
        decoy_wins = np.ones(size, dtype=bool)
    elif rule == "majority":
        decoy_wins = decoy_leads_by("n_rows", -1) >= 0
    elif rule == "winning_row":
        by_q = decoy_leads_by("q", 1)
        decoy_wins = np.where(by_q == 0, decoy_leads_by("score", -1) >= 0 if "score" in by_label else True, by_q > 0)
    else:
        raise InputError(f"Unknown label_rule {rule!r}. Choose split, winning_row, any_decoy or majority.")
    contested = np.bincount(groups, minlength=size) > 1
    relabelled = by_label.assign(is_decoy=np.where(contested[groups], decoy_wins[groups], is_decoy))
    return collapse(relabelled, ["id"], keep=["proteins"])
