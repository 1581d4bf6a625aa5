"""Tables to matplotlib figures, in one seaborn theme.

Each function takes a table from `Audit.tables`, draws on `ax` or on a new figure of some `size`, and
returns the figure. A table with several values of `list` gives one series for each.
"""

from fdrkit.plots.differential import comparison, realised_fdr, volcano, z_surface
from fdrkit.plots.entrapment import entrapment_by_run, entrapment_estimates
from fdrkit.plots.equal_chance import decoy_likeness, decoy_share_by_band, decoy_share_by_rank
from fdrkit.plots.error_rates import error_by_level, mass_errors, subgroups
from fdrkit.plots.mixture import em_steps, mixture_components, pep_against_score, targets_against_decoys
from fdrkit.plots.pep import mean_pep, pep_reliability, pep_reliability_tdc
from fdrkit.plots.proteins import label_rules, picked_proteins
from fdrkit.plots.pvalues import bh_elasticity, calibration_plot, ecdf_excess, fdr_curve, pi0_by_lambda
from fdrkit.plots.samples import missing_values, sample_components, sample_counts
from fdrkit.plots.scope import per_run, run_overlap, run_union, scope_heatmap
from fdrkit.plots.sites import localization
from fdrkit.plots.stability import (
    accepted,
    by_threshold,
    decoy_counts,
    decoy_cv,
    elasticity,
    fdr_estimate,
    window_decoys,
)
from fdrkit.plots.theme import distribution, panels, save
from fdrkit.plots.transfers import known_absent, transfers

__all__ = sorted(name for name, value in vars().items() if callable(value) and not name.startswith("_"))
