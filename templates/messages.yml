# Every sentence, heading, caption, column title and label of fdrkit's reports.
#
# In a project, take the # off a line and change its words. The other messages follow each upgrade. Keep the names in
# braces, or leave them out, and put quotes around a text that begins with a brace or has a colon in it.
#
# The edition for a client leaves out each message whose key has the word advice, and uses KEY.client where it exists.

# The first page: headlines
summary.unreliable: Do not rely on the stated FDR
summary.filter: Filter before you report {level}
summary.filtered: Report the filtered tables, not the export
summary.ready: Meets {alpha} FDR
summary.ready_by_tool: Meets {alpha} FDR by the tool's own values
summary.p_values: P-values alone give no FDR to test
summary.no_figure: The export gives no figure for the FDR
summary.nothing_passes: Nothing passes {alpha} FDR

# The first page of an audit
summary.simulated: Simulated data
summary.data_frame: A DataFrame
summary.stated_fdr: stated false discovery rate (FDR) {alpha}
summary.subset: "Subset: only the rows where {conditions}."
summary.no_filter_helps: No filter repairs that.
summary.passing_p_values: "{n} of the {total} p-values pass Benjamini-Hochberg at {alpha}."
summary.smallest_q: The smallest q-value is {q}.
summary.listed: The list has {total} {level}.
summary.passing: "{n} of the {total} {level} pass {alpha} FDR."
summary.unestimated: The list has {total} {level}, and nothing to estimate their errors from.
summary.entrapped: Entrapment shows that at least {fdr} of those that pass are false.
summary.site_only: "Leave out the {n} more that are only identified by site: their estimated FDR is {among}, which
  makes {whole} for the file as it is."
summary.site_only_left_out: "The filtered tables leave out {n} more that are only identified by site: their estimated
  FDR is {among}."
summary.one_peptide: One peptide alone supports {n} of those that pass.
summary.doubtful_forms: "Modified precursors that fail the tool's peptidoform q-value: {n}. The filter drops them."
summary.contaminants: "Contaminants: {n} of the {level}."
summary.contaminants_left_out: "Contaminants, which are left out of these counts: {n}."
summary.search_fdr: The search itself was run at an FDR of {fdr} for {levels}.
summary.incomplete: A table of the input seems incomplete
summary.transfers: "{share} of the {level} values were transferred between runs, which the stated FDR does not cover."
summary.transfers.with_empty: "{share} of the {level} values are marked as transferred between runs ({of_filled} without
  empty cells). The stated FDR does not cover transfers."
summary.transfers.needed: "{n} of the {total} calls need transfers."
summary.transfers.dropped: Transfers were left out of the test.
summary.sites.passing: "{n} of the {total} sites pass {grounds}."
summary.sites.fdr: "{alpha} FDR"
summary.sites.probability: a localisation probability of {least}
summary.sites.no_fdr: The table has nothing to estimate the sites' FDR from.
summary.sites.flr: By the tool's own probabilities, the sites' false localisation rate is {flr}.
summary.sites.flr_filtered: By the tool's own probabilities, the sites' false localisation rate is {flr}, or {filtered}
  among those of {least} or more.
summary.sites.flr_in_brief: "False localisation rate, by the tool's probabilities: {flr}."
summary.sites.no_probabilities: The sites have no localisation probabilities, so their positions were not checked.
summary.sites.not_adjusted: A site's change is not adjusted for that of its protein.
summary.checks: Checks
summary.check_of_list: "{check} ({list})"
summary.no_outcome: No check could reach an outcome on this export.
summary.not_tested: These figures come from the tool's own values, and were not tested independently.
summary.how_to_test.advice: How to test them
summary.next_step: Next step
evidence.decoys: Decoys
evidence.tool: "{tool}'s values"
evidence.any_tool: The tool's values
evidence.assumed: Default filter, assumed
evidence.from_peps: PEPs, by fdrkit
evidence.from_q_values: q-values, by fdrkit
evidence.record: fdrkit's filter

# The first page of a test or a study. {proteins} becomes peptides or sites where those were tested.
summary.test.changed: "{n} of {total} {proteins} differ at {alpha} FDR"
summary.test.enriched: "{n} of {total} {proteins} are enriched at {alpha} FDR"
summary.test.changed_with: "{n} of {total} {proteins} change with {term} at {alpha} FDR"
summary.test.among_groups: "{n} of {total} {proteins} differ among the {groups} groups at {alpha} FDR"
summary.test.changed_in_some: "{n} of {total} {proteins} differ in at least one comparison"
summary.test.enriched_in_some: "{n} of {total} {proteins} are enriched with at least one bait"
summary.test.check_design: Check the design before you use these calls
summary.test.fold_change: Fold changes are log2 of {effect}.
summary.test.over_all_groups: This is one test over all the groups, so no single fold change belongs to its q-values.
summary.test.each: Each comparison has its own {alpha} FDR.
summary.test.assumed_control: Each comparison has its own {alpha} FDR. The control is assumed to be {control}.
summary.test.only_with: "Found only with {bait}: {names}."
summary.test.impossible: "{comparisons} could not be tested, since no plex links the groups."
summary.test.first_comparisons: These are the first {n} comparisons.
summary.test.one_peptide: One peptide alone supports {n} of the calls.
summary.test.treat: TREAT asks for a log2 change above {change}.
summary.test.cautious: "{method} is the more cautious method here."
summary.test.second_method: "{method}, for comparison"
summary.test.both_methods: Both
summary.test.volcano: Called {proteins} are blue, and the top ones named.
summary.study.identified: "{n} {level} were identified at {alpha} FDR."
summary.study.by_tool: "{n} {level} were identified at {alpha} FDR, by the tool's own values."
summary.study.stated: "{n} {level} pass the stated {alpha} FDR."
summary.study.no_figure: "{n} {level} were identified, with no figure for their FDR."
summary.study.contaminants: "Contaminants, which are counted but not tested: {n}."
summary.study.not_audited: The table has no q-values, so its identifications were not audited.

# The first page of a report on PEPs from scores
summary.mixture.byline: posterior error probabilities (PEPs) from {score}
summary.mixture.unfitted: No model could be fitted
summary.mixture.unreliable: Do not rely on these PEPs
summary.mixture.nothing_accepted: The model accepts nothing at 1% FDR
summary.mixture.supported: The decoys support these PEPs
summary.mixture.untested: These PEPs could not be tested
summary.mixture.no_peps: No hit has a PEP.
summary.mixture.fit.poor: The model fits the scores poorly.
summary.mixture.fit.unknown: With fewer than {n} scores the fit cannot be judged.
summary.mixture.fit.fair: The model follows the scores roughly.
summary.mixture.fit.good: The model follows the scores closely.
summary.mixture.against_decoys: At 1% FDR it accepts {targets}, where the decoys allow {n}.
summary.mixture.accepted: At 1% FDR it accepts {hits}.
summary.mixture.figure: "{group}: the scores and the fitted components. Misfit is the largest gap between the fitted
  and the observed cumulative share."
summary.mixture.check: Decoys in the model's list
summary.mixture.observed: "{decoys}, FDR {fdr}"
summary.mixture.expected: about 1%
summary.mixture.no_decoys: There are no decoys to test the model against, and a good fit says little about its list.
  On 14 real searches with their decoys removed, the default model's 1% list was right within twofold on only 3.

# The next step, where no check has a remedy. A command follows some of them.
next.filter: "Filter the export before you report {level}:"
next.filter.client: The export must be filtered before its {level} are reported.
next.filter_in_python: Take the passing rows with fdrkit.accepted, at the level {unit}.
next.filter_in_python.client: The export must be filtered before it is reported.
next.use_filtered: Use the tables in the folder filtered, which all hold the {level} that pass.
next.incomplete: Copy {file} again from the search, or take it out of the input, and run again.
next.stricter: The filter would remove nothing here. Quote the estimated FDR, or choose a stricter threshold.
next.too_few_to_filter: Report a lower level, or quote the estimated FDR of the {level}.
next.report: Report the list with its level and threshold. The methods paragraph has the words.
next.nothing_passes: Search more spectra together, rescore them, or state a looser FDR with the parameter alpha.
next.nothing_passes.client: Search more spectra together, rescore them, or state a looser FDR.
next.no_figure: Export again with q-values or decoys.
next.no_figure.client: Quote no FDR for this list.
next.sites_without_fdr: Quote the thresholds of the search itself, and no FDR for the sites.
next.p_values: Check that the large p-values are evenly spread, which every FDR from them assumes.
next.read_changes: "Look at the size of each change before you interpret it: run order or interference can cause small
  ones."
next.no_changes: "Do not report that nothing changed: a {protein} that is not called may still differ."
next.mixture.use: Use the PEPs in the linked table.
next.mixture.use_decoys: Use the decoys' own PEPs, in the column pep_decoy.
next.mixture.other_model: Run again with the model that comes closer to the decoys.
next.mixture.auto: Run again, and let fdrkit choose the distribution of the false hits.
next.mixture.add_decoys: Search again with decoys before you quote an FDR from these PEPs.
next.mixture.unfiltered: "Give an unfiltered search: the fit needs the false hits."
links.look_up: Look up a protein
links.protein_list: Protein list (CSV)
links.results: Results (CSV)
links.filtered: Filtered {file}
links.workbook: Workbook
links.peps: PEPs (CSV)
links.pi0: Estimates of π0 (CSV)
links.pdf: PDF
links.index: All datasets

# Checks. Each has a title, a sentence for each way in which it can end, and a remedy.
outcomes.alert: Alert
outcomes.accepted: Accepted
outcomes.caution: Caution
outcomes.pass: Passed
outcomes.inconclusive: Inconclusive
outcomes.nothing_found: No finding
outcomes.not_evaluable: Not checked
checks.any.inconclusive: "Inconclusive:"
checks.any.by_other_score: The tool did not rank by this score, so that may not hold for its own list.
checks.any.no_decoys: The export has no decoys.
checks.any.nothing_accepted: No target is accepted at {alpha}.
checks.any.lost_decoys: The export was filtered at another level, which removes most decoys but keeps the false hits
  that fall on real proteins.
checks.any.assumed_lost_decoys: The export is assumed to be filtered by protein, as the tool does by default. That
  removes most decoys but keeps the false hits that fall on real proteins.
checks.any.missing_decoys: The decoys are far fewer than the tool's own figures count on, as after a filter on
  proteins or with a small decoy database, so they cannot count the errors.
checks.any.unknown_pi0: Separate target and decoy searches were then filtered, so how far the decoys overcount is
  unknown.
checks.any.past_the_cut: The export was cut at {alpha}, so it cannot support a looser claim.
checks.any.few_features: There are too few {proteins} to tell.
checks.any.no_groups: There are no groups.
checks.any.not_resampled: The test does not resample.
checks.any.pull_down: A pull-down has no unchanged majority.

checks.decoy_ratio.title: Decoy count
checks.decoy_ratio.alert: More decoys are accepted than the stated FDR allows.
checks.decoy_ratio.observed: "{decoys} accepted"
checks.decoy_ratio.expected: up to {allowed}
checks.decoy_ratio.remedy: Check that the lists were not merged or filtered after their q-values were counted. Until
  then, quote the estimate from the decoys.
checks.decoy_ratio.count: The list accepts {decoys} with {targets}, where {alpha} allows about {allowed}
checks.decoy_ratio.own_q: fdrkit computed these q-values itself, so they cannot fail this check.
checks.decoy_ratio.too_many_decoys: "{count}: the decoys put the FDR at {rate}."
checks.decoy_ratio.excess_persists: "{count}, and the excess persists: at {looser_alpha} there are {looser_decoys}
  where {looser_allowed} are allowed."
checks.decoy_ratio.missed_decoys: The tool took the decoys for targets. {count}, an FDR of {rate} by its own q-values.
  The other figures here rest on q-values that fdrkit recomputed.
checks.decoy_ratio.slightly_more_decoys: "{count}: a small but clear excess, which puts the FDR at {rate}."
checks.decoy_ratio.excess_of_few_peptides: "{count}. That puts the FDR at {rate}, but a few often repeated peptides
  make the excess."
checks.decoy_ratio.count_too_small: "{count}: too few to show or rule out a twofold error."
checks.decoy_ratio.far_fewer_decoys: "{count}. That is far fewer: the q-values are cautious, or some decoys were
  filtered out or never searched."
