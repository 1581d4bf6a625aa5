"""PSI-MS terms for scores. The ontology rarely says which way a score points, so it is listed here."""


def _terms(*numbers: int) -> tuple[str, ...]:
    return tuple(f"MS:{number}" for number in numbers)


# Percolator's values come before any engine's. Its converter pout2mzid writes them under names, without accessions.
_PERCOLATOR_SCORES = (*_terms(1001492), "percolator:score")
PSM_Q_VALUES = (*_terms(1001491), "percolator:psm_q_value", *_terms(1002354, 1002054, 1003115, 1002723, 1003125))
PEPS = (*_terms(1001493), "percolator:psm_pep", *_terms(1002056, 1002265, 1001901, 1002995, 1003113))
LOWER_IS_BETTER = (*_terms(1002257, 1001330, 1001328, 1001329, 1002052, 1002053, 1001172), *PEPS, *PSM_Q_VALUES)
HIGHER_IS_BETTER = _PERCOLATOR_SCORES + _terms(
    1002049, 1001331, 1001171, 1001950, 1002466, 1001155, 1002252, 1002338, 1002262, 1002662, 1002827, 1001589, 1002319,
)  # fmt: skip
# MyriMatch's MVH comes before the XCorr that it also reports.
_FIRST_CHOICES = _PERCOLATOR_SCORES + _terms(
    1002257, 1001330, 1001328, 1002052, 1002049, 1001331, 1001171, 1001950, 1002466, 1001589
)
SCORES_BY_PREFERENCE = tuple(
    term for term in dict.fromkeys((*_FIRST_CHOICES, *HIGHER_IS_BETTER, *LOWER_IS_BETTER)) if term not in PSM_Q_VALUES
)


def higher_is_better(accession: str) -> bool | None:
    return True if accession in HIGHER_IS_BETTER else False if accession in LOWER_IS_BETTER else None
