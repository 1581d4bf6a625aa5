# MultiQC joins the tables that share an id, and takes their columns from just one of them. So each kind of report has an
# id of its own, and always the same columns.
styles:
  count: &count {format: "{:,.0f}", scale: false}
  rate: &rate {suffix: "%", format: "{:.2f}", min: 0, max: 10, scale: OrRd}
  verdict: &verdict
    title: Verdict
    cond_formatting_rules: {fail: [s_eq: Alert], warn: [s_eq: Caution], pass: [s_eq: No alert]}

audit:
  id: fdrkit
  section_name: FDR audit
  description: Whether each list may be used as it is, the verdict on its stated FDR, and the estimated FDR at each level.
  headers:
    verdict: *verdict
    recommendation:
      title: Recommendation
      cond_formatting_rules: {fail: [s_eq: UNRELIABLE], warn: [s_eq: FILTER], pass: [s_eq: READY]}
    n_listed: {title: In the list, <<: *count}
    fdr: {title: Estimated FDR, <<: *rate}
    n_passing: {title: Passing, <<: *count}
    psm_n: {title: PSMs, <<: *count}
    psm_fdr: {title: "PSMs, FDR", <<: *rate}
    psm_hi: {title: "PSMs, FDR up to", <<: *rate}
    precursor_n: {title: Precursors, <<: *count}
    precursor_fdr: {title: "Precursors, FDR", <<: *rate}
    precursor_hi: {title: "Precursors, FDR up to", <<: *rate}
    peptide_n: {title: Peptides, <<: *count}
    peptide_fdr: {title: "Peptides, FDR", <<: *rate}
    peptide_hi: {title: "Peptides, FDR up to", <<: *rate}
    protein_n: {title: Proteins, <<: *count}
    protein_fdr: {title: "Proteins, FDR", <<: *rate}
    protein_hi: {title: "Proteins, FDR up to", <<: *rate}
    identification_n: {title: Identifications, <<: *count}
    identification_fdr: {title: "Identifications, FDR", <<: *rate}
    identification_hi: {title: "Identifications, FDR up to", <<: *rate}

differential:
  id: fdrkit_differential
  section_name: Differential abundance
  description: The features that fdrkit tested and called, and its verdict on the design.
  headers:
    verdict: *verdict
    samples: {title: Samples, <<: *count}
    tested: {title: Tested, <<: *count}
    called: {title: Called, <<: *count}

mixture_pep:
  id: fdrkit_mixture
  section_name: PEPs from scores
  description: The PSMs to which fdrkit fitted a mixture, and its verdict on the fit.
  headers:
    verdict: *verdict
    hits: {title: PSMs, <<: *count}
    right: {title: Correct by the model, <<: *count}
