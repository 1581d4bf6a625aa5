"""The protein groups of some rows: the tool's own, or else those that the rows' accessions imply."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow.compute as pc
from scipy import sparse

from fdrkit.core.accessions import members
from fdrkit.core.codes import Floats, Ints, Mask, categorical, codes, group_min, names, taken
from fdrkit.core.lists import IdList
from fdrkit.core.units import protein_column, unit_names
from fdrkit.rollup.accession_index import AccessionIndex, index_accessions
from fdrkit.rollup.matches import Matches, best_of, incidence
from fdrkit.rollup.parsimony import infer_groups
from fdrkit.rollup.units import Units, each_match, gathered, ranks


@dataclass(frozen=True, eq=False)
class ProteinGroups:
    """Groups over peptides. A group is scored by its unique peptides alone."""

    peptides: Units
    holds: sparse.csr_array
    """Groups by peptides."""
    owner: Ints
    """For each peptide: the group that it is unique to, or -1."""
    accessions: AccessionIndex
    leaders: sparse.csr_array
    """Groups by accessions, as `members` is."""
    members: sparse.csr_array
    is_inferred: bool
    """fdrkit made the groups, and not the tool."""

    def __len__(self) -> int:
        return int(self.holds.shape[0])

    @property
    def matches(self) -> Matches:
        return self.peptides.matches

    @cached_property
    def table(self) -> pd.DataFrame:
        """One row a group, with the columns of `Units.table`, and its support."""
        unique, peptides = self.owner >= 0, self.peptides.table
        best_q, score = best_of(
            self.owner[unique], len(self), *(peptides[c].to_numpy()[unique] for c in ("best_q", "score"))
        )
        return pd.DataFrame(
            {
                "label": pd.Series(self.accessions.joined(self.leaders), dtype=object),
                "is_decoy": self.holds @ peptides["is_decoy"].to_numpy(),
                "n_matches": self.holds @ peptides["n_matches"].to_numpy(),
                "best_q": best_q,
                "score": score,
                "n_peptides": np.diff(self.holds.indptr).astype(np.int64),
                "n_unique_peptides": np.bincount(self.owner[unique], minlength=len(self)),
            }
        )

    def least(self, values: np.ndarray) -> Floats:
        """Each group's smallest value over its unique peptides, given one for every row of the list."""
        unique = self.owner >= 0
        return group_min(self.owner[unique], len(self), self.peptides.least(values)[unique])

    def in_runs(self) -> sparse.csr_array:
        """Which runs each group was seen in, as a matrix of groups by runs."""
        return self.holds @ self.peptides.in_runs()

    def lost_picked_competition(self) -> Mask:
        """The groups that lose to a better, surviving group of the other label with a leader's twin.

        These are the picked groups of The et al. 2022. A tie goes to the decoy.
        """
        is_decoy, lost = self.table["is_decoy"].to_numpy(), np.zeros(len(self), dtype=bool)
        if not is_decoy.any():
            return lost
        leads = self.leaders.tocoo()
        leads_decoy = np.bincount(leads.col[is_decoy[leads.row]], minlength=leads.shape[1]) > 0
        key = self.accessions.picked_pair_keys(self.matches.ids.decoy_pattern, leads_decoy)[leads.col]
        targets, decoys = (
            incidence(leads.row[side], key[side], *leads.shape) for side in (~is_decoy[leads.row], is_decoy[leads.row])
        )
        twins = (targets @ decoys.T).tocoo()
        rank = ranks(self.table)
        target_leads = rank[twins.row] < rank[twins.col]
        better, worse = np.where(target_leads, twins.row, twins.col), np.where(target_leads, twins.col, twins.row)
        # Going down the scores, a group's own fate is settled before it can beat another.
        order = np.lexsort((~is_decoy[better], rank[better]))
        for winner, loser in zip(better[order].tolist(), worse[order].tolist(), strict=True):
            if not lost[winner]:
                lost[loser] = True
        return lost

    def best_group_of_matches(self, is_accepted: Mask) -> Ints:
        """For each match, the best of its peptide's groups, accepted ones first. -1 if it has none."""
        alphabetical = np.argsort(np.argsort(self.table["label"].to_numpy(dtype=object)))
        order = np.lexsort((alphabetical, ranks(self.table), ~is_accepted))
        pairs = self.holds.tocoo()
        place = np.full(len(self.peptides), len(self))
        np.minimum.at(place, pairs.col, np.argsort(order)[pairs.row])
        return np.append(order, -1)[place][self.peptides.of_match]

    def genes(self) -> pd.Series:
        """Each group's gene. Of those that its unique peptides name, the shortest is the most specific."""
        return shortest_gene(self.matches.ids, self.matches.rows, self.owner[self.peptides.of_match], len(self))


