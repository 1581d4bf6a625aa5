# Parameters of the equal_chance notebook, at their defaults. As it stands it runs on simulated data:
#   fdrkit audit -f params/equal_chance.yml
#   papermill notebooks/diagnostics/equal_chance.ipynb out.ipynb -f params/equal_chance.yml

# A result file or a tool's folder, a list of them, or names mapped to them. With none, simulated data is used.
inputs: null

# The stated false discovery rate to audit: 0.01 is 1%.
alpha: 0.01

# The tool that wrote the inputs. By default it is recognised from their content.
tool: null

# The notebook that fdrkit audit -f and fdrkit batch run. By default the tool's own.
notebook: "equal_chance"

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

# Edges of the q-value bands in which the share of decoys is counted.
qband_breaks: [0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5]

# Range of q-values whose bands are pooled as low-confidence matches.
low_conf: [0.2, 0.5]

# Rows that the pooled bands need for pass_minN.
min_N: 2000

# Width of a figure in inches.
figure_width: 6.5

# Height of one row of panels in inches.
figure_height: 2.5

# Resolution of the PNG files in dots per inch.
figure_dpi: 150
