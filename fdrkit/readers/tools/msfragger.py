"""MSFragger's own table."""

from fdrkit.core.codes import joined
from fdrkit.core.facts import COMPETED
from fdrkit.files.loader import Rows, extra, number, text
from fdrkit.parameters import ReadOptions
from fdrkit.readers.rows.notation import NO_DESCRIPTIONS
from fdrkit.readers.rows.tabular import Tabular
from fdrkit.readers.tool import Tool

COLUMNS = {
    "id": text("scannum", required=True),
    "run": text(),
    "label": text(),
    "rank": number("hit_rank"),
    "score": number("expectscore", required=True),
    "peptide": text("peptide"),
    "charge": text("charge"),
    "proteins": text("protein", "proteins", required=True, edits=NO_DESCRIPTIONS),
    "alternatives": text("alternative_proteins", edits=(("@@", ";"), *NO_DESCRIPTIONS)),
    "mass_shift": extra("massdiff"),
    "calculated_mass": extra("calc_neutral_pep_mass"),
    "rt": extra("retention_time"),
}


def _add_alternatives(rows: Rows, options: ReadOptions) -> None:
    if rows.has("alternatives"):
        rows.table["proteins"] = joined(rows.table, ["proteins", "alternatives"], ";")


TOOL = Tool(
    "msfragger",
    "MSFragger",
    Tabular(
        COLUMNS,
        higher_is_better=False,
        logarithmic=True,
        rows="ranked",
        facts={"competition": COMPETED},
        each_file=_add_alternatives,
    ),
    signatures=("scannum hyperscore expectscore",),
    made_from=("pepxml",),
    is_per_run=True,
)
