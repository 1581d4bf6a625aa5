"""The section Protein hits of Mascot's CSV export."""

import re

from fdrkit.core.codes import names
from fdrkit.core.facts import COMPETED
from fdrkit.files.loader import Rows, extra, number, text
from fdrkit.parameters import ReadOptions
from fdrkit.readers.rows.labels import label_rows
from fdrkit.readers.rows.tabular import Tabular
from fdrkit.readers.tool import Tool

COLUMNS = {
    "id": text("pep_query", required=True),
    "rank": number("pep_rank"),
    "score": number("pep_score", required=True),
    "peptide": text("pep_seq"),
    "modification": text("pep_var_mod"),
    "charge": text("pep_exp_z"),
    "proteins": text("prot_acc"),
    "description": text("prot_desc"),
    "observed_mass": extra("pep_exp_mr"),
    "calculated_mass": extra("pep_calc_mr"),
}
_DECOY_DESCRIPTION = re.compile("(random|reversed?) sequence", re.IGNORECASE)


def _repeat_proteins(rows: Rows, options: ReadOptions) -> None:
    """Mascot can leave a protein's columns empty after its first row."""
    if rows.has("proteins") and rows.table["proteins"].hasnans:
        rows.table["proteins"] = rows.table["proteins"].ffill()


def _label(rows: Rows, options: ReadOptions) -> None:
    """The automatic decoy search has a report of its own, whose proteins keep the accessions of their targets."""
    if rows.has("description") and all(map(_DECOY_DESCRIPTION.match, names(rows.table["description"]))):
        rows.table["is_decoy"], rows.decoy_source = True, f"column {rows.headings['description']}"
    else:
        label_rows(rows, options)


TOOL = Tool(
    "mascot",
    "Mascot",
    Tabular(
        COLUMNS,
        rows="by_protein",
        has_sections=True,
        facts={"competition": COMPETED},
        each_file=_repeat_proteins,
        label=_label,
    ),
    signatures=(),
    table_signatures=("pepquery protacc", "pepquery pepscore"),
    made_from=("mzidentml", "pepxml"),
    is_per_run=True,
    notebook="table",
)
