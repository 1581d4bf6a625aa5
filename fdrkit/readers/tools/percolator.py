"""Percolator's and Crux's result files, and the .pin files that feed them."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from fdrkit.core.codes import joined, lookup, renamed
from fdrkit.core.lists import IdList
from fdrkit.files.cells import as_number
from fdrkit.files.header import key
from fdrkit.files.loader import Rows, extra, number, text
from fdrkit.files.source import Source
from fdrkit.parameters import ReadOptions
from fdrkit.readers.rows.rescored import read_rescored
from fdrkit.readers.tool import ASK_FOR_SCORE, ENGINES, Tool

COLUMNS = {
    "id": text("PSMId", "SpecId", "id"),
    "scan": text("ScanNr", "scan"),
    "mass": text("ExpMass"),
    "rank": extra("rank"),
    "group": text("ProteinId"),
    "run": text("filename", "file", "file_idx"),
    "label": text("Label"),
    "score": number("percolator score", "score"),
    "q": number("percolator q-value", "q-value"),
    "pep": number("percolator PEP", "posterior_error_prob"),
    "peptide": text("peptide", "sequence"),
    "charge": text("charge"),
    "proteins": text("proteinIds", "Proteins", "protein id", "proteinId1", spills=True),
    "observed_mass": extra("spectrum neutral mass"),
    "calculated_mass": extra("CalcMass", "peptide mass"),
    "rt": extra("rt", "retention_time"),
}
_NOT_FEATURES = {
    "id",
    "proteinid1",
    "specid",
    "psmid",
    "label",
    "scannr",
    "expmass",
    "calcmass",
    "filename",
    "peptide",
    "proteins",
    "rank",
}
_SEPARATOR = r"[._:=-]"
# What converters put before a SpecId's scan number besides the run: the label, and MS-GF+'s index and rank.
_NOT_THE_RUN = re.compile(r"^(target|decoy)(_|$)|_SII_\d+_\d+$")
_ROWS_TO_PLACE_SCAN = 200


def read(sources: Sequence[Source], options: ReadOptions) -> dict[str, IdList]:
    return read_rescored(sources, COLUMNS, options, _prepare)


def _unscored(source: Source, options: ReadOptions) -> str | None:
    if options.score_col or "scannr" not in source.keys or source.keys & {"qvalue", "percolatorqvalue"}:
        return None
    what = "is a .pin file: Percolator's input, with no q-values and no final score."
    if all(key(column) in _NOT_FEATURES for column in source.columns if column.strip()):
        return f"{what} It has no feature to rank by either. Give the search engine's own results."
    return f"{what} Audit Percolator's output, or {ASK_FOR_SCORE}"


def _prepare(rows: Rows) -> None:
    table = rows.table
    if "group" in table and "peptide" in table:
        # Older Crux heads a PSM's accessions "protein id", which reads like the protein file's ProteinId.
        del table["group"]
    if "proteins" in table:
        is_crux = key(rows.headings["proteins"]) == "proteinid"
        separators = r"(?:\(\d+\))?(?:,\s*|$)" if is_crux else r"\t"
        table["proteins"] = renamed(table["proteins"], lambda cell: re.sub(separators, ";", cell).strip(";"))
    if "mass" in table:
        table["observed_mass"] = lookup(table["mass"], as_number, np.nan)
    if "scan" in table and "q" not in table:
        if rows.has("id"):
            _read_spec_ids(rows)
        # Matches of one spectrum compete.
        table["id"] = joined(table, [name for name in ("scan", "mass") if name in table], "/")
    elif "id" not in table and "scan" in table:
        table["id"] = table["scan"]


def _read_spec_ids(rows: Rows) -> None:
    """Without columns for them, a merged .pin shows the run and the rank only in SpecId: RUN_SCAN_CHARGE_RANK."""
    table = rows.table
    sample = table[["id", "scan"]].dropna().iloc[:: len(table) // _ROWS_TO_PLACE_SCAN + 1]
    fields = [(re.split(_SEPARATOR, name), scan.lstrip("0")) for name, scan in sample.itertuples(index=False)]
    # Counted from the end, since the name of a run may hold separators and numbers too.
    places = Counter(
        len(parts) - at for parts, scan in fields for at, part in enumerate(parts) if part.lstrip("0") == scan
    )
    if not (place := max((place for place, count in places.items() if count > 0.9 * len(fields)), default=0)):
        return
    ending = re.compile(rf"(?:(?:^|{_SEPARATOR})[^._:=-]*){{{place}}}$")
    if "rank" not in table and place >= 3 and all(re.search(r"[._]\d+_\d+$", name) for name in sample["id"]):
        table["rank"] = lookup(table["id"], lambda name: as_number(name.rpartition("_")[2]), np.nan)
    if "run" not in table:
        table["run"] = renamed(table["id"], lambda name: _NOT_THE_RUN.sub("", ending.sub("", name)))
        # Separate searches of one run may be named apart, and must still compete.
        labels = table.groupby("run", observed=True)["label"].nunique() if "label" in table else None
        if table["run"].nunique() < 2 or (labels is not None and labels.max() < table["label"].nunique()):
            del table["run"]


TOOL = Tool(
    "percolator",
    "Percolator",
    read,
    signatures=(
        "psmid posteriorerrorprob",
        "proteinid qvalue peptideids",
        "percolatorqvalue percolatorscore",
        "percolatorqvalue spectrumprecursormz",
    ),
    loose_signatures=("label scannr peptide proteins", "psmid qvalue proteinids", "percolatorqvalue"),
    table_signatures=("label scannr peptide proteinid1 -score -q",),
    refusal=_unscored,
    made_from=ENGINES,
)
