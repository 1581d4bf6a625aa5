"""MS-GF+'s table, as its own converter or PNNL's writes it."""

from fdrkit.core.facts import COMPETED
from fdrkit.files.loader import extra, number, text
from fdrkit.readers.rows.notation import NO_DESCRIPTIONS, NO_FLANKS
from fdrkit.readers.rows.tabular import FurtherList, Tabular
from fdrkit.readers.tool import Tool

COLUMNS = {
    "id": text("SpecID", "ScanNum", required=True),
    "run": text("#SpecFile"),
    "label": text(),
    "score": number("SpecEValue", required=True),
    "q": number("QValue"),
    "peptide_q": number("PepQValue"),
    "peptide": text("Peptide", edits=(*NO_FLANKS, (r"[+-]\d+\.?\d*", r"[\0]"))),
    "charge": text("Charge"),
    "proteins": text("Protein", required=True, edits=((r"\(pre=.?,post=.?\)", ""), *NO_DESCRIPTIONS)),
    "mass_error_ppm": extra("PrecursorError(ppm)"),
    "rt": extra("ScanTime(Min)"),
}
TOOL = Tool(
    "msgf",
    "MS-GF+",
    Tabular(
        COLUMNS,
        higher_is_better=False,
        logarithmic=True,
        rows="by_protein",
        levels={"peptide": FurtherList("peptide", "peptide_q", "peptide", "Peptides")},
        facts={"competition": COMPETED},
    ),
    signatures=("specfile specevalue", "specevalue msgfscore protein"),
    made_from=("mzidentml",),
    is_per_run=True,
)
