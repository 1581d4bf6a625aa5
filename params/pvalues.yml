# Parameters of the pvalues notebook, at their defaults. As it stands it runs on simulated data:
#   fdrkit audit -f params/pvalues.yml
#   papermill notebooks/diagnostics/pvalues.ipynb out.ipynb -f params/pvalues.yml

# A result file or a tool's folder, a list of them, or names mapped to them. With none, simulated data is used.
inputs: null

# The stated false discovery rate to audit: 0.01 is 1%.
alpha: 0.01

# The tool that wrote the inputs. By default it is recognised from their content.
tool: null

# The notebook that fdrkit audit -f and fdrkit batch run. By default the tool's own.
notebook: "pvalues"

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

# Decoys for each target in the searched database or library.
decoys_per_target: 1

# The q-value at which the export was cut. By default the largest q-value in it.
q_max_export: null

# Thresholds at which the tables are computed. alpha is always added.
alphas: [0.0001, 0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2]

# Column of p-values, in a plain table.
p_col: null

# Turn scores into p-values by mascot, neglog10p, evalue, rank or decoy_ecdf (used if the file has none).
p_method: null

# How the rank method treats tied scores: average, first, random, min or max.
ties: "average"

# Columns of the file or the list by which to form subgroups, such as run. proteins~^VAR_ goes by a pattern.
stratify: []

# Largest p-value over which the excess of small p-values is summarised.
u_max: 0.1

# Window past the Benjamini-Hochberg cut-off: mult (win_rel of it) or add (delta).
boundary: "mult"

# Width of the window just past a threshold, as a share of the threshold.
win_rel: 0.2

# Width of that window when boundary is add.
delta: 0.001

# Relative loosening of the threshold when measuring how much a list changes.
eps: 0.2

# Estimator of the share of true nulls that scales the FDR curve.
pi0_method: "pounds"

# Histogram bins of the histo and jiang estimators.
nbins: 20

# Reference p-value of the slim estimator.
pz: 0.05

# Cut-offs λ of Storey's π0, each below 1. By default 0.5 to 0.95 by 0.05.
lambdas: []

# P-values at which their distribution is read. By default to 0.1 by 0.001, then to 1 by 0.01.
u_grid: []

# P-value cut-offs of the FDR curve. By default 400, spaced evenly in logarithm from 1e-6 to 1.
t_grid: []

# P-values that a stratum needs for the calibration tables.
min_n_calibration: 200

# P-values that a stratum needs for Storey's π0.
min_n_storey: 2000

# Width of a figure in inches.
figure_width: 6.5

# Height of one row of panels in inches.
figure_height: 2.5

# Resolution of the PNG files in dots per inch.
figure_dpi: 150
