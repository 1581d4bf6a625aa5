"""The columns of a table of quantities that `exclude_runs` leaves out, of the test and of the filtered tables."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from fdrkit.core.messages import say
from fdrkit.errors import InputError, listed
from fdrkit.experiment.columns import QuantityColumns
from fdrkit.experiment.links import Links
from fdrkit.filtering.matching_tables import MatchingTables
from fdrkit.readers.matrix import open_matrix


class Exclusion(NamedTuple):
    places: set[int]
    """The columns that hold nothing but excluded runs."""
    unknown: list[str]
    """The runs that lead to no column."""
    notes: list[str]


def excluded_columns(columns: QuantityColumns, runs: Sequence[str]) -> Exclusion:
    """A column goes by a run's own name, or by the experiment that the tool put the run in."""
    places, unknown, mixed = set[int](), [], []
    for run in runs:
        experiment = columns.links.experiment_of(run)
        if experiment and not columns.links.has_only(experiment, runs):
            mixed.append(run)
        elif found := (experiment and _columns_of(columns, experiment)) or _columns_of(columns, run):
            places.update(found)
        else:
            unknown.append(run)
    notes = [say("notes.excluded_run_in_sum", runs=listed(mixed))] if mixed else []
    return Exclusion(places, unknown, notes)


def _columns_of(columns: QuantityColumns, name: str) -> list[int]:
    """The channels of the plex of this name, or else the one column that has it."""
    channels = [place for place, column in columns.channels.items() if column.plex == name]
    return channels or (named if len(named := columns.named(name)) == 1 else [])


def without_excluded_columns(tables: MatchingTables, runs: Sequence[str], design: Sequence[str]) -> MatchingTables:
    """The same tables, to be written without any column of these runs. `design` is as `design_files`."""
    if not runs:
        return tables
    links, left_out, notes = Links([*map(Path, design), *tables.sources]), {}, []
    for name, (source, _) in tables.tables.items():
        # A long table has lost the runs' rows already.
        with suppress(InputError):
            if source.kind != "frame" and (matrix := open_matrix(source.path, None)).table:
                exclusion = excluded_columns(columns := QuantityColumns(matrix, links), runs)
                left_out[name] = _with_same_samples(columns, exclusion.places)
                notes += exclusion.notes
    return replace(tables, left_out_columns=left_out, notes=(*tables.notes, *dict.fromkeys(notes)))


def _with_same_samples(columns: QuantityColumns, places: set[int]) -> frozenset[int]:
    """These columns, and those that tell something else of their samples, such as the number of peptides."""
    unwanted = {columns.by_place[place].name for place in places}
    # Of two samples whose names end alike, a heading is the longer one's.
    samples = sorted({column.name for column in columns.by_place.values()}, key=len, reverse=True)

    def sample_of(heading: str) -> str | None:
        return next((one for one in samples if heading.endswith(f" {one}") or heading.startswith(f"{one} ")), None)

    others = (place for place, heading in enumerate(columns.source.columns) if sample_of(heading.strip()) in unwanted)
    return frozenset({*places, *others})
