"""mzIdentML 1.1 to 1.3."""

from collections.abc import Sequence

from fdrkit.core.lists import IdList
from fdrkit.errors import listed
from fdrkit.files.cells import as_number
from fdrkit.files.loader import Rows
from fdrkit.files.source import Source
from fdrkit.files.xml_stream import stream
from fdrkit.parameters import ReadOptions
from fdrkit.readers.rows import vocabulary
from fdrkit.readers.rows.combine import combine, refuse_repeats
from fdrkit.readers.rows.scores import orient_named_score
from fdrkit.readers.tool import Tool
from fdrkit.readers.xml.hits import (
    Hit,
    Hits,
    neutral_mass,
    psm_lists,
    refuse_mixed_scores,
    unknown_direction,
    whole_number,
)

_RETENTION_TIMES = ("MS:1000016", "MS:1000894", "MS:1001114")
_CROSSLINK = "MS:1002511"
_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}


def read(sources: Sequence[Source], options: ReadOptions) -> dict[str, IdList]:
    refuse_repeats(sources)
    parts = [_read_file(source, options) for source in sources]
    refuse_mixed_scores(parts)
    rows = combine(parts)
    if accession := rows.headings.get("score"):
        direction = vocabulary.higher_is_better(accession)
        if direction is None and not options.score_direction:
            raise unknown_direction(rows.headings["score_name"])
        rows.headings["score"] = rows.headings["score_name"]
        orient_named_score(rows, options, direction)
    if "q" in rows.headings:
        rows.headings["q"] = rows.headings["q_name"]
    return psm_lists(rows, options)


def _read_file(source: Source, options: ReadOptions) -> Rows:
    document = _Document(source, options.rank or 1)
    hits = document.hits
    score = hits.choose_score(vocabulary.SCORES_BY_PREFERENCE, options)
    q = hits.first_covering(vocabulary.PSM_Q_VALUES, 0.5)
    rows = hits.rows(options, score, q, hits.first_covering(vocabulary.PEPS, 0.5))
    if not score and "q" not in rows.headings:
        known = listed(map(document.described, hits.score_names), 6)
        raise source.error(
            f"has no score that fdrkit knows. Choose one of {known} with score_col, and give its score_direction."
        )
    rows.has_crosslinks = _CROSSLINK in document.term_names
    for role in ("score", "q"):
        if term := rows.headings.get(role):
            rows.headings[f"{role}_name"] = document.term_names.get(term, term).replace("\\", "")
    return rows


class _Document:
    """One pass over the file. The schema puts sequences and inputs before the results that refer to them."""

    def __init__(self, source: Source, rank: int) -> None:
        self.hits = Hits(source)
        self.term_names: dict[str, str] = {}
        self._rank = rank
        self._accessions: dict[str, str] = {}
        self._sequences: dict[str, str] = {}
        self._evidence: dict[str, tuple[str, bool | None, str]] = {}
        self._runs: dict[str, str] = {}
        self._peptide = ""
        self._result: dict[str, str] = {}
        self._items: list[Hit] = []
        self._item: Hit | None = None
        self._labels: list[bool | None] = []
        on_start = {
            "DBSequence": self._protein,
            "Peptide": self._start_peptide,
            "PeptideEvidence": self._peptide_evidence,
            "SpectraData": self._spectra_data,
            "SpectrumIdentificationResult": self._start_result,
            "SpectrumIdentificationItem": self._start_item,
            "PeptideEvidenceRef": self._evidence_reference,
            "cvParam": self._parameter,
            "userParam": self._parameter,
        }
        on_end = {"SpectrumIdentificationResult": self._end_result, "SpectrumIdentificationItem": self._end_item}
        stream(source, on_start, on_end, {"PeptideSequence": self._sequence})

    def described(self, term: str) -> str:
        name = self.term_names.get(term, term)
        return term if name == term else f"{term} ({name})"

    def _protein(self, attributes: dict[str, str]) -> None:
        self._accessions[attributes["id"]] = attributes.get("accession", attributes["id"])

    def _start_peptide(self, attributes: dict[str, str]) -> None:
        self._peptide = attributes["id"]

    def _sequence(self, text: str) -> None:
        self._sequences[self._peptide] = text

    def _peptide_evidence(self, attributes: dict[str, str]) -> None:
        protein = attributes.get("dBSequence_ref", "")
        is_decoy = _BOOLEANS.get(attributes.get("isDecoy", "").strip().lower())
        sequence = self._sequences.get(attributes.get("peptide_ref", ""), "")
        self._evidence[attributes["id"]] = self._accessions.get(protein, protein), is_decoy, sequence

    def _spectra_data(self, attributes: dict[str, str]) -> None:
        self._runs[attributes["id"]] = attributes.get("location") or attributes.get("name") or attributes["id"]

    def _start_result(self, attributes: dict[str, str]) -> None:
        self._result, self._items = attributes, []

    def _start_item(self, attributes: dict[str, str]) -> None:
        sequence = self._sequences.get(attributes.get("peptide_ref", ""), "")
        self._item = Hit(sequence, attributes.get("chargeState", ""), whole_number(attributes.get("rank"), 1))
        self._item.observed_mass = neutral_mass(attributes.get("experimentalMassToCharge"), self._item.charge)
        self._item.calculated_mass = neutral_mass(attributes.get("calculatedMassToCharge"), self._item.charge)
        self._labels = []

    def _evidence_reference(self, attributes: dict[str, str]) -> None:
        if self._item:
            accession, is_decoy, sequence = self._evidence[attributes["peptideEvidence_ref"]]
            self._item.proteins.append(accession)
            self._item.peptide = self._item.peptide or sequence
            self._labels.append(is_decoy)

    def _parameter(self, attributes: dict[str, str]) -> None:
        if self._item and "value" in attributes:
            term = attributes.get("accession") or attributes.get("name", "")
            self._item.scores[term] = attributes["value"]
            if term not in self.term_names:
                self.term_names[term] = attributes.get("name") or term
        elif attributes.get("accession") in _RETENTION_TIMES:
            for item in self._items:
                item.rt = as_number(attributes.get("value"))
        elif "value" in attributes:
            self.hits.search_setting(attributes.get("name", ""), attributes["value"])

    def _end_item(self) -> None:
        if self._item:
            if any(label is not None for label in self._labels):
                self._item.is_decoy = all(self._labels)
            self._items.append(self._item)
        self._item = None

    def _end_result(self) -> None:
        reference = self._result.get("spectraData_ref", "")
        spectrum = self._result.get("spectrumID") or self._result["id"]
        self.hits.add_at_rank(self._runs.get(reference, reference), spectrum, self._items, self._rank)


TOOL = Tool("mzidentml", "mzIdentML", read, ("<MzIdentML",), is_format=True)
