# Parameters of the pep notebook, at their defaults. As it stands it runs on simulated data:
#   fdrkit audit -f params/pep.yml
#   papermill notebooks/diagnostics/pep.ipynb out.ipynb -f params/pep.yml

# A result file or a tool's folder, a list of them, or names mapped to them. With none, simulated data is used.
inputs: null

# The stated false discovery rate to audit: 0.01 is 1%.
alpha: 0.01

# The tool that wrote the inputs. By default it is recognised from their content.
tool: null

# The notebook that fdrkit audit -f and fdrkit batch run. By default the tool's own.
notebook: "pep"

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

# Column of posterior error probabilities. By default the tool's own.
pep_col: null

# For a PEP outside 0 to 1: sanitize (treat it as missing), drop (the row) or strict (stop).
pep_mode: "sanitize"

# Width of the PEP bins.
pep_binwidth: 0.05

# Rows that a PEP bin needs to count towards the calibration error.
pep_n_min: 200

# Largest mean PEP of a bin that counts towards the calibration error.
pep_max: 0.5

# Added to each PEP bin's decoy count when estimating its error rate.
pep_add_decoy: 0

# PEPs up to which confident targets and decoys are counted.
pep_thresholds: [0.01, 0.05, 0.1, 0.2]

# Width of a figure in inches.
figure_width: 6.5

# Height of one row of panels in inches.
figure_height: 2.5

# Resolution of the PNG files in dots per inch.
figure_dpi: 150
