"""Text columns as integer codes, so that grouping millions of rows never touches a string."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]
_BLOCK_ROWS = 2**17


def codes(column: pd.Series) -> Ints:
    """The codes of a categorical column; -1 is a missing value."""
    return column.array.codes


def names(column: pd.Series) -> list[str]:
    """The text that each code of a categorical column stands for."""
    return column.array.categories.tolist()


def categorical(values: Iterable[Any]) -> pd.Categorical:
    """Encode text. None and the empty string are missing."""
    row_codes, uniques = pd.factorize(np.array([value or None for value in values], dtype=object))
    return from_distinct(row_codes, uniques)


def from_distinct(row_codes: Ints, values: Any) -> pd.Categorical:
    """A categorical of text `values` that are known to differ from one another, and to have none missing."""
    if isinstance(values, pa.Array):
        values = values.to_numpy(zero_copy_only=False)
    # pandas would hash every value to make sure of that, which takes as long as parsing the file did.
    make_dtype = getattr(pd.CategoricalDtype, "_from_fastpath", pd.CategoricalDtype)
    dtype = make_dtype(pd.Index(values, dtype=object, copy=False), ordered=False)
    return pd.Categorical.from_codes(row_codes, dtype=dtype, validate=False)


def as_arrow(column: pd.Series) -> pa.Array:
    """The text that each code stands for, for work on all of it at once."""
    return pa.array(column.array.categories.astype(object, copy=False).to_numpy(), pa.string())


def repeated(text: str, size: int) -> pd.Categorical:
    """A column with the same text in every row."""
    return categorical([text]).take(np.zeros(size, dtype=np.intp))


def taken(column: pd.Series, rows: Ints) -> pd.Series:
    """These rows of a categorical column, without the values that none of them has."""
    row_codes, categories = codes(column)[rows], column.array.categories
    # Code -1, a missing value, lands in the spare last place.
    is_used = np.zeros(len(categories) + 1, dtype=bool)
    is_used[row_codes] = True
    new_codes = np.append(np.cumsum(is_used[:-1], dtype=np.int32) - 1, np.int32(-1))
    return pd.Series(from_distinct(new_codes[row_codes], categories[is_used[:-1]]))


def renamed(column: pd.Series, rename: Callable[[str], str | None]) -> pd.Categorical:
    """Apply `rename` once to each distinct value. Values that become equal merge; empty ones become missing."""
    old = names(column)
    new = [rename(name) for name in old]
    if new == old and all(new):
        return column.array
    return categorical([*new, None]).take(codes(column) % np.int64(len(old) + 1))


def filled_from(column: pd.Series, other: pd.Series) -> pd.Categorical:
    """A categorical column with its missing values taken from another."""
    known = names(column)
    both = categorical([*known, *names(other), None])
    from_other = np.where(codes(other) < 0, -1, codes(other).astype(np.int64) + len(known))
    return both.take(np.where(codes(column) < 0, from_other, codes(column)))


def lookup(column: pd.Series, value_of: Callable[[str], Any], missing: Any) -> NDArray[Any]:
    """Evaluate `value_of` once for each distinct value, and spread the answers over the rows."""
    return np.array([*map(value_of, names(column)), missing])[codes(column)]


def joined(table: pd.DataFrame, columns: list[str], separator: str) -> pd.Categorical:
    """One categorical made of several, such as a sequence and its charge."""
    groups, size = group_codes(table, columns)
    examples = representatives(groups, size)
    parts = [_as_text(table[name].iloc[examples]) for name in columns]
    texts = pc.utf8_rtrim(pc.binary_join_element_wise(*parts, separator), separator)
    encoded = pc.if_else(pc.equal(texts, ""), None, texts).dictionary_encode()
    position = np.zeros(size, dtype=np.int32)
    position[groups[examples]] = pc.fill_null(encoded.indices, -1).to_numpy()
    return from_distinct(position[groups], encoded.dictionary)


def _as_text(column: pd.Series) -> pa.Array:
    """Each row's value, and nothing for a missing one."""
    values = column.astype(object).where(pd.notna, "").to_numpy()
    is_text = isinstance(column.dtype, pd.CategoricalDtype) and column.array.categories.inferred_type == "string"
    return pa.array(values if is_text else map(str, values), pa.string())


def blocks(size: int) -> Iterator[slice]:
    """Work on many rows goes block by block, so that what it needs on the way stays small and in the cache."""
    return (slice(start, start + _BLOCK_ROWS) for start in range(0, size, _BLOCK_ROWS))


def group_codes(table: pd.DataFrame, columns: Iterable[str]) -> tuple[Ints, int]:
    """Number the distinct combinations of those `columns` that exist.

    Returns each row's number and a bound on the numbers, which is at most a few times the number of rows.
    """
    groups: Ints = np.zeros(len(table), dtype=np.intp)
    size = 1
    for name in columns:
        if name not in table:
            continue
        column = table[name]
        if isinstance(column.dtype, pd.CategoricalDtype):
            values, width, offset = codes(column), len(column.array.categories) + 1, 1
        elif column.dtype == bool:
            values, width, offset = column.to_numpy(), 2, 0
        else:
            values, uniques = pd.factorize(column)
            width, offset = len(uniques) + 1, 1
        groups *= width
        groups += values
        groups += offset
        size *= width
        if size > 4 * len(table) + 1024:
            groups, uniques = pd.factorize(groups)
            size = len(uniques)
    return groups, size


