# The tables of released reports that this version computes differently, and why. Any other difference fails a test.
- why: >
    The checks guessed how the export was made, and took the repeated PSMs of a peptide for independent ones.
    Mass error, subgroups and decoy likeness have been added.
  reports: [1/report, 1/simulated_diann, 1/simulated_entrapment, 1/simulated_maxquant, 1/simulated_pepxml, 1/simulated_sage]
  tables: [checks]
- why: The check of decoy likeness has been added.
  reports: [2/report, 2/simulated_diann, 2/simulated_entrapment, 2/simulated_fragpipe, 2/simulated_maxquant, 2/simulated_sage]
  tables: [checks]
- why: The range of the FDR took the repeated PSMs of a peptide for independent ones.
  reports: [1/simulated_diann, 1/simulated_maxquant, 1/simulated_sage]
  tables: [stability]
- why: The same range, at the stated FDR.
  reports: [1/simulated_diann]
  tables: [headline]
- why: Sage's posterior_error is the probability of being a decoy, and was taken for a PEP.
  reports: [1/simulated_sage]
  tables: [headline, pep_IPE, pep_decoy_sanity, pep_distribution, pep_reliability_bins, pep_reliability_tdc, sumpep]
- why: PSMs were ranked by an earlier score than the pipeline's last.
  reports: [1/simulated_pepxml]
  tables: [
    bh_elasticity, bh_headline, elasticity, equal_chance_bands, equal_chance_pooled, equal_chance_ranked, fdr_curve,
    headline, local_tail, p_calibration_ecdf, p_calibration_summary, p_distribution, pi0_estimators, pi0_storey,
    pi0_storey_summary, picked_protein, score_distribution, stability, sumpep,
  ]
- why: The list of peptides was counted for itself, and now is the roll-up's, which holds the accepted rows alone.
  reports: [1/simulated_entrapment, 2/simulated_entrapment]
  tables: [
    elasticity, entrapment, entrapment_curve, equal_chance_bands, equal_chance_pooled, equal_chance_ranked, headline,
    local_tail, pep_IPE, pep_decoy_sanity, pep_distribution, pep_reliability_bins, pep_reliability_tdc,
    score_distribution, stability, sumpep,
  ]
- why: The levels were counted without the tool's experiment-wide, peptide and protein q-values.
  reports: [2/simulated_diann, 2/simulated_entrapment, 2/simulated_sage]
  tables: [error_by_level]
- why: No p-value could be smaller than the permutations allow, so a lone large change was never called.
  reports: [2/simulated_differential]
  tables: [bh_elasticity, differential, fdr_curve, p_distribution]
- why: The checks of samples and of replicates have been added.
  reports: [2/simulated_differential]
  tables: [design_checks]
- why: TREAT has been added as the second opinion, and so have the checks of confounding and of widespread change.
  reports: [2/simulated_differential, 3/simulated_differential]
  tables: [design_checks, differential_truth]
