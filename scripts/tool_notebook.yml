# Every tool notebook, cell by cell. A $name comes from the tool's module or its file in tool_prose/.
# An `aside` is code whose output stays in the notebook, and out of the report.
# A step with a name is left out of the notebooks whose prose lists it under `without`.
- raw: |-
    ---
    title: "FDR audit"
    ---
- text: |-
    # FDR audit of $subject

    $reads

    **Exporting for a full audit.** $exporting
- text: >-
    Set `inputs` below and run all cells; with no input the notebook runs on simulated data. Text like this is tagged
    `remove-cell`, which keeps it out of the report that `fdrkit audit` writes; a text cell that you add is included.
  parameters: >-
    inputs alpha tool notebook scenario seed title subtitle author date output_dir decoys_per_target q_max_export filtered_on
    exclude_runs $parameters entrapment_suffix entrapment_regex entrapment_fasta target_fasta pairs r
    figure_width figure_height figure_dpi
- code: |-
    # Loading fdrkit
    import fdrkit
    from fdrkit.report import Report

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
    chosen = fdrkit.select(lists, None)
- text: >-
    **The first page.** `fdrkit.audit` computes every table into `audit.tables`. `report.section` shows one template of
    the folder `templates`, where its words can be changed for every notebook at once.
  code: |-
    # Computing the diagnostics
    audit = fdrkit.audit(chosen, **report.audit_settings)
    report.section("summary", audit)
    report.section("introduction", audit)
    report.section("comparison", audit)
- text: >-
    **The tables behind it.** Each check with its reason, and the error rate at each level.
  aside: |-
    report.show(audit.rows("checks", *audit.mains)[["list", "check", "outcome", "caution", "reason"]], rows=14)
    report.show(audit.tables["error_by_level"], rows=8)
- text: >-
    **Levels.** An FDR of 1% among PSMs is more among peptides, and far more among protein groups. Look for errors
    that gather in groups of one peptide, and in peptides of one run. `audit.tables["protein_groups"]` has each group.
  code: |-
    report.section("levels", audit)
- text: >-
    **The accepted list.** `rows = fdrkit.accepted(chosen, level="protein", alpha=alpha)` gives the target rows that pass
    at a level, to save with `rows.to_csv(...)`. `fdrkit filter` writes the same rows in the input's own format.
- text: >-
    **Entrapment.** This section appears if the database held sequences that cannot be in the sample. It is the only
    check that does not rest on the decoys.
  code: |-
    report.section("entrapment", audit)
- text: >-
    **Subgroups.** A pooled 1% says nothing about a part. Look for a run or a charge state whose range lies far above
    the line; `exclude_runs` leaves a run out.
  code: |-
    report.section("subgroups", audit)
- name: mass_error
  text: >-
    **Mass error.** True PSMs have tight precursor errors and false ones fill the tolerance, so a raised floor under
    the peak shows errors without any decoys.
  code: |-
    report.section("mass_error", audit)
- text: >-
    **Stability.** The estimate is decoys over targets, so it is only as firm as the decoy count: 100 decoys leave about
    10% uncertainty, and 4 leave 50%. Look for points above the diagonal, and for target and decoy scores that match at
    the low end. To show a figure of your own, draw it, as with `fdrkit.plots.fdr_estimate(audit.tables["stability"])`,
    and pass it as `figure=`, with a `caption=` of your own.
  code: |-
    report.section("stability", audit)
- text: >-
    **Scope.** A q-value holds only for the list it was counted on. True identifications recur across spectra and runs while
    false ones do not, so merging lists raises the error rate.
  code: |-
    report.section("scope", audit)
- text: >-
    **Runs.** One bad run can hide under a pooled threshold. Look for a run with many decoys, few targets, or little
    overlap with its replicates.
  code: |-
    report.section("runs", audit)
- text: >-
    **Transfers.** This section appears if the tool marks values from match between runs, which no stated FDR covers.
  code: |-
    report.section("transfers", audit)
- text: >-
    **Sites.** This section appears if the input has a table of modification sites, and gives their false localisation rate.
  code: |-
    report.section("sites", audit)
- text: >-
    **Equal chance.** In the low-score tail nearly every hit is false, so half should be decoys. Fewer means
    that decoys undercount the errors; more suggests a rescorer that has learnt the labels. A filtered export cannot
    show this.
  code: |-
    report.section("equal_chance", audit)
- text: >-
    **Decoy likeness.** Fair decoys resemble the targets. This section appears if they do not, as
    when a database of peptides was reversed whole and its decoys no longer end in K or R.
  code: |-
    report.section("decoy_likeness", audit)
- name: pep
  text: >-
    **PEPs.** Among targets with a PEP of 0.1, a tenth should be false, and the decoys with that PEP show whether they
    are.
  code: |-
    report.section("pep", audit)
- text: >-
    **For the analyst and the paper.** What was not checked, a methods paragraph, and the facts needed to repeat the audit. The diagnostic notebooks go
    deeper: into p-values, diagFDR's flags and other ways of counting proteins.
  code: |-
    report.section("notes", audit)
    report.section("methods", audit)
- code: |-
    # Saving the tables
    report.section("manifest", audit)
    report.save(audit.tables)
