"""Decoys under a mark that fdrkit does not know must not be counted as targets."""

import re
from functools import partial

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from fdrkit.core.accessions import members
from fdrkit.core.codes import Mask, as_arrow, renamed
from fdrkit.core.lists import IdList
from fdrkit.errors import InputError, quoted

_PREFIX = re.compile(r"^(?:\w\w\|(?=[A-Za-z]+[_:-]))?([^\W\d_]+[_:|-]+|[#@$*~!]+)(?=.)")
_SUFFIX = re.compile(r"(?<=.)([_:.-][^\W\d_]+|[#@$*~!]+)$")
# Databases, contaminant lists and entrapment use such marks for targets.
_HARMLESS = re.compile(r"^(sp|tr|gi|ref|ipi|[a-z]p|con|cont|contam|crap|mimic|target|entrapment)$", re.IGNORECASE)
_MAY_BE_MARKED = r"\pL[_:|-]|[_:.-]\pL|[#@$*~!]"
_FEWEST_ACCESSIONS = 8


def refuse_unknown_decoys(ids: IdList) -> None:
    """Stop if, in a list without decoys, many low-scoring accessions share a mark as decoys would."""
    if ids.n_decoy or "proteins" not in ids.table:
        return
    # Most accessions have no separator with a word beside it, and then none need be taken apart.
    if not pc.any(pc.match_substring_regex(as_arrow(ids["proteins"]), _MAY_BE_MARKED)).as_py():
        return
    q = ids.sorted_q.targets
    badness = ids.values("q") if len(q) and q[0] < q[-1] else -ids.values("score")
    if np.isnan(badness).all():
        return
    is_low = badness > np.nanmedian(badness)
    leaders = pd.Series(renamed(ids["proteins"], lambda cell: next(iter(members(cell)), None)))
    for pattern, kind in ((_PREFIX, "prefix"), (_SUFFIX, "suffix")):
        marks = pd.Series(renamed(leaders, partial(_mark, pattern)))
        counts = (
            pd.DataFrame({"mark": marks, "low": is_low}).groupby("mark", observed=True)["low"].agg(["size", "mean"])
        )
        for mark in sorted(counts.index[(counts["size"] >= _FEWEST_ACCESSIONS) & (counts["mean"] >= 0.85)]):
            if _acts_as_decoy(ids, leaders, (marks == mark).to_numpy(), mark, kind):
                option, value = ("decoy_prefix", mark) if kind == "prefix" else ("decoy_regex", f"{re.escape(mark)}$")
                raise InputError(
                    f"Many low-scoring accessions have the {kind} {quoted(mark)}, as decoys would. If they are decoys, "
                    f"set {option} to {quoted(value)}. If they are entrapment, set entrapment_{kind} to {quoted(mark)}."
                ).mended_by(**{option: value})


def _mark(pattern: re.Pattern[str], accession: str) -> str | None:
    found = pattern.search(accession)
    return found[1] if found and not _HARMLESS.match(found[1].strip("_:|.-")) else None


def _acts_as_decoy(ids: IdList, leaders: pd.Series, is_marked: Mask, mark: str, kind: str) -> bool:
    """Whether the marked accessions are named after the others, or are as many as the tool's q-values count."""
    marked, others = (set(leaders[rows].dropna()) for rows in (is_marked, ~is_marked))
    if len(marked) < _FEWEST_ACCESSIONS or not others:
        return False
    twins = sum(name.replace(mark, "", 1) in others for name in marked)
    if twins >= 3:
        return True
    # A species at the end of an entry name can look the same, where it was added as entrapment.
    if kind == "suffix" and mark[1:].isupper():
        return False
    ratio = is_marked.sum() / (~is_marked).sum()
    counts_decoys = ids.largest_q > 2 / len(ids) and not ids.q_recomputed
    return bool(0.75 < ratio / ids.largest_q < 1.25 if counts_decoys else ratio > 0.05)