checks.decoy_ratio.count_passed: "{count}."

checks.equal_chance.title: Equal chance
checks.equal_chance.alert: The decoys do not behave like false targets, so every estimate from them is in doubt.
checks.equal_chance.observed: "{share} decoys in the low-score tail"
checks.equal_chance.expected: "{expected}"
checks.equal_chance.remedy: Check how the decoys were made and whether the search had two passes. Then test the FDR by
  entrapment.
checks.equal_chance.tail: Decoys make up {share} of the {n} worst-ranked hits, where {expected} is expected
checks.equal_chance.distinct: With each peptide counted once, the decoys' share is {share}.
checks.equal_chance.wider: Of the worst {n} hits, {share} are decoys.
checks.equal_chance.few_decoys: There are too few decoys to test.
checks.equal_chance.cut_short: The export was cut at {alpha}, so it lacks the low-score tail, where nearly every hit
  is false.
checks.equal_chance.targets_filtered: The targets were filtered and the decoys were not, so they lack the low-score
  tail, where nearly every hit is false.
checks.equal_chance.looks_filtered: The export looks filtered, so it lacks the low-score tail, where nearly every hit
  is false.
checks.equal_chance.other_score: The tool did not rank by this score, so its low end need not be false hits.
checks.equal_chance.true_hits_in_tail: "{tail}, but true hits score so low that they could explain it."
checks.equal_chance.separate_searches: These were separate target and decoy searches, so a half is not expected.
checks.equal_chance.tail_collapsed: Collapsing hides false hits behind true ones, so decoys may lead in the low-score
  tail.
checks.equal_chance.tail_too_small: "{tail}: too few to show or rule out a twofold error."
checks.equal_chance.two_readings: "{tail}. Either the export was filtered, which would explain it, or it is complete
  and the decoys undercount false targets."
checks.equal_chance.two_readings.remedy: "If you did not filter this export, say so and audit it again:"
checks.equal_chance.two_readings.remedy.client: Find out whether this export was filtered. If it was not, its decoys
  are in doubt.
checks.equal_chance.two_readings.advice: Set filtered_on to own_q or none to say which.
checks.equal_chance.slight_shortage: "{tail}, so the FDR may be about {factor} times what the decoys show."
checks.equal_chance.slight_surplus: "{tail}: a small but clear surplus, as when a rescorer has begun to learn the
  labels."
checks.equal_chance.shortage: "{tail}, so they undercount false targets. Likely causes are decoys that score too low,
  or a two-pass search (match-between-runs, X!Tandem refinement)."
checks.equal_chance.shortage_two_passes: "{tail}, so they undercount false targets. The search had two passes, and the
  second favours targets."
checks.equal_chance.shortage_one_pass: "{tail}, so they undercount false targets. The search had one pass, so the
  decoys probably score too low."
checks.equal_chance.surplus: "{tail}. Likely causes are a rescorer that has learnt the labels, or a database with more
  decoys than targets."
checks.equal_chance.several_decoys: "{tail}. Likely causes are a rescorer that has learnt the labels, or a database
  with more decoys than targets."
checks.equal_chance.several_decoys.advice: If the database has {decoys} for each, set decoys_per_target.
checks.equal_chance.tail_passed: "{tail}."

checks.pep_calibration.title: PEP calibration
checks.pep_calibration.alert: The tool's posterior error probabilities (PEPs) understate the error.
checks.pep_calibration.observed: "{confident}"
checks.pep_calibration.expected: "{predicted}"
checks.pep_calibration.remedy: Filter on q-values, and do not quote the PEPs as probabilities of error.
checks.pep_calibration.count: "The list has {decoys} with a PEP of at most {limit}, where the targets' PEPs predict
  {predicted}"
checks.pep_calibration.no_peps: The export has no PEPs.
checks.pep_calibration.inherited_peps: Its PEPs belong to the rows it was collapsed from, and are checked there.
checks.pep_calibration.peps_of_sites: A site has the PEP of its best PSM, which is not meant to be calibrated for sites.
checks.pep_calibration.no_decoy_peps: The decoys have no PEPs.
checks.pep_calibration.constant_peps: Every row has the same PEP, as when a tool's PEP fit fails.
checks.pep_calibration.decoys_overcount: There is a decoy for every target, as in a separate search or a drawn sample,
  so decoys overcount.
checks.pep_calibration.peps_too_small: "{count}: too few to show or rule out a twofold error."
checks.pep_calibration.slightly_optimistic_peps: "{count}, so the PEPs understate the error by a factor of {factor}."
checks.pep_calibration.optimistic_peps: "{count}, so the PEPs understate the error."
checks.pep_calibration.peps_end_at_half: "{count}, so the PEPs understate the error. They end near 0.5, as the
  probability of being a decoy would; a PEP is up to twice that."
checks.pep_calibration.cautious_peps: "{count}, so the PEPs are on the cautious side."
checks.pep_calibration.peps_passed: "{count}."

checks.entrapment.title: Entrapment
checks.entrapment.alert: Entrapment hits show more false identifications than stated.
checks.entrapment.observed: "{share} of those accepted"
checks.entrapment.expected: up to {alpha}
checks.entrapment.remedy: Look for real contaminants among the commonest entrapment hits. If there are none, quote the
  entrapment estimate.
checks.entrapment.count: "{hits} of {total} accepted are entrapment hits, a lower bound of {bound} (95% interval {low}
  to {high})"
checks.entrapment.no_entrapments: No entrapment sequences were found.
checks.entrapment.no_entrapment_hits: "No hit in the whole list matches {source}. Check that the entrapment database
  was searched and is marked that way: no hits is not evidence of no errors."
checks.entrapment.entrapment_above: "{count} on an FDR stated as {alpha}."
checks.entrapment.entrapment_hints: "{count}. That is above the stated {alpha}, but the interval still allows it."
checks.entrapment.near_copies: "{count}. But {near_copies} are near copies of an accepted original, whose spectra they
  may have taken. Without them the lower bound is {without_them}, and its interval allows the stated {alpha}."
checks.entrapment.combined_above: "{count}. So few entrapments were searched that this bound says little. The combined
  estimate, which assumes that false hits fall on entrapments and originals alike, is {combined} ({combined_low} to
  {combined_high}): clearly above the stated {alpha}."
checks.entrapment.no_upper_estimate: "{count}, and without r there is no upper estimate."
checks.entrapment.entrapment_too_small: "{count}, and the upper estimate is {upper}: too few to show or rule out a
  twofold error."
checks.entrapment.entrapment_between: "{count}, and the upper estimate is {upper}."
checks.entrapment.entrapment_below: "{count}, and the upper estimate is {upper}."

checks.subgroups.title: Subgroups
checks.subgroups.observed: FDR {rate} in {subgroup}
checks.subgroups.expected: under {limit}
checks.subgroups.remedy: Rest no conclusion on the subgroup that stands out alone.
checks.subgroups.subgroups_collapsed: Subgroups are examined in the rows that this list was collapsed from.
checks.subgroups.no_subgroups: The accepted rows fall into no groups by run, charge or peptide.
checks.subgroups.subgroup_stands_out: "The estimated FDR is {rate} in {subgroup}, with {decoys} and {targets}
  accepted."
checks.subgroups.run_stands_out: The estimated FDR is {rate} in {subgroup}, with {decoys} and {targets} accepted.
checks.subgroups.run_stands_out.remedy: Find out what went wrong in the runs that stand out, and leave them out with
  exclude_runs.
checks.subgroups.run_stands_out.remedy.client: Find out what went wrong in the runs that stand out, and leave them
  out.
checks.subgroups.rare_kinds: The estimated FDR is {rate} in {subgroup}, with {decoys} and {targets} accepted. That is
  usual for rare kinds of peptide, but do not rely on those alone.
checks.subgroups.no_subgroup_stands_out: None of {examined} runs and kinds of peptide is clearly above {limit}.
checks.subgroups.others: It is high in {groups} too.
checks.subgroups.by.run: the run {name}
checks.subgroups.by.charge: rows of charge {name}
checks.subgroups.by.length: peptides of {name} residues
checks.subgroups.by.missed_cleavages: peptides with {name} missed tryptic cleavages
checks.subgroups.by.modification: peptides with the modification {name}
checks.subgroups.by.unmodified: unmodified peptides
checks.subgroups.by.matching: peptides whose proteins match {name}
checks.subgroups.by.not_matching: peptides whose proteins do not all match {name}
checks.subgroups.by.column: rows whose {column} is {name}

checks.mass_error.title: Mass error
checks.mass_error.alert: Precursor masses show more false identifications than stated.
checks.mass_error.observed: FDR {rate} by the masses
checks.mass_error.expected: up to {alpha}
checks.mass_error.remedy: Check the export's real threshold and the mass calibration. Then search again with decoys.
checks.mass_error.count: "{suspects} of {total} accepted PSMs have a precursor mass far from that of true ones"
checks.mass_error.no_masses: The export has no precursor masses.
checks.mass_error.not_for_dia: It has been tried only on DDA searches.
checks.mass_error.few_masses: Fewer than {fewest} accepted PSMs have a precursor mass.
checks.mass_error.narrow_tolerance: The search's tolerance is about as narrow as the errors of true PSMs.
checks.mass_error.too_many_suspects: "{count}, which puts the FDR at {rate} where {alpha} is stated."
checks.mass_error.few_suspects: "{count}. That does not show more errors than stated, though it cannot rule them out."

checks.decoy_likeness.title: Decoy likeness
checks.decoy_likeness.alert: The decoys are other kinds of peptide than the targets, so they miscount the errors.
checks.decoy_likeness.observed: "{share} decoys among peptides {peptides}"
checks.decoy_likeness.expected: a minority
checks.decoy_likeness.remedy: "Make new decoys and search again: reverse whole proteins, or keep each peptide's last
  residue in place."
checks.decoy_likeness.likeness_collapsed: The decoys are examined in the rows that this list was collapsed from.
checks.decoy_likeness.no_decoy_sequences: The export does not give the decoys' own sequences.
checks.decoy_likeness.unlike_decoys: Among the peptides {peptides} are {decoys} and {targets}. Fair decoys cannot
  outnumber the targets in any kind of peptide.
checks.decoy_likeness.alike_decoys: Decoys resemble the targets.
checks.decoy_likeness.by.length: of {kind} residues
checks.decoy_likeness.by.ends: with {kind}
checks.decoy_likeness.by.missed_cleavages: with {kind} missed cleavages

checks.runs.title: Runs
checks.runs.observed: "{runs} apart: {run} accepts {n}"
checks.runs.observed_overlap: "{runs} apart: {run} overlaps its closest run by {share}"
checks.runs.expected: about {n}

checks.scale.title: Scale
checks.scale.observed: Other values
checks.scale.expected: log2 intensities
checks.scale.remedy: Give intensities, say whether they are logarithms, and run again.
checks.scale.odd_scale: "{subject}"
checks.scale.log_scale: The values look like log2 abundances.

checks.normalisation.title: Normalisation
checks.normalisation.observed: Offset of {log2} (log2)
checks.normalisation.expected: near 0
checks.normalisation.remedy: Unless most {proteins} truly change, centre the samples and run again.
checks.normalisation.advice: To centre them, set normalize to mode.
checks.normalisation.shifted: The typical {protein} differs between the groups by {log2} (log2), so unchanged ones can
  be called.
checks.normalisation.scattered: Whole samples lie {log2} (log2) off their group, which is most of the variation.
checks.normalisation.centred: The groups were made level by centring on the mode.
checks.normalisation.level: The typical {protein} differs by only {log2} (log2).
checks.normalisation.no_majority: Centring made the groups level, but on {proteins} that seem to change.

checks.variances.title: Equal variances
checks.variances.observed: "{times} times higher in {noisy}"
checks.variances.expected: similar
checks.variances.remedy: Look for a failed sample in {noisy}. If there is none, trust only large changes.
checks.variances.paired: Pairs are compared within themselves.
checks.variances.few_replicates: Too few {proteins} have replicates.
checks.variances.unequal_variances: The variance in {noisy} is {times} times that in {quiet}, which can make p-values
  too small.
checks.variances.equal_variances: The variance in {noisy} is {times} times that in {quiet}.

