"""How a notebook's tables are computed without it, as `fdrkit verify` needs."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

import fdrkit
from fdrkit.analyses.study import computed_study
from fdrkit.core.lists import IdList
from fdrkit.differential.analysis import analyse
from fdrkit.levels import per_row_results, with_levels
from fdrkit.parameters import (
    AuditSettings,
    DifferentialSettings,
    EntrapmentOptions,
    MixtureSettings,
    ReadOptions,
    check,
)
from fdrkit.parameters.notebooks import groups_of, pick


class Computed(NamedTuple):
    """What a notebook saves, and the lists that it comes from."""

    tables: dict[str, pd.DataFrame]
    verdict: str | None
    lists: list[IdList]
    write_filtered: Callable[[Path], list[str]] = lambda folder: []


def compute(
    notebook: str, parameters: Mapping[str, Any], selection: Sequence[str] = (), as_in_0_4: bool = False
) -> Computed:
    """The results of the built-in notebook of this name, on the rows that meet the conditions in `selection`.

    `as_in_0_4` is for a report of version 0.4 or before, as in `differential.analysis.analyse`.
    """
    inputs, tool = parameters["inputs"], parameters.get("tool")
    if notebook == "differential":
        testing = check(DifferentialSettings, pick(parameters, DifferentialSettings))
        result = analyse(inputs, testing.samples, testing, as_in_0_4=as_in_0_4)
        return Computed(result.tables, result.verdict, [])
    if notebook == "study":
        whole = computed_study(
            {"inputs": inputs, "tool": tool, **pick(parameters, *groups_of(notebook)[1:])}, as_in_0_4
        )
        lists = whole.audit.lists if whole.audit else {}
        return Computed(whole.tables, whole.verdict, list(lists.values()), whole.write_filtered)
    if notebook == "mixture_pep":
        hits = fdrkit.read_scores(inputs, tool, **pick(parameters, ReadOptions))
        estimate = fdrkit.estimate_peps(hits, **pick(parameters, MixtureSettings))
        return Computed(estimate.tables, estimate.verdict, [hits])
    lists = fdrkit.read(inputs, tool, **pick(parameters, ReadOptions, EntrapmentOptions))
    for condition in selection:
        lists = fdrkit.select(lists, str(condition))
    is_entrapment = notebook == "entrapment"
    settings = pick(parameters, AuditSettings)
    audited = with_levels(lists, check(AuditSettings, settings).alpha) if is_entrapment else lists
    audit = fdrkit.audit(audited, **settings)
    tables = audit.tables | (per_row_results(lists) if is_entrapment else {})
    return Computed(tables, audit.verdict, list(audit.lists.values()))
