"""The rows of a quantity table: what each is called, and which are no features."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from fdrkit.core.accessions import DECOY_MARK, contaminant_test, group_key, members, plain_accession
from fdrkit.core.codes import Floats, Mask, lookup
from fdrkit.core.messages import say
from fdrkit.core.words import stated
from fdrkit.files.cells import MARKED
from fdrkit.files.header import key
from fdrkit.files.source import Source
from fdrkit.parameters import DEFAULTS
from fdrkit.readers.quantities import QuantityTable

Texts = Mapping[str, pd.Categorical]
_BLANKS = ("NA", "NaN", "nan", "N/A", "#N/A")
# A few rows without an id are common, but a column such as Gene names lacks many more.
_MOST_BLANK = 0.02
_GENE_HEADING = re.compile(r"(?<![a-z])gene(?!ra)|symbol", re.IGNORECASE)
_ACCESSION_HEADING = re.compile(r"accession|uniprot|protein[\W_]*(ids?|groups?)$", re.IGNORECASE)
# Those of UniProt, RefSeq and Ensembl.
_ACCESSION = re.compile(
    r"\b([OPQ]\d[A-Z\d]{3}\d|[A-NR-Z]\d([A-Z][A-Z\d]{2}\d){1,2}|[NXYW]P_\d+|ENS[A-Z]*P\d+)(?![A-Z\d])"
)


class Passing(NamedTuple):
    """The protein groups that pass an FDR of `alpha`, each as its `group_key`."""

    groups: frozenset[str]
    alpha: float
    are_sites: bool = False
    """The `groups` are the ids of sites, which have passed `min_localization` too."""

    def test(self, by_one_member: bool) -> Callable[[str], bool]:
        """Whether a cell names such a group. Some tools call a group after one of its proteins."""
        single = {one for group in self.groups if by_one_member for one in members(group)}
        # TMT-Integrator shortens sp|P04406|G3P_HUMAN to P04406.
        known = {*self.groups, *single, *map(plain_accession, single)}
        return lambda cell: group_key(cell) in known


def passing_groups(rows: pd.DataFrame) -> Passing:
    """Of rows from `fdrkit.accepted`."""
    names = rows["protein_group" if "protein_group" in rows else "id"].dropna().unique()
    origin = rows.attrs["source"]
    if origin.level == "site":
        return Passing(frozenset(names), origin.alpha, are_sites=True)
    return Passing(frozenset(map(group_key, names)), origin.alpha)


def annotation_columns(source: Source, table: QuantityTable) -> list[int]:
    """The places of the columns that describe the rows."""
    wanted = {*table.ids, *table.names, *table.proteins, *table.genes, *table.peptide_counts, *dict(table.flags)}
    wanted |= {table.detail, table.master, table.protein_q, table.further_members} - {""}
    return [place for place, heading in enumerate(source.columns) if key(heading) in wanted]


def is_numeric(column: pd.Categorical) -> bool:
    text = pd.Series(column.categories[:100], dtype=object).str.replace(",", ".")
    return len(text) > 0 and pd.to_numeric(text, errors="coerce").notna().mean() > 0.9


def measured(texts: Texts) -> list[str]:
    """The columns of numbers with decimals, which are likelier samples than ids."""
    return [
        name
        for name, column in texts.items()
        if is_numeric(column) and any("." in value or "," in value for value in column.categories[:100])
    ]


def feature_ids(texts: Texts, table: QuantityTable | None, size: int) -> np.ndarray:
    if table:
        ids, details = _first(texts, table.ids), _first(texts, [table.detail])
        assert ids is not None
        return ids if details is None else (pd.Series(ids) + "/" + pd.Series(details).fillna("")).to_numpy(dtype=object)
    if not (names := _naming_columns(texts)):
        return np.arange(1, size + 1).astype(str).astype(object)
    return np.asarray(texts[names[0]], dtype=object)


def _naming_columns(texts: Texts) -> list[str]:
    """A plain matrix's column of ids, and then its first column of text if the accessions were preferred to that."""
    blank = {name: (column.isna() | column.isin(_BLANKS)).mean() for name, column in texts.items()}
    filled = [name for name, column in texts.items() if blank[name] < 1 and not measured({name: column})]
    if not filled:
        return []
    first = min(filled, key=lambda name: (blank[name] > _MOST_BLANK, is_numeric(texts[name])))
    # In a table of peptides or sites the accessions repeat, and are no ids.
    enough = 0 if _GENE_HEADING.search(first) else (1 - _MOST_BLANK) * len(texts[first].categories)
    accessions = [name for name in filled if _are_accessions(name, texts[name]) and blank[name] < 0.5]
    accessions = [name for name in accessions if len(texts[name].categories) >= enough]
    return [first] if first in accessions or not accessions else [accessions[0], first]


