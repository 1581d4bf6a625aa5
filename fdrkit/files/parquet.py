"""Parquet columns, read in batches, so that a text which many rows repeat is only ever held once."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from fdrkit.core.codes import blocks
from fdrkit.core.progress import Progress
from fdrkit.files.source import Source

BATCH_ROWS = 2**19
_MOST_KEYS = 2**24
# A writer gives up on a column's dictionary once that is about a megabyte, and decoding into one is then slow.
_MOST_BYTES_PER_CODED_ROW = 4


@contextmanager
def refusing_damage(source: Source) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        # pyarrow's own is an ArrowException too.
        raise
    except (pa.ArrowException, OSError) as error:
        # The decompressors and threads report a failed allocation as any other failure.
        if re.search(r"alloc|memory|launch worker", str(error), re.IGNORECASE):
            raise MemoryError from None
        raise source.error("is a damaged Parquet file. Copy or export it again.") from None


def read_parquet(source: Source, is_number: Mapping[int, bool]) -> dict[int, pa.ChunkedArray]:
    """The columns at these positions. Flat ones that are not wanted as numbers come dictionary-encoded."""
    with refusing_damage(source), ThreadPoolExecutor(pa.cpu_count()) as pool:
        keys = _row_keys(source)
        columns = pool.map(lambda at: _column(source, source.columns[at], is_number[at], keys), is_number)
        with Progress(f"Reading {source.name}", len(is_number)) as progress:
            return dict(zip(is_number, progress.counting(columns), strict=True))


def distinct_cells(source: Source, places: Sequence[int]) -> dict[int, pa.ChunkedArray] | None:
    """These columns without the rows that repeat another, and never all in memory. None if one is nested."""
    names = [source.columns[place] for place in places]

    def distinct(rows: pa.Table) -> pa.Table:
        return rows.group_by(names, use_threads=False).aggregate([]).select(names)

    with refusing_damage(source):
        schema = _open(source).schema_arrow
        if any(schema.names.count(name) != 1 or pa.types.is_nested(schema.field(name).type) for name in names):
            return None
        table = pa.schema(map(schema.field, names)).empty_table()
        for batch in _open(source, names).iter_batches(BATCH_ROWS, columns=names, use_threads=False):
            part = distinct(pa.table(batch)).cast(table.schema)
            table = distinct(pa.concat_tables([table, part]))
    return {place: table[name] for place, name in zip(places, names, strict=True)}


def _open(source: Source, as_dictionary: list[str] | None = None) -> pq.ParquetFile:
    return pq.ParquetFile(pa.OSFile(str(source.path)), read_dictionary=as_dictionary, pre_buffer=False)


def _batches(file: pq.ParquetFile, name: str) -> Iterator[tuple[slice, pa.Array]]:
    end = 0
    for batch in file.iter_batches(BATCH_ROWS, columns=[name], use_threads=False):
        yield slice(end, end := end + len(batch)), batch.column(0)


def _numbers(file: pq.ParquetFile, name: str, kind: Any) -> np.ndarray:
    values = np.empty(file.metadata.num_rows, kind)
    for rows, batch in _batches(file, name):
        values[rows] = (batch.fill_null(0) if pa.types.is_integer(batch.type) else batch).to_numpy(zero_copy_only=False)
    return values


def _row_keys(source: Source) -> np.ndarray | None:
    """They only guess at a row's text, so it does no harm that large ones are folded onto one another."""
    file, name = _open(source), source.repeats_by
    if source.columns.count(name) != 1 or not pa.types.is_integer(file.schema_arrow.field(name).type):
        return None
    keys = _numbers(file, name, np.int32)
    keys &= _MOST_KEYS - 1
    return keys


def _column(source: Source, name: str, is_number: bool, keys: np.ndarray | None) -> pa.ChunkedArray:
    file = _open(source)
    kind, n_rows = file.schema_arrow.field(name).type, file.metadata.num_rows
    if n_rows and is_number and pa.types.is_floating(kind):
        return pa.chunked_array([_numbers(file, name, kind.to_pandas_dtype())])
    if not n_rows or is_number or not (pa.types.is_string(kind) or pa.types.is_integer(kind)):
        return file.read([name], use_threads=False)[name]
    if keys is not None and pa.types.is_string(kind) and not _repeats_much(file, name):
        codes, values = _encoded_by_key(_batches(file, name), keys)
    else:
        codes, values = _encoded(_batches(_open(source, [name]), name), n_rows)
    codes = codes.astype(np.min_scalar_type(-len(values) - 1), copy=False)
    indices = pa.array(codes, mask=codes < 0 if codes.min() < 0 else None)
    return pa.chunked_array([pa.DictionaryArray.from_arrays(indices, values, safe=False)])


def _repeats_much(file: pq.ParquetFile, name: str) -> bool:
    group = file.metadata.row_group(0)
    chunks = (group.column(place) for place in range(group.num_columns))
    size = sum(chunk.total_uncompressed_size for chunk in chunks if chunk.path_in_schema == name)
    return bool(size < _MOST_BYTES_PER_CODED_ROW * group.num_rows)


def _encoded(batches: Iterable[tuple[slice, pa.Array]], n_rows: int) -> tuple[np.ndarray, pa.Array]:
    """Each batch brings its own dictionary, and those are numbered together at the end."""
    codes, dictionaries, n_entries = np.empty(n_rows, np.int32), [], 0
    for rows, batch in batches:
        encoded = batch.dictionary_encode()
        own = encoded.indices.fill_null(-1).to_numpy()
        codes[rows] = np.where(own < 0, -1, own + n_entries) if encoded.null_count else own + n_entries
        dictionaries.append(encoded.dictionary)
        n_entries += len(encoded.dictionary)
    together = pa.chunked_array(dictionaries).dictionary_encode().combine_chunks()
    numbers = np.append(together.indices.to_numpy(), np.int32(-1))
    for rows in blocks(n_rows):
        codes[rows] = numbers[codes[rows]]
    return codes, together.dictionary


def _encoded_by_key(batches: Iterable[tuple[slice, pa.Array]], keys: np.ndarray) -> tuple[np.ndarray, pa.Array]:
    """Comparing a text with the last one of its key is far quicker than hashing it, which only the rest need."""
    codes, known, code_of_key = np.empty_like(keys), pa.array([], pa.string()), np.zeros(keys.max() + 1, np.int32)
    for rows, batch in batches:
        guess = code_of_key[keys[rows]]
        is_same = (
            pc.equal(known.take(guess.clip(0)), batch).fill_null(False) if len(known) else pa.repeat(False, len(batch))
        )
        if len(new := np.flatnonzero(~is_same.to_numpy(zero_copy_only=False) | (guess < 0))):
            together = pa.concat_arrays([known, batch.take(new)]).dictionary_encode()
            guess[new], known = together.indices[len(known) :].fill_null(-1).to_numpy(), together.dictionary
            code_of_key[keys[rows][new]] = guess[new]
        codes[rows] = guess
    return codes, known
