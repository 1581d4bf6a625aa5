"""The error rate within each run and each kind of match. A pooled 1% says nothing about a part."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from fdrkit.core.accessions import modifications
from fdrkit.core.clusters import LOOSER, clustered_range, clusters_of
from fdrkit.core.codes import Ints, Mask, categorical, codes, counts_of, names, rows_by_group
from fdrkit.core.counting import poisson_at_least, ratio
from fdrkit.core.lists import IdList, once_for_each_list
from fdrkit.core.units import bare_sequences
from fdrkit.parameters import DEFAULTS

STANDS_OUT_ABOVE = 3
"""Times the stated FDR. Lesser unevenness is normal."""
BY_PATTERN = "proteins~"
"""In `stratify`, this comes before a regular expression for the accessions of a class of peptides."""
_EVIDENCE = 0.05
# Rare charges and much-missed cleavages are mostly wrong in ordinary real searches, where they hold about 1% of the
# list. So a kind of match must hold this share of the accepted targets to stand out; a run or a stratum need not.
_LEAST_SHARE = {"charge": 0.01, "length": 0.01, "modification": 0.01, "missed_cleavages": 0.05}
_MOST_MODIFICATIONS = 12
_MOST_GROUPS = 5000
_LENGTHS = {7: "7 or fewer", 9: "8 to 9", 14: "10 to 14", 24: "15 to 24", math.inf: "25 or more"}
_MISSED_CLEAVAGES = {0: "0", 1: "1", math.inf: "2 or more"}
_COLUMNS = ["by", "group", "T_alpha", "D_alpha", "FDR_hat", "fdp_lo", "fdp_hi", "stands_out", "is_high"]


def subgroups(ids: IdList, alpha: float = DEFAULTS.alpha, stratify: Sequence[str] = DEFAULTS.stratify) -> pd.DataFrame:
    """T, D, D/T and its range by run, charge, length, missed cleavages, modification and each `stratify` column.

    A group `is_high` if its decoys are clearly above three times α, allowing for the number of groups. It then
    `stands_out`, unless it is a rare kind of match. There are no rows where the decoys cannot count the errors.
    """
    return _subgroups(ids, alpha, tuple(stratify)).copy() if ids.counts_errors else pd.DataFrame(columns=_COLUMNS)


@once_for_each_list
def _subgroups(ids: IdList, alpha: float, stratify: Sequence[str]) -> pd.DataFrame:
    q = ids.values("q")
    # The decoys a little past the threshold are needed too, for the sizes of clusters.
    decoys, is_counted = np.flatnonzero(ids.is_decoy & (q <= LOOSER * alpha)), ~ids.is_decoy & (q <= alpha)
    clusters, is_accepted = clusters_of(ids, decoys), q[decoys] <= alpha
    found = []
    for by, column, of_value, counts in _groupings(ids, is_counted, decoys, stratify):
        labels, number = names(of_value), codes(of_value) + np.int64(1)
        decoy_rows = rows_by_group(number[codes(column)[decoys]], len(labels) + 1)[1:]
        targets = np.bincount(number, counts, len(labels) + 1)[1:].astype(np.int64)
        groups = []
        for label, count, own in zip(labels, targets, decoy_rows, strict=True):
            sizes, looser = (np.unique(clusters[part], return_counts=True)[1] for part in (own[is_accepted[own]], own))
            if count or len(sizes):
                groups.append((by, label, count, sizes, looser))
        if 1 < len(groups) <= _MOST_GROUPS:
            found += sorted(groups, key=lambda group: _in_natural_order(group[1]))
    usual_size = len(clusters) / max(clusters.max(initial=0) + 1, 1)
    table = []
    for by, label, count, sizes, looser in found:
        rates = np.minimum(
            ratio([sizes.sum() / ids.decoy_scale, *clustered_range(sizes, looser, ids.decoy_scale)], count), 1
        )
        allowed = STANDS_OUT_ABOVE * alpha * max(count, 1) * ids.decoy_scale
        is_high = sizes.sum() > allowed and _chance(sizes, allowed, usual_size) < _EVIDENCE / len(found)
        matters = count >= _LEAST_SHARE.get(by, 0) * np.count_nonzero(is_counted)
        table.append((by, label, count, sizes.sum(), *rates, bool(is_high and matters), bool(is_high)))
    return pd.DataFrame(table, columns=_COLUMNS)


def _chance(sizes: Ints, allowed: float, usual_size: float) -> float:
    """The chance of as many decoys, counted as rows of uneven clusters or as clusters of the usual size."""
    spread = float(sizes @ sizes / sizes.sum())
    return min(
        poisson_at_least(sizes.sum() / spread, allowed / spread),
        poisson_at_least(len(sizes), allowed / min(usual_size, sizes.mean())),
    )


def _groupings(
    ids: IdList, is_counted: Mask, decoys: Ints, stratify: Sequence[str]
) -> Iterator[tuple[str, pd.Series, pd.Series, Ints]]:
    """Each grouping's name and column, and for each of that's values, and last for none, its group and targets."""

    @cache
    def counted(name: str) -> tuple[pd.Series, Ints]:
        column = ids[name].astype("category")
        return column, counts_of(codes(column), len(names(column)), is_counted)

    def by_value(name: str, label_of: Callable[[str], str] = str) -> pd.Series:
        return pd.Series(categorical([*map(label_of, names(counted(name)[0])), None]))

    ways = [(name, name, by_value(name)) for name in ("run", "charge") if name in ids.table]
    if "peptide" in ids.table and ids.unit != "protein":
        bare, source = bare_sequences(ids), "modification" if "modification" in ids.table else "peptide"
        column, targets = counted(source)
        forms = by_value(source, str if source == "modification" else _modifications)
        ways += [
            ("length", "peptide", _in_bands(pc.utf8_length(bare).to_numpy(), _LENGTHS)),
            ("missed_cleavages", "peptide", _in_bands(_missed_cleavages(bare), _MISSED_CLEAVAGES)),
            ("modification", source, _commonest(forms, targets + counts_of(codes(column)[decoys], len(targets) - 1))),
        ]
    others = (
        name for name in stratify if name in ids.table and name not in ("run", "charge", "modification", "is_decoy")
    )
    for by, source, groups in (*ways, *((name, name, by_value(name)) for name in others)):
        yield by, counted(source)[0], groups, counted(source)[1]


def _in_bands(values: Ints, bands: Mapping[float, str]) -> pd.Series:
    """Each value's band, and last a missing one. `bands` go by their upper ends."""
    band = np.append(np.searchsorted(list(bands), values), -1).astype(np.int8)
    return pd.Series(pd.Categorical.from_codes(band, list(bands.values())))


def _missed_cleavages(sequences: pa.Array) -> Ints:
    """The K and R that are neither last nor before a P."""
    cuts = sum(pc.count_substring(sequences, site).to_numpy() for site in "KR")
    before_proline = sum(pc.count_substring(sequences, site).to_numpy() for site in ("KP", "RP"))
    is_last = pc.or_(pc.ends_with(sequences, "K"), pc.ends_with(sequences, "R")).to_numpy(zero_copy_only=False)
    return cuts - before_proline - is_last


def _modifications(peptide: str) -> str:
    return "" if peptide.isalpha() else modifications(peptide)


def _commonest(modified: pd.Series, n_rows: Ints) -> pd.Series:
    counts = dict(zip(names(modified), np.bincount(codes(modified) + np.int64(1), n_rows)[1:], strict=True))
    kept = sorted(counts, key=lambda name: (-counts[name], name))[:_MOST_MODIFICATIONS]
    labels = categorical([*(name if name in kept else "other" for name in names(modified)), "none"])
    return pd.Series(labels.take(codes(modified)))


def _in_natural_order(label: str) -> list[Any]:
    return [int(part) if place % 2 else part for place, part in enumerate(re.split(r"(\d{1,15})", label))]
