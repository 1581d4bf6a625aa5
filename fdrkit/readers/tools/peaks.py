"""PEAKS's exports of PSMs and of peptides."""

from dataclasses import replace

from fdrkit.core.facts import COMPETED
from fdrkit.files.loader import extra, number, text
from fdrkit.readers.rows.tabular import Layouts, Tabular
from fdrkit.readers.tool import Tool

COLUMNS = {
    "id": text("Scan", "Id"),
    "run": text("Source File"),
    "score": number("-10lgP", required=True),
    "peptide": text("Peptide", required=True),
    "charge": text("Z"),
    "proteins": text("Accession", edits=((":", ";"),)),
    "mass_error_ppm": extra("ppm"),
    "rt": extra("RT"),
}
# A chimeric scan has a row for each of its precursors, and PEAKS counts them all.
_MATCHES = Tabular(COLUMNS, facts={"competition": COMPETED})
_PEPTIDES = replace(_MATCHES, columns={**COLUMNS, "id": COLUMNS["peptide"]}, unit="peptide")
_GIVE_PSMS = "Give the table of PSMs: db.psms.csv, or DB search psm.csv in older versions."
TOOL = Tool(
    "peaks",
    "PEAKS",
    Layouts(dict.fromkeys(("spec", "feature -z", "precursors"), _PEPTIDES), _MATCHES),
    signatures=(),
    table_signatures=("10lgp peptide -proteinaccession",),
    others={
        "10lgp proteinaccession": f"is PEAKS's table of each protein's peptides. {_GIVE_PSMS}",
        "10lgp accession -peptide": f"is PEAKS's table of proteins. {_GIVE_PSMS}",
        "alc peptide -10lgp": f"is PEAKS's table of de novo sequences, which fdrkit does not audit. {_GIVE_PSMS}",
    },
    made_from=("mzidentml", "pepxml"),
    notebook="table",
)