checks.permutations.title: Permutations
checks.permutations.observed: "{figure}"
checks.permutations.remedy: Run again with limma, which needs no permutations.
checks.permutations.advice: Set method to limma.
checks.permutations.few_permutations: The p-values rest on only {figure} permutations, so they are rough.
checks.permutations.enough_permutations: The p-values rest on {figure} permutations.

checks.limma_agreement.title: Second opinion
checks.limma_agreement.headline: The calls depend on the method
checks.limma_agreement.observed: "{limrots} by LimROTS, {other} by {method}"
checks.limma_agreement.expected: similar numbers
checks.limma_agreement.remedy: Rely first on the {proteins} that both methods call, and name the method when you
  report the others.
checks.limma_agreement.few_calls: LimROTS calls {limrots} {proteins} and {method} {other}, which is too few to
  compare.
checks.limma_agreement.methods_disagree: "LimROTS calls {limrots} {proteins} and {method} {other}. {cautious} is far
  more cautious here."
checks.limma_agreement.one_is_cautious: LimROTS calls {limrots} {proteins} and {method} {other}. {cautious} is the
  more cautious here.
checks.limma_agreement.methods_agree: LimROTS calls {limrots} {proteins} and {method} {other}.

checks.known_absent.title: Known absences
checks.known_absent.headline: Too many {proteins} were found where they cannot be
checks.known_absent.alert: At least {share} of the values in the samples with known absences are false or carried over.
checks.known_absent.observed: at least {share}
checks.known_absent.expected: up to {rate}
checks.known_absent.remedy: Look for carry-over and mislabelled samples. If there is none, filter each run more
  strictly.
checks.known_absent.too_many: "{n_absent} of the {n_found} values in these samples ({share}) are of {proteins} that
  cannot be there. That is clearly above the stated {rate} FDR."
checks.known_absent.by_transfers: "{n_absent} of the {n_found} values in these samples ({share}) are of {proteins} that
  cannot be there. That is clearly above the stated {rate} FDR, and {n_transferred} of them are transfers."
checks.known_absent.by_transfers.remedy: Test again without the transferred values.
checks.known_absent.within: "{n_absent} of the {n_found} values in these samples ({share}) are of {proteins} that cannot
  be there, which is within the stated {rate} FDR."
checks.known_absent.unclear: "{n_absent} of the {n_found} values in these samples ({share}) are of {proteins} that
  cannot be there. That is above the stated {rate} FDR, but not clearly."
checks.known_absent.few_named: "{n_absent} of the {n_found} values in these samples are of {proteins} that cannot be
  there. The sample sheet names too few absent {proteins} to test the stated {rate} FDR."
checks.known_absent.no_match: No id or name in the table matches the sample sheet's column absent. Either none of those
  {proteins} was found in any sample, or the entry is misspelt.
checks.samples.title: Samples
checks.samples.headline: Check the samples before you use these calls
checks.samples.observed: "{samples} apart"
checks.samples.remedy: Take {sample} out of the sample sheet, and run again.
checks.samples.few_values: "{sample} has far fewer values than the other samples."
checks.samples.several_with_few_values: "{sample} have far fewer values than the other samples."
checks.samples.far_from_group: "{sample} lies far from its own group."
checks.samples.far_from_group.remedy: If {sample} failed or was mislabelled, correct it in the sample sheet or take it
  out, and run again.
checks.samples.several_far_from_group: "{sample} lie far from their own groups."
checks.samples.several_far_from_group.remedy: If {sample} failed or were mislabelled, correct them in the sample sheet
  or take them out, and run again.
checks.samples.also_far: "Far from its own group: {sample}."
checks.samples.even_samples: No sample has far fewer values than the rest, or lies far from its group.

checks.replicates.title: Replicates
checks.replicates.observed: Repeated injections
checks.replicates.expected: separate samples
checks.replicates.remedy: If they are injections, average them within each {subject} and run again.
checks.replicates.repeated_injections: The column {subject} repeats within a group, which suggests repeated
  injections. Those are no independent replicates, and make the p-values too small.
checks.replicates.repeated_injections.advice: Set average_by to {subject}.
checks.replicates.only_injections: A group has only one sample by the column {subject}, so its injections were tested,
  and the result is about these injections alone.
checks.replicates.only_injections.remedy: Measure more samples of each group before you extend the result to others.
checks.replicates.averaged_injections: Repeated injections were averaged.
checks.replicates.no_repeated_injections: The sheet shows no repeated injections, so none are assumed.

checks.confounding.title: Confounding
checks.confounding.observed: "{subject} moves {share}"
checks.confounding.remedy: Run the test again with {subject} in the model.
checks.confounding.advice: Use the formula {formula}
checks.confounding.confounded: "The column {subject} goes with the groups and moves {share} of the {proteins}, which
  the test takes for changes."
checks.confounding.unconfounded: No unused column of the sheet both goes with the groups and moves the {proteins}.

checks.widespread_change.title: Unchanged majority
checks.widespread_change.observed: Most seem to differ
checks.widespread_change.expected: most unchanged
checks.widespread_change.remedy: "Look for a batch that follows the groups. If there is none, read up and down as
  relative to the typical {protein}."
checks.widespread_change.advice: Then say why in accepted_alerts, or set pull_down for a pull-down.
checks.widespread_change.widespread_change: Most {proteins} seem to differ, so normalisation has no unchanged majority
  to rest on, and up and down are in doubt.
checks.widespread_change.mostly_unchanged: Half the {proteins} lie within {times} times the spread of unchanged ones.

checks.unused_factor.title: Unused factor
checks.unused_factor.observed: "{subject} explains {share}"
checks.unused_factor.remedy: Run the test again with {subject} in the model.
checks.unused_factor.advice: Use the formula {formula}
checks.unused_factor.unused_factor: The column {subject} explains {share} of the variance within the groups, which
  hides changes.
checks.unused_factor.no_unused_factor: No unused column of the sheet explains much of the variance.
checks.unused_factor.confounder_first: The formula must first allow for the column that goes with the groups.

# A study's comparisons, samples and appendix
comparisons.changed: Of the {total} {proteins} that were tested, the test calls {up} higher in {first} and {down}
  higher in {second}, at {alpha} FDR.
comparisons.enriched: Of the {total} {proteins} that were tested, the test calls {up} enriched in {first} over
  {second}, at {alpha} FDR.
comparisons.none: None of the {total} {proteins} that were tested is called at {alpha} FDR.
comparisons.term: Of the {total} {proteins} that were tested, {n} change with {term} at {alpha} FDR.
comparisons.margin: A typical {protein}'s change is known to within {fold}-fold, so smaller changes cannot be ruled
  out.
comparisons.impossible: Nothing was tested. No plex links {first} with {second}, so a change cannot be told from the
  difference between the plexes.
comparisons.figure: Each point is a {protein}. The called ones are blue, and the top ones named.
comparisons.table: The top calls by p-value ({n} of {total}).
comparisons.only_in: "Only in {group} ({n}):"
comparisons.only_in_meaning: "These are in every sample of that group, and in too few of the other to be tested. The
  most abundant come first. They have no q-value, since a faint {protein} can vanish by chance."
comparisons.more: "{n} more"
comparisons.title: The comparisons
comparisons.small_figures: Each point is a {protein}, and those on the right are higher in the first group. The called
  ones are blue, and the top ones named.
comparisons.in_brief: Each comparison's top calls, and what is in every sample of one group and in too few of the
  other to be tested.
samples.title: The samples
samples.components: The first two principal components, before any batch is allowed for. Replicates should lie
  together.
samples.counts: The {proteins} that were quantified in each sample, in the colours of the groups.
samples.groups: Each group's median number of {proteins}, and their median coefficient of variation (CV) before any
  batch is allowed for.
samples.in_batch: "{n} in {batch}"
samples.reference: Reference
samples.experiment: How the samples were matched to the table of quantities ({n} of {total}).
samples.left_out: What was left out ({n} of {total}).
appendix.title: Appendix
appendix.introduction: The rest of this report has the evidence behind the results.
appendix.limma: What plain limma would call
appendix.floor: Real groups differ slightly in most proteins, and plain limma takes that for change. The error floor
  allows for it, at the cost of some small true changes. Every call of this report is also a call of plain limma.
appendix.calls: The calls of this report and of plain limma. The margin is half the 95% interval of a typical log2
  fold change.
appendix.audit: The identifications
appendix.levels: The export as the tool wrote it, and what passes.
appendix.figure: The estimated FDR of the export at each level, before it was filtered.

# The sections of a test
top_features.title: Top {proteins}
top_features.introduction: "These are the {n} {proteins} with the largest statistics. The test called {called}. The
  linked table has every {protein}, and marks the calls."
on_off.title: Found in only some groups
on_off.introduction: "{n} {proteins} are in every sample of one group, and in too few of another to test. They have no
  q-value, since a faint {protein} can vanish by chance."
on_off.table: The most abundant of them.
contrasts.title: Each pair of groups
contrasts.introduction: The first page tests for any difference among the groups. Here {method} compares each pair.
contrasts.table: Calls at {alpha} FDR within each pair.
design.title: Design
design.model: The model {formula} was fitted to {n} {proteins} in {samples}.
design.missing: "{share} of the values are missing, and each {protein} is fitted on those that it has."
design.untested: "Too few values to be tested: {n} of the {proteins}."
design.numeric: The column {column} was taken for a number.
design.numeric.advice: If it is really a label, name it in categorical.
design.block: Groups are permuted within each {column}, and the bootstraps draw each {column} whole.
design.table: Can the test be trusted on these data?
design.accepted: "{finding} The analyst accepted this: {reason}"
known_truth.title: Is the stated FDR met?
known_truth.introduction: "{n} {proteins} are marked as truly changed, so any other call is false."
known_truth.over_all_groups: These are the calls of one test over all the groups.
known_truth.figure: The share of calls that are not marked as changed.
known_truth.table: Calls against the known truth.
optimisation.title: The statistic
optimisation.statistic: The {proteins} are ranked by d / ({a1} + {a2} s), where d is the effect and s its moderated
  error.
optimisation.fixed: That was fixed in advance, so nothing was optimised.
optimisation.optimum: "Two bootstraps share {share} of their top {n} {proteins} on average (Z = {z}). Where the
  surface is flat, another seed can move the optimum, and change which borderline {proteins} are called."
optimisation.figure: Reproducibility of each statistic and list size. The ring marks the optimum.
differential_notes.title: Notes on the test
differential_notes.method: The test is {method}, because {reason}.
differential_notes.weighted: The groups' variances are unequal, so the test also uses limma with each group weighted by
  its precision, wherever that is the more cautious.
differential_notes.steps: From the table to the matrix

# The sections of an audit
levels.title: Where are the false identifications?
levels.introduction: True identifications gather on few peptides and proteins while false ones scatter, so the FDR
  tends to rise with each level. A peptide is its bare sequence, with I read as L.
levels.inferred: Proteins with the same peptides are one group, which also holds those that have only some of them.
  One false peptide can make the wrong isoform lead a group, so name an isoform only on further evidence.
levels.own_groups: The protein groups are the tool's own.
levels.picked: A decoy group that lost the picked competition with its target is not counted.
levels.assumes_no_filter: The range of the protein groups assumes that the list was not already filtered by protein.
levels.estimated_dia: Estimates without decoys have been tested on little DIA data, and read low in simulated DIA.
levels.table: The FDR by level and by evidence. Decoys give a 95% range. Without them the range runs between two
  extreme assumptions, and only the weakest evidence gets a figure, as if all the errors were there.
levels.all: All
comparison.title: Which search finds more?
comparison.best: At an equal FDR of {alpha} by {measure}, {search} finds the most {level}.
comparison.tie: At an equal FDR of {alpha} by {measure}, {search} and {other} find as many {level}.
comparison.impossible: "The searches cannot be compared at equal FDR: that needs entrapment or usable decoys in each."
comparison.doubted: The decoys of {searches} are in doubt, so only entrapment can settle that.
comparison.by.decoys: the decoys
comparison.by.combined: entrapment
comparison.by.lower_bound: the lower bound of entrapment
comparison.table: The searches side by side.
stability.title: How firm is the estimate?
stability.rests_on: The estimate at {alpha} rests on {decoys}.
stability.uncertainty: With 50 it is uncertain by a seventh, and with 10 by a third.
stability.figure: The FDR estimated from decoys at each stated FDR, and the distribution of scores, or of q-values
  where the export has no score.
