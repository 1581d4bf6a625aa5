"""A part of a result's rows, to audit by itself."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from fdrkit.core.codes import Mask
from fdrkit.core.conditions import rows_where
from fdrkit.core.inference import cut_of
from fdrkit.core.lists import IdList, as_lists
from fdrkit.core.messages import say
from fdrkit.core.units import main_lists
from fdrkit.core.words import series
from fdrkit.errors import InputError, quoted

_REASON = "outside the selection"


def select(lists: Mapping[str, IdList] | IdList, condition: str | None) -> dict[str, IdList]:
    """Keep the rows that meet a condition. The lists record it, and their report says so.

    The q-values stay as they were counted, on all the rows. So the audit of a subset asks whether the stated FDR holds
    within it, which nothing guarantees.

    Parameters
    ----------
    lists
        What `fdrkit.read` returned.
    condition
        Comparisons of the main list's columns with values, joined by `and`, `or` and `not`: `run != "blank"`,
        `charge in (2, 3)`, `rt > 20`, `"CON__" not in proteins`. None keeps every row.

    Returns
    -------
    The lists of the chosen rows. A list of a higher level keeps the units that those rows have. One that cannot be
    tied to the rows, such as a tool's separate table of proteins, is left out.
    """
    lists = as_lists(lists, "select")
    if condition is None:
        return dict(lists)
    chosen: dict[str, IdList] = {}
    for main_name, whole in main_lists(lists).items():
        main = _with_rows(whole, rows_where(whole.table, condition), condition)
        if not main.n_target:
            raise InputError(f"No target meets the condition {quoted(condition, 200)}, so there is nothing to audit.")
        others = {name: ids for name, ids in lists.items() if ids.input_name == whole.input_name and ids is not whole}
        kept = {name: _with_units_of(ids, main, condition) for name, ids in others.items() if ids.collapsed_by}
        lost = [ids.label for name, ids in others.items() if name not in kept and ids.role == "claim"]
        chosen |= {main_name: replace(main, notes=(_note(whole, main, condition, lost), *main.notes)), **kept}
    return {name: ids for name, ids in chosen.items() if ids.n_target}


def _with_rows(ids: IdList, is_kept: Mask, condition: str) -> IdList:
    left_out = ids.dropped.get(_REASON, 0) + int(np.count_nonzero(~is_kept))
    part = replace(
        ids,
        table=ids.table[is_kept].reset_index(drop=True),
        selection=(*ids.selection, condition),
        dropped={**ids.dropped, _REASON: left_out},
    )
    if not part.n_target or part.largest_q > ids.largest_q / 2:
        return part
    # The condition has cut the ranking short, so what the whole list showed of its bottom no longer holds.
    facts = {name: fact for name, fact in ids.stated.items() if name != "filtered_on" or fact.value != "none"}
    part = replace(part, stated=facts, q_max_export=None)
    return replace(part, cut_at=cut_of(part, None) or ids.cut_at)


def _with_units_of(ids: IdList, main: IdList, condition: str) -> IdList:
    present = pd.MultiIndex.from_frame(main.table[[ids.collapsed_by, "is_decoy"]].drop_duplicates().astype(object))

    def is_present(table: pd.DataFrame) -> Mask:
        return pd.MultiIndex.from_frame(table[["id", "is_decoy"]].astype(object)).isin(present)

    by_label = None if ids.by_label is None else ids.by_label[is_present(ids.by_label)].reset_index(drop=True)
    return replace(_with_rows(ids, is_present(ids.table), condition), by_label=by_label)


def _note(whole: IdList, part: IdList, condition: str, lost: list[str]) -> str:
    note = say("notes.subset", n=len(part), total=len(whole), condition=condition)
    return say("notes.subset_lost", note=note, lists=series(lost)) if lost else note
