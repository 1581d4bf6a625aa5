# Parameters of the maxquant notebook, at their defaults. As it stands it runs on simulated data:
#   fdrkit audit -f params/maxquant.yml
#   papermill notebooks/tools/maxquant.ipynb out.ipynb -f params/maxquant.yml

# A result file or a tool's folder, a list of them, or names mapped to them. With none, simulated data is used.
inputs: null

# The stated false discovery rate to audit: 0.01 is 1%.
alpha: 0.01

# The tool that wrote the inputs. By default it is recognised from their content.
tool: null

# The notebook that fdrkit audit -f and fdrkit batch run. By default the tool's own.
notebook: "maxquant"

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

# The export's filter: none, own_q, other_level (proteins, say) or targets_only. By default inferred.
filtered_on: null

# Runs to leave out, such as a blank, by the names that the report gives them.
exclude_runs: []

# Remove MaxQuant's potential contaminants before anything is counted.
exclude_contaminants: true

# For a PEP outside 0 to 1: sanitize (treat it as missing), drop (the row) or strict (stop).
pep_mode: "sanitize"

# Added to the decoy count when fdrkit computes q-values, as in (D + 1) / T.
add_decoy: 1

# Score to rank by: a column, a CV accession (mzIdentML) or a score name (pepXML, idXML).
score_col: null

# The localisation probability that a site needs to be kept, and that a run's value of it needs to be tested.
min_localization: 0.75

# Suffix of entrapment accessions. _p_target and _entrapment are recognised unasked.
entrapment_suffix: null

# Regular expression found in the accessions or entry names of an absent species, such as _ARATH.
entrapment_regex: null

# FASTA file of the entrapment proteins.
entrapment_fasta: null

# FASTA file of the original proteins. With the entrapment proteins it gives r.
target_fasta: null

# FDRBench pair file, or spectral library, that pairs each entrapment peptide with an original.
pairs: null

# Size of the entrapment database over that of the original. Without it only the lower bound is given.
r: null

# Width of a figure in inches.
figure_width: 6.5

# Height of one row of panels in inches.
figure_height: 2.5

# Resolution of the PNG files in dots per inch.
figure_dpi: 150
