"""Every name that an input gives a protein, also in the rows and columns that no list keeps.

A list lacks the rows that its reader left out, such as contaminants, and the columns that no statistic needs, such as
entry names. Only the look-up page needs those, so it reads them from the files by itself.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from fdrkit.core.accessions import DECOY_MARK, members
from fdrkit.core.codes import Mask, codes, distinct_rows, names
from fdrkit.core.lists import IdList
from fdrkit.errors import InputError
from fdrkit.experiment.abundances import Abundances
from fdrkit.files.cells import MARKED, to_text
from fdrkit.files.header import key
from fdrkit.files.parquet import distinct_cells
from fdrkit.files.source import Source
from fdrkit.readers.quantities import BELOW_PROTEINS
from fdrkit.readers.wide_tables import table_cells, table_source


class Mention(NamedTuple):
    """The proteins of one target row."""

    group: frozenset[str]
    """What the row is about: its group's accessions, or without a group all of them."""
    accessions: frozenset[str]
    """Those of every protein that its peptide maps to."""
    genes: frozenset[str]
    """Those of `group`, as the `entry_names` are."""
    entry_names: frozenset[str]
    other_genes: frozenset[str]


# The headings of each part of a mention, as their keys.
_HEADINGS = {
    "group": "proteingroup pgproteingroups pg pgname protein majorityproteinids masterproteinaccessions accession",
    "accessions": "proteins proteinids proteinid proteinaccession proteinaccessions mappedproteins leadingproteins "
    "leadingrazorprotein indistinguishableproteins pgproteinaccessions pepalloccurringproteinaccessions pgproteins "
    "pgaccessions ambiguitymembers uniprot uniprotid uniprotids",
    "genes": "gene genes genename genenames genesymbol symbol pggenes proteingene gggenes ggnames",
    "entry_names": "proteinname proteinnames pgproteinnames entryname",
    "other_genes": "mappedgenes",
    "headers": "fastaheaders pgfastaheaders description proteindescription proteindescriptions "
    "masterproteindescriptions",
    "decoy": "decoy isdecoy egisdecoy reverse",
}
_PART_OF_HEADING = {heading: part for part, headings in _HEADINGS.items() for heading in headings.split()}
_PART_OF_FIELD = {
    "protein_group": "group",
    "proteins": "accessions",
    "leading_proteins": "accessions",
    "gene": "genes",
    "other_genes": "other_genes",
}
# Among the words of a description: sp|P04406|G3P_HUMAN, G3P_HUMAN with any tag, or the further accessions
# that MaxQuant's contaminants have, as in TREMBL:Q32MB2;Q86Y46.
_ENTRY_NAME = re.compile(
    r"(?<![^\s;,>])(?:\w+\|\w[^\s;,]*|(?:SWISS-PROT|TREMBL):[\w;-]+|\w*[A-Z\d]_[A-Z\d][A-Z]{2}\w*)"
)
_GENE_IN_HEADER = re.compile(r"\b(?:GN|Gene_Symbol)=(\w[^\s;]*)")
# MetaMorpheus writes primary:GAPDH, synonym:GAPD.
_GENE = re.compile(r"([^\s;,|:]+)(?![^\s;,|])")
_BLANKS = ("", "NA", "NaN", "nan", "N/A", "#N/A", "null", "None")
_NOTHING = frozenset[str]()


def in_list(ids: IdList) -> Iterator[Mention]:
    parts = _PART_OF_FIELD | ({"id": "accessions"} if ids.unit == "protein" else {})
    return _mentions(ids.table, {name: parts[name] for name in parts if name in ids.table}, ids.is_decoy, ids)


