"""The rows and the cells of a table of sites: what each site is called, and where it is localised."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from fdrkit.core.codes import Floats
from fdrkit.files.cells import to_text
from fdrkit.files.header import key
from fdrkit.files.source import Source
from fdrkit.readers.quantities import sample_of
from fdrkit.readers.transfer_marks import places_of_runs
from fdrkit.readers.wide_tables import table_cells, table_numbers

_PROBABILITIES = ("Localization prob", "Localization Probability", "PTM.SiteProbability")
_OVER_ALL_RUNS = ("", "Best")
_NAMING = {
    "gene": ("genenames", "gene", "pggenes"),
    "protein": ("protein", "proteinid", "ptmproteinid", "proteins"),
    "residue": ("aminoacid", "ptmsiteaa"),
    "position": ("position", "positionswithinproteins", "ptmsitelocation"),
    "index": ("index",),
}
_SITE_INDEX = re.compile(r"(?!.*_\d+_\d+_\d+_\d+_).*_([A-Z]\d+)")
"""FragPipe's name of one site, as in P31749_S473. That of several sites together has four counts before them."""


def are_single_sites(ids: Iterable[object]) -> bool:
    """Whether most of these ids of TMT-Integrator's each name one site."""
    are_sites = [bool(_SITE_INDEX.fullmatch(str(one))) for one in ids]
    return 2 * sum(are_sites) > len(are_sites)


def site_names(source: Source, ids: np.ndarray) -> np.ndarray:
    """As in AKT1 S473, with the protein where there is no gene. A site without a position keeps its id."""
    cells = table_cells(source, dict.fromkeys((places := _naming_places(source)).values(), False)).columns
    table = pd.DataFrame(
        {name: np.asarray(to_text(cells[at], blanks=("", "NA")), dtype=object) for name, at in places.items()}
    )
    table = table.reindex(index=range(len(ids)), columns=list(_NAMING)).astype(object).fillna("")
    return np.array([_name(*row) or one for row, one in zip(table.to_numpy(), ids, strict=True)], dtype=object)


def _naming_places(source: Source) -> dict[str, int]:
    places = {key(heading): at for at, heading in enumerate(source.columns)}
    found = {name: [places[one] for one in keys if one in places] for name, keys in _NAMING.items()}
    return {name: some[0] for name, some in found.items() if some}


def _name(gene: str, protein: str, residue: str, position: str, index: str) -> str:
    site = found[1] if (found := _SITE_INDEX.fullmatch(index)) else residue + position.partition(";")[0]
    return site and f"{gene.partition(';')[0] or protein.partition(';')[0].rpartition('|')[2]} {site}".strip()


def localization(source: Source, samples: list[str]) -> tuple[Floats, Floats] | None:
    """Each site's best probability, and its probability in the run of each of the `samples`.

    A run's is 0 where the cell is empty, and the best one where the table has no filled column for the runs.
    """
    runs = {
        at: run
        for at, heading in enumerate(source.columns)
        for family in _PROBABILITIES
        if (run := sample_of(heading.strip(), family)) is not None
    }
    if not runs:
        return None
    probabilities = np.nan_to_num(table_numbers(source, list(runs)).astype(float))
    by_run = dict(zip(runs.values(), probabilities.T, strict=True))
    overall = [by_run.pop(name) for name in _OVER_ALL_RUNS if name in by_run]
    if not (best := np.max(overall or list(by_run.values()), axis=0)).any():
        return None
    by_run = by_run if any(column.any() for column in by_run.values()) else {}
    return best, np.column_stack([*by_run.values(), best])[:, places_of_runs(list(by_run), samples)]
