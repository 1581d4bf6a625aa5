"""The files of a folder that a study needs beside the audited ones: its design, or a lone table of quantities."""

import re
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from fdrkit.errors import InputError, listed, quoted
from fdrkit.files.filter_record import is_own_output
from fdrkit.readers.matrix import likely_samples, open_matrix
from fdrkit.readers.quantities import preference

_DESIGN_FILE = re.compile(
    r"(summary\.txt|experimentalDesign\w*\.txt|mqpar.*\.xml|experiment_annotation\.tsv|.*\.fp-manifest|.*InputFiles\.txt)"
    r"(\.gz)?",
    re.IGNORECASE,
)
# Two groups of two are the least that can be tested.
_FEWEST_SAMPLES = 4


def design_files(results: Sequence[Path], files: Iterable[Path], sheet: Collection[Path]) -> list[Path]:
    """The tool's records of the design that lie beside these `results` or above them, other than the `sheet`."""
    return [
        path
        for path in files
        if _DESIGN_FILE.fullmatch(path.name)
        and path.resolve() not in sheet
        and any(result.is_relative_to(path.parent) for result in results)
    ]


def has_protein_quantities(files: Iterable[Path]) -> bool:
    """Whether one of the files is a tool's table of proteins by sample."""
    for path in files:
        with suppress(InputError, OSError):
            if (matrix := open_matrix(path, None)).table and matrix.unit == "protein" and not is_own_output(path):
                return True
    return False


def lone_quantities(folder: str, files: Iterable[Path], sheet: Collection[Path]) -> Path | None:
    """The table to test in a `folder` that has nothing to audit: a tool's table of proteins, or else the one matrix."""
    ranks: dict[Path, tuple[bool, ...]] = {}
    for path in files:
        if path.resolve() in sheet or is_own_output(path) or _DESIGN_FILE.fullmatch(path.name):
            continue
        with suppress(InputError, OSError):
            matrix = open_matrix(path, None)
            if len(likely_samples(matrix)) >= _FEWEST_SAMPLES:
                ranks[path] = (False, *preference(matrix.source, matrix.table)) if matrix.table else (True,)
    best = [path for path, rank in ranks.items() if rank == min(ranks.values())]
    if len(best) > 1:
        raise InputError(
            f"The folder {quoted(folder)} holds several tables of quantities: {listed(path.name for path in best)}. "
            "Name the one to test."
        )
    return next(iter(best), None)