stability.figure_of_targets: Accepted targets at each stated FDR, and the distribution of scores, or of q-values where
  the export has no score.
stability.table: "{list} at nearby thresholds. The range assumes sound decoys."
sensitivity.title: Sensitivity
sensitivity.introduction: An estimate that a handful of decoys would double is too coarse to quote to two digits.
sensitivity.figure: "At each threshold: the accepted decoys, the relative uncertainty that they leave, the decoys just
  past it, and the overlap with a slightly looser list."
sensitivity.table: The estimated FDR at {alpha} with decoys added or removed.
equal_chance.title: Do decoys behave like false targets?
equal_chance.figure: "The share of decoys along the ranked list, with its 95% interval, and by band of q-value. In the
  low-score tail it should level off at {expected}."
equal_chance_bands.title: Low-confidence bands
equal_chance_bands.introduction: diagFDR pools the bands whose mean q-value is {low} to {high}. They still hold some
  true hits, so a small shortfall of decoys is normal, and sets no alert.
equal_chance_bands.pooled: The pooled bands of each list.
equal_chance_bands.bands: Each band of the first list.
decoy_likeness.title: Do the decoys resemble the targets?
decoy_likeness.figure: Distinct target and decoy peptides by kind. Decoys are false hits, so they may lean to rarer
  kinds. A star marks a kind in which they clearly outnumber the targets.
decoy_likeness.table: The kinds with too many decoys.
pep.title: Are the PEPs calibrated?
pep.introduction: A posterior error probability (PEP) is the tool's own probability that one identification is false.
pep.mean: Over the targets accepted at {alpha} it averages {mean}.
pep.figure_of_bins: "Observed against stated error, in bins of PEP: points above the line mean optimistic PEPs."
pep.figure: The mean PEP of the accepted targets should match the stated FDR.
pep.absent: The export has no PEPs that vary.
pep_bins.title: The PEPs, bin by bin
pep_bins.introduction: In each bin, decoys over targets estimates the targets' error, which should equal their mean
  PEP.
pep_bins.figure: Targets and decoys by PEP.
pep_bins.confident: Confident identifications.
pep_bins.table: "{list}. In a bin with few decoys the last column is noisy."
subgroups.title: Does any part of the list stand out?
subgroups.figure: The estimated FDR of the subgroups where it is most surely high, with its 95% range. Some unevenness
  is normal.
subgroups.table: Subgroups whose FDR is clearly above {limit}.
subgroups.rare_kind: Rare kind
mass_error.title: What do the precursor masses show?
mass_error.interval: The 95% interval is {interval}.
mass_error.introduction: True PSMs have tight mass errors, and false ones spread over the search's tolerance. This
  needs no decoys, but it reads low on a small database, and after a rescorer has used the mass.
mass_error.figure: Mass errors of the accepted PSMs. A PSM is suspect if it, and every other of its peptide and
  protein, lies outside the core of the true ones (±{ppm} ppm).
entrapment.title: What does entrapment show?
entrapment.introduction: "Entrapment sequences cannot be in the sample, so every such hit is false. They are known by
  {source}. Only the lower bound can show that FDR control failed. The combined and paired estimates can support it."
entrapment.ratio: The size ratio r is {r}, {source}.
entrapment.unpaired.advice: The paired estimate is withheld. {why}
entrapment.near_copies: "Near copies of an accepted original, whose spectra they may have taken: {n} of the hits.
  Without them the lower bound is {fdr}."
entrapment.figure: Entrapment estimates against the stated FDR. Bars are 95% intervals of the lower bound, with each
  peptide as one cluster. A lower bound above the dashed line means more errors than stated.
entrapment.by_list: Entrapment at {alpha}.
entrapment.by_level: Entrapment among peptides and protein groups.
entrapment.stage.filtered: After the filter
entrapment.stage.exported: As it is
entrapment.commonest: The commonest accepted entrapment hits. One that recurs may really be in the sample.
entrapment.discordant: Entrapment among what one list accepts and another does not.
entrapment.absent: No accession ends in _p_target or _entrapment.
entrapment.absent.advice: Set entrapment_suffix, entrapment_regex, entrapment_fasta or pairs, or build a database with
  fdrkit entrap.
entrapment_by_run.title: Entrapment in each run
entrapment_by_run.range: At {alpha} the runs' lower bounds lie between {low} and {high}.
entrapment_by_run.figure: Entrapment estimates within each run.
entrapment_by_run.table: The runs with the highest lower bound.
entrapment_thresholds.title: Entrapment at other thresholds
entrapment_thresholds.introduction: Strict thresholds rest on few hits, so read the intervals.
runs.title: Does any run stand out?
runs.apart: "Under half the median run's targets, or under half its overlap with the others: {runs}."
runs.small_fractions: "Under a quarter of the median run's targets: {runs}."
runs.like_fractions: Runs that share so little may be fractions, so none is expected to repeat another.
runs.range: The {n} runs accept {fewest} to {most} targets each.
runs.overlap: Two runs share a median of {share} of their {level}.
runs.by_fdr: Each run's estimated FDR at {alpha}.
runs.by_targets: Each run's accepted targets at {alpha}.
runs.overlap_figure: Beside it, the overlap between runs.
runs.each: Each run.
runs.highest: The runs with the highest estimated FDR.
runs.smallest: The runs with the fewest targets.
run_union.title: Merging the runs
run_union.introduction: Where runs repeat a sample, each adds fewer new true identifications than the last, and about
  as many false ones. Fractions of a sample keep adding true ones.
run_union.figure: The list of distinct identifications as the runs are merged one by one.
scope.title: Does the scope matter?
scope.introduction: A q-value holds only for the list that it was counted on. True identifications recur across runs
  and false ones rarely do, so a merged list gathers errors. Quote a q-value that was counted at the level that you
  report.
scope.merged: Precursors at {alpha}, by how the runs are merged.
scope.figure: Overlap of the targets accepted at {alpha}.
scope.pairs: Distinct targets in each pair of lists.
scope.by_peptide: Lists whose ids are spelt differently are compared by peptide sequence.
scope.absent: There are no two lists of one unit to compare. Give several named inputs.
proteins.title: What does picking proteins change?
proteins.introduction: "Picking keeps only the better of each target and its decoy. These counts infer no groups, and
  are for comparison with other programs: quote the protein groups of the first page."
proteins.cut: The export was filtered, so they leave out proteins without an accepted PSM.
proteins.table: Proteins at {alpha}, with each set of accessions as one.
proteins.figure: Proteins accepted when each target competes with its decoy.
proteins.rules: The same under each rule for a name that has both target and decoy rows.
proteins.rule.split: A target and a decoy of one name are two proteins
proteins.rule.winning_row: The best row gives the label
proteins.rule.any_decoy: Any decoy row makes it a decoy
proteins.rule.majority: Most rows give the label
proteins.absent: It needs decoys that carry protein accessions.
picked_proteins.title: Proteins near the threshold
picked_proteins.introduction: These are the least certain of the accepted proteins, and the first of those rejected.
picked_proteins.table: Picked proteins in rank order.
picked_proteins.target: Target
picked_proteins.decoy: Decoy
p_values.title: Are the p-values calibrated?
p_values.accepted: Benjamini-Hochberg at {alpha} accepts {n} of {total} p-values.
p_values.stratum: That is in the largest stratum, {stratum}.
p_values.from_decoys: They were derived from the decoys' scores, so among decoys they are uniform by construction, and
  only the targets are informative.
p_values.too_few: There are too few large p-values to tell whether they are evenly spread.
p_values.even: Those above 0.5 are evenly spread, as true nulls should be.
p_values.uneven: Those above 0.5 are unevenly spread, so treat the share of true nulls (π0) and the FDR with care.
p_values.figure: The p-values, which should be flat but for a peak near 0.
p_values.curves: Below, their excess over a uniform distribution, and the calibration plot with a line for each
  estimate of π0.
p_values.panel.pi0_by_lambda: Storey's π0 should be level in λ.
p_values.panel.fdr_curve: The FDR is estimated at each p-value cut-off.
p_values.panel.bh_elasticity: The overlap is that of each list with a slightly looser one.
p_values.table: Estimates of the share of true nulls, π0. Their median is {median}.
p_values.absent: It needs {n} p-values, or an unfiltered export with scores and at least 50 decoys to derive them
  from.
p_value_strata.title: Benjamini-Hochberg
p_value_strata.introduction: Many p-values just past the cut-off mean that the list would grow quickly with a looser
  level.
p_value_strata.table: At {alpha}. Storey's π0 needs {n} p-values.
checks_in_detail.title: Every check
checks_in_detail.table: The checks that had something to count.
other_checks.title: Further checks
flags.title: diagFDR's flags
flags.introduction: These rules of thumb also fire on sound lists that are merely small, so they do not enter the
  verdict.
flags.table: Flags raised.
flags.none: none

# What a stated FDR does not cover: transfers, known absences and sites
transfers.title: Transfers between runs
transfers.introduction: With match between runs, a peak that no spectrum identified takes the identity of a similar peak
  in another run. The stated FDR is about spectra, so it does not cover these transfers. Their error rate cannot be
  estimated from the export. In published tests, the tools did not always hold it to 1% (Solivais et al. 2025).
transfers.tool_fdr: The settings of {tool} give transfers an FDR of {fdr}. That is the tool's own figure, and was not
  tested independently.
transfers.figure: Each run's targets, by how they were found. Contaminants are left out.
transfers.table: Targets that are no contaminants, counted once in each run that has them.
transfers.empty: The tool also puts its mark of a transfer on {n} empty cells among the {level}. They are counted here
  as the tool marks them. Without them, the share is {share}.
transfers.dropped: The values that rest on transfers alone were taken as missing in the test.
transfers.unmarked: None of the tested values is marked as a transfer, so no call is marked as needing one.
transfers.calls: A call needs transfers if the same test does not make it when the values that rest on transfers alone
  are taken as missing. Such a call may well be right, but it needs more evidence than the others.
transfers.calls.advice: To test without those values, set the parameter transfers to drop.
transfers.calls_table: The calls that need transfers. One without a transferred value of its own is lost because the
  normalisation, the variances or the q-values change.
known_absent.title: Proteins known to be absent
known_absent.introduction: The sample sheet names proteins that cannot be in some samples. A value for one of them is a
  false identification or carry-over. Errors among the other proteins stay unseen, so the share is a lower bound (Lim et
  al. 2019).
known_absent.figure: The share of each sample's {proteins} that cannot be in it.
known_absent.table: "{n} of the {total} samples with known absences. Candidates are the absent {proteins} that another
  sample has."
sites.title: Modification sites
sites.introduction: A site can be wrong in two ways. Its peptide can be a false identification, which the FDR counts. Or
  the modification can be on another residue of the right peptide, which the false localisation rate (FLR) counts.
sites.by_decoys: "{file} has {n} sites, and its decoys give an estimated FDR of {fdr}."
sites.by_tool: "{file} has {n} sites. By the tool's own values their estimated FDR is {fdr}, which no decoy tests."
sites.no_fdr: "{file} has {n} sites. It has neither decoys nor PEPs, so their FDR is not known."
sites.flr: The FLR is the mean of one minus the localisation probability. It rests on the tool's own probabilities,
  which no decoy tests.
sites.no_probabilities: It has no localisation probabilities, so there is no FLR, and no site was left out for its
  position. The tool may have applied a threshold of its own.
sites.figure: A stricter threshold leaves fewer sites, and fewer misplaced ones among them.
sites.table: The target sites that are no contaminants, whatever their q-value. The filter keeps those of {least} or
  more.
sites.not_adjusted: The test compares the sites' abundances as they are. A site's change may therefore only reflect
  a change in the amount of its protein.

# The sections of a report on PEPs from scores
mixture.title: The fitted models
mixture.introduction: The components' sum should follow the histogram, above all where they cross, which is where the
  PEPs are decided.
mixture.table: Each model, fitted by expectation-maximisation (EM).
mixture.figure: "{group}: the scores with the fitted components, the PEP at each score, and the EM steps."
mixture.figure_of_decoys: The last panel has the decoys, which the fit never sees as such, against the number that it
  implies.
