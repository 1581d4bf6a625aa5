"""Where a test cannot be trusted, one module a check.

`benchmarks/designs.py` measures the false calls on either side of each limit. Every message of these checks may use the
placeholders `{protein}` and `{proteins}`, which say peptide or site where those were tested.
"""

from collections.abc import Mapping

import pandas as pd

from fdrkit.diagnostics.checks import as_table
from fdrkit.diagnostics.checks.finding import Finding, found_in
from fdrkit.differential.checks.tested import Tested

CHECKS = found_in(__name__)


def design_checks(tested: Tested) -> dict[str, Finding]:
    """A check that has nothing to do with a study returns None, and gets no row."""
    findings = ((check, check.run(tested)) for check in CHECKS.values())
    return {check.name: finding.of(check, **tested.data.nouns) for check, finding in findings if finding}


def design_table(findings: Mapping[str, Finding]) -> pd.DataFrame:
    table = as_table(findings).assign(reason=[str(one.with_remedy) for one in findings.values()])
    return table[["check", "outcome", "value", "reason", "caution"]]
