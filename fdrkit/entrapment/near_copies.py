"""Entrapments with so many of their original's fragments that they can be matched to its spectra.

Such a hit is an error that only the entrapment database made possible, so it overstates those of the search.
"""

import numpy as np
import pandas as pd

from fdrkit.core.codes import Floats, Mask, codes, names, taken
from fdrkit.core.lists import IdList
from fdrkit.core.residues import RESIDUES, WATER
from fdrkit.core.units import unit_names
from fdrkit.entrapment.digestion import Letters, Spans, as_letters, by_length

MOST_SHARED = 0.4
"""A shuffle that shares more of its b and y ions with its original is a near copy."""
_TOLERANCE_DA = 0.02
# Masses are whole numbers of this unit, doubled, which leaves their last bit to say whose they are.
_UNIT_DA = 0.0002
_MASSES = np.zeros(256, dtype=np.int32)
_MASSES[list(map(ord, RESIDUES))] = [2 * round(mass / _UNIT_DA) for mass in RESIDUES.values()]
_ROWS_AT_ONCE = 4096


def shared_fragments(shuffles: Letters, originals: Letters) -> Floats:
    """The share of each shuffle's b and y ions that its original has too. Rows are peptides of one length."""
    shares = np.empty(len(shuffles))
    for start in range(0, len(shuffles), _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        shares[rows] = _shared_ions(shuffles[rows], originals[rows]) / (shuffles.shape[1] - 1)
    return shares


def _shared_ions(shuffles: Letters, originals: Letters) -> np.ndarray:
    """Both have one mass, so a b ion is shared exactly if its y ion is, and the b ions alone need counting."""
    own, theirs = (np.cumsum(_MASSES[one], axis=1, dtype=np.int32) for one in (shuffles, originals))
    y_ions = theirs[:, -1:] - theirs[:, :-1] + np.int32(2 * round(WATER / _UNIT_DA))
    ions = np.sort(np.concatenate([own[:, :-1] + np.int32(1), theirs[:, :-1], y_ions], axis=1), axis=1)
    is_close = np.diff(ions, axis=1) <= 2 * round(_TOLERANCE_DA / _UNIT_DA)
    has_neighbour = np.zeros(ions.shape, dtype=bool)
    has_neighbour[:, 1:] = is_close
    has_neighbour[:, :-1] |= is_close
    return np.count_nonzero(has_neighbour & (ions & 1).astype(bool), axis=1)


def are_near_copies(shuffled: Letters, letters: Letters, spans: Spans) -> Mask:
    """For each span, whether its letters in the shuffled copy are a near copy of those in the original."""
    result = np.zeros(len(spans.starts), dtype=bool)
    for (rows, shuffles), (_, originals) in zip(by_length(shuffled, spans), by_length(letters, spans), strict=True):
        result[rows] = shared_fragments(shuffles, originals) > MOST_SHARED
    return result


def near_copy_hits(ids: IdList, alpha: float) -> Mask:
    """The entrapment rows accepted at `alpha` whose peptide is a near copy of an original that is accepted too.

    The original is any with the same residues, so no pair file is needed. Modifications are left aside.
    """
    is_accepted = (ids.values("q") <= alpha) & ~ids.is_decoy
    is_entrapment, result = ids["is_entrapment"].to_numpy(), np.zeros(len(ids), dtype=bool)
    hit_rows = np.flatnonzero(is_accepted & is_entrapment)
    if ids.unit == "protein" or "peptide" not in ids.table or not len(hit_rows):
        return result
    hits, originals = (_sequences(ids, rows) for rows in (hit_rows, np.flatnonzero(is_accepted & ~is_entrapment)))
    pairs = _compositions(names(hits)).merge(_compositions(names(originals)), on=["length", "residues"])
    is_near = np.zeros(len(names(hits)) + 1, dtype=bool)
    for length, some in pairs[pairs["length"] > 1].groupby("length"):
        one, other = (as_letters(some[side].tolist()).reshape(-1, length + 1)[:, :-1] for side in ("text_x", "text_y"))
        is_near[some["number_x"].to_numpy()[shared_fragments(one, other) > MOST_SHARED]] = True
    result[hit_rows] = is_near[codes(hits)]
    return result


def _sequences(ids: IdList, rows: np.ndarray) -> pd.Series:
    sequences = unit_names(ids, "peptide", rows)
    assert sequences is not None
    return taken(sequences, np.arange(len(rows)))


def _compositions(sequences: list[str]) -> pd.DataFrame:
    """Each sequence with a number that is the same for the same residues in any order."""
    letters = as_letters(sequences)
    weights = np.random.default_rng(0).integers(0, 2**63, 256, dtype=np.uint64)
    ends = np.flatnonzero(letters == ord("\n"))
    residues = np.diff(np.cumsum(weights[letters])[ends], prepend=np.uint64(0))
    table = pd.DataFrame({"text": pd.Series(sequences, dtype=object), "length": np.diff(ends, prepend=-1) - 1})
    return table.assign(residues=residues, number=table.index)
