"""SpectroMine's PSM report. Its headings that begin with PEP. are about peptides, not error probabilities."""

from fdrkit.core.facts import COMPETED
from fdrkit.files.loader import number, text
from fdrkit.files.source import Source
from fdrkit.parameters import ReadOptions
from fdrkit.readers.rows.tabular import FurtherList, Tabular
from fdrkit.readers.tool import Tool

COLUMNS = {
    "id": text("PSM.MS2ScanNumber"),
    "run": text("R.FileName"),
    "label": text("PSM.IsDecoy"),
    "q": number("PSM.Qvalue"),
    "score": number("PSM.Score"),
    "peptide_q": number("PEP.QValue"),
    "protein_q": number("PG.QValue"),
    "peptide": text("PEP.StrippedSequence", "P.MoleculeID"),
    "charge": text("PP.Charge"),
    "proteins": text("PG.ProteinAccessions", "PG.ProteinGroups"),
    "protein_group": text("PG.ProteinAccessions", "PG.ProteinGroups"),
    "gene": text("PG.Genes"),
}
LEVELS = {
    "peptide": FurtherList("peptide", "peptide_q", "peptide", "Peptides"),
    "protein_group": FurtherList("protein_group", "protein_q", "protein", "Protein groups"),
}


def _fragments(source: Source, options: ReadOptions) -> str | None:
    if any(column.strip().upper().startswith("FI.") for column in source.columns):
        return "is SpectroMine's report with a row for each fragment. Export it without the columns that begin with FI."
    return None


TOOL = Tool(
    "spectromine",
    "SpectroMine",
    Tabular(COLUMNS, levels=LEVELS, facts={"competition": COMPETED}),
    signatures=(),
    table_signatures=("psmqvalue rfilename", "psmqvalue pepstrippedsequence", "psmqvalue pmoleculeid"),
    refusal=_fragments,
    notebook="table",
    exports_decoys=False,
)
