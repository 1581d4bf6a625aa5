"""A list that holds: the accepted rows, cut down until the FDR is controlled at the level that will be reported."""

from bisect import bisect_left
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import Enum
from functools import partial

import numpy as np
import pandas as pd

from fdrkit.core.accessions import unmarked_group
from fdrkit.core.codes import Floats, Ints, codes, group_min, renamed, representatives
from fdrkit.core.errors import InputError, quoted, suggestion
from fdrkit.core.facts import PEP_SOURCE, RECOUNT_SOURCE
from fdrkit.core.lists import IdList, as_lists
from fdrkit.core.units import LEVELS, main_lists, own_list, own_unit, unit_names
from fdrkit.diagnostics.checks import decoy_ratio
from fdrkit.diagnostics.checks.finding import Status
from fdrkit.diagnostics.error_by_level import USUAL_PROTEIN_FILTER, decoys_have_names, estimate_from_q, local_errors
from fdrkit.parameters import DEFAULTS, AuditSettings
from fdrkit.parameters.base import check
from fdrkit.qvalues import compete, tdc_qvalues


class Basis(Enum):
    """Why the selected rows hold at their level, as the end of a sentence."""

    TOOL = "by the tool's own q-values at that level, which are taken on trust"
    FILTERED = "as the tool had already filtered them at that level"
    DECOYS = "by counting the decoys again at that level"
    ESTIMATE = "by an estimate from the q-values, which takes them on trust; no decoys could confirm it"
    BOUND = "by a bound that takes the q-values on trust, and counts each wrong row as a different one"


@dataclass(frozen=True)
class Selection:
    """The `rows` of `ids` that are kept, of the `candidates` that its own q-values accept."""

    ids: IdList
    level: str
    alpha: float
    rows: Ints
    candidates: Ints
    basis: Basis

    def count(self, rows: Ints) -> int:
        """How many of the level's units these rows hold."""
        names = None if self.level == "psm" else unit_names(self.ids, self.level, rows)
        return len(rows) if names is None else int(names.nunique())


def accepted(
    lists: Mapping[str, IdList] | IdList, level: str | None = None, alpha: float = DEFAULTS.alpha
) -> pd.DataFrame:
    """The target rows of a list that holds an FDR of `alpha` at `level`: psm, precursor, peptide or protein.

    A row is kept if its own q-value is accepted and its precursor, peptide or protein is too. That is decided by the
    tool's q-values of that level, else by the decoys, else by an estimate. `attrs["basis"]` of the result says which.
    The level defaults to the list's own.
    """
    chosen = select(lists, level, alpha)
    table = chosen.ids.table.iloc[chosen.rows]
    table.attrs["basis"] = chosen.basis.name.lower()
    return table


def select(lists: Mapping[str, IdList] | IdList, level: str | None, alpha: float) -> Selection:
    lists = as_lists(lists, "accepted")
    settings = check(AuditSettings, {"alpha": alpha})
    ids, level = _list_to_filter(lists, level)
    passing = np.flatnonzero(ids.values("q") <= settings.alpha)
    targets = passing[~ids.is_decoy[passing]]
    rows, basis = _holding(lists, ids, level, passing, settings) if len(targets) else (targets, Basis.TOOL)
    return Selection(ids, level, settings.alpha, rows[~ids.is_decoy[rows]], targets, basis)


def _list_to_filter(lists: Mapping[str, IdList], level: str | None) -> tuple[IdList, str]:
    main, *others = main_lists(lists).values()
    if others:
        raise InputError("Only one tool's results can be filtered at a time. Give the files of one, without names.")
    own = own_unit(main)
    if level is None or level == own or (level, own) == ("psm", "identification"):
        return main, own
    if level not in LEVELS:
        raise InputError(f"Unknown level {quoted(level)}.{suggestion(level, LEVELS)} Choose {', '.join(LEVELS)}.")
    if (other := own_list(lists, main, level)) and not other.collapsed_by:
        # A file of that level was given too, and its rows are the ones to hand over.
        return other, level
    if own in LEVELS and LEVELS.index(level) < LEVELS.index(own):
        raise InputError(f"The rows are {own}s, so they cannot be filtered by {level}. Choose {own} or a higher level.")
    if unit_names(main, level, np.arange(1)) is None:
        needed = {"precursor": "peptides and charges", "peptide": "peptides", "protein": "proteins"}[level]
        raise InputError(
            f"The rows name no {needed}. Name the column with peptide_col or protein_col, or choose another level."
        )
    return main, level


