"""Takes the folders off the paths of raw files in a tool's tables, since a report gets published."""

import re
from typing import Any

import pyarrow as pa

# A whole cell that is an absolute path to a file.
_FOLDER = re.compile(
    r"""(?<![^\t,;"]) ( (?:[A-Za-z]:|file:)? [/\\] (?:[^\t"\r\n]*?[/\\])? )
        (?= [^\t"/\\\r\n]+ \.\w+ (?![^\t,;"\r\n]) )""",
    re.VERBOSE,
)


class HiddenFolders:
    """The first folder becomes nothing and each further one a number, so that files of one name stay apart."""

    def __init__(self) -> None:
        self._numbers: dict[str, str] = {}

    def in_text(self, cell: Any) -> Any:
        return _FOLDER.sub(self._number, cell) if isinstance(cell, str) and ("/" in cell or "\\" in cell) else cell

    def in_batch(self, batch: pa.RecordBatch) -> pa.RecordBatch:
        return pa.RecordBatch.from_arrays([*map(self._in_column, batch.columns)], batch.schema.names)

    def _in_column(self, column: pa.Array) -> pa.Array:
        if not (len(column) and isinstance(first := column[0].as_py(), str) and _FOLDER.match(first)):
            return column
        distinct = column.dictionary_encode()
        return pa.array(map(self.in_text, distinct.dictionary.to_pylist())).take(distinct.indices)

    def _number(self, folder: re.Match[str]) -> str:
        return self._numbers.setdefault(folder[1], f"{len(self._numbers) + 1}/" if self._numbers else "")