def _are_accessions(heading: str, column: pd.Categorical) -> bool:
    sample = np.sort(np.asarray(column.categories, dtype=str))[:: len(column.categories) // 100 + 1]
    are_like = np.mean([bool(_ACCESSION.search(cell)) and " " not in cell.replace("; ", ";") for cell in sample]) > 0.5
    return bool(are_like or (_ACCESSION_HEADING.search(heading) and not _GENE_HEADING.search(heading)))


def distinct_ids(ids: np.ndarray, values: Floats) -> np.ndarray:
    """An id of its own for each row. Rows that share one are numbered from the most abundant, whatever their order."""
    while (rows := pd.DataFrame({"id": ids}))["id"].duplicated().any():
        ranked = rows.assign(total=np.nansum(values, axis=1)).sort_values("total", ascending=False, kind="stable")
        counts = ranked.groupby("id").cumcount().sort_index() + 1
        ids = np.array([one if n == 1 else f"{one} ({n})" for one, n in zip(ids, counts, strict=True)], dtype=object)
    return ids


def described(texts: Texts, table: QuantityTable | None) -> dict[str, np.ndarray]:
    """Each row's `names`, `genes` and `n_peptides`, as far as the table has them."""
    if not table:
        ids, *names = _naming_columns(texts) or [""]
        genes = [name for name in texts if name != ids and _GENE_HEADING.search(name) and not is_numeric(texts[name])]
        headings = {"names": names or genes, "genes": genes}
        return {kind: np.asarray(texts[some[0]], dtype=object) for kind, some in headings.items() if some}
    found = {"names": _first(texts, table.names), "genes": _first(texts, table.genes)}
    # In a table of precursors, a count of peptides is about the row's protein.
    if (counts := _first(texts, table.peptide_counts)) is not None and _first(texts, ["egprecursorid"]) is None:
        found["n_peptides"] = pd.to_numeric(pd.Series(counts), errors="coerce").to_numpy(dtype=float)
    return {name: column for name, column in found.items() if column is not None}


def members_of(texts: Texts, table: QuantityTable | None, ids: np.ndarray) -> tuple[np.ndarray, np.ndarray | None]:
    """Each row's accessions, and the further members of its group if the table lists those apart."""
    if not table:
        return ids, None
    proteins = _first(texts, table.proteins)
    return ids if proteins is None else proteins, _first(texts, [table.further_members])


def no_features(
    texts: Texts, table: QuantityTable | None, ids: np.ndarray, passing: Passing | None, contaminant_regex: str | None
) -> Iterator[tuple[str, Mask]]:
    """Each kind of row to drop, with the rows of that kind. Of a plain matrix, only the contaminants can be known."""
    is_contaminant = contaminant_test(contaminant_regex)
    if not table:
        yield say("steps.rows.contaminants"), lookup(pd.Series(pd.Categorical(ids)), is_contaminant, False)
        return
    for heading, what in table.flags:
        if (flags := _first(texts, [heading])) is not None and not (contaminant_regex and what == "contaminants"):
            yield say(f"steps.rows.{what}"), pd.Series(flags).isin(MARKED).to_numpy()
    if (roles := _first(texts, [table.master])) is not None:
        is_master = np.array([key(role) in ("ismasterprotein", "masterprotein") for role in roles], dtype=bool)
        yield say("steps.rows.members"), ~is_master & is_master.any()
    proteins = _first(texts, table.proteins)
    accessions = pd.Series(pd.Categorical(ids if proteins is None else proteins))
    yield say("steps.rows.decoys"), lookup(accessions, lambda cell: all(map(DECOY_MARK.search, members(cell))), False)
    yield say("steps.rows.contaminants"), lookup(accessions, is_contaminant, False)
    if passing and passing.are_sites:
        yield say("steps.rows.failing_sites"), ~pd.Series(ids).isin(passing.groups).to_numpy()
    elif passing:
        passes = lookup(accessions, passing.test(table.by_one_member), False)
        yield say("steps.rows.failing_groups", alpha=stated(passing.alpha)), ~passes
    elif (q := _first(texts, [table.protein_q])) is not None:
        fails = pd.to_numeric(pd.Series(q).str.replace(",", "."), errors="coerce") > DEFAULTS.alpha
        yield say(f"steps.rows.failing_{table.q_of}", alpha=stated(DEFAULTS.alpha)), fails.to_numpy()


def _first(texts: Texts, keys: Sequence[str]) -> np.ndarray | None:
    """The column of the first of these keys that the table has, if possible with something in it."""
    by_key = {key(heading): column for heading, column in texts.items()}
    columns = sorted(
        (by_key[one] for one in keys if one and one in by_key), key=lambda one: one.categories.isin(_BLANKS).all()
    )
    return np.asarray(columns[0], dtype=object) if columns else None
