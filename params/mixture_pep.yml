# Parameters of the mixture_pep notebook, at their defaults. As it stands it runs on simulated data:
#   fdrkit audit -f params/mixture_pep.yml
#   papermill notebooks/diagnostics/mixture_pep.ipynb out.ipynb -f params/mixture_pep.yml

# A result file or a tool's folder, a list of them, or names mapped to them. With none, simulated data is used.
inputs: null

# The tool that wrote the inputs. By default it is recognised from their content.
tool: null

# The notebook that fdrkit audit -f and fdrkit batch run. By default the tool's own.
notebook: "mixture_pep"

# Which search to simulate when there are no inputs, such as sound or optimistic_q.
scenario: "sound"

# Seed of every random draw: simulated data, bootstraps, permutations and random ties.
seed: 0

# Title of the report.
title: null

# A line under the title, such as the project or the client.
subtitle: null

# Who made the report.
author: null

# The report's date, as it is to be printed.
date: null

# Distribution of the false PSMs' scores: Gumbel, as in OpenMS; Gauss; or auto, which suits more searches.
incorrectly_assigned: "Gumbel"

# Distribution of the true PSMs' scores: Gauss, or kernel for a density of any shape.
correctly_assigned: "Gauss"

# Fit each charge state by itself.
split_charge: false

# Fit on the best hit of each spectrum only. Every hit still gets a PEP.
top_hits_only: false

# Write 1 - PEP, the probability of being right, to pep.idXML and to an extra column.
prob_correct: false

# Leave a group that cannot be fitted unchanged, with a warning, instead of stopping.
ignore_bad_data: false

# Extreme scores: ignore_iqr_outliers, set_iqr_to_closest_valid, ignore_extreme_percentiles or none.
outlier_handling: "ignore_iqr_outliers"

# Where the file has q-values, draw as targets only those below this one.
fdr_for_targets_smaller: 0.05

# Bins of the score histograms.
number_of_bins: 100

# Most EM steps.
max_nr_iterations: 1000

# EM stops when the mean log-likelihood gains less than 10 to the minus this.
neg_log_delta: 6

# Score to rank by: a column, a CV accession (mzIdentML) or a score name (pepXML, idXML).
score_col: null

# Whether a higher or a lower score is better, where fdrkit cannot tell.
score_direction: null

# Decoys for each target in the searched database or library.
decoys_per_target: 1

# Width of a figure in inches.
figure_width: 6.5

# Height of one row of panels in inches.
figure_height: 2.5

# Resolution of the PNG files in dots per inch.
figure_dpi: 150
