"""What must hold for a report that an earlier release made, whose other results may since have been corrected."""

from collections.abc import Iterator

import fdrkit
from fdrkit.analyses.notebooks import Computed
from fdrkit.core.words import verdict_of
from fdrkit.errors import quoted
from fdrkit.report.manifest import Manifest
from fdrkit.verify.cross_checks import Folder, is_earlier, stored_rows


def unknown_version(record: Manifest) -> Iterator[str]:
    """A made-up version must not let a report skip the comparison."""
    version = record["versions"]["fdrkit"]
    if version != fdrkit.__version__ and not is_earlier(record):
        yield (
            f"The manifest names fdrkit {quoted(version)}, and no such version was released up to this one "
            f"({fdrkit.__version__}). If it is a later one, upgrade fdrkit."
        )


def changed_conclusions(folder: Folder, record: Manifest, fresh: Computed) -> Iterator[str]:
    """A verdict or a count of accepted rows that the inputs do not give. These must hold for every release."""
    stored = {row.get("list", "").removeprefix("'"): row for row in stored_rows(folder, "headline")}
    outcomes = [
        row.get("outcome", "")
        for row in stored_rows(folder, "checks")
        if stored.get(row.get("list", "").removeprefix("'"), {}).get("role") == "claim"
    ]
    verdict = record.get("verdict") or (verdict_of(outcomes) if outcomes else None)
    if verdict and verdict != fresh.verdict:
        yield f"The report's verdict is {quoted(verdict)}, but the inputs give {quoted(fresh.verdict)}."
    if "headline" not in fresh.tables:
        return
    if not (stored and outcomes):
        yield "The report lacks its table headline or checks, which every release writes."
    headline = fresh.tables["headline"]
    counts = dict(zip(headline["list"], headline["T_alpha"], strict=True))
    for place, (name, row) in enumerate(stored.items()):
        # A file that was read as a plain table may have got a reader since, which gives its list another name.
        count = counts.get(name, headline["T_alpha"].iloc[0] if place == 0 else 0)
        if row.get("T_alpha") != str(count):
            yield (
                f"The report accepts {quoted(row.get('T_alpha'))} rows of the list {quoted(name)}, but the inputs "
                f"give {count}."
            )
