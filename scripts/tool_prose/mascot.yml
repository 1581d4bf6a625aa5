reads: >-
  Reads the section `Protein hits` of the CSV export. Later sections name no proteins, and are passed over.
lists: >-
  `psm` has the first rank of each query, with q-values recomputed from `pep_score` and the decoys: those with a
  marked accession, or the report of the automatic decoy search.
