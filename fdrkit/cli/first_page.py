"""A report's recommendation, table and command, for the terminal."""

import shlex
from collections.abc import Iterator, Mapping
from typing import Any

from fdrkit.report import manifest


def first_page(record: Mapping[str, Any], parameters: Mapping[str, Any]) -> Iterator[str]:
    """The lines to print. `parameters` have the paths that the record may not publish."""
    yield from record["summary"][:1]
    if table := record.get("summary_table"):
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        yield ""
        for first, *others in table:
            yield "  ".join([first.ljust(widths[0]), *map(str.rjust, others, widths[1:])])
        yield ""
    if command := record.get("next_command"):
        paths = manifest.files_of(parameters)

        def whole(word: str) -> str:
            found = next((path for path in paths if word == manifest.HIDDEN_FOLDER + path.name), None)
            # Two files can have one name, and they come in the same order.
            return str(paths.pop(paths.index(found))) if found else word

        yield f"Next: {shlex.join(map(whole, command))}"