mixture.choices: Each model's 1% list. The first row is the model that was used.
mixture.unfit: Unfit
mixture.within_twofold: Within twofold
mixture.quality.poor: Poor
mixture.quality.unknown: Unknown
mixture.quality.fair: Fair
mixture.quality.good: Good
mixture.quality.none: Not fitted
mixture.methods: "Posterior error probabilities were estimated with fdrkit {version} from {score} of [search engine
  and version]."
mixture.methods.client: Posterior error probabilities were estimated with fdrkit {version} from {score}.
mixture.fitted: A {wrong} distribution for false hits and a {right} for true ones were fitted by
  expectation-maximisation.
mixture.by_charge: Each charge state had its own.
mixture.gaussian: Gaussian
mixture.kernel: kernel density
pep_comparison.title: Do the PEPs agree?
pep_comparison.introduction: The mixture gives the probability that any hit is false. "Given a target" restates it for
  a hit that is known not to be a decoy.
pep_comparison.table: The longest list of best hits whose mean PEP is within each level, and what its decoys say. The
  gap is the targets' mean distance from the decoys' own PEPs.
pep_comparison.source.tool: The tool's
pep_comparison.source.mixture: Mixture
pep_comparison.source.mixture_targets: Mixture, given a target
pep_comparison.source.decoy: Decoys

# The methods paragraph
methods.title: Methods for a manuscript
methods.brackets.advice: Square brackets mark what the files do not say. The parameters tool_version and database can
  give the version and the database.
methods.simulated: The data are simulated.
methods.p_values: "P-values from [test] were adjusted by Benjamini-Hochberg in fdrkit {version}, and {n} of {total}
  passed at {alpha}."
methods.p_values.client: "P-values were adjusted by Benjamini-Hochberg in fdrkit {version}, and {n} of {total} passed
  at {alpha}."
methods.data: The data
methods.data_of: The data of {name}
methods.searched: "{data} were analysed with {software} against {database}."
methods.searched_unknown: "{data} were analysed with {software} against [database]."
methods.searched_unknown.client: "{data} were analysed with {software}."
methods.unknown_engine: "[search engine]"
methods.unknown_engine.client: a search engine
methods.unknown_version.advice: "[version]"
methods.enzyme: The enzyme was set to {enzyme}.
methods.matching_on: Match between runs was on.
methods.matching_uncovered: Match between runs was on, and the FDRs below do not cover the identifications that it
  transferred.
methods.matching_off: Match between runs was off.
methods.matching_unknown.advice: Match between runs was [on or off].
methods.filter: The export was filtered at {alpha} FDR among {level}.
methods.filter_assumed: A filter at {alpha} FDR among {level} is assumed [confirm].
methods.filter_assumed.client: A filter at {alpha} FDR among {level} is assumed.
methods.recomputed: The {level} were accepted at a q-value of {alpha}, which fdrkit computed from {score}.
methods.recomputed_for_all: For the audit, fdrkit computed q-values of the {level} from {score}.
methods.accepted: The {level} were accepted at a q-value ({column}) of {alpha}.
methods.accepted_run_wise: The {level} were accepted at a run-wise q-value ({column}) of {alpha}.
methods.column: The q-values of the {level} were read from {column}.
methods.column_run_wise: The run-wise q-values of the {level} were read from {column}.
methods.subset: The rows where {conditions} were then selected, with their q-values unchanged.
methods.grouped: Proteins with the same peptides, or with a subset of them, were grouped.
methods.audited: The list was audited with fdrkit {version}.
methods.holds: Over all runs, and before any further filter, it holds {levels}.
methods.level: "{n} {level}"
methods.level_with_fdr: "{n} {level} (estimated FDR {fdr}, {source})"
methods.evidence.decoys: from the decoys
methods.evidence.tool: from the tool's own values
methods.evidence.from_peps: as estimated by fdrkit from the tool's PEPs
methods.evidence.from_q_values: as estimated by fdrkit from the tool's q-values
methods.evidence.record: by an earlier run of fdrkit's filter
methods.evidence.assumed: by the assumed filter
methods.nothing_accepted: Nothing was accepted.
methods.passing: At {alpha} {scope} FDR, {n} {level} pass, by {origin}.
methods.lower_level: At {alpha} FDR among {level}, {n} pass.
methods.min_peptides: A protein group needed at least {n} unique peptides.
methods.decoys: Among the {level}, the decoys that pass this threshold number {n}.
methods.no_decoys: The export holds no decoys, so their number and the rule that labelled them are not known.
methods.filtered: The tool's tables were cut to those that pass.
methods.if_filtered.advice: "[If you filter: Only those that pass were kept.]"
methods.entrapment: "Entrapment put a lower bound of {fdr} on the FDR of the {level} that pass {alpha} (95% interval
  {interval})."
methods.no_entrapment_hit: "No entrapment hit was among the {level} that pass {alpha} (95% interval of their share
  {interval})."
methods.in_list: rows of the list "{list}"
methods.no_validation: The audit included no external validation, such as entrapment.
methods.checks.alert: "These checks raised an alert: {checks}."
methods.checks.caution: "These checks raised a caution: {checks}."
methods.checks.inconclusive: "These checks reached no conclusion: {checks}."
methods.checks.pass: "The list passed these checks: {checks}."
methods.not_tested: The stated FDR could not be tested independently.
methods.test.of_passing: The log2 abundances of the protein groups that pass were tested for changes.
methods.test.of_passing_sites: The log2 abundances of the sites that pass were tested for changes.
methods.test.localized: A value was taken as missing unless the site's probability in that run was at least {least}.
methods.test.transfers_kept: Values that were transferred between runs were kept.
methods.test.transfers_dropped: Values that rest only on transfers between runs were taken as missing.
methods.test.analysed: Log2 abundances from {tool} were analysed in fdrkit {version}.
methods.test.unknown_software: "[software]"
methods.test.unknown_software.client: the table of quantities
methods.test.fractions: Each sample's fractions were summed before the logarithm was taken.
methods.test.averaged: They were averaged within each {column}.
methods.test.injections: Repeated injections were averaged.
methods.test.centre.none: They were not normalised further.
methods.test.centre.median: Each sample was centred on its median.
methods.test.centre.mode: Each sample was centred on its mode, and the fold changes on theirs.
methods.test.references: Each value was taken relative to its plex's reference channel.
methods.test.model: fdrkit imputed nothing, and fitted the linear model {formula} to each {protein} by the method of
  limma (Ritchie et al. 2015).
methods.test.term: The term {term} was tested.
methods.test.moderated.plain: Variances were moderated by empirical Bayes.
methods.test.moderated.trend: Variances were moderated by empirical Bayes, with an abundance trend.
methods.test.moderated.robust: Variances were moderated by empirical Bayes, using robust estimation.
methods.test.moderated.trend_robust: Variances were moderated by empirical Bayes, with an abundance trend, using
  robust estimation.
methods.test.treat: Each change was tested against a log2 change of {change} by TREAT (McCarthy and Smyth 2009).
methods.test.limrots: "The test was LimROTS (Anwar et al. 2025), whose weights a1 = {a1} and a2 = {a2} were chosen on
  {n} pairs of stratified bootstraps."
methods.test.limrots_blocks: "The test was LimROTS (Anwar et al. 2025), whose weights a1 = {a1} and a2 = {a2} were
  chosen on {n} pairs of bootstraps of whole blocks."
methods.test.limrots_fixed: "The test was LimROTS (Anwar et al. 2025), whose weights a1 = {a1} and a2 = {a2} were
  fixed in advance."
methods.test.permutations: P-values came from {n} permutations (seed {seed}), or from limma where that was smaller and
  no permuted statistic was as large.
methods.test.permutations_within: P-values came from {n} permutations within each {column} (seed {seed}), or from
  limma where that was smaller and no permuted statistic was as large.
methods.test.weighted: As the variances were unequal, limma's p-value with the groups weighted by precision was used
  where larger.
methods.test.weighted_errors: As the groups' variances were unequal, limma was also fitted with each group weighted by
  its precision, and the larger of the two standard errors was used.
methods.test.all_groups: One test asked for any difference among the {n} groups.
methods.test.storey: Storey q-value
methods.test.bh: Benjamini-Hochberg adjusted p-value
methods.test.called: "Of the {total} {proteins} with enough values, {n} had a {measure} of at most {threshold} and
  were called changed."
methods.test.second_treat: "For comparison, TREAT (McCarthy and Smyth 2009) against a log2 change of {change} called
  {n} with Benjamini-Hochberg adjustment."
methods.test.second_limma: For comparison, plain limma called {n} with Benjamini-Hochberg adjustment.
methods.test.pairs: Pairs of groups were compared by {method}, with Benjamini-Hochberg adjustment within each pair.
methods.test.enough_values: Each comparison tested the {proteins} with at least {n} values in each of its groups.
methods.test.floor: An error floor was estimated in each comparison from the spread of the unchanged {proteins}, to be
  added in quadrature to every standard error. It came to {floor} in log2 units.
methods.test.floor_given: An error floor of {floor} in log2 units was added in quadrature to every standard error.
methods.test.changed: Within each comparison, {proteins} with a {measure} of at most {threshold} were called changed.
methods.test.enriched: "Within each comparison, {proteins} that were higher with the bait and had a {measure} of at
  most {threshold} were called enriched."
methods.test.count: "{n} in {comparison}"
methods.test.counts: That gave {counts}.
methods.test.counts_of_many: That gave {fewest} to {most} in each of the {n} comparisons.
methods.passing_table: What passes {alpha} FDR at each level, over all runs, whether or not you filtered there.
methods.q_from.tool: "{column}"
methods.q_from.decoys: Counted from the decoys
methods.q_from.filtered: The export's filter
methods.q_from.estimate: Estimated from the tool's values
methods.q_from.bound: Bounded from the tool's values
methods.q_from.assumed: Default filter, assumed
methods.files: The filtered tables, in the folder filtered.
methods.references: References
checklist.caption: What a paper should report of its FDR (Chion et al. 2026).
checklist.item.unit: Unit
checklist.item.threshold: Threshold
checklist.item.count: Count
checklist.item.scope: Scope
checklist.item.match_between_runs: Match between runs
checklist.item.q_column: Column of q-values
checklist.item.decoy_count: Decoy count
checklist.item.label_rule: Label rule
checklist.item.external_validation: External validation
checklist.missing: missing
checklist.count: "{n} {level} at {alpha} FDR"
checklist.run_wise: run-wise
checklist.experiment_wide: experiment-wide
checklist.decoys: "{n} among the {level}"
checklist.entrapment: Entrapment, with a lower bound of {fdr} among the {level}
checklist.q_from.tool: the tool's q-values in {column}
checklist.q_from.decoys: q-values that fdrkit counted from the decoys
checklist.q_from.filtered: the export's own filter
checklist.q_from.assumed: the tool's default filter, which is assumed
checklist.q_from.estimate: q-values that fdrkit estimated from the tool's values
checklist.q_from.bound: a bound that fdrkit derived from the tool's values
checklist.decoys_by: Decoys were recognised by the {source}.
checklist.rule.peptides: A protein group took the label of its own peptides.
checklist.rule.split: A name with both target and decoy rows counted as one target and one decoy.
checklist.rule.winning_row: A name with both target and decoy rows took the label of its best row.
checklist.rule.any_decoy: A name with both target and decoy rows counted as a decoy.
checklist.rule.majority: A name with both target and decoy rows took the label of most of its rows.
checklist.source.export: the export
checklist.source.audit: the audit
checklist.source.parameter: a parameter
references.decoys: Elias JE, Gygi SP (2007). Nature Methods 4:207. The target-decoy strategy.
references.pi0: Storey JD, Tibshirani R (2003). PNAS 100:9440. Q-values and π0.
references.bh: Benjamini Y, Hochberg Y (1995). Journal of the Royal Statistical Society B 57:289. The FDR.
references.picked: Savitski MM et al. (2015). Molecular & Cellular Proteomics 14:2394. Picked protein FDR.
references.groups: The M, Samaras P, Kuster B, Wilhelm M (2022). Molecular & Cellular Proteomics 21:100437. Picked
  groups.
