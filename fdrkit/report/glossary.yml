files:
  fdrkit_mqc.json: The verdict and the levels, for MultiQC.
  report.html: The report, in one file that needs no network.
  proteins.html: The protein groups with a search box, to look up a protein or a gene.
  report.pdf: The report, for printing and attaching.
  report.pptx: The verdict and the figures as slides.
  report.xlsx: The tables in one workbook, with a sheet that defines the columns.
  report.zip: This whole folder.
  report.ipynb: The executed notebook.
  pep.idXML: The input document with PEPs for scores.
  manifest.json: Inputs, parameters, versions, dropped rows, warnings and the hash of every output.
  filtered/: The tool's own tables, cut to the protein groups that pass, each with its record.
  figures/: Every figure as PNG and SVG.

tables:
  summary: Whether each input's list may be used as it is, its estimated FDR, and what the filter keeps of it.
  reporting_checklist: What a paper should report of its FDR, after Chion et al. (2026).
  search_settings: What the search's settings file states. Paths and user names are left out.
  filtered_tables: The tool's tables in the folder filtered, all cut to the protein groups that pass.
  headline: One row a list, with its figures at alpha, diagFDR's flags and its verdict.
  checks: The outcome of each check on each list, and why.
  error_by_level: What the accepted rows amount to as peptides and as proteins, and the error rate there.
  error_as_exported: The same for all the target rows of a filtered export, or all that pass in their run, and how many do not pass at alpha.
  error_after_filter: What fdrkit filter would keep at each level, and the error rate there.
  error_by_evidence: The error of protein groups by their unique peptides, and of precursors or peptides by their runs.
  comparison: What each of several searches accepts, and how many it would accept at the same measured error rate.
  entrapment_by_level: Entrapments among the peptides and protein groups, as exported and after the filter.
  protein_list: Every target group of your list, the failing ones too, and whether it passes the filter.
  protein_groups: Each protein group of the accepted rows, with its support, its q-value and whether it is accepted.
  decoy_likeness: Distinct target and decoy peptides by their ends, length and missed cleavages.
  subgroups: Targets, decoys and the estimated FDR by run, charge and kind of peptide.
  mass_error: The error rate that precursor mass errors show, without decoys.
  mass_error_distribution: Histogram of the accepted targets' centred mass errors.
  stability: Targets, decoys and the estimated FDR with its range at each threshold.
  local_tail: Rows and decoys just past each threshold.
  elasticity: Overlap of the accepted targets with those at a slightly looser threshold.
  score_distribution: Histogram of targets and decoys by score, or by q-value if there is no score.
  scope: Overlap of each two lists of one unit.
  per_run: Targets, decoys and the estimated FDR of each run at alpha.
  transfers: The targets that each run identified itself, and those that match between runs gave it.
  known_absent: The proteins that were found in a sample though the sample sheet says that they cannot be in it.
  localization: The target sites at or above each localisation probability, and their false localisation rate.
  run_jaccard: Overlap of the accepted precursors or peptides of each two runs.
  run_union: Distinct targets and decoys as the runs are merged one by one.
  equal_chance_bands: Decoy share in bands of q-value.
  equal_chance_pooled: Decoy share of the pooled low-confidence bands.
  equal_chance_ranked: Decoy share along the ranked list.
  pep_reliability_bins: Decoy share against mean PEP, over all rows.
  pep_reliability_tdc: The targets' error rate by the decoys against their mean PEP.
  pep_IPE: Mean gap between stated and observed error.
  pep_decoy_sanity: Targets and decoys with a confident PEP.
  pep_distribution: Histogram of targets and decoys by PEP.
  sumpep: Sum and mean of the accepted targets' PEPs.
  p_calibration_ecdf: Distribution function of the p-values.
  p_calibration_summary: Excess of small p-values over a uniform distribution.
  p_distribution: Histograms of the p-values, plain and as -log10.
  pi0_storey: Storey's share of true nulls at each lambda.
  pi0_storey_summary: Level and spread of those shares.
  pi0_estimators: Eight estimates of the share of true nulls.
  bh_headline: The Benjamini-Hochberg cut-off and discoveries.
  bh_accepted: The ids that Benjamini-Hochberg accepts, for a list with p-values of its own.
  bh_elasticity: Overlap of the discoveries with those at a slightly looser level.
  fdr_curve: Estimated FDR at each p-value cut-off.
  label_rules: Target and decoy proteins under each label rule.
  picked_protein: The better of each target protein and its decoy, with recomputed q-values.
  entrapment: Entrapment estimates at each threshold.
  entrapment_curve: The same on an even grid of thresholds.
  entrapment_by_run: The same within each run.
  entrapment_near_copies: Accepted entrapments that are near copies of an accepted original, and the estimates without them.
  entrapment_peptides: The commonest accepted entrapment peptides.
  precursor_entrapment_results: Library-paired precursors with their estimates, row by row (tab-separated).
  protein_entrapment_results: Library-paired proteins with their estimates, row by row (tab-separated).
  entrapment_discordant: Entrapment among the identifications that one list accepts and another does not.
  mixture_pep: Each hit's PEP, in input order.
  mixture_fit: Each mixture model's parameters, convergence and fit.
  mixture_histogram: Histogram of the scores with the counts that each component expects.
  pep_comparison: Lists drawn from the tool's, the mixture's and the decoys' PEPs, against the decoys.
  mixture_choices: Each mixture model's 1% list, against the decoys if there are any.
  experiment: Which column of the table of quantities is which sample, and what was left out.
  comparisons: Each feature's change and q-value in each comparison, the calls first.
  comparison_summary: The number of calls in each comparison.
  design_checks: Where the differential test cannot be trusted.
  differential: Each feature's statistic, fold change and significance. With three groups or more, the test for any difference.
  differential_optimum: The chosen statistic.
  differential_ztable: Reproducibility of each statistic at each list size.
  differential_limma: Plain limma for each feature.
  differential_contrasts: Each feature in each pair of groups, by limma.
  differential_on_off: Features in every sample of one group and too few of another to test, the most abundant first.
  differential_samples: Each sample's values, principal components and distance from its group.
  differential_matrix: The log2 values that were tested, with a column for each sample.
  differential_not_estimable: Features that could not be tested, and why.
  differential_truth: Calls against the known truth.

