"""How much evidence an alert needs, and how much a pass does. `benchmarks/verdicts.py` measures what they achieve."""

EVIDENCE = 0.01
STRONG_EVIDENCE = 0.001
SLIGHT_EXCESS = 1.1
EXCESS = 1.3
CLEAR_EXCESS = 1.5