references.entrapment: Wen B et al. (2025). Nature Methods 22:1454. Entrapment estimates.
references.mixture: Keller A et al. (2002). Analytical Chemistry 74:5383. Mixture models of match scores.
references.limma: Smyth GK (2004). Statistical Applications in Genetics and Molecular Biology 3:3. Moderated
  statistics.
references.limma_package: Ritchie ME et al. (2015). Nucleic Acids Research 43:e47. limma.
references.limrots: Anwar AM, Jeba A, Lahti L, Coffey E (2025). Bioinformatics. LimROTS.
references.treat: McCarthy DJ, Smyth GK (2009). Bioinformatics 25:765. TREAT.
references.robust: Phipson B et al. (2016). Annals of Applied Statistics 10:946. Robust moderation.
references.rots: Elo LL et al. (2008). IEEE/ACM Transactions on Computational Biology and Bioinformatics 5:423. ROTS.

# The manifest and the workbook
manifest.title: Manifest
manifest.files: Inputs. The file manifest.json has the whole hashes.
manifest.decoys: "Decoys were recognised by:"
manifest.dropped: "Rows left out of {list}:"
manifest.parameters.advice: "Parameters:"
manifest.changed: "{values}; the rest are defaults"
manifest.versions: "Versions:"
manifest.verify.advice: "To check this report against its inputs:"
manifest.see_readme.advice: The README in this report's folder says how to check it against its inputs.
links.attached: The whole table of results is attached to this PDF as comparisons.csv.
workbook.first_sheet: Study summary
workbook.cut: "… (cut here: the CSV file has it whole)"

# Notes for the analyst
notes.title: Notes for the analyst
notes.fuller_audit: For a fuller audit.
notes.audit_the_source: Audit the file that this one was filtered from too, since that may hold decoys.
notes.without_decoys: For evidence that rests on no decoys,
notes.entrap: search again with an entrapment database, which fdrkit entrap builds.
notes.on_input: On the input
notes.unchecked: What was not checked.
notes.settings_table: The search's settings, from {files}.
notes.sites.unreadable: "The sites were not audited: {problem}"
notes.transfers_unreadable: "The transfers of one table were not counted: {problem}"
notes.setting.tool: Tool
notes.setting.version: Version
notes.setting.database: Database
notes.setting.decoys: Decoys
notes.setting.enzyme: Enzyme
notes.setting.psm_fdr: FDR of PSMs or precursors
notes.setting.protein_fdr: FDR of proteins
notes.setting.match_between_runs: Match between runs
notes.setting.transfer_fdr: FDR of transfers between runs
notes.facts: "How the export was made. The checks rest on these facts: if one is wrong, set its parameter and run
  again."
notes.fact.filtered_on: Filter
notes.fact.filter_among: Filter among {level}
notes.fact.competition: Targets and decoys
notes.fact.ranked_by_score: Ranked by the score
notes.fact.two_pass: Two passes
notes.answer.none: Not filtered
notes.answer.own_q: On its own q-values
notes.answer.other_level: At another level
notes.answer.targets_only: Targets only
notes.answer.competed: Competed
notes.answer.separate: Separate searches
notes.answer.true: Yes
notes.answer.false: No
notes.answer.unknown: Threshold unknown
notes.origin.user: Your parameter
notes.origin.file: The file
notes.origin.tool: "Assumed: the tool's default"
notes.origin.record: The record of fdrkit filter
notes.origin.rows: Inferred from the rows
notes.origin.settings: The search's settings
notes.nothing_to_accept: accepted_alerts names {check}, but that check found no fault.
notes.earlier_templates: "Written for fdrkit 0.4: {files}. The edits still apply, but an edited section misses what is
  new in it. Move your words to templates/messages.yml, and delete the file."
notes.brand.unused: Of _brand.yml, only the logo and color.primary are used, and not {settings}.
notes.brand.colour: In _brand.yml, {colour} is no colour, and was not used. Give one such as '#0b5d91'.
notes.brand.logo: The logo {file} of _brand.yml is no PNG, JPEG or SVG file in the project, and was not used. Copy it
  there.
notes.scale.logged_twice: The values looked like logarithms before log2 was taken.
notes.scale.logged_twice.advice: Check the parameter log2.
notes.scale.unlogged: The values look unlogged, so the fold changes are plain differences.
notes.scale.unlogged.advice: Set log2 to true.
notes.all_files_targets: Every file was read as targets. If one holds the decoys, put 'decoy' in its name or set
  decoy_prefix.
notes.coarse_masses: The measured m/z have only two decimals, so mass errors were not examined.
notes.constant_pep: Every row has the same PEP, which these tools write when their PEP fit fails.
notes.crosslinks: The rows are crosslinks. Pairs of proteins cannot be grouped, so there is no figure for protein
  groups. Counting decoys as for linear peptides gives only a rough FDR for crosslinks.
notes.crux.decoy_sets: The column decoy index shows {n} decoys for each target.
notes.decoys_lack_q: Most decoys have no {column}, so fdrkit recomputed every q-value from {score}. The counts can
  differ from the tool's own.
notes.diann.combined: Several reports were combined. Each counted its global q-values by itself, so the
  experiment-wide lists here are unions that no single analysis controlled.
notes.encoding: "{file} is not UTF-8 and was read as Windows-1252. If names look wrong, set encoding."
notes.entrapment.as_originals: counted as originals
notes.entrapment.broken_file: "{finding} It may be truncated or filtered."
notes.entrapment.broken_pairs: "{n} of {total} entrapment hits lack exactly one partner, or the rest of their set, in
  the pair file."
notes.entrapment.by_accession: labelled by accession
notes.entrapment.by_pair_file: the pair file {file}
notes.entrapment.hidden: Entrapment hits may hide among them, so only the lower bound is given.
notes.entrapment.no_charges: A spectral library pairs precursors, and this list is not told apart by charge.
notes.entrapment.no_pairs: It needs a pair file (the parameter pairs).
notes.entrapment.no_ratio: The size ratio r of the entrapment database is unknown, so only the lower bound is given.
  Set r, or give the FASTA files.
notes.entrapment.other_fold: The pair file does not have {n} entrapments for each original.
notes.entrapment.ratio_of_pairs: from the pair file
notes.entrapment.ratio_of_peptides: from the tryptic peptides of the FASTA files
notes.entrapment.ratio_of_proteins: from the proteins of the FASTA files
notes.entrapment.uneven_ratio: It needs a whole number of entrapments for each original, and r is {r}.
notes.entrapment.unlisted: "{n} of {total} target hits are not in the pair file"
notes.entrapment.unlisted_fate: "{finding} and were {fate}. The search may have digested the peptide database again,
  or the file belongs to another database."
notes.entrapment.unnamed: No entrapment protein is named after an original.
notes.entrapment.unnumbered: An original's entrapments are not numbered, as in P1_2_p_target.
notes.export_cut: The export was cut at {cut}, so counts at {alpha} are incomplete.
notes.filtered_separately: The files were filtered one by one, so no filter is known to hold for them together.
notes.folder.chosen: "Chosen from the folder {folder}: {files}."
notes.folder.passed_over: "Not audited: {files}."
notes.folder.untagged_contaminants: FragPipe can pass its proteins to DIA-NN without their contaminant tags. A
  contaminant that has lost its tag cannot be told from other proteins, so it is counted and tested as they are. The
  parameter contaminant_regex can name it.
notes.incomplete_table: "{file} has no row for {share} of the confident {level} in {other}, so it may have
  been cut short."
notes.no_runs_to_exclude: This table names no runs, so exclude_runs changes none of its identifications.
notes.excluded_run_in_sum: "The tool has combined {runs} with other runs, so its quantities are still in the tables and
  the test. To remove them, search again without it."
notes.excluded_run_without_column: No column of quantities could be tied to {runs}, so no sample was left out for it.
notes.fragpipe.zero_q: "{column} is 0 in every row, even for doubtful PSMs, so it was not used."
notes.infinite_scores: "{n} infinite scores were set to the most extreme finite score."
notes.infinite_values: "{n} infinite values, as the logarithm of 0 gives, are treated as missing."
notes.labels.all_decoys: The {labels} calls every row a decoy, but just {marked}. These count as the decoys.
notes.labels.all_targets: The {labels} calls every row a target, but {marked}. These count as decoys. The tool may
  have been given the wrong decoy tag.
notes.labels.constant_q: "{column} is {q} in every row, as when a tool counts no decoys, so fdrkit recomputed the
  q-values."
notes.labels.false_targets: "{marked}, though the {labels} calls them targets. They are false, and were left out."
notes.labels.marked: "{n} rows have only proteins with the {mark}"
notes.many_runs: With over {n} runs, run_jaccard has each run's summary, not every pair.
notes.maxquant.own_filter: The Q-values end at {q}, as they can after MaxQuant's filter at {cut}. Assuming that filter,
  the groups just past {cut} pass here too, but the tables by threshold go by the Q-value itself.
notes.merged_lists: "{n} rows repeat a {unit}, as where lists are merged, so each counts once with its best q-value.
  Right ones recur and wrong ones rarely do, so the union holds more errors than any one list."
notes.mixture.outliers: "{group}: {n} scores counted as outliers. If they are the true PSMs, set outlier_handling to
  none."
notes.mixture.rival: "{group}: the other setting of incorrectly_assigned fits better, and its PEPs differ by {gap} on
  average. Try it."
notes.mixture.unconverged: "{group}: EM stopped before it converged. Raise max_nr_iterations."
notes.mixture.unfitted: "{group} was left unchanged, without PEPs: {problem}."
notes.mztab.proteins: "The protein section was not used: {problem}"
notes.no_font: No installed font has {characters}, which the PDF shows as boxes. The HTML is complete.
notes.no_header: The sample sheet has no header, so its columns were taken for {headings}.
notes.no_ranks: "{file} does not rank its rows, so the parameter rank does nothing to it."
notes.not_numbers: The column {column} holds values that are not numbers, and was not used.
notes.openms.scores: The PSMs carry {n} kinds of score, which cannot be ranked together. Where q-values were
  recomputed, each kind was counted by itself.
notes.pair_by_limma: LimROTS does not suit the samples of {comparison}, so limma tested it.
notes.peps_missing: "{finding} and are treated as missing."
notes.peps_outside: "{n} PEPs in {column} lie outside 0 to 1 (up to {largest})"
notes.peptideshaker.no_confidence: The report has no Confidence [%], so the PSMs rank only as validated or not. The
  q-value of the validated ones is their decoys over their targets.
notes.peptideshaker.passed_over: "{files} has no decoys, and was passed over for the extended report."
notes.proteome_discoverer.nodes: The PSMs come from {n} search nodes. A spectrum that several matched counts in each.
notes.q_capped: "{n} q-values above 1 were capped at 1."
notes.q_from_peps: "There are neither q-values nor decoys in {files}, so q is the running mean of the PEPs,
  which are not tested independently. The counts can differ from the tool's own: over all {n} rows the mean PEP is
  {pep}."
notes.qpx.copied_q: "{column} is copied from the search, and may have been counted over peptides."
notes.quarto_failed: Quarto failed, so the built-in renderer was used. --renderer quarto shows why.
notes.read_as_peptides: No peptide occurs twice, so this was read as a list of peptides, which Percolator's RESET
  writes to its file for PSMs. Set unit to psm if it is not.
notes.recomputed: fdrkit recomputed the q-values from {score}. That is not the ranking that the tool filtered on, so
  the counts can differ from its own.
notes.render.files_gone: The files that the notebook saved are gone or changed
notes.render.no_output_dir: The notebook saved no files
notes.render.pages_alone: "{why}, so this folder has its pages alone, and verify cannot compute its tables again."
notes.repeated_features: "{n} rows repeat an id. Each was tested by itself, with a number after its id."
notes.repeated_ids: "{n} rows repeat an id. They are kept, because q was counted on them."
notes.runs_numbered: Files name different runs alike, so a number was added to tell them apart.
notes.runs_told_apart: Runs share a name, and were told apart by {column}.
notes.sage.no_peps: Sage's model fit failed (posterior_error is 1 in every row), so there are no PEPs.
notes.scale.counts: The values are small whole numbers, as spectral counts are. The test is made for intensities; give
  those.
