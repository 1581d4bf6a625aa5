"""PeptideShaker's PSM reports.

The default report has a confidence and no decoys, and the extended one has decoys and no confidence. See
https://github.com/compomics/peptide-shaker/blob/2718adc/src/main/java/eu/isas/peptideshaker/export/PSExportFactory.java
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fdrkit.core.codes import lookup
from fdrkit.core.facts import COMPETED
from fdrkit.core.lists import IdList
from fdrkit.core.messages import say
from fdrkit.errors import listed
from fdrkit.files.header import key
from fdrkit.files.loader import Rows, extra, number, text
from fdrkit.files.source import Source
from fdrkit.parameters import ReadOptions
from fdrkit.readers.rows.notation import BY_COMMAS
from fdrkit.readers.rows.scores import peps_from_probability
from fdrkit.readers.rows.tabular import Tabular
from fdrkit.readers.tool import Tool

COLUMNS = {
    "id": text("Spectrum Title", "Spectrum Scan Number", required=True),
    "run": text("Spectrum File"),
    "label": text("Decoy"),
    "score": number("Confidence [%]"),
    "probability": number("Confidence [%]"),
    "validation": text("Validation"),
    "peptide": text("Sequence"),
    "modification": text("Variable Modifications", edits=((r" ?\([^)]*\)", ""),)),
    "charge": text("Identification Charge", "Measured Charge", edits=((r"\+", ""),)),
    "proteins": text("Protein(s)", edits=BY_COMMAS),
    "mass_error_ppm": extra("Precursor m/z Error [ppm]"),
    "rt": extra("RT"),
}
# Confident and Doubtful matches both passed the tool's threshold; the doubtful ones then failed a quality filter.
_IS_VALIDATED = {"confident": 1.0, "doubtful": 1.0, "notvalidated": 0.0}


def _prepare(rows: Rows, options: ReadOptions) -> None:
    peps_from_probability(rows, 100)
    if not rows.has("score") and rows.has("validation") and "label" in rows.table:
        rows.table["score"] = lookup(
            rows.table["validation"], lambda word: _IS_VALIDATED.get(key(word), np.nan), np.nan
        )
        rows.headings["score"] = rows.headings["validation"]
        # The tool set its threshold by D / T, and one more decoy could put the whole validated list above it.
        rows.implied["add_decoy"] = 0
        rows.notes.append(say("notes.peptideshaker.no_confidence"))


class _Reports(Tabular):
    def __call__(self, sources: Sequence[Source], options: ReadOptions) -> dict[str, IdList]:
        """Targets without their decoys would dilute those of an extended report beside them."""
        extended = [source for source in sources if "decoy" in source.keys] or sources
        lists = super().__call__(extended, options)
        if others := [source.name for source in sources if source not in extended]:
            note = say("notes.peptideshaker.passed_over", files=listed(others))
            lists["psm"] = replace(lists["psm"], notes=(note, *lists["psm"].notes))
        return lists


_GIVE_PSMS = "Export its Extended PSM Report instead."
TOOL = Tool(
    "peptideshaker",
    "PeptideShaker",
    _Reports(COLUMNS, facts={"competition": COMPETED}, each_file=_prepare),
    signatures=("spectrumtitle confidence proteins", "spectrumtitle confidence validation"),
    table_signatures=("spectrumtitle proteins validation",),
    others={
        "mainaccession confidence": f"is PeptideShaker's protein report. {_GIVE_PSMS}",
        "validatedpsms confidence sequence": f"is PeptideShaker's peptide report. {_GIVE_PSMS}",
    },
    lesser=("-decoy",),
    made_from=("mzidentml",),
)
