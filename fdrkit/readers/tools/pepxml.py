"""pepXML, from Comet, MSFragger, X!Tandem and others, with or without PeptideProphet and iProphet."""

from collections.abc import Sequence

from fdrkit.core.lists import IdList
from fdrkit.errors import listed
from fdrkit.files.cells import as_number
from fdrkit.files.loader import Rows
from fdrkit.files.source import Source
from fdrkit.files.xml_stream import stream
from fdrkit.parameters import ReadOptions
from fdrkit.readers.rows.combine import combine, refuse_repeats
from fdrkit.readers.rows.scores import orient_named_score
from fdrkit.readers.tool import Tool
from fdrkit.readers.xml.hits import Hit, Hits, psm_lists, refuse_mixed_scores, unknown_direction, whole_number

_PROBABILITIES = ("iProphet probability", "probability")
# The last score of the pipeline comes first, and an engine's primary score before its by-products.
_HIGHER_IS_BETTER = {
    **dict.fromkeys(_PROBABILITIES, True),
    "percolator_score": True,
    "mvh": True,
    "expect": False,
    "SpecEValue": False,
    "EValue": False,
    "hyperscore": True,
    "xcorr": True,
    "xcorr_score": True,
    "ionscore": True,
}


def read(sources: Sequence[Source], options: ReadOptions) -> dict[str, IdList]:
    refuse_repeats(sources)
    parts = [_read_file(source, options) for source in sources]
    refuse_mixed_scores(parts)
    rows = combine(parts)
    direction = _HIGHER_IS_BETTER.get(rows.headings["score"])
    if direction is None and not options.score_direction:
        raise unknown_direction(rows.headings["score"])
    orient_named_score(rows, options, direction)
    return psm_lists(rows, options)


def _read_file(source: Source, options: ReadOptions) -> Rows:
    hits = _Document(source, options.rank or 1).hits
    score = hits.choose_score(_HIGHER_IS_BETTER, options)
    rows = hits.rows(
        options,
        score,
        hits.first_covering(("percolator_qvalue", "QValue", "q-value"), 0.5),
        hits.first_covering(("percolator_PEP",), 0.5),
    )
    if not score:
        raise source.error(
            f"has no score that fdrkit knows. Choose one of {listed(hits.score_names, 6)} with score_col, and give "
            "its score_direction."
        )
    probability = score if score in _PROBABILITIES else hits.first_covering(_PROBABILITIES, 0)
    if probability and "pep" not in rows.table:
        rows.table["pep"], rows.headings["pep"] = (1 - hits.score(probability)).round(12), f"1 - {probability}"
    return rows


class _Document:
    """One pass over the file."""

    def __init__(self, source: Source, rank: int) -> None:
        self.hits = Hits(source)
        self._rank = rank
        self._run = ""
        self._query: dict[str, str] = {}
        self._items: list[Hit] = []
        on_start = {
            "msms_run_summary": self._start_run,
            "spectrum_query": self._start_query,
            "search_hit": self._start_hit,
            "alternative_protein": self._alternative_protein,
            "search_score": lambda attributes: self._score(attributes["name"], attributes.get("value", "")),
            "peptideprophet_result": lambda attributes: self._score(_PROBABILITIES[1], attributes["probability"]),
            "interprophet_result": lambda attributes: self._score(_PROBABILITIES[0], attributes["probability"]),
            "parameter": lambda attributes: self.hits.search_setting(
                attributes.get("name", ""), attributes.get("value", "")
            ),
        }
        stream(source, on_start, {"spectrum_query": self._end_query})

    def _start_run(self, attributes: dict[str, str]) -> None:
        self._run = attributes.get("base_name", "")

    def _start_query(self, attributes: dict[str, str]) -> None:
        self._query, self._items = attributes, []

    def _start_hit(self, attributes: dict[str, str]) -> None:
        rank = whole_number(attributes.get("hit_rank"), 1)
        charge = self._query.get("assumed_charge", "")
        hit = Hit(attributes.get("peptide", ""), charge, rank, rt=as_number(self._query.get("retention_time_sec")))
        hit.calculated_mass = as_number(attributes.get("calc_neutral_pep_mass"))
        hit.observed_mass = as_number(self._query.get("precursor_neutral_mass"))
        if "massdiff" in attributes:
            hit.observed_mass = hit.calculated_mass + as_number(attributes["massdiff"])
        self._items.append(hit)
        self._alternative_protein(attributes)

    def _alternative_protein(self, attributes: dict[str, str]) -> None:
        if self._items:
            # MSFragger follows the accession with the whole FASTA description.
            self._items[-1].proteins += attributes.get("protein", "").split(maxsplit=1)[:1]

    def _score(self, name: str, value: str) -> None:
        if self._items:
            self._items[-1].scores[name] = value

    def _end_query(self) -> None:
        if not self._items:
            self.hits.dropped["spectrum without a match"] += 1
        self.hits.add_at_rank(self._run, self._query["spectrum"], self._items, self._rank)


TOOL = Tool("pepxml", "pepXML", read, ("<msms_pipeline_analysis",), is_format=True)
