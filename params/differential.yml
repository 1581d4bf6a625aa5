# Parameters of the differential notebook, at their defaults. As it stands it runs on simulated data:
#   fdrkit audit -f params/differential.yml
#   papermill notebooks/diagnostics/differential.ipynb out.ipynb -f params/differential.yml

# A result file or a tool's folder, a list of them, or names mapped to them. With none, simulated data is used.
inputs: null

# Sample sheet, with a row for each sample, run or channel. Samples that it omits are left out.
samples: null

# The group that the others are compared with. By default the one with a name such as control, WT or DMSO.
control: null

# The comparisons to make, such as 'drug vs ctrl' or 'drug - ctrl'. By default each group against the control.
contrasts: []

# The groups are baits and their control, so nothing is centred and only enrichment is called.
pull_down: false

# Sample-sheet column to compare. By default condition, an SDRF file's one factor value, or the only other one.
group: null

# Model, such as '~ 0 + condition + batch', or '~ condition + subject' for pairs. By default the group alone.
formula: null

# Which columns of a tool's table to take, such as Intensity. By default LFQ or MaxLFQ, else the intensity.
quantity: null

# Take log2 of the values, with zeros as missing: true, false, or auto for values that look unlogged.
log2: "auto"

# Centre the samples on their median or mode, or none. auto takes the mode, where it is needed.
normalize: "auto"

# The notebook that fdrkit audit -f and fdrkit batch run. By default the tool's own.
notebook: "differential"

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

# Groups that come first, in order. Fold changes are the earlier group minus the later one.
levels: []

# Covariates whose numbers are labels, such as batches 1, 2 and 3, and not quantities.
categorical: []

# Pairs of bootstraps, and of permutations.
niter: 1000

# Top lists shorter than this are compared. By default a quarter of the features.
K: null

# Fixed constant in the statistic d / (a1 + a2 s). With a2, it skips the optimisation.
a1: null

# Fixed weight of the standard error in that statistic.
a2: null

# Let the prior variance follow mean abundance.
trend: true

# Protect the prior from features with outlying variances.
robust: true

# Permute the group column alone instead of whole sample-sheet rows.
permute_group_only: false

# The test: floor (limma with an error floor), limrots, limma or treat. auto is floor in a study, else LimROTS.
method: "auto"

# The log2 change that TREAT tests against. Smaller ones count as no change.
min_change: 0.1

# The q-value up to which the report calls a feature changed.
q_threshold: 0.05

# Regular expression found in the ids or entry names of truly changed features, such as spike-ins.
truth_pattern: null

# Threads for resampling; results do not depend on it. By default one a core, at most eight.
workers: null

# Width of a figure in inches.
figure_width: 6.5

# Height of one row of panels in inches.
figure_height: 2.5

# Resolution of the PNG files in dots per inch.
figure_dpi: 150

# Sample-sheet column that names the table's columns. By default it is chosen by its heading, then its content.
sample_column: null

# The tool's files that link raw files to experiments, such as summary.txt. By default those in its folder.
design_files: null

# The log2 error that the method floor adds to every standard error, or auto. 0 gives plain limma.
error_floor: "auto"

# Values that rest only on match between runs: keep them and mark the calls that need them, or drop them.
transfers: "keep"

# The localisation probability that a site needs to be kept, and that a run's value of it needs to be tested.
min_localization: 0.75
