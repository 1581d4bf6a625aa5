"""From a reader's rows to its main list. Every reader ends here."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd

from fdrkit.core.accessions import contaminant_test, without_ending
from fdrkit.core.codes import lookup, names
from fdrkit.core.facts import LevelQ, given_by
from fdrkit.core.inference import cut_of
from fdrkit.core.lists import UNIT_LABELS, IdList
from fdrkit.errors import InputError, listed, quoted, suggestion
from fdrkit.files.ledger import SOURCE_ROW
from fdrkit.files.loader import Rows
from fdrkit.parameters import ReadOptions
from fdrkit.readers.rows.crosslinks import forget_proteins_of_crosslinks
from fdrkit.readers.rows.labels import decoy_pattern
from fdrkit.readers.rows.masses import add_mass_errors
from fdrkit.readers.rows.q_sources import supply_q
from fdrkit.readers.rows.repeats import unite
from fdrkit.readers.rows.scores import check_probabilities, clean_peps

EXCLUDED_RUN = "excluded run"
_KEPT = (
    "id", "is_decoy", "q", "pep", "run", "score", "p", "peptide", "proteins", "charge", "channel", "protein_group",
    "leading_proteins", "gene", "protein_names", "modification", "mass_error_ppm", "rt", "score_is_bound", "is_tie",
    "n_lists", "is_contaminant", "deciding_q", "other_genes", "group_ids", "n_peptides", "n_unique_peptides",
    "n_matches", "localization", SOURCE_ROW,
)  # fmt: skip


def main_list(
    rows: Rows,
    options: ReadOptions,
    unit: str,
    scope: Literal["global", "run"] = "global",
    recount_by: tuple[str, ...] = (),
    extra: tuple[str, ...] = (),
    level_qs: Sequence[LevelQ] = (),
) -> IdList:
    """The list of the rows as they stand, with the file's q-values or, failing those, recomputed ones.

    Recomputed q-values are counted within each run if the scope is the run, and within each value of `recount_by`.
    The list keeps the `extra` fields, and those of `level_qs` that say anything.
    """
    if (pattern := options.decoy_regex or options.decoy_prefix) and not rows.table["is_decoy"].any():
        raise InputError(
            f"No match has only accessions marked {quoted(pattern)}. Correct decoy_prefix or decoy_regex, or leave "
            "both out if the export has no decoys."
        )
    _exclude_runs(rows, options.exclude_runs, unit)
    if options.contaminant_regex and "proteins" in rows.table:
        rows.table["is_contaminant"] = lookup(
            rows.table["proteins"], contaminant_test(options.contaminant_regex), False
        )
    forget_proteins_of_crosslinks(rows)
    add_mass_errors(rows)
    clean_peps(rows, options)
    check_probabilities(rows, "q")
    if rows.has("id"):
        rows.drop(rows.table["id"].isna(), "no id")
    elif "id" in rows.table and len(rows.table):
        raise InputError(f"The column {rows.headings.get('id', 'id')} is empty. Name another with id_col.")
    is_union = unit in ("peptide", "protein") and scope == "global" and unite(rows, unit)
    q_source = supply_q(rows, options, ("run", *recount_by) if scope == "run" else recount_by)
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
    level_qs = [replace(one, heading=rows.headings[one.column]) for one in level_qs if _is_filled(rows, one.column)]
    fields = (*_KEPT, *extra, *options.stratify, *(one.column for one in level_qs))
    kept = {name: rows.table[name] for name in fields if name in rows.table}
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
        level_qs=tuple(level_qs),
        decoy_pattern=decoy_pattern(options),
        contaminant_pattern=options.contaminant_regex or "",
        drops_contaminants=rows.drops_contaminants,
        tool_missed_decoys=rows.tool_missed_decoys,
        site_only=rows.site_only,
        transfers=rows.transfers,
        min_peptides=options.min_peptides,
        min_localization=options.min_localization if unit == "site" else 0,
    )
    is_uncut = options.filtered_on == "none" and options.q_max_export is None
    ids = replace(ids, cut_at=None if is_uncut else cut_of(ids, options.q_max_export))
    return replace(ids, stated=vars(ids.facts))


def _is_filled(rows: Rows, q: str) -> bool:
    """Whether a field holds q-values. Tools write 0 or 1 throughout where they computed none."""
    if not rows.has(q):
        return False
    check_probabilities(rows, q)
    return bool(rows.table[q].max() > 0 and rows.table[q].min() < 1)


def _exclude_runs(rows: Rows, unwanted: Sequence[str], unit: str) -> None:
    # A table of peptides or proteins names no runs, and follows the table that does.
    if not unwanted or (unit in ("peptide", "site", "protein") and "run" not in rows.table):
        return
    # A run counts even if all its rows were dropped, as those of a run with only transferred matches are.
    runs = sorted(names(rows.table["run"])) if "run" in rows.table else []
    for name in unwanted:
        if not (
            found := [run for run in runs if run == name]
            or [run for run in runs if without_ending(run) == without_ending(name)]
        ):
            known = f"{suggestion(name, runs)} The runs are {listed(runs)}." if runs else " The rows name no runs."
            raise InputError(f"exclude_runs names {quoted(name)}, which is no run of this input.{known}")
        rows.drop(rows.table["run"].isin(found), EXCLUDED_RUN)
