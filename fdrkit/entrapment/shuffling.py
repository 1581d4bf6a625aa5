"""Shuffles that keep a peptide's composition and cleavage, but few of its fragments, and that are all distinct."""

import re

import numpy as np
import pandas as pd

from fdrkit.core.codes import Ints, Mask
from fdrkit.entrapment.digestion import (
    Enzyme,
    Letters,
    Spans,
    begins_protein,
    by_length,
    cuts,
    is_among,
    one_letter_for_il,
    row_fingerprints,
)
from fdrkit.entrapment.near_copies import MOST_SHARED, shared_fragments

_ATTEMPTS = 30
# Within a protein, a missed cleavage joins two shuffles and the fragments that each shares. So for the first attempts
# a shuffle is done only if it shares no fragment but those at its last residue.
_STRICT_ATTEMPTS = 5


def shuffled(
    letters: Letters, spans: Spans, enzyme: Enzyme, fold: int, min_length: int, in_proteins: bool, seed: int
) -> list[Letters]:
    """`fold` copies of the letters with each span shuffled in place. One for which no shuffle is found stays.

    A sequence that recurs, with I as L, is always shuffled alike. If the letters are `in_proteins`, one that
    begins a protein anywhere keeps its first residue.
    """
    rng, copies = np.random.default_rng(seed), [letters.copy() for _ in range(fold)]
    for rows, matrix in by_length(one_letter_for_il(letters), spans):
        if (length := matrix.shape[1]) < 3:
            continue
        distinct_of, taken = pd.factorize(row_fingerprints(matrix))
        distinct = np.empty((len(taken), length), dtype=np.uint8)
        distinct[distinct_of] = matrix
        stays, starts = _staying(distinct, enzyme), spans.starts[rows, None]
        if in_proteins:
            stays[distinct_of[begins_protein(letters, starts[:, 0])], 0] = True
        earlier = [taken]
        for copy in copies:
            orders = _orders(distinct, stays, np.stack(earlier), length >= min_length, in_proteins, enzyme, rng)
            earlier.append(row_fingerprints(np.take_along_axis(distinct, orders, axis=1)))
            copy[starts + np.arange(length)] = letters[starts + orders[distinct_of]]
    return copies


def _staying(matrix: Letters, enzyme: Enzyme) -> Mask:
    """The residues that decide where the enzyme cuts."""
    stays = is_among(matrix, (enzyme.residues + "".join(re.findall(r"(?<!\\)[A-Z]", enzyme.pattern))).encode())
    if enzyme.unless_before or enzyme.pattern:
        stays[:, 1:] |= stays[:, :-1].copy()
        stays[:, 0] = True
    stays[:, -1] = True
    return stays


def _inner_cuts(matrix: Letters, enzyme: Enzyme) -> Mask:
    lines = np.pad(matrix, ((0, 0), (0, 1)), constant_values=ord("\n"))
    is_cut = cuts(lines.ravel(), enzyme).reshape(lines.shape)[:, :-1]
    is_cut[:, -1] = False
    return is_cut


def _orders(
    matrix: Letters,
    stays: Mask,
    earlier: np.ndarray,
    is_searched: bool,
    in_proteins: bool,
    enzyme: Enzyme,
    rng: np.random.Generator,
) -> Ints:
    """For each row, the place that each residue of its shuffle comes from.

    `earlier` has the fingerprints of the rows and of their shuffles so far. Pieces too short to be searched cannot all
    differ from each other, but each can differ from its own, which keeps its missed cleavages apart. Where every draw
    is a near copy, the least similar is kept.
    """
    places = np.arange(matrix.shape[1], dtype=np.int32)
    orders, todo = np.tile(places, (len(matrix), 1)), np.flatnonzero((~stays).sum(axis=1) > 1)
    taken, shared = earlier.ravel(), np.full(len(matrix), np.inf)
    for attempt in range(_ATTEMPTS):
        is_strict = in_proteins and attempt < _STRICT_ATTEMPTS
        todo = todo[shared[todo] > (1 / (matrix.shape[1] - 1) if is_strict else MOST_SHARED)]
        if not len(todo):
            break
        fixed, original = stays[todo], matrix[todo]
        # Both orders list the moving places first: one at random, the other as they stand.
        drawn = np.argsort(
            np.where(fixed, places + np.float32(1), rng.random(fixed.shape, dtype=np.float32)), axis=1, kind="stable"
        )
        order = np.empty(fixed.shape, dtype=np.int32)
        np.put_along_axis(order, np.argsort(fixed, axis=1, kind="stable"), drawn, axis=1)
        candidates = np.take_along_axis(original, order, axis=1)
        prints = pd.Index(row_fingerprints(candidates))
        shares = shared_fragments(candidates, original)
        is_good = (shares < shared[todo]) & (prints.to_numpy() != earlier[:, todo]).all(axis=0)
        if is_searched:
            is_good &= ~(prints.duplicated() | _among(prints, taken))
        if enzyme.pattern:
            is_good &= (_inner_cuts(candidates, enzyme) == _inner_cuts(original, enzyme)).all(axis=1)
        orders[todo[is_good]], shared[todo[is_good]] = order[is_good], shares[is_good]
        taken = np.concatenate([taken, prints.to_numpy()[is_good]])
    return orders


def _among(few: pd.Index, many: np.ndarray) -> Mask:
    """Only `few` is hashed, since it shrinks with each attempt."""
    return few.isin(many[pd.Index(many).isin(few)])
