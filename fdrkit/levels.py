"""For the entrapment notebook: the levels that a tool did not export, and estimates for every row."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from fdrkit.core.codes import categorical
from fdrkit.core.collapse import collapse
from fdrkit.core.facts import RECOUNT_SOURCE, Fact
from fdrkit.core.inference import inherited
from fdrkit.core.lists import NAME_SEPARATOR, UNIT_LABELS, IdList
from fdrkit.core.units import LEVELS, gives_level, height, main_lists
from fdrkit.diagnostics import entrapment_rows
from fdrkit.diagnostics.rolling_up import roll_up
from fdrkit.parameters import DEFAULTS
from fdrkit.rollup import Level, QOrigin
from fdrkit.rollup.protein_groups import ProteinGroups

_LIBRARY_HEADINGS = {
    "peptide": "stripped_seq", "charge": "z", "score": "PredVal", "is_decoy": "decoy", "run": "file_name",
    "proteins": "protein", "channel": "channel", "q": "local_qvalue", "global_q": "global_qvalue",
}  # fmt: skip


def with_levels(lists: Mapping[str, IdList], alpha: float = DEFAULTS.alpha) -> dict[str, IdList]:
    """Add the precursor, peptide and protein lists that an input with entrapment labels lacks.

    They are for comparison and never set the verdict. Each holds the units of the rows accepted at `alpha`, with the
    q-values that `fdrkit filter` goes by. Returns the given lists, and the added ones as `UNIT_derived`.
    """
    result = dict(lists)
    for main in main_lists(lists).values():
        if main.entrapment is None:
            continue
        rollup, prefix = roll_up(main, alpha, lists), f"{main.input_name}{NAME_SEPARATOR}" if main.input_name else ""
        listed = {ids.unit for ids in lists.values() if ids.input_name == main.input_name and ids.role == "claim"}
        for unit in LEVELS[height(main.unit) + 1 :]:
            if unit in listed or not gives_level(main, unit):
                continue
            level = rollup.level(unit)
            if level.error.n_accepted and (derived := main.entrapment.label(_as_list(level))).entrapment:
                result[f"{prefix}{unit}_derived"] = derived
    return result


def _as_list(level: Level) -> IdList:
    """A level's units as a list of their own, with the columns by which entrapments are known."""
    main, units = level.ids, level.table
    table = units[["is_decoy", "q", "score"]].assign(id=categorical(units["label"]))
    if isinstance(level.units, ProteinGroups):
        table["proteins"] = table["id"]
    else:
        texts = [name for name in ("peptide", "proteins", "charge") if name in main.table]
        rows = main.table[texts].iloc[level.units.matches.rows].assign(unit=level.units.of_match)
        table = table.join(collapse(rows, ["unit"], keep=texts).set_index("unit")[texts])
        table = table.drop(columns=["charge"] if level.unit == "peptide" else [], errors="ignore")
    is_counted = level.q_origin is QOrigin.DECOYS
    label = f"{main.input_name}: {UNIT_LABELS[level.unit]}" if main.input_name else UNIT_LABELS[level.unit]
    return replace(
        main,
        table=table[table["q"].notna() & ~units["lost"]].reset_index(drop=True),
        stated={**inherited(main.facts, main.scope, level.unit), "filtered_on": Fact("own_q", "file")},
        unit=level.unit,
        scope="global",
        role="contrast",
        label=f"{label}, {'recounted' if is_counted else 'after the filter'}",
        q_source=RECOUNT_SOURCE if is_counted else level.q_source or "fdrkit filter",
        q_recomputed=level.q_origin is not QOrigin.TOOL,
        pep_inherited=True,
        q_max_export=None,
        cut_at=None,
        dropped={},
        notes=(),
        entrapment=None,
        level_qs=(),
    )


def per_row_results(lists: Mapping[str, IdList]) -> dict[str, pd.DataFrame]:
    """Library-paired results row by row, in the columns of EntrapmentAnalyses.jl, best first within each file.

    Returns the tables `UNIT_entrapment_results` by name. There are none for other tools.
    """
    parts: dict[str, list[pd.DataFrame]] = {}
    for name, ids in lists.items():
        if ids.tool != "library_results" or ids.scope != "run" or ids.entrapment is None:
            continue
        estimates = entrapment_rows(ids)
        rows = ids.table.loc[estimates.index]
        table = rows[[column for column in _LIBRARY_HEADINGS if column in rows]].rename(columns=_LIBRARY_HEADINGS)
        paired = "protein_group_entrapment_fdr" if ids.unit == "protein" else "precursor_entrapment_fdr"
        table = table.assign(
            is_original=estimates["is_original"],
            pair_id=rows.get("pair_id", np.nan),
            complement_score=estimates["complement_score"],
            combined_entrapment_fdr=estimates["combined_fdp"],
            **{paired: estimates["paired_fdp"]},
            list=name,
        )
        order = pd.DataFrame(
            {"run": rows["run"].astype(object), "score": -rows["score"], "id": rows["id"].astype(object)}
        )
        parts.setdefault(f"{ids.unit}_entrapment_results", []).append(table.loc[order.sort_values(list(order)).index])
    return {name: pd.concat(tables, ignore_index=True) for name, tables in parts.items()}
