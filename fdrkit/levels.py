"""For the entrapment notebook: the levels that a tool did not export, and estimates for every row."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from fdrkit.core.codes import joined
from fdrkit.core.collapse import collapse
from fdrkit.core.facts import RECOUNT_SOURCE
from fdrkit.core.inference import inherited
from fdrkit.core.lists import NAME_SEPARATOR, UNIT_LABELS, IdList
from fdrkit.core.units import LEVELS
from fdrkit.diagnostics import entrapment_rows
from fdrkit.qvalues import tdc_qvalues

_LIBRARY_HEADINGS = {
    "peptide": "stripped_seq", "charge": "z", "score": "PredVal", "is_decoy": "decoy", "run": "file_name",
    "proteins": "protein", "channel": "channel", "q": "local_qvalue", "global_q": "global_qvalue",
}  # fmt: skip


def with_levels(lists: Mapping[str, IdList]) -> dict[str, IdList]:
    """Add the precursor, peptide and protein lists that an input with entrapment labels lacks.

    They are for comparison and never set the verdict. Their q-values are recounted where there are scored decoys,
    and are otherwise the best of their rows, which does not control the FDR at that level.
    """
    result = dict(lists)
    for name in dict.fromkeys(ids.input_name for ids in lists.values()):
        own = [ids for ids in lists.values() if ids.input_name == name and ids.role == "claim"]
        main = own[0]
        if main.entrapment is None:
            continue
        first = LEVELS.index(main.unit) + 1 if main.unit in LEVELS else 1
        for unit in (unit for unit in LEVELS[first:] if all(ids.unit != unit for ids in own)):
            if (derived := _derive(main, unit)) and (derived := main.entrapment.label(derived)).entrapment:
                result[f"{name}{NAME_SEPARATOR}" * bool(name) + f"{unit}_derived"] = derived
    return result


def _derive(main: IdList, unit: str) -> IdList | None:
    keys = {"precursor": ["peptide", "charge"], "peptide": ["peptide"], "protein": ["proteins"]}[unit]
    if any(key not in main.table for key in keys):
        return None
    table = collapse(main.table[main[keys[0]].notna()], keys, keep=["proteins"]).drop(
        columns=["n_rows", "p"], errors="ignore"
    )
    if table.empty:
        return None
    table["id"] = joined(table, keys, "/")
    recounted = bool(table["is_decoy"].any() and table["score"].notna().all())
    if recounted:
        table["q"] = tdc_qvalues(table["score"], table["is_decoy"], main.add_decoy, main.decoys_per_target)
    label = f"{main.input_name}: " * bool(main.input_name) + UNIT_LABELS[unit]
    return replace(
        main,
        table=table,
        stated=inherited(main, unit),
        unit=unit,
        scope="global",
        role="contrast",
        label=f"{label}, {'recounted' if recounted else 'by best q-value'}",
        q_source=RECOUNT_SOURCE if recounted else f"best {main.q_source}",
        q_recomputed=recounted,
        pep_inherited=True,
        q_max_export=None,
        dropped={},
        notes=(),
        entrapment=None,
    )


def per_row_results(lists: Mapping[str, IdList]) -> dict[str, pd.DataFrame]:
    """Library-paired results row by row, in the columns of EntrapmentAnalyses.jl, best first within each file."""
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
