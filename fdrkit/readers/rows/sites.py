"""What the readers of the tools' site tables share."""

import re

import numpy as np

from fdrkit.core.codes import group_codes, group_min, joined, lookup, names
from fdrkit.errors import InputError, listed
from fdrkit.files.loader import Rows, number, text
from fdrkit.parameters import ReadOptions
from fdrkit.readers.rows.scores import check_probabilities

SPECTRONAUT_SITES = "ptmsiteprobability ptmsiteaa ptmsitelocation -egqvalue -egprecursorid"
SPECTRONAUT_COLUMNS = {
    "proteins": text("PTM.ProteinId", "PG.ProteinGroups", "PG.ProteinAccessions", required=True),
    "residue": text("PTM.SiteAA"),
    "position": text("PTM.SiteLocation"),
    "modification": text("PTM.ModificationTitle"),
    "gene": text("PG.Genes"),
    "localization": number("PTM.SiteProbability"),
}
# By name, and by FragPipe's residue and mass.
_INCIDENTAL = re.compile(
    r"oxidation\W*M\b|carbamidomethyl|deamidation|acetyl\W*protein N|pyro-?glu|M_15\.99|C_57\.02|n_42\.01",
    re.IGNORECASE,
)


def is_incidental(name: str) -> bool:
    """Whether a modification, or a file named after one, is among those that nearly every search allows for."""
    return bool(_INCIDENTAL.search(name))


def name_spectronaut_sites(rows: Rows, options: ReadOptions) -> None:
    """The report has every modification of the search. The incidental ones count only if it has no other."""
    if rows.has("modification") and not all(map(is_incidental, names(rows.table["modification"]))):
        rows.drop(lookup(rows.table["modification"], is_incidental, False), "incidental modification")
    rows.drop(~lookup(rows.table["position"], lambda cell: cell[:1].isdigit(), False), "no position")
    table = rows.table
    table["id"] = joined(table.assign(site=joined(table, ["residue", "position"], "")), ["proteins", "site"], "_")
    if rows.has("modification") and table["modification"].nunique() > 1:
        table["id"] = joined(table, ["id", "modification"], " ")


def as_sites(rows: Rows, options: ReadOptions) -> None:
    """The last step for any site table. A site that has several rows gets the best probability among them."""
    if len(rows.files) > 1:
        raise InputError(f"Sites are audited one table at a time. Give one of {listed(rows.files)}.")
    table = rows.table
    if rows.has("localization"):
        check_probabilities(rows, "localization")
        sites, size = group_codes(table, ("id", "is_decoy"))
        table["localization"] = -group_min(sites, size, -table["localization"].to_numpy(dtype=np.float64))[sites]
    elif "localization" in table:
        del table["localization"]
    if not (rows.has("q") or rows.has("pep") or (rows.has("score") and table["is_decoy"].any())):
        # Nothing ranks the sites by their identification, so none can be told to fail. A list has no FDR with these.
        table["q"], rows.headings["q"] = 0.0, ""
