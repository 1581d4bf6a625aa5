"""The rows of a quantity table: what each is called, and which are no features."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from fdrkit.core.accessions import DECOY_MARK, members, only_contaminants
from fdrkit.core.codes import Mask, lookup
from fdrkit.files.cells import MARKED
from fdrkit.files.header import key
from fdrkit.files.source import Source
from fdrkit.readers.quantities import QuantityTable

Texts = Mapping[str, pd.Categorical]


def annotation_columns(source: Source, table: QuantityTable) -> list[int]:
    """The places of the columns that describe the rows."""
    wanted = {*table.ids, *table.names, *table.proteins, *table.genes, *table.peptide_counts, *dict(table.flags)}
    wanted |= {table.charge, table.master} - {""}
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
    """In a plain matrix the first column that is no sample has the ids."""
    if table:
        ids, charges = _first(texts, table.ids), _first(texts, [table.charge])
        assert ids is not None
        return ids if charges is None else (pd.Series(ids) + "/" + pd.Series(charges).fillna("")).to_numpy(dtype=object)
    filled = [name for name, column in texts.items() if len(column.categories) and not measured({name: column})]
    if not filled:
        return np.arange(1, size + 1).astype(str).astype(object)
    return np.asarray(texts[min(filled, key=lambda name: is_numeric(texts[name]))], dtype=object)


def described(texts: Texts, table: QuantityTable) -> dict[str, np.ndarray]:
    """Each row's `names`, `genes` and `n_peptides`, as far as the table has them."""
    found = {"names": _first(texts, table.names), "genes": _first(texts, table.genes)}
    # In a table of precursors, a count of peptides is about the row's protein.
    if (counts := _first(texts, table.peptide_counts)) is not None and _first(texts, ["egprecursorid"]) is None:
        found["n_peptides"] = pd.to_numeric(pd.Series(counts), errors="coerce").to_numpy(dtype=float)
    return {name: column for name, column in found.items() if column is not None}


def no_features(texts: Texts, table: QuantityTable, ids: np.ndarray) -> Iterator[tuple[str, Mask]]:
    """Each kind of row to drop, with the rows of that kind."""
    for heading, what in table.flags:
        if (flags := _first(texts, [heading])) is not None:
            yield what, pd.Series(flags).isin(MARKED).to_numpy()
    if (roles := _first(texts, [table.master])) is not None:
        is_master = np.array([key(role) in ("ismasterprotein", "masterprotein") for role in roles], dtype=bool)
        yield "proteins that are not their group's master", ~is_master & is_master.any()
    proteins = _first(texts, table.proteins)
    accessions = pd.Series(pd.Categorical(ids if proteins is None else proteins))
    yield "decoys", lookup(accessions, lambda cell: all(map(DECOY_MARK.search, members(cell))), False)
    yield "contaminants", lookup(accessions, only_contaminants, False)


def _first(texts: Texts, keys: Sequence[str]) -> np.ndarray | None:
    """The column of the first of these keys that the table has, if possible with something in it."""
    by_key = {key(heading): column for heading, column in texts.items()}
    columns = sorted((by_key[one] for one in keys if one and one in by_key), key=lambda one: not len(one.categories))
    return np.asarray(columns[0], dtype=object) if columns else None
