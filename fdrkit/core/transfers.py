"""The record of match between runs that a reader leaves with a list."""

from typing import NamedTuple


class RunTransfers(NamedTuple):
    """How one run's targets of one level were found. Contaminants are not counted."""

    run: str
    unit: str
    n_identified: int
    """By a spectrum of that run."""
    n_transferred: int
    """Only by a match to another run's identification."""
    n_empty: int = 0
    """Those that are marked as transferred though the run has nothing of them, as MaxQuant sometimes does."""
