"""A report's box, table and next step, for the terminal."""

import shlex
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from fdrkit.report import manifest


def first_page(record: Mapping[str, Any], paths: Sequence[Path]) -> Iterator[str]:
    """The lines to print. `paths` are those of the command line, which the record may not publish."""
    yield from record["summary"][:1]
    if table := record.get("summary_table"):
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        yield ""
        for first, *others in table:
            yield "  ".join([first.ljust(widths[0]), *map(str.rjust, others, widths[1:])])
        yield ""
    yield from record.get("summary_remarks", ())
    yield from (f"Accepted, {check}: {reason}" for check, reason in record.get("accepted_alerts", {}).items())
    if step := record.get("next_step"):
        yield f"Next step: {step}"
    if command := record.get("next_command"):
        unused = list(paths)

        def whole(word: str) -> str:
            found = next((path for path in unused if word == manifest.HIDDEN_FOLDER + path.name), None)
            # Two files can have one name, and they come in the same order.
            return str(unused.pop(unused.index(found))) if found else word

        yield f"Next: {shlex.join(map(whole, command))}"
