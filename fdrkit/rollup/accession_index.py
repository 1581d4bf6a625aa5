"""The accessions in a column of proteins, as integers in alphabetical order."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from scipy import sparse

from fdrkit.core.accessions import DECOY_MARK, MAY_HOLD_MARK, PROTEIN_SEPARATOR
from fdrkit.core.codes import Ints, Mask, names
from fdrkit.rollup.matches import incidence


@dataclass(frozen=True)
class AccessionIndex:
    """The distinct accessions of some cells. Their order in a cell, and any descriptions, are gone."""

    names: pa.Array
    in_cells: sparse.csr_array
    """Cells by accessions."""

    def unmarked(self, decoy_pattern: str) -> tuple[Mask, pa.Array]:
        """Which accessions have a decoy mark, and each without it. The user's pattern replaces the usual marks."""
        mark = re.compile(decoy_pattern) if decoy_pattern else DECOY_MARK
        may_be_marked = pc.match_substring_regex(
            self.names, "" if decoy_pattern else "|".join(MAY_HOLD_MARK), ignore_case=True
        )
        stripped = [mark.sub("", name) for name in self.names.filter(may_be_marked).to_pylist()]
        result = pc.replace_with_mask(self.names, may_be_marked, pa.array(stripped, self.names.type))
        return pc.not_equal(result, self.names).to_numpy(zero_copy_only=False), result

    def picked_pair_keys(self, decoy_pattern: str, is_decoy: Mask) -> Ints:
        """A number for each accession, which a decoy shares with the target that it was made from."""
        is_marked, plain = self.unmarked(decoy_pattern)
        if is_decoy.any() and not is_marked[is_decoy].any():
            # Decoys that a column labels may have a prefix of the user's own.
            first, last = self.names.take(np.flatnonzero(is_decoy)[[0, -1]]).to_pylist()
            if (prefix := re.match(r"[^\W_]+[_:#-]+", first)) and last.startswith(prefix[0]):
                plain = self.unmarked(f"^{re.escape(prefix[0])}")[1]
        return plain.dictionary_encode().indices.to_numpy()

    def joined(self, groups: sparse.csr_array) -> list[str]:
        """For each row of a matrix of groups by accessions, its accessions in order, as one cell."""
        groups.sort_indices()
        lists = pa.LargeListArray.from_arrays(groups.indptr.astype(np.int64), self.names.take(groups.indices))
        return pc.binary_join(lists, pa.scalar(PROTEIN_SEPARATOR, self.names.type)).to_pylist()


def index_accessions(*columns: pd.Series) -> AccessionIndex:
    """Index the distinct cells of these categorical columns, one column after the other."""
    cells = pa.concat_arrays([pa.array(names(column), pa.large_string()) for column in columns])
    entries = pc.split_pattern(cells, PROTEIN_SEPARATOR)
    # Each distinct entry is trimmed once, however many cells repeat it.
    written = entries.flatten().dictionary_encode()
    accessions = pc.replace_substring_regex(pc.utf8_trim_whitespace(written.dictionary), r"(?s)\s.*", "")
    distinct = pc.unique(accessions.filter(pc.not_equal(accessions, "")))
    distinct = distinct.take(pc.sort_indices(distinct))
    number = pc.index_in(accessions, distinct).fill_null(-1).to_numpy()[written.indices.to_numpy()]
    cell = pc.list_parent_indices(entries).to_numpy()
    return AccessionIndex(distinct, incidence(cell[number >= 0], number[number >= 0], len(cells), len(distinct)))
