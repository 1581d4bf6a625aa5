"""The table of psm_utils, which MS2Rescore writes."""

from fdrkit.files.loader import extra, number, text
from fdrkit.readers.rows.labels import label_or_go_by_accession
from fdrkit.readers.rows.notation import PYTHON_LIST
from fdrkit.readers.rows.tabular import Tabular
from fdrkit.readers.tool import Tool

COLUMNS = {
    "id": text("spectrum_id", required=True),
    "run": text("run"),
    "label": text("is_decoy"),
    "rank": number("rank"),
    "score": number("score"),
    "q": number("qvalue"),
    "pep": number("pep"),
    "peptide": text("peptidoform", required=True, edits=((r"/\d+$", ""),)),
    "charge": text("peptidoform", edits=((r"^.*/(\d+)$|^.*$", r"\1"),)),
    "proteins": text("protein_list", "protein", edits=PYTHON_LIST),
    "rt": extra("retention_time"),
}
TOOL = Tool(
    "psm_utils",
    "psm_utils",
    # The format does not record which way its score points.
    Tabular(COLUMNS, higher_is_better=None, rows="ranked", pads_rows=True, label=label_or_go_by_accession),
    signatures=("peptidoform spectrumid",),
    is_format=True,
)