text columns:
  setting: A setting of the search.
  search_settings/value: What the settings file states.
  source: The file that states it.
  item: What is to be reported.
  reporting_checklist/value: What the files give for it, or missing.
  reporting_checklist/source: Where that is from.
  file: A table in the folder filtered.
  recommendation: "READY, FILTER (some level is above 1.3 times alpha), UNRELIABLE (the decoys or q-values mislead) or UNKNOWN."
  evidence: "The strongest thing behind the figures: entrapment, decoys, tool (its own values, untested) or assumed (its default filter)."
  filter_level: The highest level that needs the filter.
  summary/unit: The highest level that the input has.
  interpretation: diagFDR's flags as a sentence.
  incorrectly_assigned: The distribution of the false PSMs.
  correctly_assigned: The distribution of the true PSMs.
  right_family: The distribution fitted to the true PSMs.
  name: The feature's entry name or gene.
  gene: The feature's gene, as the tool gives it.
  column: The heading in the tool's table, without a folder. Empty for a row of the sheet that has no column.
  condition: The sample's group.
  channel: The label, or MaxQuant's number for it.
  plex: The set of labelled samples that were measured together.
  fraction: The fraction, or those that the tool has combined.
  experiment/role: sample, reference or left out.
  experiment/reason: Why it is left out.
  comparison: The first group vs the second, or the slope or interaction that is tested.
  comparisons/status: up, down, not called, only in first, only in second (in every sample of that group, and too few of the other to test) or not tested. A call without a direction is differs.
  contrast: The first group minus the second.
  present_in: The groups in all of whose samples the feature has a value.
  absent_in: The groups in which it has fewer than min_values.
  sample: The sample's name.
  differential_samples/group: The sample's group.
  stands_apart: Why the sample stands apart, if it does.
  list: The identification list that the row belongs to.
  role: claim (the tool stands behind it) or contrast (built for comparison; never sets the verdict).
  unit: What one row of the list is.
  scope: Whether q-values were counted within each run or over all.
  flag_Dalpha: diagFDR's flag for few accepted decoys.
  flag_CV: diagFDR's flag for a high CV_hat.
  flag_Dwin: diagFDR's flag for few decoys just past the threshold.
  flag_IPE: diagFDR's flag for a high IPE.
  flag_FDR: diagFDR's flag for FDR_hat above alpha.
  flag_equalchance: diagFDR's flag for a high effect_abs.
  status: diagFDR's summary of its flags, and no finding of fdrkit's; NA if none could be set. It can be VALID beside an ALERT, so go by verdict.
  verdict: ALERT, NO_ALERT or NOT_EVALUABLE, from the list's checks.
  check: decoy_ratio, equal_chance, pep_calibration, entrapment, subgroups, mass_error or decoy_likeness.
  outcome: pass, alert or not_evaluable.
  reason: Why, in words.
  basis: decoys, q_values (the rows' own figures, not tested independently), q_bound (a bound from the tool's q-values at that level) or stated (the tool's own figure or filter). Empty if there is no figure.
  protein_group: The group's leading accessions, which have all its peptides.
  members: The leaders, and the accessions whose peptides are a part of theirs.
  protein_list/name: The gene, where the file gives it.
  protein_list/reason: Why the group fails.
  partial_members: The members that have only some of the group's peptides, each with their number if it is known.
  other_genes: Further genes that its peptides map to, with the number of those peptides if it is not all.
  protein_groups/name: The gene, where the file gives it.
  by: What the rows were grouped by.
  kind: The kind of peptide.
  subgroups/group: The group.
  error_by_evidence/group: The number of unique peptides or of runs.
  search: The name of the input.
  measure: How the error was measured in all the searches alike, by entrapment (combined or lower_bound) or by decoys.
  stage: exported (the list as it is) or filtered (what fdrkit filter would keep).
  variable: What was binned, score or q.
  label1: The first list.
  label2: The second list.
  compared_by: Whether ids, spectra (run and id) or bare peptide sequences were compared.
  run: The run.
  run1: The first run.
  run2: The second run.
  qbin: The band of q-values.
  bin: The bin of PEPs.
  stratum: The values of the stratify columns, or all.
  note: Why figures are missing.
  scale: plain or neglog10.
  subset: all, target or decoy rows.
  method: The estimator or method.
  boundary_type: How the window past the cut-off was set, mult or add.
  label_rule: How a protein with both target and decoy rows was labelled.
  id: The identifier of the match, protein or feature.
  peptide: The peptide, or the protein in a protein list.
  group: The engine, score and charge that one mixture model covers.
  family: The distribution of false PSMs.
  quality: good, fair, poor, or unknown for too few scores.
  source: Where the PEPs come from.
  stripped_seq: The peptide sequence.
  file_name: The run.
  protein: The protein.
  channel: The multiplexing channel.
  pair_id: The pair of an original and its entrapment.

other columns:
  median_jaccard: With too many runs to pair, run2 is the closest to run1, and this is its median overlap with all the others.
  n_kept: The rows that it has.
  n_listed: The user's list at that level. For a filtered export, all its targets.
  n_passing: What fdrkit filter keeps at that level.
  n_one_peptide: The passing protein groups that rest on one unique peptide.
  n_contaminants: Those of the list that are marked as contaminants. They count as the tool counted them.
  summary/n_runs: The runs that the rows are from.
  is_used: Whether this is the model that gave the PEPs.
  n_by_decoys: Targets that the decoys allow at 1%.
  n_target: Targets.
  n_decoy: Decoys.
  n: Rows, p-values or values counted.
  alpha: The threshold, or stated FDR. A row is accepted if its q-value is at most this.
  T_alpha: Accepted targets, T.
  D_alpha: Accepted decoys, D.
  FDR_hat: D / T, divided by the decoys for each target and, in separate searches, times pi0. Empty where a filter removed decoys.
  fdr_curve/FDR_hat: pi0 m t / R, capped at 1.
  CV_hat: Relative uncertainty of that estimate, 1 / sqrt(D).
  FDR_minus1: The estimate with one decoy fewer.
  FDR_plus1: The estimate with one decoy more.
  FDR_minusK: The estimate with k_fixed decoys fewer.
  FDR_plusK: The estimate with k_fixed decoys more.
  k2sqrtD: k_sqrt_mult times sqrt(D), rounded up.
  FDR_minus2sqrtD: The estimate with k2sqrtD decoys fewer.
  FDR_plus2sqrtD: The estimate with k2sqrtD decoys more.
  fdp_lo: Lower end of the 95% range of the false share, if the decoys are sound. A peptide's PSMs count as one cluster.
  fdp_hi: Upper end of that range.
  beyond_export: The threshold lies past the one at which the export was cut, so the counts are incomplete.
  n_accepted: Distinct accepted targets at that level.
  fdr: The estimated share of them that is wrong.
  fdr_lo: Lower end of its range.
  fdr_hi: Upper end of its range.
  n_at_equal_error: The targets of the search's longest list whose error by that measure is at most alpha.
  n_only: Accepted targets that no other search accepts.
  n_failing: Those of them that do not pass at alpha.
  n_peptides: The group's distinct peptides, with I read as L.
  n_unique_peptides: Those that lie in no other group.
  n_matches: The rows of its peptides.
  is_contaminant: Whether the tool, or the tag of its accessions, marks it as a contaminant.
  is_entrapment: Whether it is an entrapment, which cannot be in the sample.
  protein_list/n_runs: The runs that it was seen in.
  protein_list/q: The group's q-value. It is empty where the groups pass only by the filter that the input went through, and where none of its rows was accepted and the tool gives no q-value above the threshold.
  protein_groups/n_runs: The runs that it was seen in.
  protein_groups/q: The group's q-value. It is 1 for a group that lost the picked competition.
  accepted: The q-value is at most alpha, so fdrkit filter keeps a target group.
  stands_out: The group is high, and is not a rare kind of match.
  is_high: The group's error rate is clearly above three times alpha.
  n_suspect: Accepted targets outside the core of mass errors, as are all others of their peptide and protein.
  sigma_ppm: Spread of the true PSMs' mass errors.
  window_ppm: Width of the range that the mass errors span.
  value: Decoys over those allowed (decoy_ratio), the decoy share (equal_chance, decoy_likeness), decoys over those predicted (pep_calibration), the lower bound (entrapment), or an error rate (subgroups, mass_error).
  caution: A finding that is clear but short of an alert. The outcome is then not_evaluable.
  headline/caution: One of the list's checks advises caution.
  p_value: The p-value of the check's test.
  delta: Width of the window.
  n_win: Rows in the window.
  D_alpha_win: Decoys in the window just past the threshold.
  decoy_frac_win: Decoy share of the window.
  upper_used: Upper end of the window.
  truncated: The looser threshold lies past the export's ceiling.
  eps: Relative loosening of the threshold.
  n1: Distinct targets in the first set.
  n2: Distinct targets in the second set.
  jaccard: Size of the intersection over that of the union.
  lo: Lower edge of the bin.
  hi: Upper edge of the bin.
  n_runs: Runs merged so far.
  n_rejected_globally: Merged targets that the experiment-wide list rejects.
  decoy_frac: Share of the rows that are decoys.
  q_mean: Mean q-value.
  qmax_export: The export's ceiling.
  low_lo: Lower end of low_conf.
  low_hi: Upper end of low_conf.
  N_test: Rows pooled.
  N_D_test: Decoys among them.
  pi_D_hat: Their decoy share.
  effect_abs: Distance of the pooled decoy share from the expected one.
  ci95_lo: Lower end of the 95% Wilson interval.
  ci95_hi: Upper end of that interval.
  p_value_binom: Two-sided exact binomial p-value.
  pass_minN: At least min_N rows were pooled.
  rank_lo: First rank of the bin.
  rank_hi: Last rank of the bin.
  q_hi: Largest q-value of the bin.
  expected: Decoy share expected among false PSMs.
  pep_mean: Mean PEP of all rows.
  decoy_rate: Decoy share, restated for one decoy for each target.
  pep_mean_targets: Mean PEP of the targets.
  pep_mean_all: Mean PEP of targets and decoys.
  err_hat_target: The targets' error rate by the decoys, capped at 1.
  pep_bin_mid: Middle of the bin.
  IPE: Mean gap between mean PEP and decoy share. It is biased, and kept for comparison with diagFDR.
  IPE_tdc: Mean gap between the targets' mean PEP and their error rate by the decoys.
  threshold: The PEP limit.
  decoy_le: Decoys with a PEP up to the limit.
  target_le: Targets with a PEP up to the limit.
  frac_decoy_le: Their share of the decoys.
  frac_target_le: Their share of the targets.
  n_targets: Accepted targets that have a PEP.
  sum_PEP: Sum of their PEPs, which is the expected number of false ones.
  mean_PEP: Mean PEP of the accepted targets.
  u: The p-value limit.
  Fhat: Share of p-values up to u.
  max_inflation: Largest Fhat - u up to u_max.
  auc_inflation: Area under the positive part of Fhat - u, over the largest u.
  lambda: The p-value above which all are taken for nulls.
  pi0_hat: Estimated share of true nulls.
  median_pi0: Median of pi0_hat.
  sd_pi0: Standard deviation of pi0_hat.
  iqr_pi0: Interquartile range of pi0_hat.
  pi0: Estimated share of true nulls.
  m: Number of p-values.
  t_alpha: The Benjamini-Hochberg p-value cut-off.
  R_alpha: Discoveries.
  N_boundary: P-values in the window just past the cut-off.
  win: Relative width of that window.
  alpha_perturbed: The looser level.
  t_alpha_perturbed: The cut-off at the looser level.
  R_alpha_perturbed: Discoveries at the looser level.
  fdr_curve/t: The p-value cut-off.
  fdr_curve/R: P-values up to the cut-off.
  is_decoy: The row is a decoy.
  decoy: The row is a decoy.
  score: The score; higher is better.
  q: The q-value.
  n_original: Accepted targets that are not entrapments, O.
  n_entrapment: Accepted entrapments, E.
  n_partner_rejected: Accepted entrapments whose original is rejected or absent.
  n_partner_behind: Accepted entrapments that outrank their accepted original.
  lower_bound_fdp: E / (O + E).
  combined_fdp: E (1 + 1/r) / (O + E).
  paired_fdp: (E + n_partner_rejected + 2 n_partner_behind) / (O + E).
  lower_bound_lo: Lower end of the lower bound's 95% interval, with peptides as clusters.
  lower_bound_hi: Upper end of that interval.
  combined_lo: Lower end of the combined estimate's 95% interval.
  combined_hi: Upper end of that interval.
  n_near_copies: Accepted entrapments with the residues of an accepted original and over 40% of its b and y ions. The other columns leave them out.
  decoy_likeness/n_target: Distinct target peptides of this kind.
  decoy_likeness/n_decoy: Distinct decoy peptides of this kind.
  decoy_share: The decoys' share of the peptides of this kind.
  limit: The share that fair decoys stay below.
  decoy_likeness/p_value: The chance of so many decoys at that share, allowing for the number of kinds.
  decoy_likeness/stands_out: The decoys clearly outnumber the targets, which is an alert.
  distinct_entrapment_peptides: Distinct peptides (or proteins) among the accepted entrapments.
  r: Size of the entrapment database over that of the original.
  n_hits: Accepted hits.
  share: Their share of all accepted entrapment hits.
  z: The charge.
  PredVal: The score; higher is better.
  local_qvalue: D / T within the file.
  global_qvalue: D / T over all files, on each precursor's best row.
  is_original: The row is not an entrapment.
  complement_score: The partner's score in the same file and channel; empty if it is absent.
  combined_entrapment_fdr: The combined estimate at this row, monotone in rank.
  precursor_entrapment_fdr: The paired estimate at this row, monotone in rank.
  protein_group_entrapment_fdr: The paired estimate at this row, monotone in rank.
  pep: The mixture model's probability that the hit is wrong.
  prob_correct: 1 - pep.
  pep_tool: The tool's own PEP.
  pep_decoy: A target's PEP at this score, from the decoys.
  n_fitted: Scores in the fit.
  n_outliers: Scores treated as outliers.
  wrong_share: Share of false PSMs.
  wrong_location: Location of the false PSMs' distribution.
  wrong_scale: Scale of that distribution.
  right_mean: Mean score of true PSMs.
  right_sd: Their standard deviation.
  log_likelihood: Log-likelihood of the fit.
  iterations: EM steps taken.
  converged: EM stopped because the likelihood had settled.
  misfit: Largest gap between the fitted and the observed distribution function.
  n_confident: Targets, and where there are q-values only those below fdr_for_targets_smaller.
  expected_wrong: False PSMs that the model expects in the bin.
  expected_right: True PSMs that the model expects in the bin.
  mean_abs_gap: The targets' mean distance from the decoy-based PEP.
  statistics: For LimROTS, d / (a1 + a2 s). For limma, the size of the moderated t or F.
  log2_change: The first group minus the second, after covariates.
  comparisons/ci_lo: Lower end of the change's 95% interval, with the error floor.
  comparisons/ci_hi: Upper end of that interval.
  comparisons/pvalue: The p-value of this comparison.
  comparisons/qvalue: Its q-value within this comparison.
  comparisons/called: Whether the p-value and the q-value are at most q_threshold. In a pull-down the change must also be positive.
  n_first: The feature's values in the first group. For a slope or an interaction, all its values.
  n_second: Its values in the second group.
  comparison_summary/n_tested: Features with enough values in both groups.
  n_up: Calls that are higher in the first group.
  n_down: Calls that are higher in the second group.
  n_only_first: Features in every sample of the first group, and too few of the second to test.
  n_only_second: The same for the second group.
  error_floor: The log2 error that was added to every standard error.
  n_limma: What plain limma would call.
  typical_margin: The median half-width of the 95% intervals, as log2.
  needs_transfers: Whether this call is lost when the values that the tool marks as transfers are taken as missing.
  n_needing_transfers: The calls that are lost when the values that the tool marks as transfers are taken as missing.
  n_identified: Targets that a spectrum of this run identified. Contaminants are not counted.
  n_transferred: Targets that this run has only by match between runs.
  n_empty: Those of n_transferred that are only marked so, though the run has no peptide, match or intensity for them.
  transfers/share: The transferred targets over the identified and the transferred ones.
  n_found: Proteins with a value in the sample, added up over its repeated injections.
  n_absent_found: Those of them that the sample sheet says cannot be there.
  n_absent_transferred: Those absent proteins whose value rests on transfers alone.
  known_absent/share: n_absent_found over n_found. It is a lower bound on false identifications and carry-over together.
  n_absent_candidates: The absent proteins that have a value in another sample.
  min_probability: The least localisation probability of the sites in this row.
  n_sites: Target sites that reach min_probability, whatever their q-value. Contaminants are not counted.
  flr: The mean of 1 minus the tool's localisation probability among those sites. No decoy tests it.
  logfc: Mean of the first level minus mean of the second. For a term, its coefficient.
  differential_contrasts/logfc: The first group minus the second, after covariates.
  differential_contrasts/pvalue: The p-value of limma's moderated t.
  differential_contrasts/qvalue: That p-value, adjusted by Benjamini-Hochberg within the contrast.
  differential/n_peptides: The peptides that the tool counts for the feature, over all the samples.
  differential_on_off/n_peptides: The peptides that the tool counts for the feature, over all the samples.
  n_present: The feature's values in the groups of present_in.
  differential_on_off/mean: The mean of those values, as log2.
  n_where_absent: Its values in the groups of absent_in.
  differential_samples/n_values: The features that the sample has a value for.
  missing_share: The share of the features that it lacks.
  pc1: The first principal component, on the features that the most samples have.
  pc2: The second.
  pc1_share: The share of the variance that the first component has.
  pc2_share: The share that the second has.
  distance: To the nearest sample of the same group, after covariates, in multiples of what is usual.
  differential_matrix/*: The sample's log2 abundance.
  corrected.logfc: The same difference after covariates.
  pvalue: With two groups and an error floor, the comparison's. For LimROTS, the share of all permuted statistics that are at least as large, with limma's p where none is, and at least weighted limma's where the variances are unequal. For limma, its own p.
  qvalue: For LimROTS, Storey's q-value. For limma, the Benjamini-Hochberg adjusted p-value.
  FDR: For LimROTS, the median over permutations of the false share at this rank. For limma, the same as qvalue.
  BH.pvalue: Benjamini-Hochberg adjusted p-value.
  called: Whether qvalue and pvalue are at most q_threshold.
  treat_p: TREAT's p-value against a log2 change of min_change.
  treat_q: That, adjusted by Benjamini-Hochberg.
  a1: The constant in the statistic's denominator.
  a2: The weight of s in it.
  k: Size of the top list.
  R: Mean share of the top list that two bootstraps have in common.
  R0: The same for two permutations.
  Z: (R - R0) over the standard deviation of the bootstrap overlaps.
  niter: Pairs of bootstraps, and of permutations.
  K: Top lists shorter than this were compared.
  coefficient: First level minus second, after covariates.
  stdev_unscaled: Standard error of the coefficient for a residual variance of 1.
  sigma: Residual standard deviation.
  df_residual: Residual degrees of freedom.
  df_prior: Prior degrees of freedom.
  s2_prior: Prior variance.
  s2_post: Moderated variance.
  t: Moderated t of the coefficient.
  F: Moderated F over all groups.
  p: P-value of the moderated test.
  bh_accepted/p: The row's p-value.
  n_changed: Features marked as truly changed.
  n_true: Called features that are marked.
  n_false: Called features that are not.
  realised_fdp: n_false over all called features.

# The headings of a DataFrame that a notebook shows in its report. Rates are written as percentages.
rate headings:
  FDR_hat: Estimated FDR
  fdp_lo: Range from
  fdp_hi: Range to
  fdr: Estimated FDR
  fdr_lo: Range from
  fdr_hi: Range to
  CV_hat: Relative uncertainty
  decoy_frac: Decoy share
  err_hat_target: Error by decoys
  pep_mean_targets: Mean PEP
  jaccard: Shared
  lower_bound_fdp: Lower bound
  combined_fdp: Combined
  paired_fdp: Paired
  pi0: π0
  q: q-value

other headings:
  alpha: Stated FDR
  T_alpha: Targets
  D_alpha: Decoys
  n: Rows
  n_target: Targets
  n_decoy: Decoys
  n_original: Originals
  n_entrapment: Entrapment hits
  qbin: Band of q-value
  label1: First list
  label2: Second list
  n1: First
  n2: Second
  qvalue: q-value
  corrected.logfc: log2 fold change
