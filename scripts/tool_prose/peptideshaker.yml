reads: >-
  Reads PeptideShaker's default or extended PSM report.
lists: >-
  The reports have no q-values. With decoys, `psm` has them recomputed from `Confidence [%]`; without, they come from
  the confidence taken as 100 × (1 - PEP).
parameters: [add_decoy, decoy_prefix]
