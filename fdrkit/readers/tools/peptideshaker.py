"""PeptideShaker's default and extended PSM reports."""

from fdrkit.core.facts import COMPETED
from fdrkit.files.loader import extra, number, text
from fdrkit.readers.rows.notation import BY_COMMAS
from fdrkit.readers.rows.scores import peps_from_probability
from fdrkit.readers.rows.tabular import Tabular
from fdrkit.readers.tool import Tool

COLUMNS = {
    "id": text("Spectrum Title", "Spectrum Scan Number", required=True),
    "run": text("Spectrum File"),
    "label": text("Decoy"),
    "score": number("Confidence [%]", required=True),
    "probability": number("Confidence [%]"),
    "pep": number(),
    "peptide": text("Sequence"),
    "modification": text("Variable Modifications", edits=((r" ?\([^)]*\)", ""),)),
    "charge": text("Identification Charge", "Measured Charge", edits=((r"\+", ""),)),
    "proteins": text("Protein(s)", edits=BY_COMMAS),
    "mass_error_ppm": extra("Precursor m/z Error [ppm]"),
    "rt": extra("RT"),
}
_GIVE_PSMS = "Export its Extended PSM Report instead."
TOOL = Tool(
    "peptideshaker",
    "PeptideShaker",
    Tabular(COLUMNS, facts={"competition": COMPETED}, each_file=lambda rows, _: peps_from_probability(rows, 100)),
    signatures=("spectrumtitle confidence proteins", "spectrumtitle confidence validation"),
    others={
        "mainaccession confidence": f"is PeptideShaker's protein report. {_GIVE_PSMS}",
        "validatedpsms confidence sequence": f"is PeptideShaker's peptide report. {_GIVE_PSMS}",
    },
    made_from=("mzidentml",),
    export_advice="Export the Extended PSM Report, which has the decoys.",
    uncut_advice="It holds the matches that were not validated, too.",
)
