"""Every way in which a sample sheet's rows could be matched to a table's columns."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from enum import IntEnum

import pandas as pd

from fdrkit.core.messages import say
from fdrkit.experiment import headings
from fdrkit.experiment.columns import QuantityColumns
from fdrkit.experiment.labels import channel_number, isobaric_label, label_text, usual_order
from fdrkit.experiment.names import NameIndex, is_file_name, stem
from fdrkit.files.header import key


class Trust(IntEnum):
    """How surely a sheet's column is meant to name the samples, the surest first.

    Bare numbers are the least sure, since row numbers and animal numbers match numbered runs and channels by accident.
    """

    NAMED = 0
    NAMED_NUMBERS = 1
    CONTENT = 2
    NUMBERS = 3


@dataclass(frozen=True)
class Key:
    """The column of a sheet that names the samples, and the places of the table's columns that each row finds."""

    column: str
    places: list[list[int]]
    trust: Trust
    by_label: bool = False
    plex_column: str = ""
    """With `by_label`, the column that says in which run or plex."""
    how: str = ""
    """What the match went through or assumed, as a sentence."""

    @property
    def n_rows(self) -> int:
        return sum(map(bool, self.places))

    @property
    def n_columns(self) -> int:
        return len({place for places in self.places for place in places})

    def without_matches(self) -> "Key":
        return replace(self, places=[[] for _ in self.places])


def possible_keys(sheet: pd.DataFrame, columns: QuantityColumns, names: list[str]) -> Iterator[Key]:
    """The keys that the sheet's columns of these `names` make. Some may match nothing."""
    for name in names:
        yield _by_name(sheet[name], name, columns)
        yield from _by_label(sheet, name, columns)


def is_numbers(cells: pd.Series) -> bool:
    return all(cell.isdecimal() for cell in cells.dropna())


def _each(cells: pd.Series, find: Callable[[str], list[int]]) -> list[list[int]]:
    found = {cell: find(cell) for cell in cells.dropna().unique()}
    return [found.get(cell, []) for cell in cells]


def _by_name(cells: pd.Series, name: str, columns: QuantityColumns) -> Key:
    if key(name) in headings.NAMES:
        trust = Trust.NAMED_NUMBERS if is_numbers(cells) else Trust.NAMED
    else:
        trust = Trust.NUMBERS if is_numbers(cells) else Trust.CONTENT
    direct = Key(name, _each(cells, columns.named), trust)
    # An experiment can have the name of another experiment's raw file, so for raw files the tool's word comes first.
    names_files = key(name) in headings.FILE or any(map(is_file_name, cells.dropna()))
    if not names_files and (direct.n_rows == cells.count() or key(name) in headings.REPLICATE):
        return direct
    if not names_files and (trust is Trust.NUMBERS or cells.nunique() < cells.count()):
        return direct
    how = say("steps.raw_files")
    linked = Key(name, _each(cells, columns.of_raw_file), trust, how=how)
    is_better = linked.n_rows > direct.n_rows or (names_files and linked.n_rows > 0)
    return linked if is_better and linked.places != direct.places else direct


def _by_label(sheet: pd.DataFrame, name: str, columns: QuantityColumns) -> Iterator[Key]:
    cells, is_channel = sheet[name], key(name) in headings.CHANNEL
    is_named = is_channel or key(name) in headings.NAMES
    are_labels = 2 * sum(bool(isobaric_label(cell)) for cell in cells.dropna()) > len(cells)
    is_plain = is_channel or key(name) == "label"
    if not (is_channel or (are_labels and (is_plain or not is_numbers(cells)))):
        return
    trust = Trust.NAMED if is_named else Trust.CONTENT
    plex_headings = (*headings.PLEX, *headings.FILE, *headings.MAYBE_PLEX)
    others = [one for one in sheet if one != name and (key(one) in plex_headings or not is_numbers(sheet[one]))]
    if not columns.channels:
        for other in headings.all_of(others, plex_headings):
            yield Key(name, _by_joined_names(sheet[other], cells, columns), trust, True, other)
        return
    channels, how = _channels(cells, columns)
    by_plex_and_channel: dict[tuple[str | None, str], list[int]] = {}
    for place, column in columns.channels.items():
        by_plex_and_channel.setdefault((column.plex, column.channel), []).append(place)
    plexes = list(dict.fromkeys(column.plex for column in columns.channels.values()))
    for other in others if len(plexes) > 1 else [""]:
        of_rows = _plexes(sheet[other], other, plexes, columns) if other else plexes * len(sheet)
        places = [by_plex_and_channel.get(pair, []) for pair in zip(of_rows, channels, strict=True)]
        yield Key(name, places, trust, True, other, how)


def _channels(cells: pd.Series, columns: QuantityColumns) -> tuple[list[str], str]:
    """Each row's channel as the table calls it, and how a label was turned into MaxQuant's number."""
    labels = [isobaric_label(cell) or channel_number(cell) for cell in cells.fillna("")]
    own = {column.channel for column in columns.channels.values()}
    named = set(filter(isobaric_label, labels))
    if not named or any(map(isobaric_label, own)):
        return labels, ""
    numbers = sorted(own, key=int) if all(map(str.isdecimal, own)) else []
    if len(order := columns.links.label_order) == len(numbers):
        how = say("steps.labels_by_mqpar")
    else:
        order = list(usual_order(named, len(numbers)))
        how = say("steps.labels_assumed")
    number_of = dict(zip(order, numbers, strict=False))
    return [number_of.get(label, "") for label in labels], how


def _plexes(cells: pd.Series, name: str, plexes: list[str], columns: QuantityColumns) -> list[str | None]:
    """The table's plex that each cell names, by the plex's own name or by one of its raw files."""
    index = NameIndex((plex, plex) for plex in plexes)

    def plex_of(cell: str) -> str | None:
        is_file = key(name) in headings.FILE or is_file_name(cell)
        found = index.find((is_file and columns.links.experiment_of(cell)) or cell)
        return found[0] if len(found) == 1 else None

    found = {cell: plex_of(cell) for cell in cells.dropna().unique()}
    return [found.get(cell) for cell in cells]


def _by_joined_names(runs: pd.Series, labels: pd.Series, columns: QuantityColumns) -> list[list[int]]:
    """For headings that join the two, as plexDIA's RUN_L, SILAC's L RUN and a plain matrix's set1_127N do."""

    def find(run: str, cell: str) -> list[int]:
        if not (run and cell):
            return []
        label, name = label_text(cell), columns.links.experiment_of(run) or stem(run)
        spellings = dict.fromkeys([label, isobaric_label(label) or label])
        joined = (text for one in spellings for text in (f"{name} {one}", f"{one} {name}"))
        return next(filter(None, map(columns.named, joined)), [])

    return [find(run, cell) for run, cell in zip(runs.fillna(""), labels.fillna(""), strict=True)]
