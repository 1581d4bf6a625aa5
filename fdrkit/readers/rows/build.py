"""From a reader's rows to identification lists. Every reader ends here."""

from dataclasses import replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from fdrkit.core.codes import count_distinct, group_codes, group_min
from fdrkit.core.collapse import alphabetical_ranks, apply_label_rule, collapse
from fdrkit.core.errors import InputError, listed, quoted
from fdrkit.core.facts import given_by
from fdrkit.core.inference import cut_of, inherited
from fdrkit.core.lists import UNIT_LABELS, IdList
from fdrkit.files.loader import Rows
from fdrkit.parameters import ReadOptions
from fdrkit.qvalues import compete
from fdrkit.readers.rows.q_sources import supply_q
from fdrkit.readers.rows.scores import check_probabilities, clean_peps

_KEPT = ("id", "is_decoy", "q", "pep", "run", "score", "p", "peptide", "proteins", "charge", "channel")


def main_list(
    rows: Rows,
    options: ReadOptions,
    unit: str,
    scope: Literal["global", "run"] = "global",
    recount_by: tuple[str, ...] = (),
    extra: tuple[str, ...] = (),
) -> IdList:
    """The list of the rows as they stand, with the file's q-values or, failing those, recomputed ones.

    Recomputed q-values are counted within each run if the scope is the run, and within each value of `recount_by`.
    """
    if (pattern := options.decoy_regex or options.decoy_prefix) and not rows.table["is_decoy"].any():
        raise InputError(
            f"No match has only accessions marked {quoted(pattern)}. Correct decoy_prefix or decoy_regex, or leave "
            "both out if the export has no decoys."
        )
    clean_peps(rows, options)
    check_probabilities(rows, "q")
    if rows.has("id"):
        rows.drop(rows.table["id"].isna(), "no id")
    elif "id" in rows.table and len(rows.table):
        raise InputError(f"The column {rows.headings.get('id', 'id')} is empty. Name another with id_col.")
    is_union = unit in ("peptide", "protein") and scope == "global" and len(rows.files) > 1 and _unite(rows, unit)
    q_source = supply_q(rows, options, ("run",) * (scope == "run") + recount_by)
    if rows.has("q"):
        rows.drop(rows.table["q"].isna(), "no q-value")
    if rows.table.empty:
        reasons = ", ".join(f"{reason} ({count:,})" for reason, count in rows.dropped.items())
        raise InputError(f"No row of {listed(rows.files)} is left to audit. Dropped: {reasons}. Check the export.")
    if rows.table["is_decoy"].all():
        raise InputError(f"{listed(rows.files)} holds decoys only. Give the file of targets with it.")
    for name in ("q", "pep"):
        if name in rows.table and rows.table[name].dtype != np.float64:
            rows.table[name] = rows.table[name].astype(np.float64)
    kept = {name: rows.table[name] for name in (*_KEPT, "score_is_bound", "is_tie", *extra) if name in rows.table}
    ids = IdList(
        pd.DataFrame(kept, copy=False),
        unit=unit,
        scope=scope,
        label=UNIT_LABELS[unit] + (", run by run" if scope == "run" else ""),
        q_source=q_source or rows.headings.get("q", ""),
        q_recomputed=bool(q_source),
        pep_inherited=is_union,
        score_source=rows.headings["score"] if rows.has("score") else "",
        p_source=rows.headings.get("p", ""),
        decoy_source=rows.decoy_source,
        q_max_export=options.q_max_export,
        decoys_per_target=options.decoys_per_target,
        provenance=rows.files,
        dropped=dict(rows.dropped),
        notes=tuple(rows.notes),
        stated={**rows.facts, **given_by(options)},
        add_decoy=options.add_decoy,
    )
    is_uncut = options.filtered_on == "none" and options.q_max_export is None
    ids = replace(ids, cut_at=None if is_uncut else cut_of(ids, options.q_max_export))
    return replace(ids, stated=vars(ids.facts))


def _unite(rows: Rows, unit: str) -> bool:
    """Peptide or protein lists given together are a union, in which each counts once. Returns whether any recurred."""
    name = "peptide" if unit == "peptide" and rows.has("peptide") else "id"
    if not rows.has(name) or rows.table[name].isna().any():
        return False
    united = collapse(rows.table.assign(id=rows.table[name]), ["id"], keep=["peptide", "proteins"]).drop(
        columns="n_rows"
    )
    if not (repeats := len(rows.table) - len(united)):
        return False
    rows.table = united
    rows.dropped[f"{unit} that is in another list too"] += repeats
    rows.notes.append(
        f"The {unit} lists were merged, so that each {unit} counts once with its best q-value. Right ones recur and "
        "wrong ones rarely do, so the union holds more errors than any one list."
    )
    return True


def keep_best(rows: Rows, by: tuple[str, ...], reason: str) -> None:
    """Keep the best row for each value of `by`: by score, or by q where there is no score."""
    table = rows.table
    groups, size = group_codes(table, by)
    if "id" not in table or count_distinct(groups, size) == len(table):
        return
    merit = table["score"] if rows.has("score") else -table["q"] if rows.has("q") else np.zeros(len(table))
    # Equal rows are told apart by their content, so that their order in the file cannot matter.
    tiebreaks = [table[name].to_numpy() for name in ("q", "pep") if rows.has(name)]
    tiebreaks += [alphabetical_ranks(table[name]) for name in ("peptide", "proteins") if rows.has(name)]
    loses = np.ones(len(table), dtype=bool)
    loses[compete(groups, merit, table["is_decoy"], *tiebreaks)] = False
    is_decoy, badness = table["is_decoy"].to_numpy(), -np.asarray(merit, dtype=np.float64)
    if "is_decoy" not in by:
        best_target = group_min(groups, size, np.where(is_decoy, np.nan, badness))
        if (is_tie := is_decoy & (badness == best_target[groups])).any():
            table["is_tie"] = is_tie
    rows.drop(loses & table["id"].notna().to_numpy(), reason)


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
        stated=inherited(parent, unit),
        table=table.drop(columns="n_rows"),
        unit=unit,
        scope="global",
        pep_inherited=True,
        by_label=by_label,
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
    return rolled_up(parent, rows.table[name], rows.table[q], options, unit, label=label, q_source=rows.headings[q])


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