notes.scale.zeros: "{n} values are exactly 0, as after log(x + 1), and were taken as measured. If they mean missing,
  blank them."
notes.settings.contradicted: "{file} states an FDR of {fdr} among {level}, but the rows go past that. The report goes
  by the rows."
notes.settings.other_tool: "{file} has the settings of another tool than {tool}, and was not used."
notes.settings.unreadable: "{problem} The audit went on without it."
notes.several_q: "{n} precursors have several q-values in one run, as where runs share a name. Each of these values
  counts. If a column tells the runs apart, name it with run_col."
notes.shifted_masses: Many PSMs have a mass shift, as in an open search, so mass errors were not examined.
notes.short_export: The export ends too soon after {alpha} to count the decoys just past it.
notes.spectronaut.conditions: The report has no R.FileName, so each condition counts as one run.
notes.spectronaut.few_decoys: "Spectronaut's factory settings limit the decoys (Library Size Fraction 0.1). If it
  searched fewer decoys than targets, decoy estimates are that much too low: set decoys_per_target (0.1 for a tenth)."
notes.spectronaut.one_run: The report has no R.FileName, so it was read as one run.
notes.spellings: The conditions {conditions} were taken for one. If they differ, name each of them in levels.
notes.stale_record: "{file} does not match the file, which may have changed since. It was not used."
notes.subset: "This is a subset: the {n} of {total} rows where {condition}. Their q-values were counted on all the
  rows, and promise nothing for a part."
notes.subset_lost: "{note} Left out, since they cannot be tied to those rows: {lists}."
notes.too_many_pairs: There are too many groups to compare every pair. Name the pairs in contrasts.
notes.uneven_fractions: The samples have from {fewest} to {most} fractions. A protein of a missing fraction seems
  lower in that sample.
notes.unlinked: "The comparison {comparisons} is confounded with {column}: no plex links its groups, so a change
  cannot be told from the difference between plexes."
notes.unlinked_untested: "{finding} Nothing was tested there."
notes.unused_pairs: "The column {column} pairs the samples, but is not in the formula. To use the pairs, add it: ~
  {group} + {column}."

# What was done to a table of quantities, and why a test was chosen
steps.averaged: Averaged the {n} runs within each {column}, which gives {samples}.
steps.centred: "Centred each sample on its {centre}, which assumes that most rows do not change. The samples spanned
  {spread} (log2)."
steps.combined: The tool has already combined the {n} rows of the sheet into these columns.
steps.dropped: Dropped {n} {rows}.
steps.fractions: Summed the {n} fractions before the log, which gives {samples}.
steps.injections: Averaged the {n} injections within each {column}, which gives {samples}.
steps.labels_assumed: MaxQuant's channels are assumed to be numbered in order of their labels' masses, as is its
  default.
steps.labels_by_mqpar: The labels were given their channels' numbers as mqpar.xml lists them.
steps.left_out: Left out {names}. {reason}
steps.left_out.absent_reference: It is a reference that the table has no column for.
steps.left_out.carrier: It is a carrier channel.
steps.left_out.empty: It is empty.
steps.left_out.excluded: It is in exclude_runs.
steps.left_out.no_condition: It has no condition.
steps.left_out.quality_control: It is a quality control.
steps.left_out.unlisted: The sample sheet does not list it.
steps.level: Did not normalise, since the groups are level as {tool} wrote them.
steps.log2: Took log2.
steps.long_channels: Took {quantity} from the long report, with each channel as a sample.
steps.long_report: Took {quantity} from the long report.
steps.matched: Matched {columns} to the sample sheet by its column {key}.
steps.of_quantity: "{columns} of {quantity}"
steps.passing: "Kept {n} of {groups}: those that have a quantity and pass {alpha} FDR, each in the runs where it has
  an accepted precursor."
steps.plexes: Put the {n} plexes into the model, as {column}.
steps.raw_files: Each raw file was followed to the experiment that the tool put it in.
steps.reference: Made no group of the reference {names}.
steps.references: Took each value relative to its plex's reference channel, because some groups share no plex. A
  reference's own error then counts for its whole plex.
steps.rows.by_site: groups only identified by site
steps.rows.contaminants: contaminants
steps.rows.decoys: decoys
steps.rows.failing_groups: groups that do not pass {alpha} FDR
steps.rows.failing_peaks: peaks that do not pass {alpha} FDR
steps.rows.failing_sites: sites that the filter does not keep
steps.rows.unlocalized: sites with a localisation probability below {least}
steps.rows.members: proteins that are not their group's master
steps.run_wise: In a run, a group also needed a run-wise q-value of at most {q}.
steps.transfers_dropped: Took the {n} values that rest on transfers alone as missing.
steps.no_transfers: The table marks no value as a transfer, so none was dropped.
steps.long_sites: Summed each site's localised rows in each run of the long report.
steps.no_localization: The table has no localisation probabilities, so no site was left out for its position.
steps.unlocalized_values: Took {n} values as missing whose own run does not localise the site with a probability of
  {least}.
steps.shift: Removed a further shift of {shift} (log2) between the groups, on the mode of the fold changes.
steps.tool_references: Left the plexes out of the model, since some groups share none and the tool has used their
  references.
steps.totals: Dropped the row of totals.
steps.why.quantity: That was done because {quantity} is not normalised.
steps.why.scattered: That was done because whole samples made most of the variation.
steps.why.shifted: That was done because the typical row differed between the groups by {shift}.
steps.zeros: Treated {n} zeros as missing.
method.why.asked: it was asked for
method.why.few_samples: "{n} samples are too few to resample: they can be regrouped in only {ways} other ways"
method.why.few_strata: too few samples share their group and covariates for the bootstraps to vary
method.why.floor: real groups differ slightly in most proteins, which plain limma takes for change
method.why.not_limrots: "LimROTS does not suit: {why}"
method.why.resampled: the design has enough samples to resample
method.why.same_lists: the bootstraps all give the same top lists, so no statistic can be preferred
method.why.term: it compares groups, and what is tested here is {term}
method.why.treat_by_pair: TREAT tests one difference at a time, so it was applied to the pairs of groups
effect.at_levels: at {column} {first}, less the same at {column} {second}
effect.difference: "{column} {first} minus {second}"
effect.per_unit: per unit of {column}
effect.slope: the change per unit of {column}

# How to export for a fuller audit
advice.alphadia.decoys: Set fdr.keep_decoys to true in AlphaDIA's configuration.
advice.alphadia.uncut: Raising fdr.fdr shows more of the ranking, but protein groups are scored from the precursors
  that pass it, so it also changes the analysis being audited.
advice.any.decoys: Search a target-decoy database, and keep the decoys in the export.
advice.any.uncut: Export every PSM, without a score or FDR filter.
advice.byonic.decoys: Give the workbook as Byonic wrote it, with the rows of its Reverse proteins.
advice.byonic.uncut: Search with Protein FDR set to No cuts, under Protein Output, and with no cut on the score.
advice.chimerys.decoys: Read the results with MSAID's R package msaidPlatformR, and save the table that
  platform_read_experiment_results gives with include_decoys = TRUE.
advice.chimerys.uncut: In msaidPlatformR, set max_q_value and max_global_q_value to 1.
advice.comet.decoys: In comet.params, set output_txtfile = 1, and decoy_search = 1 unless the database has decoys.
advice.comet.uncut: Do not filter the table first.
advice.crux.decoys: "Give the search's own output, such as tide-search.target.txt with tide-search.decoy.txt:
  assign-confidence keeps only the targets. For crux comet, search with --decoy_search 1."
advice.crux.uncut: Do not filter it first.
advice.diann.decoys: Run DIA-NN 2.0 or later with --report-decoys.
advice.diann.uncut: Raising --qvalue shows more of the ranking, but it also changes the match-between-runs library,
  and so the analysis being audited.
advice.fragpipe.decoys: Tick 'Print decoys' under 'FDR filter and report'.
advice.fragpipe.uncut: "On the Validation tab, set Filter to --psm 1 --pep 1 --ion 1 --prot 1, and Percolator's 'Min
  probability' to 0 (for PeptideProphet, add --minprob 0). Turn IonQuant off for that run, or FragPipe sets the
  protein limit back to 0.01. Or tick Percolator's 'Keep intermediate files', and give its target and decoy PSMs."
advice.library_results.decoys: Keep the decoy rows in the results.
advice.mascot.decoys: Export the report of the decoy search too, with the proteins' descriptions, and give both files.
  Or search a database that holds decoys.
advice.mascot.uncut: Export with a Significance threshold near 1, such as 0.99999, and with no cut on the ions score
  or the number of hits.
advice.maxquant.decoys: Give the table as MaxQuant wrote it, with the rows that are marked in Reverse (Decoy in 2.8).
advice.maxquant.uncut: MaxQuant writes only the PSMs that pass. Set PSM FDR and Protein FDR to 1, and the minimum
  score and delta score for modified peptides to 0.
advice.metamorpheus.decoys: Tick 'Write decoys' in the search task's output options, and give AllPSMs.psmtsv.
advice.metamorpheus.uncut: Tick 'Write PSMs & peptides with q-value above threshold' in the search task's output
  options.
advice.mokapot.decoys: Run mokapot with --keep_decoys, and give both the target file and the decoy file.
advice.mokapot.uncut: Give the files as mokapot wrote them, unfiltered.
advice.msfragger.decoys: "Search a database that has decoys: MSFragger makes none itself."
advice.msfragger.uncut: Do not filter the table first.
advice.msgf.decoys: "Search a database without decoys with -tda 1. Convert the mzIdentML with -showDecoy 1, or in
  PNNL's converter with -showDecoy alone."
advice.msgf.uncut: Do not filter the table first.
advice.openms.decoys: Run FalseDiscoveryRate with -algorithm:add_decoy_peptides, or give the idXML from before that
  step. It needs the decoys marked, as PeptideIndexer does.
advice.openms.uncut: Leave FalseDiscoveryRate's -FDR:PSM at 1, and give the idXML from before IDFilter.
advice.openswath.decoys: "Give the table from pyprophet export tsv with its decoy rows. From version 3.0.15 that takes
  --no-exclude-decoys."
advice.openswath.uncut: "Export with --max_rs_peakgroup_qvalue 1, --max_global_peptide_qvalue 1 and
  --max_global_protein_qvalue 1. After IPF, add --ipf disable."
advice.peaks.decoys: "The export needs its rows that are marked #DECOY#. Users report searching with decoy fusion and
  ticking Show Decoy Hits under Preferences > Display Options, or in Studio 12 setting show-debug-panel and
  export-decoy to true in peaks.conf."
advice.peaks.uncut: Lower the -10lgP threshold to 0 before you export.
advice.peptideshaker.decoys: Export the Extended PSM Report, which has the decoys.
advice.peptideshaker.uncut: "To keep the ranking too, add a report type with 'Include Decoys', without 'Validated
  Only', and with the PSM columns Protein(s), Sequence, Spectrum File, Spectrum Title, Decoy, Confidence [%] and
  Validation."
advice.percolator.decoys: "Run Percolator with -m targets.tsv -M decoys.tsv (for peptides -r and -B, for proteins -l
  and -L), and give both files."
advice.percolator.uncut: Give the files as Percolator wrote them, unfiltered.
advice.proteome_discoverer.decoys: With File > Export > To Text, export the tables PSMs and Decoy PSMs, each with
  First Scan, Percolator q-Value and Percolator PEP. Give both files, under the names that they were written with.
advice.proteome_discoverer.uncut: In the consensus workflow's Peptide and Protein Filter, set Peptide Confidence At
  Least to Low and Keep Lower Confident PSMs to True. Run it again, and clear the display filters before you export.
advice.qpx.decoys: Convert a search result that still holds its decoys.
advice.sage.decoys: "Give results.sage.tsv or its Parquet form as Sage wrote it: it holds the decoys by default."
advice.sage.uncut: Do not filter it first.
advice.skyline.decoys: Export before the decoys are removed from the document, with the columns Is Decoy, Detection Z
  Score and Detection Q Value.
advice.skyline.uncut: In Refine > Reintegrate, choose Integrate all peaks.
advice.spectromine.decoys: fdrkit knows of no SpectroMine export that keeps the decoys.
advice.spectromine.uncut: Export a PSM report with the column PSM.Qvalue.
advice.spectronaut.decoys: Export a normal (long) report with R.FileName, EG.PrecursorId, EG.IsDecoy, EG.Qvalue and
  EG.Cscore, and untick the filters No Decoy and Quantification Data Filtering. That this keeps the decoys is not
  confirmed for every version.
