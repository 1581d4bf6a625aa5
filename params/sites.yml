# Parameters of the sites notebook, at their defaults. As it stands it runs on simulated data:
#   fdrkit audit -f params/sites.yml
#   papermill notebooks/diagnostics/sites.ipynb out.ipynb -f params/sites.yml

# A result file or a tool's folder, a list of them, or names mapped to them. With none, simulated data is used.
inputs: null

# Sample sheet, with a row for each sample, run or channel. Samples that it omits are left out.
samples: null

# The localisation probability that a site needs to be kept, and that a run's value of it needs to be tested.
min_localization: 0.75

# The stated false discovery rate to audit: 0.01 is 1%.
alpha: 0.01

# The group that the others are compared with. By default the one with a name such as control, WT or DMSO.
control: null

# The comparisons to make, such as 'drug vs ctrl' or 'drug - ctrl'. By default each group against the control.
contrasts: []

# The tool that wrote the inputs. By default it is recognised from their content.
tool: null

# The notebook that fdrkit audit -f and fdrkit batch run. By default the tool's own.
notebook: "sites"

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

# Regular expression found in contaminants' accessions. Overrides the tool's marks and the usual tags.
contaminant_regex: null

# Sample-sheet column to compare. By default condition, an SDRF file's one factor value, or the only other one.
group: null

# Model, such as '~ 0 + condition + batch', or '~ condition + subject' for pairs. By default the group alone.
formula: null

# Which columns of a tool's table to take, such as Intensity. By default LFQ or MaxLFQ, else the intensity.
quantity: null

# Centre the samples on their median or mode, or none. auto takes the mode, where it is needed.
normalize: "auto"

# The q-value up to which the report calls a feature changed.
q_threshold: 0.05

# Width of a figure in inches.
figure_width: 6.5

# Height of one row of panels in inches.
figure_height: 2.5

# Resolution of the PNG files in dots per inch.
figure_dpi: 150
