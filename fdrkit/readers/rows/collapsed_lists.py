"""The further lists that a main list collapses to."""

from dataclasses import replace
from typing import Any

import pandas as pd

from fdrkit.core.collapse import apply_label_rule, collapse
from fdrkit.core.inference import inherited
from fdrkit.core.lists import UNIT_LABELS, IdList
from fdrkit.files.loader import Rows
from fdrkit.parameters import ReadOptions
from fdrkit.readers.rows.scores import check_probabilities


def rolled_up(
    parent: IdList, name: pd.Series, q: pd.Series, options: ReadOptions, unit: str, **facts: Any
) -> IdList | None:
    """A list with one row for each `name` of the parent's rows, and the best of their `q`. None if either is empty."""
    keep = ["proteins"] if unit == "protein" else ["peptide", "proteins", "charge", "channel"]
    columns = {column: parent[column] for column in ("is_decoy", "pep", "score", *keep) if column in parent.table}
    table = pd.DataFrame({**columns, "id": name, "q": q}, copy=False)
    table = collapse(table.drop(columns=[] if parent.score_source else ["score"]), ["id"], keep)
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
    """The list that the tool's own q-value field `q` defines over the field `name`, if both say anything."""
    if not (rows.has(name) and rows.has(q)):
        return None
    check_probabilities(rows, q)
    if rows.table[q].min() == rows.table[q].max():
        return None
    return rolled_up(
        parent,
        rows.table[name],
        rows.table[q],
        options,
        unit,
        label=label,
        q_source=rows.headings[q],
        collapsed_by=name,
    )


def best_q_contrast(parent: IdList, name: str, options: ReadOptions, unit: str, label: str) -> IdList | None:
    """The mistake of giving each precursor or peptide the best q-value of its rows."""
    if name not in parent.table:
        return None
    facts = {"q_source": f"best {parent.q_source}", "q_recomputed": False, "q_max_export": parent.q_max_export}
    return rolled_up(parent, parent[name], parent["q"], options, unit, role="contrast", label=label, **facts)


def run_wise_lists(main: IdList, options: ReadOptions, **others: IdList | None) -> dict[str, IdList]:
    """The lists of a DIA tool: run by run, whatever others it has, and the contrast of merging the runs."""
    merged = best_q_contrast(main, "id", options, "precursor", "Precursors by best run")
    return present(run_precursor=main, **others, precursor_min_run_q=merged)


def present(**lists: IdList | None) -> dict[str, IdList]:
    return {name: ids for name, ids in lists.items() if ids is not None}