def shortest_gene(ids: IdList, rows: Ints, group: Ints, size: int) -> pd.Series:
    """For each of `size` groups, the shortest `gene` of its rows. `group` is each row's, or -1."""
    if "gene" not in ids.table:
        return pd.Series(None, index=range(size), dtype=object)
    genes = names(ids["gene"])
    order = sorted(range(len(genes)), key=lambda code: (len(genes[code]), genes[code]))
    place = np.append(np.argsort(order), len(genes)).astype(np.int32)[codes(ids["gene"])[rows]]
    # Rows without a group land in the spare last place.
    best = np.full(size + 1, len(genes), dtype=np.int32)
    np.minimum.at(best, group, place)
    return pd.Series(np.array([*(genes[code] for code in order), None], dtype=object)[best[:-1]], dtype=object)


def group_proteins(matches: Matches) -> ProteinGroups:
    """The groups of these matches of a list of PSMs, precursors or peptides."""
    column = protein_column(matches.ids)
    matches = _with_value(matches, column)
    if column == "protein_group":
        return _tools_own(matches)
    return _inferred(_peptides(matches), column)


def listed_groups(proteins: Units, matches: Matches | None) -> tuple[list[str], pd.DataFrame]:
    """For the rows of a protein list: their sorted accessions, and their support in another list's `matches`."""
    cells = taken(
        proteins.matches.ids["proteins" if "proteins" in proteins.matches.ids.table else "id"], proteins.matches.rows
    )
    columns = [cells]
    if matches is not None and "proteins" in matches.ids.table:
        peptides = _peptides(_with_value(matches, "proteins"))
        columns.append(taken(matches.ids["proteins"], peptides.matches.rows))
    accessions = index_accessions(*columns)
    leaders = _accessions_of(proteins, cells, accessions)
    labels = [one or str(name) for one, name in zip(accessions.joined(leaders), proteins.table["label"], strict=True)]
    support = pd.DataFrame(np.nan, range(len(proteins)), ["n_peptides", "n_unique_peptides", "n_matches", "n_runs"])
    if len(columns) > 1:
        named = _accessions_of(peptides, columns[1], accessions, len(names(cells)))
        holds = _by_label(leaders, proteins) @ _by_label(named, peptides).T
        is_unique = np.bincount(holds.indices, minlength=len(peptides)) == 1
        support["n_peptides"], support["n_unique_peptides"] = np.diff(holds.indptr), holds @ is_unique.astype(int)
        support["n_matches"] = holds @ peptides.table["n_matches"].to_numpy()
        support["n_runs"] = np.diff((holds @ peptides.in_runs()).indptr)
        # The two files may spell their accessions differently, and no match is then no evidence of none.
        support = support.where(support["n_peptides"] > 0, axis=0)
    ids = proteins.matches.ids
    stated = {name: proteins.least(ids.values(name)) for name in support if name in ids.table}
    return labels, support.fillna(pd.DataFrame(stated))


def partial_members(groups: Units | ProteinGroups) -> list[str]:
    """For each group, the members that have only some of its peptides, each with their number if it is known."""
    ids = groups.matches.ids
    if "proteins" not in ids.table:
        return [""] * len(groups)
    if isinstance(groups, ProteinGroups):
        index, counts = _peptides_by_name(groups, "proteins")
        pairs, whole = counts.tocoo(), np.diff(groups.holds.indptr)
        place = pc.index_in(index.names, groups.accessions.names).fill_null(-1).to_numpy()[pairs.col]
        others = (groups.members > groups.leaders).tocoo()
        width = np.int64(len(groups.accessions.names) + 1)
        is_member = np.isin(pairs.row * width + place, others.row * width + others.col)
        return _with_counts(index, pairs, is_member & (pairs.data < whole[pairs.row]), whole)
    # MaxQuant's id has every protein of a group, and `proteins` only those with half its peptides or more.
    cells = [taken(ids[name], groups.matches.rows) for name in ("id", "proteins")]
    index = index_accessions(*cells)
    everyone, leaders = (_accessions_of(groups, cells[n], index, n * len(names(cells[0]))) for n in (0, 1))
    holds_leaders = np.diff((leaders > everyone).indptr) == 0
    return [*np.where(holds_leaders, np.array(index.joined(everyone > leaders), dtype=object), "")]


def other_genes(groups: Units | ProteinGroups) -> list[str]:
    """For each group, the genes that its peptides also map to, but for those that name a group of their own."""
    if not (isinstance(groups, ProteinGroups) and "other_genes" in groups.matches.ids.table):
        return [""] * len(groups)
    index, counts = _peptides_by_name(groups, "other_genes")
    pairs, own = counts.tocoo(), {gene for cell in groups.genes().dropna() for gene in members(cell)}
    is_other = np.array([gene not in own for gene in index.names.to_pylist()], dtype=bool)
    return _with_counts(index, pairs, is_other[pairs.col], np.diff(groups.holds.indptr))


def _peptides_by_name(groups: ProteinGroups, column: str) -> tuple[AccessionIndex, sparse.csr_array]:
    """The names in a column, and as groups by names how many of a group's peptides have each."""
    index = index_accessions(cells := taken(groups.matches.ids[column], groups.matches.rows))
    return index, groups.holds.astype(np.int32) @ _accessions_of(groups.peptides, cells, index).astype(np.int32)


