# Every tool notebook, cell by cell. A $name comes from the tool's module or its file in tool_prose/.
# An `aside` is code whose output stays in the notebook, and out of the report.
# A step with a name is left out of the notebooks whose prose lists it under `without`.
- raw: |-
    ---
    title: "FDR audit of $subject"
    ---
- text: |-
    $reads

    **Exporting for a full audit.** $exporting
- text: >-
    Set `inputs` below and run all cells; with no input the notebook runs on simulated data. Text like this is tagged
    `remove-cell`, which keeps it out of the report that `fdrkit audit` writes; a text cell that you add is included.
  parameters: >-
    inputs alpha tool notebook scenario seed title output_dir decoys_per_target q_max_export filtered_on
    exclude_runs $parameters entrapment_suffix entrapment_regex entrapment_fasta target_fasta pairs r
    figure_width figure_height figure_dpi
- code: |-
    # Loading fdrkit
    from functools import partial

    import fdrkit
    from fdrkit.report import Report, sections

    report = Report("$name", globals())
- text: >-
    **The lists.** $lists
  code: |-
    # Reading the input
    lists = fdrkit.read(report.inputs, report.tool, **report.read_options)
- text: >-
    **The rows.** These are the first rows of the main list, as fdrkit understood them. Check that the score, the
    q-value and the decoys are the ones that you mean.
  aside: |-
    main = next(iter(lists.values()))
    report.show(main.table)
- text: >-
    **A subset.** To audit some of the rows, put a condition in place of `None`, such as `'run != "blank"'`,
    `'charge in (2, 3)'` or `'"CON__" not in proteins'`. The report records it. The q-values stay those of the whole.
  code: |-
    # Choosing the rows
    lists = fdrkit.select(lists, None)
- text: >-
    **The verdict.** `fdrkit.audit` computes every table into `audit.tables`, and the checks decide the outcome. "No
    alert" means that nothing contradicts the stated FDR, not that it is proven.
  code: |-
    # Computing the diagnostics
    audit = fdrkit.audit(lists, **report.audit_settings)
    sections.verdict(report, audit)
- text: >-
    **The tables behind it.** Each check with its reason, and the error rate at each level.
  aside: |-
    report.show(audit.rows("checks", *audit.mains)[["list", "check", "outcome", "caution", "reason"]], rows=14)
    report.show(audit.tables["error_by_level"], rows=8)
- text: >-
    **Levels.** An FDR of 1% among matches is more among peptides, and far more among protein groups. Look for errors
    that gather in groups of one peptide, and in peptides of one run. `audit.tables["protein_groups"]` has each group.
  code: |-
    sections.levels(report, audit)
- text: >-
    **The accepted list.** `fdrkit.accepted` gives the target rows that hold at a level, by default their own. Try
    `level="peptide"` or `"protein"`, and save them with `rows.to_csv(...)`. `fdrkit filter` writes the same rows in
    the input's own format.
  code: |-
    # Taking out the accepted list
    first = next(iter(audit.mains.values())).input_name
    own = {name: ids for name, ids in lists.items() if ids.input_name == first}
    rows = fdrkit.accepted(own, level=None, alpha=audit.settings.alpha)
- text: >-
    **Entrapment.** This section appears if the database held sequences that cannot be in the sample. It is the only
    check that does not rest on the decoys.
  code: |-
    sections.entrapment(report, audit)
- text: >-
    **Subgroups.** A pooled 1% says nothing about a part. Look for a run or a charge state whose range lies far above
    the line; `exclude_runs` leaves a run out.
  code: |-
    sections.subgroups(report, audit)
- name: mass_error
  text: >-
    **Mass error.** Right matches have tight precursor errors and wrong ones fill the tolerance, so a raised floor under
    the peak shows errors without any decoys.
  code: |-
    sections.mass_error(report, audit)
- text: >-
    **Stability.** The estimate is decoys over targets, so it is only as firm as the decoy count: 100 decoys leave about
    10% uncertainty, and 4 leave 50%. Look for points above the diagonal, and for target and decoy scores that match at
    the low end. `sections.finding` prints a section's words alone, and the figure is drawn here. To change it, add a
    line before `report.figure`, such as `figure.axes[0].set_title("Liver")`.
  code: |-
    has_decoys = sections.finding(sections.stability, report, audit)
    if has_decoys and report.settings.figures:
        plots = fdrkit.plots
        panels = [partial(plots.fdr_estimate, audit.labelled("stability"), alpha=audit.settings.alpha)]
        for name, ids in list(audit.mains.items())[:4]:
            scores, label = audit.rows("score_distribution", name), ids.score_source or "q-value"
            panels.append(partial(plots.distribution, scores, label=label, title=ids.input_name))
        figure = plots.panels(panels, report.size[0], 0.85 * report.size[1])
        caption = "The FDR estimated from decoys, D/T, at each stated FDR, and how targets and decoys are distributed."
        report.figure(figure, caption=caption, name="stability")
    if has_decoys:
        sections.nearby_thresholds(report, audit)
- text: >-
    **Scope.** A q-value holds only for the list it was counted on. Right matches recur across spectra and runs while
    wrong ones do not, so merging lists raises the error rate.
  code: |-
    sections.scope(report, audit)
- text: >-
    **Runs.** One bad run can hide under a pooled threshold. Look for a run with many decoys, few targets, or little
    overlap with its replicates.
  code: |-
    sections.runs(report, audit)
- text: >-
    **Equal chance.** At the bottom of the ranking nearly every match is wrong, so half should be decoys. Fewer means
    that decoys undercount the errors; more suggests a rescorer that has learnt the labels. A filtered export cannot
    show this.
  code: |-
    if sections.finding(sections.equal_chance, report, audit) and report.settings.figures:
        plots, tested = fdrkit.plots, sections.tested_for_equal_chance(audit)
        ranked, bands = audit.labelled("equal_chance_ranked", *tested), audit.labelled("equal_chance_bands", *tested)
        expected = ranked["expected"].iloc[0]
        panels = [partial(plots.decoy_share_by_rank, ranked), partial(plots.decoy_share_by_band, bands, expected=expected)]
        figure = plots.panels(panels, report.size[0], 0.85 * report.size[1])
        caption = (
            "The share of decoys along the ranked list, with its 95% interval, and by band of q-value. Where nearly "
            f"every match is wrong it should level off at {expected:.0%}."
        )
        report.figure(figure, caption=caption, name="equal_chance")
- text: >-
    **Decoy likeness.** Fair decoys outnumber the targets in no kind of peptide. This section appears if they do, as
    when a database of peptides was reversed whole and its decoys no longer end in K or R.
  code: |-
    sections.decoy_likeness(report, audit)
- name: pep
  text: >-
    **PEPs.** Among targets with a PEP of 0.1, a tenth should be wrong, and the decoys with that PEP show whether they
    are.
  code: |-
    sections.pep(report, audit)
- text: >-
    **For the paper.** A methods paragraph, and the facts needed to repeat the audit. The diagnostic notebooks go
    deeper: into p-values, diagFDR's flags and other ways of counting proteins.
  code: |-
    sections.methods(report, audit)
- code: |-
    # Saving the tables
    sections.manifest(report)
    report.save(audit.tables)
