"""Spectronaut's long report of sites as a table of sites by run."""

import pandas as pd

from fdrkit.core.codes import renamed
from fdrkit.experiment.names import natural_order, stem
from fdrkit.files.loader import load, number, text
from fdrkit.files.source import Source
from fdrkit.parameters import ReadOptions
from fdrkit.readers.rows.sites import SPECTRONAUT_COLUMNS, name_spectronaut_sites

_ABOUT = {"proteins": "PTM.ProteinId", "gene": "PG.Genes", "residue": "PTM.SiteAA", "position": "PTM.SiteLocation"}


def sites_by_run(source: Source, quantity: str | None, min_localization: float) -> pd.DataFrame:
    """With the headings of Spectronaut's pivot report.

    A site has a row for each number of modifications on its peptides. Those that are localised in a run are summed.
    """
    columns = {
        "run": text("R.FileName", required=True),
        "form": text("PTM.CollapseKey"),
        "value": number(quantity or "PTM.Quantity", required=True),
    }
    name_spectronaut_sites(rows := load(source, SPECTRONAUT_COLUMNS | columns, ReadOptions()), ReadOptions())
    cells = rows.table.assign(run=renamed(rows.table["run"], stem)).dropna(subset=["id", "run"])
    cells = cells.astype({"id": object, "run": object})
    cells = cells.drop_duplicates([name for name in ("id", "run", "form", "value") if name in cells])
    best = cells.groupby(["id", "run"])["localization"].transform("max")
    # A cell without any localised row keeps its value here, and is counted and dropped like any other table's.
    cells = cells[(cells["localization"] >= min_localization) | ~(best >= min_localization)]
    by_cell, runs = cells.groupby(["id", "run"]), sorted(cells["run"].unique(), key=natural_order)
    about = cells.drop_duplicates("id").set_index("id").reindex(columns=list(_ABOUT)).rename(columns=_ABOUT)
    values = by_cell["value"].sum(min_count=1).unstack()[runs].add_suffix(".PTM.Quantity")
    probabilities = by_cell["localization"].max().unstack()[runs].add_suffix(".PTM.SiteProbability")
    matrix = about.join([values, probabilities]).rename_axis("PTM.CollapseKey").reset_index()
    matrix.attrs["file_name"] = source.name
    return matrix
