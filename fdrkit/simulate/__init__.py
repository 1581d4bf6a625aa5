"""Seeded simulated data with known truth, written in the tools' real formats."""

from fdrkit.simulate.abundances import abundances, p_values
from fdrkit.simulate.examples import example
from fdrkit.simulate.isoforms import isoform_search
from fdrkit.simulate.proteomes import fasta
from fdrkit.simulate.scenarios import SCENARIOS, Scenario
from fdrkit.simulate.searches import dia_search, search
from fdrkit.simulate.sites import site_study
from fdrkit.simulate.transfers import transfer_study
from fdrkit.simulate.writers import write

__all__ = [
    "SCENARIOS",
    "Scenario",
    "abundances",
    "dia_search",
    "example",
    "fasta",
    "isoform_search",
    "p_values",
    "search",
    "site_study",
    "transfer_study",
    "write",
]