def has_repeats(table: pd.DataFrame) -> bool:
    """Whether two rows have the same run, id and label, which nearly no list has."""
    n_ids = len(table["id"].array.categories) + 1
    n_runs = len(table["run"].array.categories) + 1 if "run" in table else 1
    # A flag for each possible row is far quicker than hashing the rows, and up to this size takes no more memory.
    if (size := 2 * n_ids * n_runs) > 32 * len(table):
        return count_distinct(*group_codes(table, ("run", "id", "is_decoy"))) < len(table)
    run, own, is_decoy = (
        codes(table["run"]) if "run" in table else None,
        codes(table["id"]),
        table["is_decoy"].to_numpy(),
    )
    seen = np.zeros(size, dtype=bool)
    for block in blocks(len(table)):
        start = 0 if run is None else (run[block].astype(np.intp) + 1) * n_ids
        seen[2 * (start + own[block].astype(np.intp) + 1) + is_decoy[block]] = True
    return bool(np.count_nonzero(seen) < len(table))


def representatives(groups: Ints, size: int) -> Ints:
    """The first row of each group, in row order."""
    first = np.full(size, len(groups), dtype=np.intp)
    for block in blocks(len(groups)):
        np.minimum.at(first, own := groups[block], np.arange(block.start, block.start + len(own)))
    return np.sort(first[first < len(groups)])


def distinct_rows(columns: Sequence[Any], size: int) -> Ints:
    """The first row of each combination of values. The `columns` are arrays of this `size`.

    A cohort's millions of rows repeat few combinations, and going block by block takes little memory.
    """

    def first_among(rows: Ints) -> Ints:
        part = pd.DataFrame({str(place): column.take(rows) for place, column in enumerate(columns)}, copy=False)
        return rows[representatives(*group_codes(part, part.columns))]

    parts = [first_among(np.arange(block.start, min(block.stop, size))) for block in blocks(size)]
    return first_among(np.concatenate(parts)) if parts else np.arange(0)


def member_of_each(groups: Ints, size: int) -> Ints:
    """Some member of each group."""
    examples = np.empty(size, dtype=np.int32)
    examples[groups] = np.arange(len(groups), dtype=np.int32)
    return examples


def varies_within(groups: Ints, size: int, values: NDArray[Any]) -> bool:
    """Whether any group has rows that differ in `values`, which hold no NaN."""
    example = np.zeros(size, dtype=values.dtype)
    example[groups] = values
    return any((example.take(groups[block]) != values[block]).any() for block in blocks(len(groups)))


def dense_codes(keys: Ints) -> tuple[Ints, int]:
    """Number the distinct values of non-negative `keys` from 0, without gaps. Returns the numbers and their count."""
    size = int(keys.max(initial=-1)) + 1
    if size > 4 * len(keys) + 1024:
        numbers, distinct = pd.factorize(keys)
        return numbers, len(distinct)
    seen = np.zeros(size, dtype=bool)
    seen[keys] = True
    return (np.cumsum(seen, dtype=np.int32) - 1)[keys], int(np.count_nonzero(seen))


def count_distinct(groups: Ints, size: int) -> int:
    """How many groups have a row."""
    seen = np.zeros(size, dtype=bool)
    seen[groups] = True
    return int(np.count_nonzero(seen))


def group_min(groups: Ints, size: int, values: NDArray[Any], rows: Ints | None = None) -> Floats:
    """The smallest value of each group, ignoring missing ones; missing for a group with none.

    With `rows`, the `groups` are those of `values[rows]`.
    """
    smallest = np.full(size, np.nan)
    for block in blocks(len(groups)):
        own = values[block] if rows is None else values[rows[block]]
        np.fmin.at(smallest, groups[block], own.astype(np.float64, copy=False))
    return smallest


def counts_of(numbers: Ints, size: int, chosen: Mask | None = None) -> Ints:
    """How often each number from -1 to `size` - 1 occurs, among the `chosen` rows. That of -1 comes last."""
    counts = np.zeros(size + 1, dtype=np.int64)
    for block in blocks(len(numbers)):
        np.add.at(counts, numbers[block] if chosen is None else numbers[block][chosen[block]], 1)
    return counts


def rows_by_group(groups: Ints, size: int) -> list[Ints]:
    """The rows of each group, for codes from 0 to `size` - 1."""
    # NumPy sorts 16-bit integers by radix, in linear time.
    order = np.argsort(groups.astype(np.uint16) if size < 2**16 else groups, kind="stable")
    return np.split(order, np.cumsum(np.bincount(groups, minlength=size))[:-1])
