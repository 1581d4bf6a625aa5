"""What a check is and what it returns.

A finding is a typed value. Its words are in `templates/messages.yml`, under `checks.NAME`:

- `title`, and a sentence under the name of each case. Cases that checks share are under `checks.any`.
- `remedy` is the next step after a fault, and `advice` adds what only the analyst can act on, such as a parameter.
- `alert` says in the first page's box what an alert means, and `observed` and `expected` fill the page's table.

A case may have its own of each, as in `checks.NAME.CASE.remedy`. Only `title`, the cases and `remedy` must be there.
"""

import pkgutil
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from fdrkit.core.messages import has_message, joined, say
from fdrkit.core.words import significant, stated

# The limits that the checks share. `benchmarks/verdicts.py` measures what they achieve.
EVIDENCE, STRONG_EVIDENCE = 0.01, 0.001
"""The p-value below which a large excess is an alert, and that which a small or an indirect one needs."""
SLIGHT_EXCESS, EXCESS, CLEAR_EXCESS = 1.1, 1.3, 1.5
"""Decoys over the number expected. With enough rows any excess is significant, so it must also be this large."""


class Status(Enum):
    PASS = auto()
    ALERT = auto()
    CAUTION = auto()
    """Statistically clear, but too small, too local or too ambiguous for an alert."""
    INCONCLUSIVE = auto()
    """The check ran, and its result allows both that the stated rate holds and that it does not."""
    NOTHING_FOUND = auto()
    """The check ran and saw no fault, but is too blunt for that to count as a pass."""
    NOT_EVALUABLE = auto()


FAULTS = (Status.ALERT, Status.CAUTION)


class Case(NamedTuple):
    """One way in which a check can end."""

    status: Status
    name: str
    is_by_other_score: bool = False
    """It would be an alert, had the tool ranked by the score that the check went by."""
    urgency: int = 0
    """Of two faults of one status the more urgent is mended first, because it may be the cause of the other."""


@dataclass(frozen=True)
class Evidence:
    """What a check counted. `value` and `p_value` go into the table `checks`."""

    @property
    def value(self) -> float:
        return np.nan

    @property
    def p_value(self) -> float:
        return np.nan

    @property
    def figures(self) -> dict[str, Any]:
        """The same as plain values, which a template may use."""
        return vars(self)

    @property
    def words(self) -> dict[str, Any]:
        """The values of the placeholders in the check's messages."""
        return {name: significant(one) if isinstance(one, float) else one for name, one in self.figures.items()}

    @property
    def further(self) -> list[str]:
        """Sentences that follow that of the case."""
        return []


@dataclass(frozen=True)
class Check:
    """A module's `CHECK`, by which `found_in` finds it."""

    name: str
    run: Callable[..., "Finding"]
    section: str = "other_checks"
    """The section of the report that shows it."""
    place: int = 1000
    """Its place in the tables, the lowest first."""
    is_misleading: bool = False
    """Its alert shows that the decoys or the q-values mislead, and with them every filter. The list is unreliable."""
    counts_decoys: bool = True
    """It holds the number of decoys against a number of errors, or of targets."""
    needs_ranking: bool = True
    """What it finds depends on the order of the rows, or on which of them are accepted."""

    @property
    def title(self) -> str:
        return say(f"checks.{self.name}.title")


@dataclass(frozen=True)
class Finding:
    """How one check ended on one list, and on what evidence. Its words are fdrkit's own, as the tables keep them."""

    case: Case
    evidence: Evidence = field(default_factory=Evidence)
    rerun: Mapping[str, Any] = field(default_factory=dict)
    """The parameters with which running again applies the remedy."""
    check: str = ""
    terms: Mapping[str, str] = field(default_factory=dict)
    """Placeholders that all the checks of a kind have. This and `check` are filled in by `of`."""

    def of(self, check: Check, **terms: str) -> "Finding":
        return replace(self, check=check.name, terms=terms)

    @property
    def status(self) -> Status:
        return self.case.status

    @property
    def outcome(self) -> str:
        return {Status.PASS: "pass", Status.ALERT: "alert"}.get(self.status, "not_evaluable")

    @property
    def sentence(self) -> str:
        """What was found."""
        own = self._first_of(f"{self.check}.{self.case.name}", f"any.{self.case.name}")
        if not own:
            raise KeyError(f"messages.yml has no checks.{self.check}.{self.case.name}")
        other_score = say("checks.any.by_other_score") if self.case.is_by_other_score else ""
        return joined([own, *self.evidence.further, other_score])

    def part(self, name: str) -> str:
        """The `remedy`, `advice`, `alert`, `observed` or `expected` of this case, or else the check's. May be empty."""
        if name in ("remedy", "advice") and self.status not in FAULTS:
            return ""
        return self._first_of(f"{self.check}.{self.case.name}.{name}", f"{self.check}.{name}")

    @property
    def reason(self) -> str:
        """As the table `checks` has it, where `outcome` alone does not show an inconclusive check."""
        lead = say("checks.any.inconclusive") if self.status is Status.INCONCLUSIVE else ""
        return joined([lead, self.sentence, self.part("advice")])

    @property
    def with_remedy(self) -> str:
        return joined([self.sentence, self.part("remedy"), self.part("advice")])

    def _first_of(self, *names: str) -> str:
        key = next((f"checks.{name}" for name in names if has_message(f"checks.{name}")), None)
        return say(key, **{**self.terms, **self.evidence.words}) if key else ""


def found_in(package: str) -> dict[str, Check]:
    """The checks of a package's modules, by name and in their order."""
    names = (one.name for one in pkgutil.iter_modules(import_module(package).__path__, f"{package}."))
    checks = [check for name in names if (check := getattr(import_module(name), "CHECK", None))]
    return {check.name: check for check in sorted(checks, key=lambda check: check.place)}


@dataclass(frozen=True)
class Threshold(Evidence):
    alpha: float

    @property
    def words(self) -> dict[str, Any]:
        return {"alpha": stated(self.alpha)}


NO_DECOYS = Case(Status.NOT_EVALUABLE, "no_decoys")
NOTHING_ACCEPTED = Case(Status.NOT_EVALUABLE, "nothing_accepted")
