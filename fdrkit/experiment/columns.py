"""The columns of a table of quantities, with what their headings say of channels and plexes."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

from fdrkit.experiment.labels import isobaric_label
from fdrkit.experiment.links import Links
from fdrkit.experiment.names import NameIndex
from fdrkit.readers.matrix import Matrix, likely_samples
from fdrkit.readers.quantities import without_sums

_MAXQUANT_CHANNEL = re.compile(r"(\d{1,2})(?:[ ._](.+))?")
# Proteome Discoverer begins a sample's name with its file and, if labelled, its channel.
_FILE_AND_CHANNEL = re.compile(r"(F\d+)(?:\W+(\d{3}[NC]?))?\b", re.IGNORECASE)


@dataclass(frozen=True)
class QuantityColumn:
    heading: str
    name: str
    """The heading without the name of the quantity."""
    channel: str = ""
    """A label such as 127N, or MaxQuant's number."""
    plex: str = ""


class QuantityColumns:
    """The columns that a sheet may name, by their place in the table."""

    def __init__(self, matrix: Matrix, links: Links) -> None:
        self.links, self.source, self._matrix = links, matrix.source, matrix
        self.tool = matrix.table.title if matrix.table else ""
        self.by_place = {
            place: QuantityColumn(matrix.source.columns[place].strip(), name) for place, name in matrix.samples.items()
        }
        self.single = without_sums(matrix.samples)
        """Those that are no sums of others."""
        is_numbered = bool(matrix.family and matrix.family.is_reporter)
        labelled = {place: self._with_channel(self.by_place[place], is_numbered) for place in self.single}
        self.by_place |= labelled
        self.channels = {place: column for place, column in labelled.items() if column.channel}

    def _with_channel(self, column: QuantityColumn, is_numbered: bool) -> QuantityColumn:
        if is_numbered and (found := _MAXQUANT_CHANNEL.fullmatch(column.name)):
            return replace(column, channel=str(int(found[1])), plex=found[2] or "")
        if self.tool == "Proteome Discoverer" and (found := _FILE_AND_CHANNEL.match(column.name)) and found[2]:
            return replace(column, channel=isobaric_label(found[2]), plex=found[1])
        if self.tool == "TMT-Integrator" and column.name in self.links.channels:
            plex, channel = self.links.channels[column.name]
            return replace(column, channel=channel, plex=plex)
        return replace(column, channel=isobaric_label(column.name))

    @cached_property
    def _names(self) -> NameIndex[int]:
        return NameIndex((name, at) for at, one in self.by_place.items() for name in (one.name, one.heading))

    @cached_property
    def _file_numbers(self) -> NameIndex[int]:
        numbers = ((_FILE_AND_CHANNEL.match(one.name), at) for at, one in self.by_place.items())
        return NameIndex((found[0], at) for found, at in numbers if found)

    def named(self, name: str) -> list[int]:
        """The places of the columns that a name may mean. Proteome Discoverer's go by F1 alone too."""
        if found := self._names.find(name):
            return found
        number = _FILE_AND_CHANNEL.match(name)
        is_enough = number and (number[0] == name or self.tool == "Proteome Discoverer")
        return self._file_numbers.find(number[0]) if number and is_enough else []

    @cached_property
    def _likely_samples(self) -> dict[int, str]:
        return likely_samples(self._matrix)

    def is_sample(self, name: str) -> bool:
        """Whether a name is that of a column of quantities, and not of a plain matrix's ids or notes."""
        return any(place in self._likely_samples for place in self.named(name))

    def of_raw_file(self, run: str) -> list[int]:
        """The column of the experiment that the tool put this raw file in."""
        experiment = self.links.experiment_of(run)
        return self.named(experiment) if experiment else []
