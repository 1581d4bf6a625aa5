"""How an export was made. Whether a check means anything depends on it, so each list carries the record."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, Generic, Literal, TypeVar

from fdrkit.parameters import ReadOptions
from fdrkit.parameters.groups import Competition, Filter

Origin = Literal["user", "file", "tool", "rows", "record", "settings"]
"""A parameter, something that the file shows outright, the tool's default, inference from the rows, the record that
`fdrkit filter` left beside the file, or the search's settings."""

BH_SOURCE = "Benjamini-Hochberg"
"""The `q_source` of a list that was read from p-values alone."""
RECOUNT_SOURCE = "recomputed"
"""That of a list whose q-values fdrkit counted from its decoys."""
PEP_SOURCE = "running mean of the PEPs"
"""That of a list that has PEPs, but neither q-values nor decoys."""

T = TypeVar("T")


@dataclass(frozen=True)
class Fact(Generic[T]):
    value: T
    origin: Origin
    level: str = ""
    """For a filter at another level: the unit that was filtered on, if it is known."""


@dataclass(frozen=True)
class ExportFilter:
    """One filter that an export went through."""

    level: str
    """The unit that was filtered on. Empty if that is unknown."""
    threshold: float | None
    origin: Origin
    earlier: "ExportFilter | None" = None
    """For one that `fdrkit filter` recorded: the filter on proteins that its input had been through."""

    @property
    def is_assumed(self) -> bool:
        return self.origin == "tool"


@dataclass(frozen=True)
class LevelQ:
    """A further q-value that a tool gives each row, in the `column` of that name: that of its peptide, say."""

    column: str
    level: str
    scope: Literal["channel", "form", "run", "global"] = "global"
    """`form` is for the q-value of a precursor's modifications."""
    heading: str = ""
    """The tool's name for it."""

    @property
    def is_binding(self) -> bool:
        """A protein's q-value within one run says where it was seen, and does not decide the list of proteins."""
        return (self.level, self.scope) != ("protein", "run")


Facts = Mapping[str, Fact[Any]]
"""Some of the fields of `ExportFacts`, by name."""


@dataclass(frozen=True)
class ExportFacts:
    """The fields are also the names of the parameters that override them."""

    competition: Fact[Competition]
    filtered_on: Fact[Filter]
    ranked_by_score: Fact[bool]
    two_pass: Fact[bool | None]

    @property
    def is_separate(self) -> bool:
        return self.competition.value == "separate"

    @property
    def is_complete(self) -> bool:
        """Whether the export reaches the bottom of the ranking, where nearly every match is wrong."""
        return self.filtered_on.value == "none"

    @property
    def only_looks_filtered(self) -> bool:
        """Whether a filter is merely the likelier reading of rows that faulty decoys could also explain."""
        return self.filtered_on == Fact("own_q", "rows")

    @property
    def lost_decoys(self) -> bool:
        """A filter at another level removes most decoys, but keeps the false PSMs that fall on real proteins."""
        return self.filtered_on.value == "other_level"


FACT_NAMES = tuple(item.name for item in fields(ExportFacts))
COMPETED: Fact[Competition] = Fact("competed", "tool")
ON_PROTEINS: Fact[Filter] = Fact("other_level", "tool", "protein")
DEFAULT_THRESHOLD = 0.01
"""Every tool that filters by default does so at 1%, at each level."""
AS_MAXQUANT: Facts = {"filtered_on": ON_PROTEINS, "ranked_by_score": Fact(False, "tool")}
"""They hold for its own tables and for the mzTab that it writes."""


def given_by(options: ReadOptions) -> dict[str, Fact[Any]]:
    """The facts that the user has set."""
    return {name: Fact(value, "user") for name in FACT_NAMES if (value := getattr(options, name)) is not None}
