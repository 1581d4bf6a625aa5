"""The content of an idXML document: its hits, and how each was scored."""

from collections import Counter
from functools import cache
from typing import NamedTuple

from fdrkit.core.residues import peptide_mass
from fdrkit.errors import quoted
from fdrkit.files.cells import as_number
from fdrkit.files.header import key
from fdrkit.files.source import Source
from fdrkit.files.xml_stream import stream
from fdrkit.readers.rows import vocabulary
from fdrkit.readers.xml.hits import Hit, Hits, neutral_mass

MAIN_SCORE = "score"
Q_TYPES = ("qvalue", "percolatorqvalue", *map(key, vocabulary.PSM_Q_VALUES))
PEP_TYPES = ("posteriorerrorprobability", "pep", "percolatorpep", *map(key, vocabulary.PEPS))
_LABELS = {"target": False, "target+decoy": False, "decoy": True, "": None}


class Scoring(NamedTuple):
    engine: str
    score_type: str
    higher_is_better: bool


class Document:
    """One pass over the file. With a `rank` it keeps each spectrum's hits of that rank, and otherwise every hit."""

    def __init__(self, source: Source, rank: int | None, among_others: bool = False) -> None:
        self.hits = Hits(source)
        self.scorings: list[Scoring] = []
        self.scoring_of_hit: list[int] = []
        self.is_top: list[bool] = []
        self._rank = rank
        self._mass_of = cache(peptide_mass)
        self._unnamed_run = f"{source.name} search" if among_others else "search"
        self._engine = self._run = ""
        self._merged_runs: list[str] = []
        self._seen: Counter[str] = Counter()
        self._accessions: dict[str, str] = {}
        self._spectrum: dict[str, str] = {}
        self._items: list[Hit] = []
        self._item: Hit | None = None
        on_start = {
            "IdentificationRun": self._start_run,
            "ProteinHit": self._protein,
            "PeptideIdentification": self._start_spectrum,
            "PeptideHit": self._start_hit,
            "UserParam": self._parameter,
        }
        stream(source, on_start, {"PeptideHit": self._end_hit, "PeptideIdentification": self._end_spectrum})

    def q_and_pep(self) -> tuple[str | None, str | None]:
        """The names under which most hits carry a q-value and a PEP."""
        q, pep = (
            self.hits.first_covering(
                (name for name in self.hits.score_names if key(name.removesuffix("_score")) in kinds), 0.5
            )
            for kinds in (Q_TYPES, PEP_TYPES)
        )
        return q, pep

    def _start_run(self, attributes: dict[str, str]) -> None:
        self._seen["run"] += 1
        self._engine = attributes.get("search_engine") or "Unnamed engine"
        self._run, self._merged_runs = f"{self._unnamed_run} {self._seen['run']}", []

    def _protein(self, attributes: dict[str, str]) -> None:
        self._accessions[attributes["id"]] = attributes.get("accession", "")

    def _start_spectrum(self, attributes: dict[str, str]) -> None:
        self._spectrum, self._items = attributes, []

    def _start_hit(self, attributes: dict[str, str]) -> None:
        proteins = [self._accessions.get(ref, ref) for ref in attributes.get("protein_refs", "").split()]
        self._item = Hit(attributes.get("sequence", ""), attributes.get("charge", ""), proteins=proteins)
        self._item.observed_mass = neutral_mass(self._spectrum.get("MZ"), self._item.charge)
        self._item.calculated_mass, self._item.rt = (
            self._mass_of(self._item.peptide),
            as_number(self._spectrum.get("RT")),
        )
        score_type = self._spectrum.get("score_type", "")
        self._item.scores = {MAIN_SCORE: attributes["score"], score_type: attributes["score"]}

    def _parameter(self, attributes: dict[str, str]) -> None:
        name, value = attributes.get("name", ""), attributes.get("value", "")
        if self._item and name == "target_decoy":
            if value.strip().casefold() not in _LABELS:
                raise self.hits.source.error(
                    f"has the target_decoy label {quoted(value)}, which is neither target nor decoy. Run "
                    "PeptideIndexer again, or remove the labels and set decoy_prefix."
                )
            self._item.is_decoy = _LABELS[value.strip().casefold()]
        elif self._item:
            self._item.scores.setdefault(name, value)
        elif name == "spectra_data" and value.strip("[] "):
            self._merged_runs = [path.strip() for path in value.strip("[]").split(",")]
            self._run = self._merged_runs[0] if len(self._merged_runs) == 1 else self._run
        elif name in ("id_merge_index", "spectrum_reference"):
            self._spectrum[name] = value

    def _end_hit(self) -> None:
        if self._item:
            self._items.append(self._item)
        self._item = None

    def _end_spectrum(self) -> None:
        self._seen["spectrum"] += 1
        if not self._items:
            self.hits.dropped["spectrum without a match"] += 1
            return
        higher = self._spectrum["higher_score_better"].strip().casefold() in ("true", "1")
        scoring = Scoring(self._engine, self._spectrum.get("score_type") or MAIN_SCORE, higher)
        if scoring not in self.scorings:
            self.scorings.append(scoring)
        self._rank_hits(higher)
        runs = dict(enumerate(self._merged_runs))
        index = self._spectrum.get("id_merge_index", "")
        run = runs.get(int(index), self._run) if index.isdigit() else self._run
        spectrum = self._spectrum.get("spectrum_reference")
        # Scan numbers repeat between merged files, so they name a spectrum only once its file is known.
        if not spectrum or (len(runs) > 1 and run == self._run):
            spectrum = f"spectrum {self._seen['spectrum']}"
        if self._rank:
            self.hits.add_at_rank(run, spectrum, self._items, self._rank)
        else:
            best = next(hit for hit in self._items if hit.rank == 1)
            for hit in self._items:
                self.hits.add(run, spectrum, hit)
                self.is_top.append(hit is best)
        self.scoring_of_hit += [self.scorings.index(scoring)] * (self.hits.size - len(self.scoring_of_hit))

    def _rank_hits(self, higher_is_better: bool) -> None:
        """Hits need not be stored best first."""
        try:
            scores = [float(hit.scores[MAIN_SCORE]) for hit in self._items]
        except ValueError:
            raise self.hits.source.error("has a PeptideHit whose score is not a number. Export it again.") from None
        distinct = sorted({score for score in scores if score == score}, reverse=higher_is_better)
        ranks = {score: rank for rank, score in enumerate(distinct, 1)}
        for hit, score in zip(self._items, scores, strict=True):
            hit.rank = ranks.get(score, len(ranks) + 1)
