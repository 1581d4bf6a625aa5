"""The further lists that a main list collapses to."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from fdrkit.core.codes import codes, group_codes, varies_within
from fdrkit.core.collapse import apply_label_rule, collapse
from fdrkit.core.inference import inherited
from fdrkit.core.lists import UNIT_LABELS, IdList
from fdrkit.files.loader import Rows
from fdrkit.parameters import ReadOptions
from fdrkit.readers.rows.scores import check_probabilities

_TEXTS = ("peptide", "proteins", "charge", "channel")


def pooled_for_lists(main: IdList, rows: Rows, levels: Sequence[tuple[str, str]]) -> Rows:
    """The fields that further lists are made from, each given as a name and a q-value.

    A precursor's rows in many runs are pooled once here, and not again for each list.
    """
    usable = [(name, q) for name, q in levels if rows.has(name) and rows.has(q) and _varies(rows, q)]
    fields = {field: rows.table[field] for level in usable for field in level}
    table = pd.DataFrame(_columns(main) | fields, copy=False)
    if main.scope == "run":
        keys = dict.fromkeys(["id", *(name for name, _ in usable)])
        groups, size = group_codes(table, ("id", "is_decoy"))
        by = [name for name in keys if name == "id" or varies_within(groups, size, codes(table[name]))]
        del groups
        table = collapse(table, by, [*keys, *_TEXTS], [q for _, q in usable])
    return replace(rows, table=table)


def _varies(rows: Rows, q: str) -> bool:
    check_probabilities(rows, q)
    return bool(rows.table[q].min() < rows.table[q].max())


def _columns(ids: IdList) -> dict[str, pd.Series]:
    wanted = ("id", "is_decoy", "q", "pep", *(["score"] if ids.score_source else []), *_TEXTS)
    return {column: ids[column] for column in wanted if column in ids.table}


def rolled_up(
    parent: IdList, rows: pd.DataFrame, name: str, q: str, options: ReadOptions, unit: str, **facts: Any
) -> IdList | None:
    """A list with one row for each `name` of the parent's `rows`, with their best `q`. None if either is empty."""
    keep = ["proteins"] if unit == "protein" else list(_TEXTS)
    columns = {column: rows[column] for column in ("is_decoy", "pep", "score", "n_rows", *keep) if column in rows}
    table = collapse(pd.DataFrame({**columns, "id": rows[name], "q": rows[q]}, copy=False), ["id"], keep)
    unnamed, unrated = table["id"].isna(), table["q"].isna() & table["id"].notna()
    dropped = {f"no {unit} name": table["n_rows"][unnamed].sum(), "no q-value": table["n_rows"][unrated].sum()}
    table = table[~(unnamed | unrated)].reset_index(drop=True)
    if table.empty:
        return None
    by_label = table.assign(proteins=table["id"]) if unit == "protein" else None
    table = table if by_label is None else apply_label_rule(by_label, options.label_rule)
    defaults = {"label": UNIT_LABELS[unit], "q_recomputed": False, "q_max_export": None, "notes": (), "p_source": ""}
    return replace(
        parent,
        stated=inherited(parent.facts, parent.scope, unit),
        table=table.drop(columns="n_rows"),
        label_rule=options.label_rule,
        unit=unit,
        scope="global",
        pep_inherited=True,
        by_label=by_label,
        level_qs=(),
        dropped={reason: int(count) for reason, count in dropped.items() if count},
        **{**defaults, **facts},
    )


def level_list(
    parent: IdList, rows: Rows, name: str, q: str, options: ReadOptions, unit: str, label: str
) -> IdList | None:
    """The list that the tool's q-value field `q` defines over the field `name`. `rows` are from `pooled_for_lists`."""
    if not (rows.has(name) and rows.has(q)):
        return None
    return rolled_up(
        parent, rows.table, name, q, options, unit, label=label, q_source=rows.headings[q], collapsed_by=name
    )


def best_q_contrast(
    parent: IdList, name: str, options: ReadOptions, unit: str, label: str, pooled: pd.DataFrame | None = None
) -> IdList | None:
    """The mistake of giving each precursor or peptide the best q-value of its rows."""
    if name not in parent.table:
        return None
    rows = pd.DataFrame(_columns(parent), copy=False) if pooled is None else pooled
    facts = {"q_source": f"best {parent.q_source}", "q_recomputed": False, "q_max_export": parent.q_max_export}
    return rolled_up(parent, rows, name, "q", options, unit, role="contrast", label=label, **facts)


def run_wise_lists(
    main: IdList, options: ReadOptions, pooled: pd.DataFrame | None = None, **others: IdList | None
) -> dict[str, IdList]:
    """The lists of a DIA tool: run by run, whatever others it has, and the contrast of merging the runs."""
    merged = best_q_contrast(main, "id", options, "precursor", "Precursors by best run", pooled)
    return present(run_precursor=main, **others, precursor_min_run_q=merged)


def present(**lists: IdList | None) -> dict[str, IdList]:
    return {name: ids for name, ids in lists.items() if ids is not None}
