"""Lists or arrays to DataFrames: one module a family, with no input, output or plotting.

A function takes a list from `fdrkit.read` and returns the table of its own name, whose columns `report/glossary.yml`
defines. Its other arguments are the parameters of those names in `parameters.AuditSettings`.
"""

from fdrkit.core.words import verdict_of
from fdrkit.diagnostics.checks import checks
from fdrkit.diagnostics.decoy_likeness import decoy_likeness
from fdrkit.diagnostics.decoy_pep import decoy_pep, pep_comparison
from fdrkit.diagnostics.entrapment import (
    detectable_error,
    entrapment,
    entrapment_by_run,
    entrapment_curve,
    entrapment_discordant,
    entrapment_near_copies,
    entrapment_peptides,
    entrapment_rows,
)
from fdrkit.diagnostics.equal_chance import equal_chance_bands, equal_chance_pooled, equal_chance_ranked
from fdrkit.diagnostics.known_absent import known_absent
from fdrkit.diagnostics.localization import localization
from fdrkit.diagnostics.mass_error import mass_error, mass_error_distribution
from fdrkit.diagnostics.mixture import fit_mixture
from fdrkit.diagnostics.pep import (
    pep_decoy_sanity,
    pep_distribution,
    pep_IPE,
    pep_reliability_bins,
    pep_reliability_tdc,
    sumpep,
)
from fdrkit.diagnostics.pi0 import estimate_pi0
from fdrkit.diagnostics.proteins import label_rules, picked_protein
from fdrkit.diagnostics.pvalues import (
    bh_accepted,
    bh_elasticity,
    bh_headline,
    fdr_curve,
    p_calibration_ecdf,
    p_calibration_summary,
    p_distribution,
    pi0_estimators,
    pi0_storey,
    pi0_storey_summary,
)
from fdrkit.diagnostics.rolling_up import error_by_level, protein_groups
from fdrkit.diagnostics.scope import per_run, run_jaccard, run_union, scope
from fdrkit.diagnostics.stability import elasticity, local_tail, score_distribution, stability
from fdrkit.diagnostics.subgroups import subgroups
from fdrkit.diagnostics.transfers import transfers

__all__ = sorted(name for name, value in vars().items() if callable(value) and not name.startswith("_"))
