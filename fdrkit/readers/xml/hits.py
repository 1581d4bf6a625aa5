"""What the XML readers share: the hits of each spectrum, the scores they carry, and the lists made of them."""

from array import array
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from fdrkit.core.codes import Floats, categorical, renamed
from fdrkit.core.facts import RECOUNT_SOURCE, Fact
from fdrkit.core.lists import IdList
from fdrkit.core.messages import say
from fdrkit.core.ranking import recount
from fdrkit.errors import InputError, listed, quoted
from fdrkit.files.cells import as_number, without_folders
from fdrkit.files.loader import Rows
from fdrkit.files.source import Source
from fdrkit.parameters import ReadOptions
from fdrkit.readers.rows.build import main_list
from fdrkit.readers.rows.competition import keep_best_of_each_spectrum
from fdrkit.readers.rows.labels import by_accession, label_where_stated
from fdrkit.readers.rows.masses import PROTON

_NUMBER_FIELDS = ("observed_mass", "calculated_mass", "rt")
_TEXT_FIELDS = ("id", "run", "peptide", "charge", "proteins")


@dataclass(slots=True)
class Hit:
    """One peptide proposed for a spectrum. `is_decoy` is None where the file does not say."""

    peptide: str
    charge: str
    rank: int = 1
    proteins: list[str] = field(default_factory=list)
    is_decoy: bool | None = None
    scores: dict[str, str] = field(default_factory=dict)
    observed_mass: float = np.nan
    calculated_mass: float = np.nan
    rt: float = np.nan


class Hits:
    """The hits of one file, kept as columns."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.size = 0
        self.dropped: Counter[str] = Counter()
        self.facts: dict[str, Fact[Any]] = {}
        self._text: dict[str, list[str]] = {name: [] for name in _TEXT_FIELDS}
        self._shared: dict[str, str] = {}
        self._labels, self._numbers = array("b"), array("d")
        self._scores: dict[str, tuple[array[int], array[float]]] = {}

    def add(self, run: str, spectrum: str, hit: Hit) -> None:
        values = (spectrum, run, hit.peptide, hit.charge, ";".join(dict.fromkeys(hit.proteins)))
        for column, value in zip(self._text.values(), values, strict=True):
            column.append(self._shared.setdefault(value, value))
        self._labels.append(-1 if hit.is_decoy is None else hit.is_decoy)
        self._numbers.extend((hit.observed_mass, hit.calculated_mass, hit.rt))
        for name, text in hit.scores.items():
            try:
                number = float(text)
            except ValueError:
                continue
            if name not in self._scores:
                self._scores[name] = array("q"), array("d")
            self._scores[name][0].append(self.size)
            self._scores[name][1].append(number)
        self.size += 1

    def add_at_rank(self, run: str, spectrum: str, hits: Sequence[Hit], rank: int) -> None:
        """Keep a spectrum's hits of one rank. Some writers count from 0, and some put 0 on all."""
        wanted = rank - any(hit.rank == 0 for hit in hits)
        for hit in hits:
            if hit.rank == wanted:
                self.add(run, spectrum, hit)
            else:
                self.dropped["other rank"] += 1

    def search_setting(self, name: str, value: str) -> None:
        """Take note of a setting of the search that bears on the audit."""
        if name.strip() == "refine" and value.strip().casefold() == "yes":
            self.facts["two_pass"] = Fact(True, "file")

    @property
    def score_names(self) -> list[str]:
        return list(self._scores)

    def score(self, name: str) -> Floats:
        values = np.full(self.size, np.nan)
        if name in self._scores:
            values[np.asarray(self._scores[name][0])] = self._scores[name][1]
        return values

    def first_covering(self, candidates: Iterable[str], coverage: float) -> str | None:
        """The first score that at least this share of the hits has."""
        present = (name for name in candidates if name in self._scores)
        return next((name for name in present if len(self._scores[name][0]) >= coverage * self.size), None)

    def choose_score(self, preferred: Collection[str], options: ReadOptions) -> str | None:
        """The user's score, or the first preferred one that covers enough hits, or None if there is none at all."""
        candidates = [options.score_col] if options.score_col else list(preferred)
        if chosen := self.first_covering(candidates, options.min_score_coverage):
            if options.score_col and self.first_covering(preferred, options.min_score_coverage) not in (None, chosen):
                self.facts["ranked_by_score"] = Fact(False, "tool")
            return chosen
        if partial := self.first_covering(candidates, 0):
            share = len(self._scores[partial][0]) / self.size
            raise self.source.error(
                f"has the score {quoted(partial)} on only {share:.1%} of its PSMs. Lower min_score_coverage to "
                "drop the rest, or choose another with score_col."
            )
        if options.score_col:
            raise self.source.error(f"has no score {quoted(options.score_col)}. It has {listed(self._scores, 8)}.")
        return None

    def rows(self, options: ReadOptions, score: str | None, q: str | None, pep: str | None) -> Rows:
        """The hits as labelled rows, with the named scores as their fields."""
        if not self.size:
            raise self.source.error(f"has no PSMs at rank {options.rank or 1}. Check the search or its export.")
        for option, name in (("q_col", options.q_col), ("pep_col", options.pep_col)):
            if name and name not in self._scores:
                raise self.source.error(f"has no {quoted(name)} for {option}. It has {listed(self._scores, 8)}.")
        chosen = {"score": score, "q": options.q_col or q, "pep": options.pep_col or pep}
        headings = {role: name for role, name in chosen.items() if name}
        table = pd.DataFrame({name: categorical(values) for name, values in self._text.items()})
        table["id"] = renamed(table["id"], without_folders)
        for name, values in zip(_NUMBER_FIELDS, np.reshape(self._numbers, (self.size, -1)).T, strict=True):
            if not np.isnan(values).all():
                table[name] = values
        for role, name in headings.items():
            table[role] = self.score(name)
        rows = Rows(table, headings, (self.source.name,), self.dropped, facts=dict(self.facts))
        if "q" in table and not options.q_col and (above := int((table["q"] > 1).sum())):
            table["q"] = table["q"].clip(upper=1)
            rows.notes.append(say("notes.q_capped", n=above))
        self._label(rows, options)
        return rows

    def _label(self, rows: Rows, options: ReadOptions) -> None:
        labels = np.asarray(self._labels)
        if options.decoy_prefix or options.decoy_regex or not (labels == 1).any():
            rows.table["is_decoy"], rows.decoy_source = by_accession(rows, options)
            return
        rows.table["unlabelled"] = (labels < 0) & rows.table["proteins"].isna()
        label_where_stated(rows, options, labels == 1, labels >= 0, "file's own label")


