"""Protein inference on a matrix of proteins by peptides: equal sets merge, and subsets are absorbed."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fdrkit.core.codes import Ints, Mask, dense_codes, representatives

# Candidate pairs of a set and a superset are tested so many at a time, which bounds the memory in large families.
_PAIRS_AT_A_TIME = 2_000_000


@dataclass(frozen=True)
class Inferred:
    """Protein groups, each with a peptide that lies in no other."""

    peptides: sparse.csr_array
    """Groups by peptides."""
    is_unique: Mask
    """For each peptide: it lies in one group only, counting those that were dropped."""
    group_of: Ints
    """For each protein: the group that it leads or was absorbed by, or -1."""
    is_leader: Mask


def infer_groups(proteins: sparse.csr_array) -> Inferred:
    """Group the rows of a matrix of proteins by peptides.

    A protein that several groups could absorb joins the one with the most peptides, and of those the one whose leader
    comes first among the rows. Nothing else depends on the order of rows or columns.
    """
    proteins.sort_indices()
    set_of, sets = _distinct_sets(proteins)
    absorber = _largest_supersets(sets)
    is_maximal = (absorber == np.arange(len(absorber))) & (np.diff(sets.indptr) > 0)
    is_unique = np.bincount(sets[is_maximal].indices, minlength=sets.shape[1]) == 1
    is_kept = is_maximal & (sets @ is_unique)
    group_of_set = np.where(is_kept, np.cumsum(is_kept) - 1, -1)
    return Inferred(sets[is_kept], is_unique, group_of_set[absorber][set_of], is_kept[set_of])


def _distinct_sets(proteins: sparse.csr_array) -> tuple[Ints, sparse.csr_array]:
    """Each protein's set of peptides, with the sets numbered from the largest down."""
    # A set is known by the sum of its peptides' random 64-bit numbers. Among ten million sets, two sums agree by
    # chance once in 400,000 searches.
    tags = np.random.default_rng(0).integers(2**64, size=proteins.shape[1], dtype=np.uint64)
    running = np.append(np.uint64(0), np.cumsum(tags[proteins.indices]))
    set_of, size = dense_codes(np.unique(np.diff(running[proteins.indptr]), return_inverse=True)[1])
    first = representatives(set_of, size)
    first = first[np.argsort(-np.diff(proteins.indptr)[first], kind="stable")]
    renumbered = np.empty(size, dtype=np.intp)
    renumbered[set_of[first]] = np.arange(size)
    return renumbered[set_of], proteins[first]


def _largest_supersets(sets: sparse.csr_array) -> Ints:
    """For each set, the first that contains it, which may be itself. The first is the largest, so none contains it."""
    n_sets, n_peptides = sets.shape
    sizes, holders = np.diff(sets.indptr), sets.T.tocsr()
    n_holders = np.diff(holders.indptr)
    owner = np.repeat(np.arange(n_sets, dtype=np.int64), sizes)
    # Sorted, as the rows and their indices are.
    memberships = owner * n_peptides + sets.indices
    rarest_first = sets.indices[np.argsort(owner * (n_sets + 1) + n_holders[sets.indices], kind="stable")]
    # A superset holds the set's rarest peptide, so one that thousands of proteins share makes few candidates.
    filled = np.flatnonzero(sizes)
    rarest = rarest_first[sets.indptr[filled]]
    batch = np.cumsum(n_holders[rarest], dtype=np.int64) // _PAIRS_AT_A_TIME
    result = np.arange(n_sets)
    for places in np.split(np.arange(len(filled)), np.flatnonzero(np.diff(batch)) + 1):
        candidates = holders[rarest[places]].tocoo()
        subset, superset = filled[places][candidates.row], candidates.col.astype(np.int64)
        holds, tested = sizes[superset] > sizes[subset], 1
        while holds.any():
            subset, superset = subset[holds], superset[holds]
            is_proven = sizes[subset] == tested
            np.minimum.at(result, subset[is_proven], superset[is_proven])
            subset, superset = subset[~is_proven], superset[~is_proven]
            wanted = superset * n_peptides + rarest_first[sets.indptr[subset] + tested]
            holds = memberships.take(np.searchsorted(memberships, wanted), mode="clip") == wanted
            tested += 1
    return result
