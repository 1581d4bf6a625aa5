"""Which rows of the look-up page each name in the input leads to."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from fdrkit.core.accessions import PROTEIN_SEPARATOR, plain_accession
from fdrkit.report.protein_mentions import Mention

# A peptide of a large family lies in hundreds of groups, and the page would hold every pair of them.
_MOST_GROUPS_OF_A_NAME = 20


class Links(NamedTuple):
    aliases: list[str]
    """For each row, the further genes and entry names of its own proteins."""
    sharing: list[str]
    """For each row, the names of the proteins that are in no group, and share a peptide with this one."""
    unlisted: set[str]
    """The names that lead to no row."""
    n_with_gene: int
    """The rows whose gene the input names."""


def link(rows: Sequence[Sequence[str]], mentions: Iterable[Mention]) -> Links:
    """`rows` has the accessions of each row of the page, the best row first."""
    as_written: dict[str, set[int]] = defaultdict(set)
    as_plain: dict[str, set[int]] = defaultdict(set)
    for place, accessions in enumerate(rows):
        for accession in accessions:
            as_written[accession].add(place)
            if "|" in accession:
                as_plain[plain_accession(accession)].add(place)

    def rows_of(name: str) -> set[int]:
        # Two long ids never match by their middles, which in gnl|ECOLI|b0001 is no accession.
        return as_written.get(name) or as_plain.get(name) or as_written.get(plain_accession(name), set())

    own: dict[str, set[int]] = defaultdict(set)
    shared: dict[str, set[int]] = defaultdict(set)
    with_gene: set[int] = set()
    for mention in mentions:
        places = {name: rows_of(name) for name in mention.accessions}
        touched = set[int]().union(*places.values())
        # A row does not say which of its genes is which protein's, so they are a group's only if all of those are.
        whole = touched.intersection(*(places[name] for name in mention.group))
        if mention.genes:
            with_gene |= whole or touched
        for name in mention.genes | mention.entry_names:
            (own if whole else shared)[name] |= whole or touched
        for name in (*mention.other_genes, *(name for name, found in places.items() if not found)):
            shared[name] |= touched
    shared = {name: found for name, found in shared.items() if name not in own}
    nearest = {name: set(sorted(found)[:_MOST_GROUPS_OF_A_NAME]) for name, found in shared.items()}
    unlisted = {name for name, found in shared.items() if not found}
    return Links(_by_row(own, len(rows)), _by_row(nearest, len(rows)), unlisted, len(with_gene))


def _by_row(rows_of: dict[str, set[int]], size: int) -> list[str]:
    cells: list[list[str]] = [[] for _ in range(size)]
    for name in sorted(rows_of):
        for place in rows_of[name]:
            cells[place].append(name)
    return [PROTEIN_SEPARATOR.join(cell) for cell in cells]
