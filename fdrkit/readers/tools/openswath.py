"""OpenSWATH's peak groups, as PyProphet exports them."""

from fdrkit.core.facts import Fact
from fdrkit.files.cells import MARKED
from fdrkit.files.loader import Rows, number, text
from fdrkit.files.source import Source
from fdrkit.parameters import ReadOptions
from fdrkit.readers.rows.repeats import set_transfers_aside
from fdrkit.readers.rows.tabular import FurtherList, Tabular
from fdrkit.readers.tool import Tool

COLUMNS = {
    "id": text("transition_group_id", required=True),
    "run": text("filename", "align_origfilename", "run_id"),
    "run_key": text("run_id"),
    "label": text("decoy"),
    "rank": number("peak_group_rank"),
    "score": number("d_score"),
    "q": number("m_score"),
    "pep": number("pep"),
    "aligned": text("from_alignment"),
    "peptide_q": number("m_score_peptide_global"),
    "protein_q": number("m_score_protein_global"),
    "peptide": text("FullPeptideName", "FullUniModPeptideName", "Sequence"),
    "charge": text("Charge"),
    # Older libraries put the number of proteins first, as in 2/P1/P2.
    "proteins": text("ProteinName", edits=((r"^(DECOY_)?\d+/", r"\1"),)),
}
LEVELS = {
    "peptide_global": FurtherList("peptide", "peptide_q", "peptide", "Peptides, experiment-wide"),
    "protein_global": FurtherList("proteins", "protein_q", "protein", "Proteins, experiment-wide"),
}


def _prepare(rows: Rows, options: ReadOptions) -> None:
    """Further peak groups are exported with an m_score, but it was counted on the first ones."""
    if "proteins" in rows.table:
        # The library's protein is what PyProphet scores.
        rows.table["protein_group"] = rows.table["proteins"]
    if rows.has("q"):
        set_transfers_aside(rows, rows.table["q"] == 2, "imputed by alignment", options)
    if rows.has("aligned"):
        # A weak peak that PyProphet recovered by its alignment to another run keeps an m_score that does not pass.
        set_transfers_aside(rows, rows.table["aligned"].isin(MARKED), "recovered by alignment", options)
    if rows.has("rank") and not options.rank:
        rows.drop(rows.table["rank"].fillna(1) != 1, "other rank")


def _unscored(source: Source, options: ReadOptions) -> str | None:
    is_scored = source.keys & {"mscore", "dscore"} or options.q_col or options.score_col
    return None if is_scored else "is OpenSWATH's unscored output. Run pyprophet score, then pyprophet export tsv."


TOOL = Tool(
    "openswath",
    "OpenSWATH",
    Tabular(
        COLUMNS,
        "precursor",
        "run",
        repeats="further peak group of a precursor",
        levels=LEVELS,
        # Each decoy is scored beside its target, and m_score is Storey's q-value.
        facts={"competition": Fact("separate", "tool")},
        each_file=_prepare,
    ),
    signatures=("transitiongroupid mscore", "transitiongroupid runid -mprophetscore"),
    refusal=_unscored,
    # https://github.com/PyProphet/pyprophet/blob/4344e2b/pyprophet/cli/export.py
)
