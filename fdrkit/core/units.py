"""Which precursor, peptide or protein each row of a list belongs to."""

from collections.abc import Mapping

import pandas as pd

from fdrkit.core.accessions import DECOY_MARK, bare_sequence, members
from fdrkit.core.codes import Ints, joined, renamed, taken
from fdrkit.core.lists import IdList

LEVELS = ("psm", "precursor", "peptide", "protein")


def own_unit(ids: IdList) -> str:
    """A plain table with peptides or proteins counts as PSMs."""
    is_psms = ids.unit == "identification" and ("peptide" in ids.table or "proteins" in ids.table)
    return "psm" if is_psms else ids.unit


def unit_names(ids: IdList, unit: str, rows: Ints) -> pd.Series | None:
    """The name of these rows at a level, or None if the list does not give it.

    A peptide is its bare sequence with I as L, and a protein is its group, else its first accession.
    """

    def column(name: str) -> pd.Series:
        return taken(ids[name], rows)

    if unit == ids.unit:
        return column("id")
    if unit == "precursor" and "peptide" in ids.table and "charge" in ids.table:
        return pd.Series(
            joined(pd.DataFrame({name: column(name) for name in ("peptide", "charge")}), ["peptide", "charge"], "/")
        )
    if unit == "peptide" and "peptide" in ids.table:
        return pd.Series(renamed(column("peptide"), lambda peptide: bare_sequence(peptide).replace("I", "L")))
    if unit == "protein" and "protein_group" in ids.table:
        return column("protein_group")
    if unit == "protein" and "proteins" in ids.table:
        return pd.Series(renamed(column("proteins"), _leader))
    return None


def _leader(proteins: str) -> str | None:
    accessions = members(proteins)
    if len(accessions) > 1 and DECOY_MARK.search(accessions[0]):
        # A match that a decoy shares with a target is the target's.
        return next((name for name in accessions if not DECOY_MARK.search(name)), accessions[0])
    return accessions[0] if accessions else None


def main_lists(lists: Mapping[str, IdList]) -> dict[str, IdList]:
    """The first list of each input: the one that the others are built from."""
    firsts: dict[str, tuple[str, IdList]] = {}
    for name, ids in lists.items():
        firsts.setdefault(ids.input_name, (name, ids))
    return dict(firsts.values())


def own_list(lists: Mapping[str, IdList], main: IdList, unit: str) -> IdList | None:
    """The list that the tool's own experiment-wide q-values define at a level. Protein groups come before proteins."""
    siblings = (ids for ids in lists.values() if ids.input_name == main.input_name and ids is not main)
    found = [ids for ids in siblings if (ids.role, ids.unit, ids.scope) == ("claim", unit, "global")]
    return min(found, key=lambda ids: ids.collapsed_by != "protein_group", default=None)