advice.spectronaut.uncut: Untick the report's remaining filters.
advice.table.decoys: Keep the decoys in the export, and mark them in a column is_decoy.

# The titles of columns
columns.absent_in: Absent or rare in
columns.accepted: Accepted
columns.accepted_by: Accepted by
columns.after_picking: Accepted after picking
columns.against: Against {control}
columns.all: All
columns.at_equal_fdr: At equal FDR
columns.at_stated: At a stated {alpha}
columns.band: Band of q-value
columns.batches: By {batch}
columns.binomial_p: Binomial p
columns.by: By
columns.by_limma: Called by plain limma
columns.by_treat: Called by TREAT
columns.bytes: Bytes
columns.called: Called
columns.candidates: Candidates
columns.cautions: Cautions
columns.change: log2 fold change
columns.channel: Channel
columns.check: Check
columns.column: Column of the table
columns.combined: Combined
columns.comparison: Comparison
columns.condition: Condition
columns.cut_off: Cut-off
columns.cv: CV
columns.decoy_share: Decoy share
columns.decoys: Decoys
columns.down: Down
columns.em_steps: EM steps
columns.enriched: Enriched
columns.entrapment_hits: Entrapment hits
columns.error_by_decoys: Error by decoys
columns.estimated_fdr: Estimated FDR
columns.estimated_from: Estimated from
columns.estimator: Estimator
columns.evidence: Evidence
columns.expected: Expected
columns.fact: Fact
columns.false_hits: False hits
columns.false_share: False share
columns.fdr_by_decoys: FDR by decoys
columns.file: File
columns.first: First
columns.first_list: First list
columns.fit: Fit
columns.floor: Error floor (log2)
columns.flr: False localisation rate
columns.gap: Gap
columns.group: Group
columns.hash: SHA-256 begins
columns.higher_in: Higher in {group}
columns.higher_in_first: Higher in first
columns.higher_in_second: Higher in second
columns.hits: Hits
columns.id: "{Protein}"
columns.identified_in_run: Identified in the run
columns.in_no_other: In no other
columns.interval: 95% interval
columns.item: Item
columns.just_past: Just past
columns.kind_of_peptide: Kind of peptide
columns.known_absent: Known to be absent
columns.known_from: Known from
columns.label: Label
columns.left_out: Left out
columns.level: Level
columns.list: List
columns.listed: In the list
columns.location: Location (scale)
columns.lower_bound: Lower bound
columns.margin: Margin (log2)
columns.mean: Mean (SD)
columns.mean_log2: Mean log2
columns.method: Method
columns.min_probability: Localisation probability of at least
columns.misfit: Misfit
columns.n_columns: Columns
columns.name: Name
columns.need_transfers: Need transfers
columns.not_by: Not by
columns.number: Number
columns.observed: Observed
columns.of_those_transferred: Of those, transferred
columns.one_decoy: ± 1 decoy
columns.only_in: Only in {group}
columns.only_first: Only in first
columns.only_second: Only in second
columns.only_with_bait: Only with the bait
columns.originals: Originals
columns.others: Others
columns.outcome: Outcome
columns.overlap_if_looser: Overlap if looser
columns.paired: Paired
columns.parameter: Parameter
columns.pass_fdr: Pass {alpha} FDR
columns.passing: Passing
columns.pep: PEP
columns.pep_at_most: PEP at most
columns.peptides: Peptides
columns.plex: Plex
columns.present_in: Present in
columns.problems: Problems
columns.protein: Protein
columns.q: q-value
columns.q_values: q-values
columns.quantified: Quantified {proteins}
columns.range: Range
columns.range_95: 95% range
columns.range_over_runs: Range over the runs
columns.reason: Reason
columns.root_of_decoys: ± {n}√D
columns.rows: Rows
columns.rule: Rule
columns.run: Run
columns.sample: Sample
columns.samples: Samples
columns.search: Search
columns.second: Second
columns.second_list: Second list
columns.second_q: "{method} q-value"
columns.sequence: Sequence
columns.setting: Setting
columns.share_known_absent: Share
columns.share_of_hits: Share of entrapment hits
columns.share_transferred: Share transferred
columns.shared: Shared
columns.sites: Sites
columns.small_fold: Under {fold}-fold
columns.some_decoys: ± {n} decoys
columns.stated_error: Stated error
columns.stated_fdr: Stated FDR
columns.storey: Storey's π0
columns.strongest_of_those: Strongest of those
columns.subgroup: Subgroup
columns.targets: Targets
columns.tested: Tested
columns.tests: Tests
columns.top_calls: Top calls
columns.transferred: Transferred
columns.true_by_model: True, by the model
columns.true_hits: True hits
columns.truly_changed: Truly changed
columns.up: Up
columns.value: Value
columns.why_not: Why not
columns.with_own_transfers: With a transferred value

# Labels in figures
figure.flr: False localisation rate
figure.found: Found
figure.identified_in_run: Identified in the run
figure.min_probability: Localisation probability of at least
figure.q_value: q-value
figure.named_score: Score ({score})
figure.fold_change: log2 fold change
figure.higher_left: ← Higher in {group}
figure.higher_right: Higher in {group} →
figure.component: Component {n} ({share})
figure.quantified: Quantified {proteins}
figure.group_n: Group {n}
figure.batch_n: Batch {n}
figure.sample_n: Sample {n}
figure.accepted_decoys: Accepted decoys
figure.accepted_proteins: Accepted proteins
figure.accepted_targets: Accepted targets
figure.after_filter: after the filter
figure.all: All
figure.all_hits: All hits
figure.as_stated: As stated
figure.assumed: "{fdr}, assumed"
figure.benjamini_hochberg_level: Benjamini-Hochberg level
figure.by_tool: "{fdr}, as stated"
figure.calibrated: Calibrated
figure.called_changed: Called changed
figure.centred_mass_error_ppm: Centred mass error (ppm)
figure.combined: Combined
figure.constant_a1: Constant a1
figure.count: Count
figure.count_log_scale: Count (log scale)
figure.cumulative_share: Cumulative share
figure.d_alone: d alone
figure.decoy_share: Decoy share
figure.decoys: Decoys
figure.decoys_by_the_fit: Decoys by the fit
figure.decoys_just_beyond: Decoys just beyond
figure.distinct_targets: Distinct targets
figure.em_step: EM step
figure.error_rate_by_decoys: Error rate by decoys
figure.estimated_error_rate: Estimated error rate
figure.estimated_fdr: Estimated FDR
figure.excess_over_uniform: Excess over uniform
figure.expected_if_all_false: Expected if all false
figure.false_fitted: False, fitted
figure.fdr_estimated_from_decoys: FDR estimated from decoys
figure.fdr_of_the_merged_list: FDR of the merged list
figure.group: Group
figure.lambda: Cut-off λ
figure.input_n: Input {n}
figure.list: List
figure.list.peptide_min_psm_q: Peptides by best PSM
figure.list.precursor_global: Precursors, experiment-wide
figure.list.precursor_library: Precursors, library
figure.list.precursor_min_run_q: Precursors by best run
figure.list.protein_group_global: Protein groups
figure.list.psm: PSMs
figure.list.psm_recount: PSMs, recounted
figure.list.run_precursor: Precursors, run by run
figure.log_p: -log10 p-value
figure.lower_bound: Lower bound
figure.mean_log_likelihood: Mean log-likelihood
figure.mean_pep_of_accepted_targets: Mean PEP of accepted targets
figure.mean_pep_of_all_hits: Mean PEP of all hits
figure.mean_pep_of_targets: Mean PEP of targets
figure.mean_q_value_of_the_band: Mean q-value of the band
figure.missing_values: Missing values
figure.mixture: Mixture
figure.none_of: none of {n}
figure.not_called: Not called
figure.numbered: "{what} number"
figure.one_line_for_each_run: One line for each run
figure.one_minus_p: 1 - p-value
figure.overlap_with_a_looser_list: Overlap with a looser list
figure.p_value: p-value
figure.p_value_cut_off: p-value cut-off
figure.paired: Paired
figure.pep: PEP
figure.pi0: Share of true nulls, π0
figure.picked_protein_fdr: Picked-protein FDR
figure.place: Place in the export, best first
figure.protein_fdr_by_decoys: Protein FDR by decoys
figure.rate_of: "{fdr} of {n}"
figure.realised_false_share: Realised false share
figure.relative_uncertainty: Relative uncertainty
figure.reproducibility_z: Reproducibility Z
figure.rule.any_decoy: Any decoy
figure.rule.majority: Majority
figure.rule.split: Split
figure.rule.winning_row: Winning row
figure.range: 95% range
figure.run: Run
figure.run_n: Run {n}
figure.run_number: Run number, in order of name
figure.runs_merged: Runs merged
figure.sample_number: Sample, in the table's order
figure.score: Score
figure.series: Series {n}
figure.share_known_absent: Known to be absent
figure.share_of_peptides: Share of peptides
figure.shared_jaccard_index: Shared (Jaccard index)
figure.size_of_the_top_list: Size of the top list
figure.stated: "Stated: {alpha}"
figure.stated_fdr: Stated FDR
figure.sum: Sum
figure.suspect: Suspect
figure.targets: Targets
figure.tool: Tool
figure.transferred: Transferred
figure.true_fitted: True, fitted
figure.up_to: up to {fdr}

# Terms
captions.figure: Figure.
captions.table: Table.
named: "{name}: {text}"
series: "{others} and {last}"
range: "{low} to {high}"
part_of: "{n} of {total}"
up_to: up to {value}
or_more: "{n} or more"
answers.on: On
answers.off: Off
levels.psm.many: PSMs
levels.psm.title: PSMs
levels.precursor.many: precursors
levels.precursor.title: Precursors
levels.peptide.many: peptides
levels.peptide.title: Peptides
levels.site.many: sites
levels.site.title: Sites
levels.protein.many: protein groups
levels.protein.title: Protein groups
levels.identification.many: identifications
levels.identification.title: Identifications
rows.protein.one: protein
rows.protein.many: proteins
rows.protein.title: Protein
rows.peptide.one: peptide
rows.peptide.many: peptides
rows.peptide.title: Peptide
rows.precursor.one: precursor
rows.site.one: site
rows.site.many: sites
rows.site.title: Site
count.check.one: "{n} check"
count.check.many: "{n} checks"
count.other_check.one: "{n} other check"
count.other_check.many: "{n} other checks"
count.column.one: "{n} column"
count.column.many: "{n} columns"
count.comparison.one: "{n} comparison"
count.comparison.many: "{n} comparisons"
count.confident_decoy.one: "{n} confident decoy"
count.confident_decoy.many: "{n} confident decoys"
count.decoy.one: "{n} decoy"
count.decoy.many: "{n} decoys"
count.distinct_decoy.one: "{n} distinct decoy"
count.distinct_decoy.many: "{n} distinct decoys"
count.other_file.one: "{n} other file"
count.other_file.many: "{n} other files"
count.other_group.one: "{n} other group"
count.other_group.many: "{n} other groups"
count.hit.one: "{n} hit"
count.hit.many: "{n} hits"
count.unique_peptide.one: "{n} unique peptide"
count.unique_peptide.many: "{n} unique peptides"
count.protein_group.one: "{n} protein group"
count.protein_group.many: "{n} protein groups"
count.run.one: "{n} run"
count.run.many: "{n} runs"
count.sample.one: "{n} sample"
count.sample.many: "{n} samples"
count.other_sample.one: "{n} other sample"
count.other_sample.many: "{n} other samples"
count.site.one: "{n} site"
count.site.many: "{n} sites"
count.target.one: "{n} target"
count.target.many: "{n} targets"

# No project can change these, since a reviewer relies on them.
fixed.own_headline: "In fdrkit's own words: {headline}."
fixed.recorded: Recorded by fdrkit {version}.
fixed.recommendation: "Recommendation: {recommendation}."
fixed.verdict: "Verdict: {verdict}."
fixed.accepted: "Accepted by the analyst: {checks}."
fixed.edited: "Edited templates: {files}."