def unknown_direction(name: str) -> InputError:
    return InputError(
        f"fdrkit does not know whether a higher or a lower {quoted(name)} is better. Set score_direction to higher "
        "or lower."
    )


def neutral_mass(mz: str | None, charge: str) -> float:
    return (as_number(mz) - PROTON) * whole_number(charge, 0) or np.nan


def whole_number(text: str | None, default: int) -> int:
    return int(text) if text and text.strip().isdigit() else default


def psm_lists(rows: Rows, options: ReadOptions, models: tuple[str, ...] = ()) -> dict[str, IdList]:
    """One match a spectrum, with the file's q-values and a recount beside them, or with the recount alone.

    Scores are compared only within each value of the `models` fields.
    """
    if "unlabelled" in rows.table:
        rows.drop(rows.table["unlabelled"].eq(1), "neither a label nor a protein")
    if rows.has("q"):
        # The file's own q-values show which score it ranked by.
        rows.facts.pop("ranked_by_score", None)
    keep_best_of_each_spectrum(rows, options, models)
    psm = main_list(rows, options, "psm", recount_by=models, extra=models)
    if models:
        return {"psm": replace(psm, table=psm.table.assign(score=np.nan), score_source="")}
    if psm.q_recomputed or not (psm.n_decoy and psm.score_source and rows.has("q")):
        return {"psm": psm}
    scored = psm.table[psm["score"].notna()].reset_index(drop=True)
    recounted = replace(
        psm,
        table=scored.assign(q=recount(scored, options)),
        label="PSMs, recounted",
        q_source=RECOUNT_SOURCE,
        q_recomputed=True,
        dropped={"no score": len(psm) - len(scored)} if len(scored) < len(psm) else {},
        notes=(),
    )
    return {"psm": psm, "psm_recount": recounted}


def refuse_mixed_scores(parts: Sequence[Rows]) -> None:
    """Files are ranked together, so they must carry the same score, and q-values in all or in none."""
    for role, what in (("score", "scores"), ("q", "q-values")):
        if len(kinds := {part.headings.get(role, "none") for part in parts}) > 1:
            raise InputError(
                f"The files carry different {what} ({listed(sorted(kinds))}), so they cannot be ranked together. "
                "Give each a name (a=FILE b=FILE) to audit them side by side."
            )
