# Parameters of the proteins notebook, at their defaults. As it stands it runs on simulated data:
#   fdrkit audit -f params/proteins.yml
#   papermill notebooks/diagnostics/proteins.ipynb out.ipynb -f params/proteins.yml

# A result file or a tool's folder, a list of them, or names mapped to them. With none, simulated data is used.
inputs: null

# The stated false discovery rate to audit: 0.01 is 1%.
alpha: 0.01

# The tool that wrote the inputs. By default it is recognised from their content.
tool: null

# The notebook that fdrkit audit -f and fdrkit batch run. By default the tool's own.
notebook: "proteins"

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

# Label of a protein that has target and decoy rows: split, winning_row, any_decoy or majority.
label_rule: "split"

# Column of protein accessions. By default the tool's own.
protein_col: null

# Prefix of decoy accessions. Overrides the file's own labels.
decoy_prefix: null

# Width of a figure in inches.
figure_width: 6.5

# Height of one row of panels in inches.
figure_height: 2.5

# Resolution of the PNG files in dots per inch.
figure_dpi: 150
