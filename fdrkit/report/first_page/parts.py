"""What a first page is made of. The page, the terminal, the manifest, the workbook and an index only print it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from fdrkit.core.messages import NO_VALUE, joined


class Severity(StrEnum):
    """The colour of the box."""

    ALERT = "alert"
    CAUTION = "caution"
    PASS = "pass"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Table:
    headings: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    high: Sequence[str] = ()
    """For each row, the text of a cell that is too high, if it has one."""

    @classmethod
    def of(cls, rows: Sequence[Mapping[str, str]], high: Sequence[str] = ()) -> "Table":
        """From each row's cells by their headings. A column without a value is left out."""
        headings = [heading for heading in next(iter(rows), ()) if any(row[heading] != NO_VALUE for row in rows)]
        return cls(headings, [[row[heading] for heading in headings] for row in rows], high)


@dataclass(frozen=True)
class CheckRow:
    check: str
    title: str
    section: str
    """The section that the title links to."""
    status: str
    """A `Status` in lower case, or `accepted`."""
    observed: str = ""
    expected: str = ""


@dataclass(frozen=True)
class Step:
    sentence: str
    command: Sequence[str] = ()


class Link(NamedTuple):
    text: str
    file: str


@dataclass(frozen=True)
class FirstPage:
    """Every text is a `Message` or a user's own, so that a project can word it again."""

    severity: Severity
    headline: str
    sentences: Sequence[str]
    """Those of the box, under the headline."""
    byline: Sequence[str]
    table: Table
    checks: Sequence[CheckRow]
    steps: Sequence[Step]
    """The remedy for the worst finding, and then the others, which go to the notes."""
    links: Sequence[Link]
    subset: str = ""
    remarks: Sequence[str] = ()
    """They follow the table."""
    figure: str = ""
    caption: str = ""
    untested: str = ""
    """What stands for the checks where none reached an outcome."""
    accepted: Mapping[str, str] = field(default_factory=dict)
    """The analyst's reason for each check whose fault was signed off."""
    has_open_alert: bool = False
    """Whether there is an alert that was not signed off."""

    @property
    def step(self) -> Step:
        return self.steps[0]

    @property
    def box(self) -> str:
        return joined([joined([self.headline, "."], ""), *self.sentences])


def distinct(steps: Iterable[Step]) -> list[Step]:
    return list({(step.sentence, *step.command): step for step in steps}.values())
