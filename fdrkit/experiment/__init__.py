"""Which value belongs to which sample: from a table of quantities, a sample sheet and the tool's design files.

Names are matched here and nowhere else. Later steps see samples, each with its condition and its plex.
"""

from fdrkit.experiment.abundances import Abundances
from fdrkit.experiment.reading import read_experiment, sample_names

__all__ = ["Abundances", "read_experiment", "sample_names"]
