reads: >-
  Reads PeptideShaker's default or extended PSM report.
lists: >-
  The reports have no q-values. With decoys, `psm` has them recomputed from `Confidence [%]`, or in an extended report
  without that column from whether a match was validated. Without decoys they come from the confidence taken as 100 × (1
  - PEP).
parameters: [add_decoy, decoy_prefix]
