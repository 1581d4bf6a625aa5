"""The checks that decide the verdict: lists in, findings out, one module a check.

An alert needs both statistical evidence and an effect that matters. A check that could not have shown a twofold error
does not pass: it is not evaluable.
"""

from collections.abc import Mapping, Sequence

import pandas as pd

from fdrkit.core.lists import IdList
from fdrkit.diagnostics.checks.export_limits import within_facts
from fdrkit.diagnostics.checks.finding import Finding, Status, found_in
from fdrkit.parameters import DEFAULTS, AuditSettings

CHECKS = found_in(__name__)


def find(ids: IdList, settings: AuditSettings) -> dict[str, Finding]:
    """What each check finds in one list, as far as the way the export was made lets it."""
    return {
        name: within_facts(check, check.run(ids, settings), ids, settings.alpha).of(check)
        for name, check in CHECKS.items()
    }


def as_table(findings: Mapping[str, Finding]) -> pd.DataFrame:
    rows = [
        (name, one.outcome, one.status is Status.CAUTION, one.evidence.value, one.evidence.p_value, str(one.reason))
        for name, one in findings.items()
    ]
    return pd.DataFrame(rows, columns=["check", "outcome", "caution", "value", "p_value", "reason"])


def checks(
    ids: IdList, alpha: float = DEFAULTS.alpha, seed: int = DEFAULTS.seed, stratify: Sequence[str] = DEFAULTS.stratify
) -> pd.DataFrame:
    """The outcome of each check on one list, with a sentence that says why."""
    return as_table(find(ids, DEFAULTS.model_copy(update={"alpha": alpha, "seed": seed, "stratify": tuple(stratify)})))