def _holding(
    lists: Mapping[str, IdList], ids: IdList, level: str, passing: Ints, settings: AuditSettings
) -> tuple[Ints, Basis]:
    alpha, can_count = settings.alpha, ids.counts_errors and decoys_have_names(ids, level)
    tools_own = own_list(lists, ids, level)
    if tools_own and tools_own.collapsed_by and not (can_count and _has_too_many_decoys(tools_own, settings)):
        wanted = tools_own["id"][~tools_own.is_decoy & (tools_own.values("q") <= alpha)]
        return passing[ids[tools_own.collapsed_by].iloc[passing].isin(wanted).to_numpy()], Basis.TOOL
    if ids.facts.lost_decoys and ids.facts.filtered_on.level == level and alpha >= USUAL_PROTEIN_FILTER:
        return passing, Basis.FILTERED
    is_own = level == own_unit(ids) and (ids.scope == "global" or len(ids.runs) < 2)
    if is_own and "n_lists" not in ids.table and not (can_count and _has_too_many_decoys(ids, settings)):
        by_source = {RECOUNT_SOURCE: Basis.DECOYS if can_count else Basis.FILTERED, PEP_SOURCE: Basis.ESTIMATE}
        return passing, by_source.get(ids.q_source, Basis.TOOL)
    if can_count:
        return _recounted(ids, level, passing, alpha), Basis.DECOYS
    targets = passing[~ids.is_decoy[passing]]
    if ids.scope == "run":
        return _tightened(ids, targets, alpha, partial(_bound, ids, level)), Basis.BOUND
    return _tightened(ids, targets, alpha, partial(_estimate, ids, level)), Basis.ESTIMATE


def _has_too_many_decoys(ids: IdList, settings: AuditSettings) -> bool:
    return decoy_ratio.CHECK.run(ids, settings).status in (Status.ALERT, Status.CAUTION)


def _recounted(ids: IdList, level: str, rows: Ints, alpha: float) -> Ints:
    """Keep each unit's best row, let a protein compete with its decoy, and count q again."""
    names = None if level in ("psm", "identification") else unit_names(ids, level, rows)
    if names is not None:
        rows, names = rows[names.notna().to_numpy()], names.dropna()
    is_decoy = ids.is_decoy[rows]
    unit = np.arange(len(rows)) if names is None else pd.factorize(2 * codes(names).astype(np.int64) + is_decoy)[0]
    first = representatives(unit, len(rows))
    merit = -group_min(unit, len(first), _ranks(ids, rows))
    rivals: Ints = np.arange(len(first))
    if names is not None and level == "protein":
        rivals = compete(codes(pd.Series(renamed(names, unmarked_group)))[first] + np.int64(1), merit, is_decoy[first])
    q = np.ones(len(first))
    q[rivals] = tdc_qvalues(merit[rivals], is_decoy[first][rivals], ids.add_decoy, ids.decoy_scale)
    return rows[q[unit] <= alpha]


def _ranks(ids: IdList, rows: Ints) -> Floats:
    """Ranks by q and then by score, which equal rows share."""
    q, score = ids.values("q")[rows], np.nan_to_num(ids.values("score")[rows], nan=-np.inf)
    order = np.lexsort((-score, q))
    differs = (q[order][1:] != q[order][:-1]) | (score[order][1:] != score[order][:-1])
    ranks = np.empty(len(rows))
    ranks[order] = np.cumsum(np.append(False, differs))
    return ranks


def _estimate(ids: IdList, level: str, rows: Ints) -> float:
    rate, _, highest = estimate_from_q(ids, level, rows)
    return highest if np.isnan(rate) else rate


def _bound(ids: IdList, level: str, rows: Ints) -> float:
    names = unit_names(ids, level, rows)
    assert names is not None
    return float(ids.values("q")[rows].max() * len(rows) / max(names.nunique(), 1))


def _tightened(ids: IdList, rows: Ints, alpha: float, error_of: Callable[[Ints], float]) -> Ints:
    """The rows up to the loosest threshold at which their error is at most α."""
    badness = local_errors(ids, rows) if ids.q_recomputed and ids.n_decoy else ids.values("q")[rows]
    limits = np.unique(badness)
    if error_of(rows) <= alpha:
        return rows
    holding = bisect_left(limits, True, key=lambda limit: error_of(rows[badness <= limit]) > alpha)
    return rows[badness <= limits[holding - 1]] if holding else rows[:0]
