"""Whether the decoys are the same kinds of peptide as the targets.

The wrong targets should match the decoys in every kind, and the right ones come on top, so in no kind can the decoys
outnumber the targets. That holds anywhere in the ranking, so a filtered export can be tested too.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from scipy import special

from fdrkit.core.codes import Ints, Mask, as_arrow, codes
from fdrkit.core.lists import IdList, once_for_each_list
from fdrkit.core.units import unit_names

COLUMNS = ["by", "kind", "n_target", "n_decoy", "decoy_share", "limit", "p_value", "stands_out"]
# These two limits raised no alert on 106 real searches, whole or cut at 1%.
_MOST_DECOYS_PER_TARGET = 1.5
"""A decoy share of 0.6, with one decoy for each target in the database."""
_EVIDENCE = 0.001
_LENGTH_EDGES = (8, 11, 16, 25)
_MOST_MISSED_CLEAVAGES = 2
# Decoys that really have other sequences coincide with a target only by rare accident.
_MOST_NAMED_AFTER_TARGETS = 0.25
# An enzyme leaves one of its residues at the same end of nearly every peptide.
_SHARE_AT_CLEAVED_END = 0.7


class _Peptides(NamedTuple):
    """Distinct bare sequences, and whether each was matched as a target and as a decoy."""

    sequences: pa.Array
    is_target: Mask
    is_decoy: Mask


class _Enzyme(NamedTuple):
    residues: str = "KR"
    cuts_before: bool = False
    """Whether its residue begins a peptide, as with Asp-N, where trypsin's ends one."""


def decoy_likeness(ids: IdList) -> pd.DataFrame:
    """The distinct target and decoy peptides of each kind: by their ends, their length and their missed cleavages.

    `ids` is a list with decoys and peptides. For any other the table is empty. Returns one row for each kind. It
    `stands_out` if its `decoy_share` is clearly above `limit`, by a binomial test whose `p_value` allows for the number
    of kinds.
    """
    return _likeness(ids).copy()


@once_for_each_list
def _likeness(ids: IdList) -> pd.DataFrame:
    # DIA tools make a decoy by moving a library precursor's fragments, and report it under that precursor's sequence.
    is_dia = (ids.unit, ids.scope) == ("precursor", "run")
    if not ids.n_decoy or "peptide" not in ids.table or ids.unit == "protein" or is_dia:
        return pd.DataFrame(columns=COLUMNS)
    sequences, is_target, is_decoy = _peptides(ids)
    if np.count_nonzero(is_target & is_decoy) >= _MOST_NAMED_AFTER_TARGETS * np.count_nonzero(is_decoy):
        return pd.DataFrame(columns=COLUMNS)
    rows = []
    for by, (kinds, kind_of) in _kinds(sequences, _enzyme(sequences.filter(is_target))).items():
        targets, decoys = (np.bincount(kind_of[side], minlength=len(kinds)) for side in (is_target, is_decoy))
        rows += [(by, *kind) for kind in zip(kinds, targets, decoys, strict=True) if kind[1] + kind[2]]
    table = pd.DataFrame(rows, columns=COLUMNS[:4])
    # Decoys that outnumber the targets overall, as after separate searches, say nothing about any one kind.
    odds = _MOST_DECOYS_PER_TARGET * max(ids.decoys_per_target, is_decoy.sum() / max(is_target.sum(), 1))
    total, limit = table["n_target"] + table["n_decoy"], odds / (1 + odds)
    p_value = np.minimum(len(table) * special.bdtrc(table["n_decoy"] - 1, total, limit), 1)
    return table.assign(
        decoy_share=table["n_decoy"] / total, limit=limit, p_value=p_value, stands_out=p_value < _EVIDENCE
    )


def _peptides(ids: IdList) -> _Peptides:
    rows = np.arange(len(ids))
    if ids.facts.filtered_on.value == "targets_only":
        # The decoys past the last target stand for targets that are not in the file.
        rows = np.flatnonzero(ids.values("q") <= ids.sorted_q.targets[-1])
    peptides = unit_names(ids, "peptide", rows)
    assert peptides is not None
    # The code -1 of a missing peptide lands in the spare last place.
    is_seen = np.zeros((2, len(peptides.array.categories) + 1), dtype=bool)
    is_seen[ids.is_decoy[rows].astype(np.intp), codes(peptides)] = True
    return _Peptides(as_arrow(peptides), is_seen[0, :-1], is_seen[1, :-1])


def _enzyme(targets: pa.Array) -> _Enzyme:
    """Trypsin, unless the targets' ends show another enzyme."""
    for cuts_before, place in ((False, (-1,)), (True, (0, 1))):
        shares = pc.utf8_slice_codeunits(targets, *place).to_pandas().value_counts(normalize=True)
        if shares.get("K", 0) + shares.get("R", 0) >= _SHARE_AT_CLEAVED_END:
            return _Enzyme("KR", cuts_before)
        common = shares.iloc[:4][lambda share: share >= 0.1]
        if common.sum() >= _SHARE_AT_CLEAVED_END and all(map(str.isalpha, common.index)):
            return _Enzyme("".join(sorted(common.index)), cuts_before)
    return _Enzyme()


def _kinds(sequences: pa.Array, enzyme: _Enzyme) -> dict[str, tuple[list[str], Ints]]:
    """For each way of sorting peptides: the names of its kinds, and each peptide's kind."""
    residues = enzyme.residues
    site, named = f"[{residues}]", "/".join(residues)
    begins, ends = (
        pc.is_in(pc.utf8_slice_codeunits(sequences, *place), pa.array(list(residues))).to_numpy(zero_copy_only=False)
        for place in ((0, 1), (-1,))
    )
    inner = pc.count_substring_regex(sequences, site).to_numpy() - (begins if enzyme.cuts_before else ends)
    edges = _LENGTH_EDGES
    lengths = [f"up to {edges[0] - 1}", *(f"{low} to {high - 1}" for low, high in pairwise(edges))]
    return {
        "ends": (
            [f"{named} {where}" for where in ("at neither end", "last", "first", "at both ends")],
            2 * begins + ends,
        ),
        "length": ([*lengths, f"{edges[-1]} or more"], np.searchsorted(edges, pc.utf8_length(sequences), "right")),
        "missed cleavages": (
            [*map(str, range(_MOST_MISSED_CLEAVAGES)), f"{_MOST_MISSED_CLEAVAGES} or more"],
            np.minimum(inner, _MOST_MISSED_CLEAVAGES),
        ),
    }
