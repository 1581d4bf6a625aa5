"""MetaMorpheus's .psmtsv files, of PSMs or of peptides."""

import numpy as np
import pandas as pd

from fdrkit.core.accessions import DECOY_MARK, members
from fdrkit.core.codes import count_distinct, filled_from, group_codes, lookup, renamed
from fdrkit.core.facts import COMPETED
from fdrkit.files.cells import as_number
from fdrkit.files.loader import Rows, extra, number, text
from fdrkit.parameters import ReadOptions
from fdrkit.readers.rows.tabular import Tabular
from fdrkit.readers.tool import Tool

# An ambiguous match has its alternatives joined by pipes, in any field that differs between them.
_FIRST = ((r"\|.*", ""),)
# The tool accepts no match that may be a decoy, and counts one that may be either as part of a decoy.
_LABELS = ((r"^E?D(\|E?D)*$", "decoy"), (r"^E?[TC](\|E?[TC])*$", "target"))
_EITHER = r"^E?[TDC](\|E?[TDC])+$"
COLUMNS = {
    "id": text("Scan Number", required=True),
    "run": text("File Name"),
    "label": text("Decoy/Contaminant/Target", required=True, edits=(*_LABELS, (_EITHER, "decoy"))),
    "kind": text("Decoy/Contaminant/Target", edits=(*_LABELS, (_EITHER, "tie"))),
    "score": number("Score"),
    "q": number("QValue"),
    "by_notch": text("QValue Notch", edits=_FIRST),
    "pep": number("PEP"),
    "peptide": text("Full Sequence", "Base Sequence", edits=((r"^((?:[^|\[]|\[[^\]]*\])*)\|.*", r"\1"),)),
    "charge": text("Precursor Charge"),
    "proteins": text("Protein Accession", "Accession", edits=((r"\|", ";"),)),
    "gene": text("Gene Name", edits=((r"(^|\|)(?:primary:)?([^,|]*)[^|]*", r"\1\2"), (r"\|", ";"))),
    "shift": text("Mass Diff (Da)", edits=_FIRST),
    "calculated_mass": extra("Precursor Mass"),
    "rt": extra("Scan Retention Time"),
}
_ROWS_TO_TELL_LEVEL = 500


def _prepare(rows: Rows, options: ReadOptions) -> None:
    table = rows.table
    if rows.has("q") and rows.has("by_notch") and not options.q_col:
        # A match is accepted if it passes among all matches, and among those of its own mass offset.
        table["q"] = np.fmax(table["q"], np.minimum(lookup(table["by_notch"], as_number, np.nan), 1))
        rows.headings["q"] = f"the larger of {rows.headings['q']} and {rows.headings['by_notch']}"
    is_relabelled = options.decoy_col or options.decoy_prefix or options.decoy_regex
    if not is_relabelled and (is_tie := table["kind"].isin(["tie"])).any():
        table["is_tie"] = is_tie
        if "proteins" in table:
            decoys = pd.Series(renamed(table["proteins"], _decoys_among)).where(is_tie)
            table["proteins"] = filled_from(decoys, table["proteins"])
    if "shift" in table:
        table["mass_shift"] = lookup(table["shift"], as_number, np.nan)
    # The two kinds of file have the same columns, so only the name and the repeats can tell.
    name, distinct = rows.files[0].casefold(), count_distinct(*group_codes(table, ["peptide"]))
    is_named = name.rfind("peptides") > name.rfind("psms") and distinct > 0.95 * len(table)
    never_repeats = "psms" not in name and distinct >= max(0.995 * len(table), _ROWS_TO_TELL_LEVEL)
    if options.unit == "peptide" or (not options.unit and (is_named or never_repeats)):
        rows.implied["unit"], table["id"] = "peptide", table.get("peptide", table["id"])


def _decoys_among(proteins: str) -> str:
    return ";".join(filter(DECOY_MARK.search, members(proteins))) if ";" in proteins else ""


TOOL = Tool(
    "metamorpheus",
    "MetaMorpheus",
    Tabular(COLUMNS, facts={"competition": COMPETED}, each_file=_prepare),
    signatures=("decoycontaminanttarget scannumber",),
    others={
        "proteindecoycontaminanttarget": "is MetaMorpheus's table of protein groups. Give AllPSMs.psmtsv.",
        "basesequence peakintensity": "is MetaMorpheus's table of quantities. Give AllPSMs.psmtsv.",
    },
    made_from=("mzidentml", "pepxml"),
)
