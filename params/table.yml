# Parameters of the table notebook, at their defaults. As it stands it runs on simulated data:
#   fdrkit audit -f params/table.yml
#   papermill notebooks/tools/table.ipynb out.ipynb -f params/table.yml

# A result file or a tool's folder, a list of them, or names mapped to them. With none, simulated data is used.
inputs: null

# The stated false discovery rate to audit: 0.01 is 1%.
alpha: 0.01

# The tool that wrote the inputs. By default it is recognised from their content.
tool: null

# The notebook that fdrkit audit -f and fdrkit batch run. By default the tool's own.
notebook: "table"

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

# Whether a plain table's q-values hold over all runs (global) or within each (run). By default global.
scope: null

# Your own words for where a plain table's q-values come from. By default their column's name.
q_source: null

# Your own words on how a plain table was made, for the manifest.
provenance: null

# What one row is (psm, precursor, peptide or protein), where the file does not show it.
unit: null

# Column that identifies a PSM or precursor. By default the tool's own.
id_col: null

# Column that marks decoys: true, yes, 1, + or decoy; in a column of 1 and -1, the -1.
decoy_col: null

# Column of q-values for the tool's main list. By default the tool's own.
q_col: null

# Score to rank by: a column, a CV accession (mzIdentML) or a score name (pepXML, idXML).
score_col: null

# Whether a higher or a lower score is better, where fdrkit cannot tell.
score_direction: null

# Column of posterior error probabilities. By default the tool's own.
pep_col: null

# Column of p-values, in a plain table.
p_col: null

# Column that names the run. By default the tool's own.
run_col: null

# Turn scores into p-values by mascot, neglog10p, evalue, rank or decoy_ecdf (used if the file has none).
p_method: null

# Text encoding of a table, such as cp1251. By default UTF-8 or UTF-16, then Windows-1252.
encoding: null

# Decimal mark of a table, where the numbers leave it open.
decimal: null

# How targets and decoys were searched: competed (one winner a spectrum) or separate. By default inferred.
competition: null

# Whether the score is what the tool ranked by. By default it is known for the tool, or inferred from q-values.
ranked_by_score: null

# Whether the search had two passes, as with match-between-runs or refinement. By default unknown.
two_pass: null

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
