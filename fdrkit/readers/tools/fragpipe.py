"""FragPipe's psm.tsv."""

from fdrkit.core.accessions import modifications
from fdrkit.core.codes import joined, renamed
from fdrkit.core.facts import COMPETED, ON_PROTEINS
from fdrkit.files.loader import Rows, extra, number, text
from fdrkit.parameters import ReadOptions
from fdrkit.readers.rows.scores import check_probabilities
from fdrkit.readers.rows.tabular import Tabular
from fdrkit.readers.tool import Tool

_PROBABILITY = ("Probability", "PeptideProphet Probability")
COLUMNS = {
    "id": text("Spectrum", required=True),
    "run": text(),
    "label": text("Is Decoy"),
    "proteins": text("Protein", required=True),
    "mapped": text("Mapped Proteins"),
    "score": number(*_PROBABILITY),
    "probability": number(*_PROBABILITY),
    "pep": number(),
    "q": number("Qvalue"),
    "peptide": text("Peptide"),
    "charge": text("Charge"),
    "mass_shift": extra("Delta Mass"),
    "calculated_mass": extra("Calculated Peptide Mass"),
    "rt": extra("Retention"),
    "modifications": text("Assigned Modifications"),
}


def _prepare(rows: Rows, options: ReadOptions) -> None:
    table = rows.table
    if rows.has("mapped"):
        table["mapped"] = renamed(table["mapped"], lambda cell: ";".join(part.strip() for part in cell.split(",")))
        table["proteins"] = joined(table, ["proteins", "mapped"], ";")
    if "modifications" in table:
        # Each is written as its place and its mass, as in 5M(15.9949).
        table["modification"] = renamed(table.pop("modifications"), lambda cell: ", ".join(modifications(cell)))
    if "run" not in table:
        # A spectrum is named run.scan.scan.charge.
        table["run"] = renamed(table["id"], lambda name: name.rsplit(".", 3)[0] if name.count(".") >= 3 else None)
    if "pep" not in table and "probability" in table:
        check_probabilities(rows, "probability")
        # Rounding keeps 1 - 0.95 in the bin that ends at 0.05.
        table["pep"] = (1 - table["probability"]).round(12)
        rows.headings["pep"] = f"1 - {rows.headings['probability']}"
    if rows.has("q") and rows.has("probability") and table["q"].max() == 0 and table["probability"].min() < 0.9:
        del table["q"]
        rows.notes.append("Qvalue is 0 in every row, even for doubtful matches, so it was not used.")


TOOL = Tool(
    "fragpipe",
    "FragPipe",
    Tabular(COLUMNS, facts={"competition": COMPETED, "filtered_on": ON_PROTEINS}, each_file=_prepare),
    signatures=(
        "spectrum peptide protein probability",
        "spectrum peptideprophetprobability",
        "spectrum spectrumfile protein",
    ),
    export_advice="Tick 'Print decoys' in FragPipe's validation settings.",
    uncut_advice="In FragPipe's FDR filter, raise the limits for matches and proteins: --psm 1 --pep 1 --ion 1 "
    "--prot 1.",
)
