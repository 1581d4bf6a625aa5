"""How much evidence an alert needs, and how much a pass does. `benchmarks/verdicts.py` measures what they achieve."""

from fdrkit.diagnostics.counting import poisson_at_least

EVIDENCE = 0.01
STRONG_EVIDENCE = 0.001
EXCESS = 1.3
CLEAR_EXCESS = 1.5


def could_show_twofold(expected: float) -> bool:
    return poisson_at_least(2 * expected, expected) < EVIDENCE
