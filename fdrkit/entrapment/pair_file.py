"""Files that pair entrapment peptides with originals: FDRBench's pair file, and a spectral library."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from fdrkit.core.accessions import bare_sequence
from fdrkit.core.codes import Ints, codes, lookup, names, renamed
from fdrkit.core.collapse import alphabetical_ranks
from fdrkit.errors import listed
from fdrkit.files.cells import to_decoy_labels
from fdrkit.files.loader import load, number, text
from fdrkit.files.source import inspect
from fdrkit.parameters import ReadOptions

_FDRBENCH = {
    "sequence": text("sequence", required=True),
    "kind": text("peptide_type", required=True),
    "pair": text("peptide_pair_index", required=True),
    "decoy": text("decoy"),
}
_LIBRARY = {
    "sequence": text("PeptideSequence", required=True),
    "charge": text("PrecursorCharge", required=True),
    "group": number("EntrapmentGroupId", required=True),
    "pair": text("PrecursorIdx", required=True),
}


@dataclass(frozen=True)
class Pairs:
    """One entry for each distinct sequence (and charge, in a library).

    `entries` has `sequence`, `charge`, `is_entrapment`, `pair`, `pair_id` (as written), and `is_sound`: the pair
    has one original and the usual number of entrapments. `r` is None unless nearly all pairs have the same shape.
    """

    name: str
    entries: pd.DataFrame
    by_charge: bool
    r: float | None
    repeated_sequences: int

    # The lists of one search share their peptides' text, so it is looked up once.
    _looked_up: dict[int, tuple[pd.Index, Ints]] = field(default_factory=dict)

    def find(self, table: pd.DataFrame, with_charge: bool) -> Ints:
        """The entry of each row of a list, or -1. Without the charge, it is the first entry of the sequence."""
        wanted = self._sequence_numbers(table["peptide"])
        known = codes(self.entries["sequence"]).astype(np.int64)
        if self.by_charge and with_charge:
            charges = {charge: number for number, charge in enumerate(names(self.entries["charge"]), 1)}
            wanted = wanted * (len(charges) + 2) + lookup(
                table["charge"], lambda text: charges.get(_whole(text), -1), -1
            )
            known = known * (len(charges) + 2) + codes(self.entries["charge"]) + 1
        keys, first = np.unique(known, return_index=True)
        return np.append(first, -1)[pd.Index(keys).get_indexer(wanted)]

    def _sequence_numbers(self, peptide: pd.Series) -> Ints:
        """Each row's place among the file's sequences, or -1. I and L are told apart first, and then not."""
        texts = peptide.array.categories
        if id(texts) not in self._looked_up:
            sequences = self.entries["sequence"].array.categories
            wanted = pd.Index([*map(bare_sequence, texts.tolist()), ""], dtype=object)
            found = sequences.get_indexer(wanted)
            if (missing := found < 0)[:-1].any():
                loose = pd.Series([text.replace("I", "L") for text in sequences.tolist()], dtype=object)
                loose = loose.drop_duplicates(keep=False)
                places = pd.Index(loose, dtype=object).get_indexer(wanted[missing].str.replace("I", "L"))
                found[missing] = np.append(loose.index, -1)[places]
            self._looked_up[id(texts)] = texts, found
        return self._looked_up[id(texts)][1][codes(peptide)]


def read_pairs(path: str) -> Pairs:
    source = inspect(path, lambda keys: bool(keys & {"peptidetype", "peptidepairindex", "entrapmentgroupid"}))
    is_library = bool(source.keys & {"entrapmentgroupid", "peptidesequence"})
    rows = load(source, _LIBRARY if is_library else _FDRBENCH, ReadOptions())
    if "decoy" in rows.table:
        rows.drop(to_decoy_labels(rows.table["decoy"], "decoy", yes_is_decoy=True), "decoy")
    table = rows.table.dropna(subset=["sequence", "group" if is_library else "kind"])
    if is_library:
        is_entrapment = table["group"].to_numpy() != 0
    else:
        kinds = lookup(table["kind"], str.casefold, "")
        if unknown := sorted(set(np.unique(kinds)) - {"target", "p_target", "decoy", "p_decoy"}):
            raise source.error(f"has the peptide_type {listed(unknown)}. It must be target or p_target.")
        searched = np.isin(kinds, ["target", "p_target"])
        table, is_entrapment = table[searched], kinds[searched] == "p_target"
    if not is_entrapment.any():
        raise source.error("lists no entrapment peptide. Give the pair file of the database that was searched.")
    entries = (
        pd.DataFrame(
            {
                "sequence": renamed(table["sequence"], bare_sequence),
                "charge": renamed(table["charge"], _whole) if is_library else "",
                "is_entrapment": is_entrapment,
                "pair": codes(table["pair"]).astype(np.int64),
                "pair_id": table["pair"].array,
            }
        )
        .dropna(subset=["sequence"])
        .drop_duplicates()
    )
    paired = entries[entries["pair"] >= 0]
    size = len(names(table["pair"])) + 1
    originals, entrapments = (
        np.bincount(paired["pair"][paired["is_entrapment"] == kind], minlength=size) for kind in (False, True)
    )
    shapes = np.where(originals == 1, entrapments, 0)[originals + entrapments > 0]
    usual = int(np.bincount(shapes, minlength=1).argmax())
    is_sound = (originals == 1) & (entrapments == max(usual, 1))
    # A sequence listed on both sides could be in the sample, so it counts as an original. One that is in several
    # pairs stays in the first by name, whatever the order of the rows, and the others are left without it.
    by_name = alphabetical_ranks(entries["pair_id"])
    entries = entries.iloc[np.lexsort((by_name, ~is_sound[entries["pair"]], entries["is_entrapment"]))]
    is_repeat = entries.duplicated(["sequence", "charge"])
    is_sound[entries["pair"][is_repeat]] = False
    entries = entries[~is_repeat].assign(is_sound=lambda kept: is_sound[kept["pair"]])
    r = float(usual) if usual and (shapes == usual).mean() >= 0.95 else None
    return Pairs(source.name, entries.reset_index(drop=True), is_library, r, int(is_repeat.sum()))


def _whole(charge: str) -> str:
    return charge.removesuffix(".0")
