"""Skyline's reports, with a row for each transition or precursor in each run."""

from fdrkit.core.codes import renamed
from fdrkit.core.facts import Fact
from fdrkit.files.loader import Rows, number, text
from fdrkit.parameters import ReadOptions
from fdrkit.readers.rows.tabular import Tabular, join_id
from fdrkit.readers.tool import Tool

_MODIFIED = ("Peptide Modified Sequence", "Peptide Modified Sequence Unimod Ids", "Modified Sequence")
COLUMNS = {
    "peptide": text(*_MODIFIED, "Peptide", "Peptide Sequence", required=True),
    "charge": text("Precursor Charge"),
    "channel": text("Isotope Label Type", edits=(("^light$", ""),)),
    "run": text("File Name", "Replicate Name", "Replicate"),
    "run_key": text("Replicate Name", "Replicate"),
    "label": text("Is Decoy", "Precursor Is Decoy"),
    "q": number("Detection Q Value", "annotation_QValue"),
    "score": number("Detection Z Score", "annotation_Score"),
    "proteins": text("Protein Name", "Protein", "Protein Accession"),
    "gene": text("Protein Gene"),
}


def _name_precursors(rows: Rows, options: ReadOptions) -> None:
    if "id" not in rows.table:
        rows.table["peptide"] = renamed(rows.table["peptide"], lambda name: name.upper() if name.islower() else name)
        join_id(rows, [name for name in ("peptide", "charge", "channel") if name == "peptide" or rows.has(name)], "/")


_SEQUENCES = ("peptide", "peptidesequence", "peptidemodifiedsequence", "peptidemodifiedsequenceunimodids")
_ADVICE = "Add the column Detection Q Value to the report, which is filled once a peak scoring model has been applied."
TOOL = Tool(
    "skyline",
    "Skyline",
    Tabular(
        COLUMNS,
        "precursor",
        "run",
        repeats="further transition of a precursor",
        # Each decoy is scored beside its target, as in mProphet.
        facts={"competition": Fact("separate", "tool")},
        each_file=_name_precursors,
    ),
    signatures=(),
    table_signatures=("detectionqvalue", "annotationqvalue"),
    others=dict.fromkeys(
        ("productcharge fragmention area", *(f"replicatename {name}" for name in _SEQUENCES)),
        f"is a Skyline report without q-values. {_ADVICE}",
    )
    | {"mprophetscore": "is Skyline's table of mProphet features. Give a report with the column Detection Q Value."},
    notebook="table",
)
