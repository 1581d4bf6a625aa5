"""A tool's further tables, which are not audited but must be cut to the same protein groups as those that are."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from fdrkit.errors import InputError
from fdrkit.files.filter_record import is_own_output
from fdrkit.files.source import Source
from fdrkit.readers.quantities import table_of
from fdrkit.readers.tool import has_one
from fdrkit.readers.wide_tables import table_source

GROUP_HEADINGS = ("Leading razor protein", "Protein.Group", "Protein IDs", "PG.ProteinGroups", "Protein", "Accession")
_LONG_REPORTS = ("run precursorid", "rfilename")
_BY_MAXQUANT = "proteingroupids"
_TMT_FOLDER = "tmt-report"
"""FragPipe's subfolder for the tables of TMT-Integrator."""


def other_source(item: object) -> Source:
    return table_source(item, lambda keys: bool(table_of(keys)) or _BY_MAXQUANT in keys or is_for_msstats(keys))


def is_for_msstats(keys: set[str]) -> bool:
    """Whether these are the headings of FragPipe's msstats.csv, label-free or TMT."""
    return has_one(keys, ["proteinname peptidesequence run", "spectrumname spectrumfile peptidesequence protein"])


def other_tables(title: str, audited: Sequence[Path], files: Sequence[Path]) -> Iterator[Path]:
    """Those of the `files` that the tool of this `title` wrote beside the `audited` ones, or in a folder above."""
    for path in files:
        home = path.parent.parent if path.parent.name == _TMT_FOLDER else path.parent
        if path in audited or is_own_output(path) or not any(one.is_relative_to(home) for one in audited):
            continue
        # DIA-NN names every table of a search after its report, and a folder may hold several searches.
        prefixes = tuple(one.name.removesuffix(".gz").rpartition(".")[0] + "." for one in audited)
        with suppress(InputError, OSError):
            keys = other_source(path).keys
            if is_for_msstats(keys) and title in ("FragPipe", "DIA-NN"):
                yield path
                continue
            own = table.title if (table := table_of(keys)) else "MaxQuant" if _BY_MAXQUANT in keys else None
            if own == "DIA-NN" and not (path.name.startswith(prefixes) and "proteingroup" in keys):
                continue
            if {"TMT-Integrator": "FragPipe"}.get(own or "", own) == title and not has_one(keys, _LONG_REPORTS):
                yield path
