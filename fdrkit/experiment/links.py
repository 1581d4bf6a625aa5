"""What the tool itself says of the design: each raw file's experiment, and each channel's label."""

import html
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path

import pandas as pd

from fdrkit.errors import InputError
from fdrkit.experiment.labels import isobaric_label
from fdrkit.experiment.names import NameIndex, run_key
from fdrkit.experiment.sheet import is_manifest, read_sheet, sheet_source, with_header
from fdrkit.files.header import key
from fdrkit.files.loader import load, text
from fdrkit.files.source import Source, open_bytes
from fdrkit.parameters import ReadOptions

# MaxQuant's results and its design, FragPipe's annotation, and Proteome Discoverer's input files and PSMs.
_FILE_AND_EXPERIMENT = (
    ("Raw file", "Experiment"),
    ("Name", "Experiment"),
    ("file", "sample"),
    ("File Name", "Study File ID"),
    ("File Name", "File ID"),
    ("Spectrum File", "File ID"),
)
# The mqpar.xml of a thousand runs is well under a megabyte.
_MOST_XML_BYTES = 32 * 2**20


class Links:
    """The design files of one search. Each is read only when a match needs it, since evidence.txt can be large."""

    def __init__(self, files: Sequence[Path]) -> None:
        self._files = files

    @cached_property
    def _sources(self) -> list[Source]:
        """The tables before the settings, which may have been edited since the search, and the small ones first."""
        sources = []
        for path in self._files:
            with suppress(InputError):
                is_xml = path.name.casefold().endswith(".xml")
                sources.append(Source(path.name, "xml", path) if is_xml else sheet_source(path))
        return sorted(sources, key=lambda source: (source.kind == "xml", source.path.stat().st_size))

    @cached_property
    def _runs(self) -> list[tuple[str, str]]:
        return next(filter(None, map(_files_and_experiments, self._sources)), [])

    @cached_property
    def _experiments(self) -> NameIndex[str]:
        return NameIndex(self._runs)

    def has_only(self, experiment: str, runs: Sequence[str]) -> bool:
        """Whether every raw file of an experiment is among these `runs`."""
        return {run_key(run) for run, one in self._runs if one == experiment} <= set(map(run_key, runs))

    def experiment_of(self, run: str) -> str | None:
        found = self._experiments.find(run)
        return found[0] if len(found) == 1 else None

    @cached_property
    def label_order(self) -> list[str]:
        """MaxQuant's labels in the order of its channels, if mqpar.xml is there and has one order."""
        orders = {
            tuple(dict.fromkeys(map(isobaric_label, re.findall(r"<(?:string|internalLabel)>([^<]+)", labels))))
            for source in self._sources
            if source.kind == "xml"
            for labels in _elements(source, "isobaricLabels")
        }
        orders = {order for order in orders if order and all(order)}
        return list(*orders) if len(orders) == 1 else []

    @cached_property
    def channels(self) -> dict[str, tuple[str, str]]:
        """The plex and the label of each of FragPipe's TMT samples."""
        for source in self._sources:
            if source.keys >= {"plex", "channel", "sample"}:
                rows = read_sheet(source).rename(columns=key)[["sample", "plex", "channel"]].dropna()
                rows = rows.drop_duplicates("sample", keep=False)
                return {sample: (plex, isobaric_label(label) or label) for sample, plex, label in rows.to_numpy()}
        return {}


def _elements(source: Source, tag: str) -> Iterator[str]:
    with open_bytes(source) as stream:
        content = stream.read(_MOST_XML_BYTES).decode("utf-8-sig", "replace")
    return (found[1] for found in re.finditer(rf"<{tag}>(.*?)</{tag}>", content, re.DOTALL))


def _files_and_experiments(source: Source) -> list[tuple[str, str]]:
    if source.kind == "xml":
        files, experiments = (
            [*map(html.unescape, re.findall(r"<string(?:\s*/>|>([^<]*))", next(_elements(source, tag), "")))]
            for tag in ("filePaths", "experiments")
        )
        return [pair for pair in zip(files, experiments, strict=False) if all(pair)]
    if is_manifest(pd.DataFrame(columns=source.columns)):
        return _pairs(with_header(read_sheet(source), bool)[["file", "sample"]])
    for file, experiment in _FILE_AND_EXPERIMENT:
        if source.keys >= {key(file), key(experiment)}:
            pairs = _pairs(load(source, {"file": text(file), "name": text(experiment)}, ReadOptions()).table)
            # Proteome Discoverer numbers the fractions of its file F1 as F1.1, F1.2 and so on.
            is_file_id = experiment.endswith("File ID")
            return [(run, name.partition(".")[0] if is_file_id else name) for run, name in pairs]
    return []


def _pairs(table: pd.DataFrame) -> list[tuple[str, str]]:
    names = table[["file", *table.columns.drop("file")]].dropna().drop_duplicates()
    return list(names.itertuples(index=False, name=None))
