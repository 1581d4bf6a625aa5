"""The levels that a list's rows can be counted at, and the name of each row there."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from fdrkit.core.accessions import bare_sequence
from fdrkit.core.codes import Ints, as_arrow, codes, from_distinct, joined, names, renamed
from fdrkit.core.lists import IdList, once_for_each_list

LEVELS = ("psm", "precursor", "peptide", "site", "protein")


def height(unit: str) -> int:
    """A level's place among `LEVELS`. Rows that do not say what they are come lowest."""
    return LEVELS.index(unit) if unit in LEVELS else 0


def own_unit(ids: IdList) -> str:
    """A plain table with peptides or proteins counts as PSMs."""
    is_psms = ids.unit == "identification" and ("peptide" in ids.table or protein_column(ids))
    return "psm" if is_psms else ids.unit


def protein_column(ids: IdList) -> str:
    """The column that a list's protein groups come from: the tool's own inference before all the accessions."""
    columns = ("leading_proteins", "protein_group", "proteins")
    return next((name for name in columns if name in ids.table and len(ids[name].array.categories)), "")


def gives_level(ids: IdList, unit: str) -> bool:
    """Whether the rows name their precursor, peptide or protein. Sites come only from a table of their own.

    Nor is such a table a list of proteins, since it has only the modified ones.
    """
    if "site" in (unit, ids.unit):
        return False
    if unit == "protein":
        return bool(protein_column(ids))
    return "peptide" in ids.table and (unit == "peptide" or "charge" in ids.table)


def unit_names(ids: IdList, unit: str, rows: Ints) -> pd.Series | None:
    """The precursor or peptide of these rows, or their id at the list's own level. None if each row stands alone.

    A peptide is its bare sequence with I as L.
    """
    if unit == "peptide" and "peptide" in ids.table:
        return pd.Series(_sequences(ids).take(codes(ids["peptide"])[rows]))
    if unit == own_unit(ids):
        stands_alone = unit == "psm" or (unit == "identification" and ids.scope == "global")
        return None if stands_alone else pd.Series(_ids_without_channels(ids).take(rows))
    if unit == "precursor" and gives_level(ids, unit):
        return pd.Series(joined(ids.table[["peptide", "charge"]].iloc[rows], ["peptide", "charge"], "/"))
    return None


@once_for_each_list
def _ids_without_channels(ids: IdList) -> pd.Categorical:
    """A multiplexed report has a row, and so an id, for each channel of a precursor."""
    if "channel" not in ids.table or not (endings := tuple(f"/{name}" for name in names(ids["channel"]))):
        return ids["id"].array
    return renamed(ids["id"], lambda name: name.rpartition("/")[0] if name.endswith(endings) else name)


@once_for_each_list
def bare_sequences(ids: IdList) -> pa.Array:
    """The residues of each distinct value of `peptide`."""
    written = as_arrow(ids["peptide"])
    is_modified = pc.invert(pc.and_(pc.ascii_is_alpha(written), pc.ascii_is_upper(written)))
    stripped = pa.array(map(bare_sequence, written.filter(is_modified).to_pylist()), pa.string())
    return pc.replace_with_mask(written, is_modified, stripped)


@once_for_each_list
def _sequences(ids: IdList) -> pd.Categorical:
    """The same with I as L, and last a missing one, for the code -1."""
    bare = pc.replace_substring(bare_sequences(ids), "I", "L").dictionary_encode()
    return from_distinct(np.append(bare.indices.to_numpy(), -1), bare.dictionary)


def main_lists(lists: Mapping[str, IdList]) -> dict[str, IdList]:
    """The first list of each input: the one that the others are built from."""
    firsts: dict[str, tuple[str, IdList]] = {}
    for name, ids in lists.items():
        firsts.setdefault(ids.input_name, (name, ids))
    return dict(firsts.values())


def claims_of(lists: Mapping[str, IdList], main: IdList) -> list[str]:
    """The names of the lists that the tool stands behind, of the input whose main list this is."""
    return [name for name, ids in lists.items() if ids.role == "claim" and ids.input_name == main.input_name]


def own_list(lists: Mapping[str, IdList], main: IdList, unit: str) -> IdList | None:
    """The list that the tool's own experiment-wide q-values define at a level. Protein groups come before proteins."""
    siblings = (ids for ids in lists.values() if ids.input_name == main.input_name and ids is not main)
    found = [ids for ids in siblings if (ids.role, ids.unit, ids.scope) == ("claim", unit, "global")]
    return min(found, key=lambda ids: ids.collapsed_by != "protein_group", default=None)
