"""Which cells of a wide table were transferred from another run, by each tool's own columns."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from fdrkit.core.codes import Mask, lookup
from fdrkit.files.cells import to_text
from fdrkit.files.header import key
from fdrkit.files.source import Source
from fdrkit.readers.quantities import families_in, table_of
from fdrkit.readers.wide_tables import table_cells, table_numbers

# Proteome Discoverer begins a sample's name with the number of its file.
_FILE = r"(?<![^\W_])F\d+(?![^\W_])"
# MaxQuant marks a whole experiment. Its quantities add a channel or a label to that name, or a site's multiplicity.
_LABEL = re.compile(r"^(\d+|[LMH])[ ._]|___\d$")


class _Marking(NamedTuple):
    """A column of words for each run. The words are given as keys."""

    heading: str
    """A pattern whose group is the run."""
    identified: tuple[str, ...]
    transferred: str


_CONFIDENCES = ("high", "medium", "low")
_MARKINGS = (
    _Marking(r"Identification[\W_]type[\W_](.+)", ("bymsms",), "bymatching"),
    _Marking(r"(.+)[\W_]Match[\W_]Type", ("msms",), "mbr"),
    _Marking(rf"Found[\W_]in[\W_]Sample(?![\W_]Group).*?({_FILE}.*)", _CONFIDENCES, "peakfound"),
)


class Marks(NamedTuple):
    """Both masks are of the table's rows by its `runs`."""

    runs: list[str]
    is_identified: Mask
    is_transferred: Mask

    def of_samples(self, samples: list[str]) -> Mask:
        """The transfers in the columns of quantities that have these names. One without a mark has none."""
        return np.pad(self.is_transferred, ((0, 0), (0, 1)))[:, places_of_runs(self.runs, samples)]


def places_of_runs(runs: list[str], samples: list[str]) -> list[int]:
    """The place among the `runs` of the run that each column of quantities is from, or -1."""
    exact = {run: place for place, run in enumerate(runs)}
    files = {_file_of(run): place for run, place in exact.items() if _file_of(run)}
    return [exact.get(name, exact.get(_LABEL.sub("", name), files.get(_file_of(name), -1))) for name in samples]


def has_marks(source: Source) -> bool:
    """By the headings alone."""
    return bool(_worded_columns(source) or _counted_columns(source))


def read_marks(source: Source) -> Marks | None:
    """None for a table that does not say how its rows were found in each run."""
    if found := _worded_columns(source):
        return _from_words(source, *found)
    return _from_counts(source, runs) if (runs := _counted_columns(source)) else None


def empty_cells(source: Source, marks: Marks) -> Mask:
    """Where MaxQuant has nothing of a row in a run: no peptide of a protein, no match of a peptide, or no intensity."""
    places = {key(name): at for at, name in enumerate(source.columns)}
    for family in ("Peptides", "Experiment", "Intensity"):
        if min(wanted := [places.get(key(f"{family} {run}"), -1) for run in marks.runs]) >= 0:
            return ~(table_numbers(source, wanted) > 0)
    return np.zeros(marks.is_transferred.shape, dtype=bool)


def _file_of(name: str) -> str:
    return found[0] if (found := re.match(_FILE, name)) else ""


def _worded_columns(source: Source) -> tuple[_Marking, dict[int, str]] | None:
    for marking in _MARKINGS:
        heading = re.compile(marking.heading, re.IGNORECASE)
        runs = {at: found[1] for at, name in enumerate(source.columns) if (found := heading.fullmatch(name.strip()))}
        # Where a file has several labelled samples, Peak Found is a reporter ion or the other label's peak.
        is_labelled = marking.identified == _CONFIDENCES and len(set(map(_file_of, runs.values()))) < len(runs)
        if len(runs) > 1 and not is_labelled:
            return marking, runs
    return None


def _from_words(source: Source, marking: _Marking, runs: dict[int, str]) -> Marks:
    cells = table_cells(source, dict.fromkeys(runs, False)).columns
    kinds = {**dict.fromkeys(marking.identified, 1), marking.transferred: 2}
    columns = [lookup(pd.Series(to_text(cells[at])), lambda word: kinds.get(key(word), 0), 0) for at in runs]
    found = np.column_stack(columns)
    return Marks(list(runs.values()), found == 1, found == 2)


def _counted_columns(source: Source) -> dict[str, tuple[int, int]]:
    """In FragPipe's table of proteins, the places of each run's spectral count and of its intensity."""
    table = table_of(source.keys)
    if not (table and table.title == "FragPipe" and table.lists_proteins(source.keys)):
        return {}
    places = {one.name: {run: at for at, run in runs.items()} for one, runs in families_in(source, table, None)}
    counts, intensities = (
        places.get("Spectral Count", {}),
        places.get("Intensity") or places.get("MaxLFQ Intensity", {}),
    )
    return {run: (at, intensities[run]) for run, at in counts.items() if run in intensities}


def _from_counts(source: Source, runs: dict[str, tuple[int, int]]) -> Marks:
    counts, intensities = (table_numbers(source, places) for places in zip(*runs.values(), strict=True))
    return Marks(list(runs), counts > 0, (counts == 0) & (intensities > 0))
