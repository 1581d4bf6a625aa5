"""Comet's text output."""

from fdrkit.core.codes import repeated
from fdrkit.core.facts import COMPETED
from fdrkit.files.header import key
from fdrkit.files.loader import Rows, extra, number, text
from fdrkit.parameters import ReadOptions
from fdrkit.readers.rows.notation import BY_COMMAS, NO_FLANKS
from fdrkit.readers.rows.tabular import Tabular
from fdrkit.readers.tool import Tool

COLUMNS = {
    "id": text("scan", required=True),
    "run": text(),
    "label": text(),
    "rank": number("num"),
    "score": number("e-value", required=True),
    "peptide": text("modified_peptide", "plain_peptide", edits=NO_FLANKS),
    "charge": text("charge"),
    "proteins": text("protein", required=True, edits=BY_COMMAS),
    "observed_mass": extra("exp_neutral_mass"),
    "calculated_mass": extra("calc_neutral_mass"),
    "rt": extra("retention_time_sec"),
}


def _name_run(rows: Rows, options: ReadOptions) -> None:
    """The run is named only on the line above the header."""
    named = [line[1] for line in rows.preamble if len(line) > 1 and key(line[0]).startswith("cometversion")]
    if named and "run" not in rows.table:
        rows.table["run"] = repeated(named[0], len(rows.table))


TOOL = Tool(
    "comet",
    "Comet",
    Tabular(
        COLUMNS,
        higher_is_better=False,
        logarithmic=True,
        rows="ranked",
        facts={"competition": COMPETED},
        each_file=_name_run,
    ),
    signatures=("scan evalue plainpeptide", "scan num evalue modifiedpeptide"),
    made_from=("mzidentml", "pepxml"),
    is_per_run=True,
)
