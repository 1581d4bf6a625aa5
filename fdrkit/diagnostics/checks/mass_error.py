"""Finds more false PSMs than stated from precursor masses alone.

It never passes: it is nearly blind on small databases, and reads low after a rescorer has used the mass.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from fdrkit.core.lists import IdList
from fdrkit.core.messages import say
from fdrkit.core.words import fdr, stated
from fdrkit.diagnostics.checks.finding import Case, Check, Evidence, Finding, Status
from fdrkit.diagnostics.mass_error import MIN_ROWS, MassErrors, mass_errors
from fdrkit.parameters import AuditSettings

_Z_99 = 2.326


@dataclass(frozen=True)
class Suspects(Evidence):
    alpha: float
    found: MassErrors

    @property
    def value(self) -> float:
        return float(np.clip(self.found.fdr, 0, 1))

    @property
    def p_value(self) -> float:
        return float(special.ndtr((2 * self.alpha - self.found.fdr) / self.found.standard_error))

    @property
    def figures(self) -> dict[str, object]:
        counts = {"suspects": self.found.is_suspect.sum(), "total": len(self.found.residuals)}
        return counts | {"observed": self.value, "expected": self.alpha}

    @property
    def words(self) -> dict[str, object]:
        count = say("checks.mass_error.count", suspects=self.found.is_suspect.sum(), total=len(self.found.residuals))
        return {"count": count, "rate": fdr(self.value), "alpha": stated(self.alpha)}


@dataclass(frozen=True)
class Needed(Evidence):
    fewest: int = MIN_ROWS


NO_MASSES = Case(Status.NOT_EVALUABLE, "no_masses")
NOT_FOR_DIA = Case(Status.NOT_EVALUABLE, "not_for_dia")
FEW_MASSES = Case(Status.NOT_EVALUABLE, "few_masses")
NARROW = Case(Status.NOT_EVALUABLE, "narrow_tolerance")
TOO_MANY = Case(Status.ALERT, "too_many_suspects")
NO_SIGN = Case(Status.NOTHING_FOUND, "few_suspects")


def _run(ids: IdList, settings: AuditSettings) -> Finding:
    if ids.scope == "run":
        return Finding(NOT_FOR_DIA)
    if "mass_error_ppm" not in ids.table:
        return Finding(NO_MASSES)
    if not (found := mass_errors(ids, settings.alpha)):
        return Finding(FEW_MASSES, Needed())
    if np.isnan(found.fdr):
        return Finding(NARROW)
    is_clear = found.fdr - _Z_99 * found.standard_error > 2 * settings.alpha
    return Finding(TOO_MANY if is_clear else NO_SIGN, Suspects(settings.alpha, found))


CHECK = Check("mass_error", _run, section="mass_error", place=60, is_misleading=True, counts_decoys=False)
