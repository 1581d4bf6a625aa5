"""Finds more errors than stated among hits that are known to be false. It does not rest on the decoys."""

from dataclasses import dataclass, replace

import numpy as np

from fdrkit.core.counting import poisson_at_least
from fdrkit.core.lists import IdList
from fdrkit.core.words import amount, percent
from fdrkit.diagnostics.checks.finding import (
    EVIDENCE,
    NOTHING_ACCEPTED,
    TOO_FEW,
    Case,
    Check,
    Evidence,
    Finding,
    Status,
    Threshold,
)
from fdrkit.diagnostics.entrapment import entrapment_at, entrapment_near_copies
from fdrkit.parameters import AuditSettings

# Below this r the lower bound sees about a third or less of the errors, and there is no paired estimate to turn to.
_SMALL_R = 0.55


@dataclass(frozen=True)
class Mark(Evidence):
    source: str


@dataclass(frozen=True)
class EntrapmentHits(Evidence):
    """The accepted entrapments, the 95% interval of their share, and the lesser of the upper estimates."""

    alpha: float
    hits: int
    total: int
    low: float
    high: float
    upper: float
    combined: tuple[float, float, float]
    """The combined estimate, and the ends of its interval."""
    near_copies: int = 0
    without_them: float = np.nan
    """The lower bound without the near copies, if it was worked out."""

    @property
    def value(self) -> float:
        return self.hits / self.total

    @property
    def compared(self) -> dict[str, object]:
        return {"observed": self.value, "expected": self.alpha}

    def __str__(self) -> str:
        bound, start = (percent(end, 3 if abs(end / self.alpha - 1) < 0.06 else 2) for end in (self.value, self.low))
        return (
            f"{amount(self.hits)} of {amount(self.total)} accepted are entrapment hits, a lower bound of "
            f"{bound} (95% interval {start} to {percent(self.high)})"
        )


_WITH_UPPER = "{e}, and the upper estimate is {e.upper:percent}"
NONE_SEARCHED = Case(Status.NOT_EVALUABLE, "No entrapment sequences were found.")
NO_HITS = Case(
    Status.NOT_EVALUABLE,
    "No hit in the whole list matches {e.source}. Check that the entrapment database was searched and is marked that "
    "way: no hits is not evidence of no errors.",
)
ABOVE = Case(Status.ALERT, "{e} on an FDR stated as {e.alpha:stated}.")
HINTS = Case(
    Status.CAUTION,
    "{e}. That is above the stated {e.alpha:stated}, but the interval still allows it.",
)
NEAR_COPIES = Case(
    Status.CAUTION,
    "{e}. But {e.near_copies:amount} are near copies of an accepted original, whose spectra they may have taken. "
    "Without them the lower bound is {e.without_them:percent}, and its interval allows the stated {e.alpha:stated}.",
)
COMBINED_ABOVE = Case(
    Status.CAUTION,
    "{e}. So few entrapments were searched that this bound says little. The combined estimate, which assumes that "
    "false hits fall on entrapments and originals alike, is {e.combined[0]:percent} ({e.combined[1]:percent} to "
    "{e.combined[2]:percent}): clearly above the stated {e.alpha:stated}.",
)
NO_UPPER = Case(Status.INCONCLUSIVE, "{e}, and without r there is no upper estimate.")
BETWEEN = Case(Status.INCONCLUSIVE, f"{_WITH_UPPER}.")
FEW_HITS = Case(Status.NOT_EVALUABLE, TOO_FEW.wording.replace("{e}", _WITH_UPPER))
BELOW = Case(Status.PASS, f"{_WITH_UPPER}.")


def _run(ids: IdList, settings: AuditSettings) -> Finding:
    facts, alpha = ids.entrapment, settings.alpha
    if facts is None:
        return Finding(NONE_SEARCHED)
    if not ids["is_entrapment"].any():
        return Finding(NO_HITS, Mark(facts.source))
    row = entrapment_at(ids, alpha, settings.seed).iloc[0]
    if not (total := int(row["n_original"] + row["n_entrapment"])):
        return Finding(NOTHING_ACCEPTED, Threshold(alpha))
    upper = np.fmin(row["combined_fdp"], row["paired_fdp"])
    low, high = row["lower_bound_lo"], row["lower_bound_hi"]
    combined = row["combined_fdp"], row["combined_lo"], row["combined_hi"]
    hits = EntrapmentHits(alpha, int(row["n_entrapment"]), total, low, high, upper, combined)
    if hits.low > alpha:
        for rest in entrapment_near_copies(ids, alpha, settings.seed).itertuples():
            if not rest.lower_bound_lo > alpha:
                return Finding(
                    NEAR_COPIES, replace(hits, near_copies=rest.n_near_copies, without_them=rest.lower_bound_fdp)
                )
        return Finding(ABOVE, hits)
    if facts.r and facts.r < _SMALL_R and row["combined_lo"] > alpha:
        return Finding(COMBINED_ABOVE, hits)
    if hits.value > alpha:
        return Finding(HINTS, hits)
    if facts.r is None:
        return Finding(NO_UPPER, hits)
    if hits.upper > alpha:
        return Finding(BETWEEN, hits)
    # Each peptide is one piece of evidence, however often it was matched.
    repeats = hits.hits / row["distinct_entrapment_peptides"] if hits.hits else 1
    expected = alpha * total / (1 + 1 / facts.r) / repeats
    return Finding(BELOW if poisson_at_least(2 * expected, expected) < EVIDENCE else FEW_HITS, hits)


CHECK = Check(
    "entrapment",
    "Entrapment",
    _run,
    counts_decoys=False,
)
