"""Finds more false PSMs than stated from precursor masses alone.

It never passes: it is nearly blind on small databases, and reads low after a rescorer has used the mass.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from fdrkit.core.lists import IdList
from fdrkit.core.words import amount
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
    def compared(self) -> dict[str, object]:
        return {"observed": self.value, "expected": self.alpha}

    def __str__(self) -> str:
        return (
            f"{amount(self.found.is_suspect.sum())} of {amount(len(self.found.residuals))} accepted PSMs have a "
            "precursor mass far from that of true ones"
        )


NO_MASSES = Case(Status.NOT_EVALUABLE, "The export has no precursor masses.")
NOT_FOR_DIA = Case(Status.NOT_EVALUABLE, "It has been tried only on DDA searches.")
FEW_MASSES = Case(Status.NOT_EVALUABLE, f"Fewer than {MIN_ROWS} accepted PSMs have a precursor mass.")
NARROW = Case(Status.NOT_EVALUABLE, "The search's tolerance is about as narrow as the errors of true PSMs.")
TOO_MANY = Case(Status.ALERT, "{e}, which puts the FDR at {e.value:percent} where {e.alpha:stated} is stated.")
NO_SIGN = Case(Status.NOTHING_FOUND, "{e}. That does not show more errors than stated, though it cannot rule them out.")


def _run(ids: IdList, settings: AuditSettings) -> Finding:
    if ids.scope == "run":
        return Finding(NOT_FOR_DIA)
    if "mass_error_ppm" not in ids.table:
        return Finding(NO_MASSES)
    if not (found := mass_errors(ids, settings.alpha)):
        return Finding(FEW_MASSES)
    if np.isnan(found.fdr):
        return Finding(NARROW)
    is_clear = found.fdr - _Z_99 * found.standard_error > 2 * settings.alpha
    return Finding(TOO_MANY if is_clear else NO_SIGN, Suspects(settings.alpha, found))


CHECK = Check(
    "mass_error",
    "Mass error",
    _run,
    counts_decoys=False,
)
