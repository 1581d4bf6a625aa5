"""The text output of Crux's searches (Tide and Comet) and of assign-confidence."""

from fdrkit.core.facts import COMPETED
from fdrkit.core.messages import say
from fdrkit.files.loader import Rows, extra, number, text
from fdrkit.parameters import ReadOptions
from fdrkit.readers.rows.labels import label_rows
from fdrkit.readers.rows.notation import CRUX_PROTEINS
from fdrkit.readers.rows.tabular import Tabular
from fdrkit.readers.tool import Tool

_P_VALUES = ("combined p-value", "exact p-value", "res-ev p-value", "e-value")
COLUMNS = {
    "id": text("scan", required=True),
    "run": text("file", "file_idx"),
    "label": text("target/decoy"),
    "decoy_index": extra("decoy index"),
    "rank": number("combined p-value rank", "res-ev rank", "xcorr rank"),
    "score": number(*_P_VALUES, "tailor score", "refactored xcorr", "xcorr score"),
    "q": number("tdc q-value", "mix-max q-value"),
    "peptide": text("sequence"),
    "charge": text("charge"),
    "proteins": text("protein id", edits=CRUX_PROTEINS),
    "observed_mass": extra("spectrum neutral mass"),
    "calculated_mass": extra("peptide mass"),
    "rt": extra("retention time"),
}


def _label(rows: Rows, options: ReadOptions) -> None:
    label_rows(rows, options)
    name = rows.files[0].casefold()
    if not rows.decoy_source and ".decoy." in name:
        rows.table["is_decoy"], rows.decoy_source = True, "file name"
    if rows.has("decoy_index") and (sets := rows.table["decoy_index"][rows.table["is_decoy"]].nunique()) > 1:
        rows.implied["decoys_per_target"] = float(sets)
        rows.notes.append(say("notes.crux.decoy_sets", n=sets))
    if options.unit == "peptide" and rows.has("peptide"):
        rows.implied["unit"], rows.table["id"] = "peptide", rows.table["peptide"]


TOOL = Tool(
    "crux",
    "Crux",
    Tabular(COLUMNS, higher_is_better=None, rows="ranked", facts={"competition": COMPETED}, label=_label),
    signatures=("scan tdcqvalue",),
    loose_signatures=("scan spectrumprecursormz sequence",),
    lesser=("tdcqvalue", "mixmaxqvalue"),
    made_from=("mzidentml", "pepxml"),
)
