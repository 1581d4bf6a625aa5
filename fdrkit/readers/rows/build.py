"""From a reader's rows to identification lists. Every reader ends here."""

from dataclasses import replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from fdrkit.core.codes import count_distinct, group_codes
from fdrkit.core.collapse import alphabetical_ranks, apply_label_rule, collapse
from fdrkit.core.errors import InputError, listed, quoted
from fdrkit.core.lists import UNIT_LABELS, IdList
from fdrkit.core.recount import recount
from fdrkit.files.loader import Rows
from fdrkit.parameters import ReadOptions
from fdrkit.qvalues import compete
from fdrkit.readers.rows.scores import check_probabilities, clean_peps

_KEPT = ("id", "is_decoy", "q", "pep", "run", "score", "p", "peptide", "proteins", "charge", "channel")
_USUAL_CUTS = (0.001, 0.005, 0.01, 0.02, 0.025, 0.05, 0.1, 0.2, 0.25, 0.3, 0.5)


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
    recompute = _must_recompute(rows, options)
    if recompute:
        rows.drop(rows.table["score"].isna(), "no score")
        rows.table["q"] = recount(rows.table, options, ("run",) * (scope == "run") + recount_by)
    elif rows.has("q"):
        rows.drop(rows.table["q"].isna(), "no q-value")
    if rows.table.empty:
        reasons = ", ".join(f"{reason} ({count:,})" for reason, count in rows.dropped.items())
        raise InputError(f"No row of {listed(rows.files)} is left to audit. Dropped: {reasons}. Check the export.")
    if rows.table["is_decoy"].all():
        raise InputError(f"{listed(rows.files)} holds decoys only. Give the file of targets with it.")
    for name in ("q", "pep"):
        if name in rows.table and rows.table[name].dtype != np.float64:
            rows.table[name] = rows.table[name].astype(np.float64)
    kept = {name: rows.table[name] for name in (*_KEPT, "score_is_bound", *extra) if name in rows.table}
    ids = IdList(
        pd.DataFrame(kept, copy=False),
        unit=unit,
        scope=scope,
        label=UNIT_LABELS[unit] + (", run by run" if scope == "run" else ""),
        q_source="recomputed" if recompute else rows.headings.get("q", ""),
        q_recomputed=recompute,
        score_source=rows.headings["score"] if rows.has("score") else "",
        p_source=rows.headings.get("p", ""),
        decoy_source=rows.decoy_source,
        q_max_export=options.q_max_export,
        decoys_per_target=options.decoys_per_target,
        provenance=rows.files,
        dropped=dict(rows.dropped),
        notes=tuple(rows.notes),
    )
    return replace(ids, cut_at=_cut(ids, options))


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


def _must_recompute(rows: Rows, options: ReadOptions) -> bool:
    is_decoy = rows.table["is_decoy"].to_numpy()
    possible = rows.has("score") and bool(rows.table["score"].notna().to_numpy()[is_decoy].any())
    if options.recompute_q and not possible:
        raise InputError("recompute_q needs decoys with scores, and there are none. Export them, or leave it out.")
    if options.recompute_q is not None or not possible:
        return bool(options.recompute_q)
    if not rows.has("q"):
        return True
    decoys_lack_q = rows.table["q"].isna().to_numpy()[is_decoy].mean() > 0.5
    if decoys_lack_q:
        rows.notes.append(
            f"Most decoys have no {rows.headings['q']}, so fdrkit recomputed every q-value from "
            f"{rows.headings['score']}. The counts can differ from the tool's own."
        )
    return bool(decoys_lack_q)


def _cut(ids: IdList, options: ReadOptions) -> float | None:
    """The threshold of a filtered export. Filtering leaves the largest q within a step or two of a round number."""
    # Only the targets count: their file is often filtered while the decoys' is not.
    q = ids.values("q")[~ids.is_decoy]
    if options.q_max_export is not None:
        if not ids.q_recomputed and q.max() > options.q_max_export * 1.000001:
            raise InputError(f"q_max_export is {options.q_max_export:g}, but targets have q-values up to {q.max():g}.")
        return options.q_max_export if options.q_max_export < 1 else None
    if ids.q_recomputed or np.isnan(q).all():
        return None
    largest = q.max()
    step = largest - np.max(q, where=q < largest, initial=0)
    for cut in _USUAL_CUTS:
        slack = min(max(4 / len(q), 2 * step, 0.005 * cut), cut * (0.4 if cut <= 0.05 else 0.05))
        # In a short list the steps are so coarse that any ending lies near some round number.
        if cut - slack <= largest <= cut * 1.000001 and len(q) >= (1 / cut if cut <= 0.05 else 400):
            return cut
    return None
