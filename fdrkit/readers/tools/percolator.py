"""Percolator's and Crux's result files, and the .pin files that feed them."""

import re
from collections.abc import Sequence

import numpy as np

from fdrkit.core.codes import joined, lookup, renamed
from fdrkit.core.errors import listed
from fdrkit.core.lists import IdList
from fdrkit.files.cells import as_number
from fdrkit.files.loader import Rows, extra, number, text
from fdrkit.files.source import Source, key
from fdrkit.parameters import ReadOptions
from fdrkit.readers.rows.rescored import read_rescored
from fdrkit.readers.tool import ENGINES, Tool

COLUMNS = {
    "id": text("PSMId", "SpecId"),
    "scan": text("ScanNr", "scan"),
    "mass": text("ExpMass"),
    "group": text("ProteinId"),
    "run": text("filename", "file", "file_idx"),
    "label": text("Label"),
    "score": number("percolator score", "score"),
    "q": number("percolator q-value", "q-value"),
    "pep": number("percolator PEP", "posterior_error_prob"),
    "peptide": text("peptide", "sequence"),
    "charge": text("charge"),
    "proteins": text("proteinIds", "Proteins", "protein id", spills=True),
    "observed_mass": extra("spectrum neutral mass"),
    "calculated_mass": extra("CalcMass", "peptide mass"),
    "rt": extra("rt", "retention_time"),
}
_NOT_FEATURES = {"specid", "psmid", "label", "scannr", "expmass", "calcmass", "filename", "peptide", "proteins"}
_SCAN_CHARGE_RANK = re.compile(r"^(?:target_|decoy_)?(.*)_\d+_\d+_\d+$")


def read(sources: Sequence[Source], options: ReadOptions) -> dict[str, IdList]:
    return read_rescored(sources, COLUMNS, options, _prepare)


def _unscored(source: Source, options: ReadOptions) -> str | None:
    if options.score_col or "scannr" not in source.keys or source.keys & {"qvalue", "percolatorqvalue"}:
        return None
    features = [column for column in source.columns if key(column) not in _NOT_FEATURES]
    return (
        "is a .pin file: Percolator's input, with no q-values and no final score. Audit Percolator's output, or choose "
        f"a feature to rank by with -p score_col NAME: {listed(features, 8)}."
    )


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
        # Matches of one spectrum compete. Without a file name, a merged .pin shows the run only in SpecId.
        if "run" not in table and "id" in table:
            table["run"] = renamed(table["id"], lambda name: (found := _SCAN_CHARGE_RANK.match(name)) and found[1])
            if table["run"].nunique() < 2 or table.groupby("run", observed=True)["label"].nunique().max() < 2:
                del table["run"]
        table["id"] = joined(table, [name for name in ("scan", "mass") if name in table], "/")
    elif "id" not in table and "scan" in table:
        table["id"] = table["scan"]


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
    refusal=_unscored,
    made_from=ENGINES,
    export_advice="Run Percolator with -M (decoy PSMs) or -B (decoy peptides), and give both the target file and the "
    "decoy file.",
    uncut_advice="Give the files as Percolator wrote them, unfiltered.",
)