def _with_counts(index: AccessionIndex, pairs: sparse.coo_array, chosen: Mask, whole: Ints) -> list[str]:
    cells: list[list[str]] = [[] for _ in whole]
    found = index.names.take(pairs.col[chosen]).to_pylist()
    for group, name, count in zip(pairs.row[chosen].tolist(), found, pairs.data[chosen].tolist(), strict=True):
        cells[group].append(name if count == whole[group] else f"{name} ({count})")
    return [";".join(sorted(cell)) for cell in cells]


def _with_value(matches: Matches, column: str) -> Matches:
    return matches.where(codes(matches.ids[column])[matches.rows] >= 0)


def _peptides(matches: Matches) -> Units:
    """Where a row names no peptide, its precursor or the row itself stands for one."""
    ids, rows = matches.ids, matches.rows
    sequences = unit_names(ids, "peptide", rows)
    if sequences is None:
        sequences = unit_names(ids, "precursor", rows)
    if sequences is None:
        return each_match(matches)
    key = codes(sequences)
    if (key < 0).any():
        key = np.where(key < 0, len(names(sequences)) + np.arange(len(rows)), key)
    return gathered(matches, key, sequences.array)


def _accessions_of(units: Units, cells: pd.Series, accessions: AccessionIndex, offset: int = 0) -> sparse.csr_array:
    """Units by the accessions in any of their rows. The column's cells begin at `offset` in the index."""
    n_cells, named = accessions.in_cells.shape[0], codes(cells) >= 0
    cell = codes(cells)[named].astype(np.int32) + offset
    return incidence(units.of_match[named], cell, len(units), n_cells) @ accessions.in_cells


def _by_label(named: sparse.csr_array, units: Units) -> sparse.csr_array:
    """The same with two columns an accession, since some tools give a decoy its target's name."""
    pairs = named.tocoo()
    columns = 2 * pairs.col.astype(np.int64) + units.table["is_decoy"].to_numpy()[pairs.row]
    return incidence(pairs.row, columns, named.shape[0], 2 * named.shape[1])


def _inferred(peptides: Units, column: str) -> ProteinGroups:
    cells = taken(peptides.matches.ids[column], peptides.matches.rows)
    accessions = index_accessions(cells)
    named = _without_decoys_of_targets(_accessions_of(peptides, cells, accessions), peptides, accessions)
    groups = infer_groups(_by_label(named, peptides).T.tocsr())
    pairs, owner = groups.peptides.tocoo(), np.full(len(peptides), -1)
    owner[pairs.col] = np.where(groups.is_unique[pairs.col], pairs.row, -1)

    def accessions_where(chosen: Mask) -> sparse.csr_array:
        proteins = np.flatnonzero(chosen)
        return incidence(groups.group_of[proteins], proteins // 2, groups.peptides.shape[0], len(accessions.names))

    leaders, members = accessions_where(groups.is_leader), accessions_where(groups.group_of >= 0)
    return ProteinGroups(peptides, groups.peptides, owner, accessions, leaders, members, column == "proteins")


def _without_decoys_of_targets(
    named: sparse.csr_array, peptides: Units, accessions: AccessionIndex
) -> sparse.csr_array:
    """A peptide that a decoy shares with a target is the target's alone."""
    is_marked = accessions.unmarked(peptides.matches.ids.decoy_pattern)[0]
    is_mixed = ~peptides.table["is_decoy"].to_numpy() & (named @ ~is_marked)
    pairs = named.tocoo()
    kept = ~(is_mixed[pairs.row] & is_marked[pairs.col])
    return incidence(pairs.row[kept], pairs.col[kept], *named.shape)


def _tools_own(matches: Matches) -> ProteinGroups:
    """Each row belongs to the group that the tool gave it, even where another row of its peptide has another."""
    ids, rows = matches.ids, matches.rows
    cells = taken(ids["protein_group"], rows)
    others = [taken(ids["proteins"], rows)] if "proteins" in ids.table else []
    accessions, n_cells = index_accessions(cells, *others), len(names(cells))
    labels = categorical(accessions.joined(accessions.in_cells[:n_cells]))
    groups = gathered(matches, labels.codes[codes(cells)] + np.int64(1), cells.array)
    sequences = _peptides(matches)
    peptides = gathered(matches, sequences.of_match.astype(np.int64) * len(groups) + groups.of_match, cells.array)
    owner = np.empty(len(peptides), dtype=np.intp)
    owner[peptides.of_match] = groups.of_match
    holds = incidence(owner, np.arange(len(peptides)), len(groups), len(peptides))
    leaders = _accessions_of(groups, cells, accessions)
    result = ProteinGroups(peptides, holds, owner, accessions, leaders, leaders, False)
    if not others:
        return result
    # An accession is a member if it leads no group, and all its peptides went to this one.
    named = _without_decoys_of_targets(_accessions_of(groups, others[0], accessions, n_cells), groups, accessions)
    pairs = _by_label(named + leaders, groups).tocoo()
    is_own = np.bincount(pairs.col)[pairs.col] == 1
    return replace(result, members=leaders + incidence(pairs.row[is_own], pairs.col[is_own] // 2, *leaders.shape))
