"""Finds more errors than stated among hits that are known to be false. It does not rest on the decoys."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fdrkit.core.counting import poisson_at_least
from fdrkit.core.lists import IdList
from fdrkit.core.messages import say
from fdrkit.core.words import fdr, percent, stated
from fdrkit.diagnostics.checks.finding import (
    EVIDENCE,
    NOTHING_ACCEPTED,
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
_NEAR_ALPHA = 0.06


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
    def figures(self) -> dict[str, Any]:
        # Near the stated FDR, two digits could hide on which side of it a share lies.
        digits = [3 if abs(share / self.alpha - 1) < _NEAR_ALPHA else 2 for share in (self.value, self.low)]
        return vars(self) | {"observed": self.value, "expected": self.alpha, "digits": digits}

    @property
    def words(self) -> dict[str, object]:
        for_bound, for_low = self.figures["digits"]
        bound = {"bound": percent(self.value, for_bound), "low": percent(self.low, for_low), "high": percent(self.high)}
        estimates = (*self.combined, self.upper, self.without_them)
        names = ("combined", "combined_low", "combined_high", "upper", "without_them")
        return {
            "count": say("checks.entrapment.count", hits=self.hits, total=self.total, **bound),
            "share": fdr(self.value),
            "alpha": stated(self.alpha),
            "near_copies": self.near_copies,
            **dict(zip(names, map(percent, estimates), strict=True)),
        }


NONE_SEARCHED = Case(Status.NOT_EVALUABLE, "no_entrapments")
NO_HITS = Case(Status.NOT_EVALUABLE, "no_entrapment_hits")
ABOVE = Case(Status.ALERT, "entrapment_above")
HINTS = Case(Status.CAUTION, "entrapment_hints")
NEAR_COPIES = Case(Status.CAUTION, "near_copies")
COMBINED_ABOVE = Case(Status.CAUTION, "combined_above")
NO_UPPER = Case(Status.INCONCLUSIVE, "no_upper_estimate")
BETWEEN = Case(Status.INCONCLUSIVE, "entrapment_between")
FEW_HITS = Case(Status.NOT_EVALUABLE, "entrapment_too_small")
BELOW = Case(Status.PASS, "entrapment_below")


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


CHECK = Check("entrapment", _run, section="entrapment", place=40, is_misleading=True, counts_decoys=False)
