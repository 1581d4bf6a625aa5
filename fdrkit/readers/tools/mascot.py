"""The section Protein hits of Mascot's CSV export."""

from fdrkit.core.facts import COMPETED
from fdrkit.files.loader import Rows, extra, number, text
from fdrkit.parameters import ReadOptions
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
    "observed_mass": extra("pep_exp_mr"),
    "calculated_mass": extra("pep_calc_mr"),
}


def _repeat_proteins(rows: Rows, options: ReadOptions) -> None:
    """Mascot can leave a protein's columns empty after its first row."""
    if rows.has("proteins") and rows.table["proteins"].hasnans:
        rows.table["proteins"] = rows.table["proteins"].ffill()


TOOL = Tool(
    "mascot",
    "Mascot",
    Tabular(COLUMNS, rows="by_protein", has_sections=True, facts={"competition": COMPETED}, each_file=_repeat_proteins),
    signatures=(),
    table_signatures=("pepquery protacc", "pepquery pepscore"),
    made_from=("mzidentml", "pepxml"),
    is_per_run=True,
    notebook="table",
    export_advice="Search a database that holds decoys beside the targets, so that they are among the protein hits.",
    uncut_advice="Export with no cut on the ions score or the number of hits.",
)
