"""AlphaDIA's precursor table, in its 1.x and 2.x column names."""

from fdrkit.core.facts import ON_PROTEINS, Fact, LevelQ
from fdrkit.files.loader import Rows, number, text
from fdrkit.parameters import ReadOptions
from fdrkit.readers.rows.tabular import Tabular, join_id
from fdrkit.readers.tool import Tool

COLUMNS = {
    "id": text("mod_seq_charge_hash", "precursor.mod_seq_charge_hash", required=True),
    "run": text("run", "raw.name"),
    "label": text("decoy", "precursor.decoy"),
    "q": number("qval", "precursor.qval"),
    "score": number("proba", "precursor.proba"),
    "protein_q": number("pg_qval", "pg.qval"),
    "peptide": text("sequence", "precursor.sequence"),
    "charge": text("charge", "precursor.charge"),
    "channel": text("channel", "precursor.channel"),
    "proteins": text("proteins", "pg.proteins", "pg", "pg.name"),
    "protein_group": text("pg", "pg.name"),
    "gene": text("genes", "pg.genes"),
}


def _combined(rows: Rows, options: ReadOptions) -> None:
    if rows.has("protein_q"):
        del rows.facts["filtered_on"]
        if rows.table["protein_q"].max() <= 0.05:
            rows.facts["filtered_on"] = Fact("other_level", "file", "protein")
    if "channel" in rows.table and rows.table["channel"].nunique() > 1:
        join_id(rows, ["id", "channel"], "/")


TOOL = Tool(
    "alphadia",
    "AlphaDIA",
    Tabular(
        COLUMNS,
        "precursor",
        "run",
        # proba is the classifier's probability of "decoy": lower is better, and it is not a PEP.
        higher_is_better=False,
        logarithmic=True,
        repeats="repeated precursor in a run",
        level_qs=(LevelQ("protein_q", "protein"),),
        facts={"filtered_on": ON_PROTEINS},
        all_files=_combined,
    ),
    signatures=("modseqchargehash", "precursormodseqchargehash"),
)
