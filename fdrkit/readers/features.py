"""The rows of a quantity table: what each is called, and which are no features."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from fdrkit.core.accessions import DECOY_MARK, contaminant_test, group_key, members
from fdrkit.core.codes import Mask, lookup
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


class Passing(NamedTuple):
    """The protein groups that pass an FDR of `alpha`, each as its `group_key`."""

    groups: frozenset[str]
    alpha: float

    def test(self, by_one_member: bool) -> Callable[[str], bool]:
        """Whether a cell names such a group. Some tools call a group after one of its proteins."""
        known = {*self.groups, *(one for group in self.groups if by_one_member for one in members(group))}
        return lambda cell: group_key(cell) in known


def passing_groups(rows: pd.DataFrame) -> Passing:
    """Of rows from `fdrkit.accepted`."""
    names = rows["protein_group" if "protein_group" in rows else "id"].dropna().unique()
    return Passing(frozenset(map(group_key, names)), rows.attrs["source"].alpha)


def annotation_columns(source: Source, table: QuantityTable) -> list[int]:
    """The places of the columns that describe the rows."""
    wanted = {*table.ids, *table.names, *table.proteins, *table.genes, *table.peptide_counts, *dict(table.flags)}
    wanted |= {table.detail, table.master, table.protein_q} - {""}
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
    """In a plain matrix the ids are in the first column that is no sample, and if possible is full and of text."""
    if table:
        ids, details = _first(texts, table.ids), _first(texts, [table.detail])
        assert ids is not None
        return ids if details is None else (pd.Series(ids) + "/" + pd.Series(details).fillna("")).to_numpy(dtype=object)
    blank = {name: (column.isna() | column.isin(_BLANKS)).mean() for name, column in texts.items()}
    filled = [name for name, column in texts.items() if blank[name] < 1 and not measured({name: column})]
    if not filled:
        return np.arange(1, size + 1).astype(str).astype(object)
    return np.asarray(
        texts[min(filled, key=lambda name: (blank[name] > _MOST_BLANK, is_numeric(texts[name])))], dtype=object
    )


def described(texts: Texts, table: QuantityTable) -> dict[str, np.ndarray]:
    """Each row's `names`, `genes` and `n_peptides`, as far as the table has them."""
    found = {"names": _first(texts, table.names), "genes": _first(texts, table.genes)}
    # In a table of precursors, a count of peptides is about the row's protein.
    if (counts := _first(texts, table.peptide_counts)) is not None and _first(texts, ["egprecursorid"]) is None:
        found["n_peptides"] = pd.to_numeric(pd.Series(counts), errors="coerce").to_numpy(dtype=float)
    return {name: column for name, column in found.items() if column is not None}


def no_features(
    texts: Texts, table: QuantityTable, ids: np.ndarray, passing: Passing | None, contaminant_regex: str | None
) -> Iterator[tuple[str, Mask]]:
    """Each kind of row to drop, with the rows of that kind."""
    for heading, what in table.flags:
        if (flags := _first(texts, [heading])) is not None and not (contaminant_regex and what == "contaminants"):
            yield what, pd.Series(flags).isin(MARKED).to_numpy()
    if (roles := _first(texts, [table.master])) is not None:
        is_master = np.array([key(role) in ("ismasterprotein", "masterprotein") for role in roles], dtype=bool)
        yield "proteins that are not their group's master", ~is_master & is_master.any()
    proteins = _first(texts, table.proteins)
    accessions = pd.Series(pd.Categorical(ids if proteins is None else proteins))
    yield "decoys", lookup(accessions, lambda cell: all(map(DECOY_MARK.search, members(cell))), False)
    yield "contaminants", lookup(accessions, contaminant_test(contaminant_regex), False)
    if passing:
        passes = lookup(accessions, passing.test(table.by_one_member), False)
        yield f"groups that do not pass {stated(passing.alpha)} FDR", ~passes
    elif (q := _first(texts, [table.protein_q])) is not None:
        fails = pd.to_numeric(pd.Series(q).str.replace(",", "."), errors="coerce") > DEFAULTS.alpha
        yield f"groups that do not pass {stated(DEFAULTS.alpha)} FDR", fails.to_numpy()


def _first(texts: Texts, keys: Sequence[str]) -> np.ndarray | None:
    """The column of the first of these keys that the table has, if possible with something in it."""
    by_key = {key(heading): column for heading, column in texts.items()}
    columns = sorted(
        (by_key[one] for one in keys if one and one in by_key), key=lambda one: one.categories.isin(_BLANKS).all()
    )
    return np.asarray(columns[0], dtype=object) if columns else None
