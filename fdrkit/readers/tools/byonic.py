"""The sheet Spectra of Byonic's workbook."""

from fdrkit.core.facts import COMPETED, Fact
from fdrkit.files.loader import extra, number, text
from fdrkit.readers.rows.notation import NO_FLANKS
from fdrkit.readers.rows.tabular import Tabular
from fdrkit.readers.tool import Tool

# A protein is named by its FASTA header, and a decoy by the word Reverse before it.
_ACCESSION = ((r"^>?Reverse\s+>?", "Reverse_"), (r"^>|\s.*", ""))
COLUMNS = {
    "id": text("Query #:z", "PID", "Scan #"),
    "score": number("|Log Prob|", "Score"),
    "q": number("q-value 2D"),
    "pep": number("PEP 2D"),
    "peptide": text(
        "Peptide < ProteinMetrics Confidential >", "Sequence", "Sequence (unformatted)", "Peptide", edits=NO_FLANKS
    ),
    "charge": text("z"),
    "proteins": text("Protein Name", edits=_ACCESSION),
    "mass_error_ppm": extra("Mass error (ppm)", "ppm err."),
    "rt": extra("Scan Time"),
}
TOOL = Tool(
    "byonic",
    "Byonic",
    # The 2D values favour the matches of well-supported proteins, so they do not follow the score.
    Tabular(COLUMNS, facts={"competition": COMPETED, "ranked_by_score": Fact(False, "tool")}),
    signatures=(),
    table_signatures=("proteinname qvalue2d", "proteinname pep2d", "proteinname logprob scantime"),
    made_from=("mzidentml",),
    notebook="table",
)