def in_features(data: Abundances) -> Iterator[Mention]:
    """A feature's name is taken as it stands, since a plain table may have any text there."""
    about = pd.DataFrame(data.about, range(len(data.ids))).reindex(columns=["gene", "name"]).astype(object).fillna("")
    for feature, genes, name in zip(*(map(str, one) for one in (data.ids, about["gene"], about["name"])), strict=True):
        group, others = frozenset([feature]), frozenset(filter(None, map(str.strip, name.split(";"))))
        yield Mention(group, group, frozenset(_GENE.findall(genes)), others, _NOTHING)


def in_file(path: Path, ids: IdList | None = None, by_peptide: bool = False) -> Iterator[Mention]:
    """Those of a table, under the headings that the tools use. Any other file has none.

    `ids` is the list that was read from it. With `by_peptide` a row is about its peptide, and not about a group.
    """
    known = _PART_OF_HEADING | (dict.fromkeys(BELOW_PROTEINS, "group") if by_peptide else {})
    # XML is refused here, as is a layout that only its own reader knows. The lists have their proteins.
    with suppress(InputError):
        source = table_source(path, lambda keys: not keys.isdisjoint(known))
        for table in (*source.others, source):
            parts = {place: known[key(heading)] for place, heading in enumerate(table.columns) if key(heading) in known}
            # A plain table has its ids first, under any heading.
            yield from _in_table(table, {0: "group"} | parts if by_peptide else parts, ids)


def _in_table(source: Source, parts: Mapping[int, str], ids: IdList | None) -> Iterator[Mention]:
    if not parts:
        return
    cells = distinct_cells(source, [*parts]) if source.kind == "parquet" else None
    cells = cells or table_cells(source, dict.fromkeys(parts, False)).columns
    table = pd.DataFrame({str(place): to_text(cells.pop(place), blanks=_BLANKS) for place in parts}, copy=False)
    labels = [str(place) for place, part in parts.items() if part == "decoy"]
    is_decoy = table[labels].isin(MARKED).any(axis=1).to_numpy()
    yield from _mentions(table, {str(place): part for place, part in parts.items() if part != "decoy"}, is_decoy, ids)


def _mentions(table: pd.DataFrame, parts: Mapping[str, str], is_decoy: Mask, ids: IdList | None) -> Iterator[Mention]:
    """One for each distinct target row. `parts` says what each column holds."""
    if not parts:
        return
    rows = distinct_rows([*(table[name].array for name in parts), is_decoy], len(table))
    rows = rows[~is_decoy[rows]]
    is_marked = cache((re.compile(ids.decoy_pattern) if ids and ids.decoy_pattern else DECOY_MARK).search)
    found = {part: np.full(len(rows), _NOTHING, dtype=object) for part in Mention._fields}
    for column, held in parts.items():
        cells, row_codes = names(table[column]), codes(table[column])[rows]
        used, place = np.unique(row_codes, return_inverse=True)
        for part, split in _splitters(held, is_marked).items():
            split_cells = [split(cells[code]) if code >= 0 else () for code in used.tolist()]
            if any(split_cells):
                found[part] |= np.array([*map(frozenset, split_cells)])[place]
    for group, accessions, *others in zip(*found.values(), strict=True):
        if group or accessions:
            yield Mention(group or accessions, group | accessions, *others)


def _splitters(held: str, is_marked: Callable[[str], object]) -> dict[str, Callable[[str], list[str]]]:
    """How to find each part of a mention in a cell of a column that holds `held`."""

    def accessions(cell: str) -> list[str]:
        # Commas part the names of a list, but they also stand in descriptions.
        is_list = "," in cell and " " not in cell.replace(", ", ",")
        found = members(cell.replace(",", ";") if is_list else cell)
        # FragPipe numbers its groups under the heading Protein Group.
        return [name for name in found if not (is_marked(name) or name.isdecimal())]

    if held in ("group", "accessions"):
        return {held: accessions, "genes": _GENE_IN_HEADER.findall}
    if held in ("headers", "entry_names"):
        return {"entry_names": _ENTRY_NAME.findall, "genes": _GENE_IN_HEADER.findall}
    return {held: _GENE.findall}
