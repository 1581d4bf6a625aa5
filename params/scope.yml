# Parameters of the scope notebook, at their defaults. As it stands it runs on simulated data:
#   fdrkit audit -f params/scope.yml
#   papermill notebooks/diagnostics/scope.ipynb out.ipynb -f params/scope.yml

# A result file or a tool's folder, a list of them, or names mapped to them. With none, simulated data is used.
inputs: null

# The stated false discovery rate to audit: 0.01 is 1%.
alpha: 0.01

# The tool that wrote the inputs. By default it is recognised from their content.
tool: null

# The notebook that fdrkit audit -f and fdrkit batch run. By default the tool's own.
notebook: "scope"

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

# What one row is (psm, precursor, peptide or protein), where the file does not show it.
unit: null

# Compare lists with the run left in each id, so that a precursor counts once for each run.
keep_run: false

# Width of a figure in inches.
figure_width: 6.5

# Height of one row of panels in inches.
figure_height: 2.5

# Resolution of the PNG files in dots per inch.
figure_dpi: 150
