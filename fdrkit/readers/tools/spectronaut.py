"""Spectronaut's long report, at precursor or fragment level, and its PTM site report."""

import re

from fdrkit.core.facts import ON_PROTEINS, LevelQ
from fdrkit.core.messages import say
from fdrkit.core.words import series
from fdrkit.files.loader import Rows, number, text
from fdrkit.files.source import Source
from fdrkit.parameters import ReadOptions
from fdrkit.readers.rows.sites import SPECTRONAUT_COLUMNS, SPECTRONAUT_SITES, as_sites, name_spectronaut_sites
from fdrkit.readers.rows.tabular import FurtherList, Layouts, Tabular, join_id
from fdrkit.readers.tool import QUANTITIES, Tool, has_one

COLUMNS = {
    "run": text("R.FileName", "R.Condition"),
    "id": text("EG.PrecursorId"),
    "modified": text("EG.ModifiedSequence", "EG.ModifiedPeptide"),
    "charge": text("FG.Charge"),
    "label": text("EG.IsDecoy"),
    "q": number("EG.Qvalue"),
    "global_q": number("EG.GlobalPrecursorQvalue"),
    "pep": number("EG.PEP"),
    "score": number("EG.Cscore"),
    "peptide": text("PEP.StrippedSequence", "EG.ModifiedSequence", "EG.PrecursorId"),
    "protein_names": text("PG.ProteinNames"),
    "proteins": text("PEP.AllOccurringProteinAccessions", "PG.ProteinGroups", "PG.ProteinAccessions"),
    "protein_group": text("PG.ProteinGroups", "PG.ProteinAccessions"),
    "gene": text("PG.Genes"),
    "protein_q": number("PG.Qvalue"),
    "run_protein_q": number("PG.QValue (Run-Wise)"),
}
_LONG_REPORT = "a normal (long) report with R.FileName, EG.PrecursorId, EG.IsDecoy, EG.Qvalue and EG.Cscore"
_COLUMN_OF_ONE_RUN = re.compile(r"^\s*\[\d+\] |.\.(PG|PEP|EG|FG)\.\w", re.IGNORECASE)


def _lacking(keys: set[str], options: ReadOptions) -> str | None:
    has_id = options.id_col or has_one(
        keys, ["egprecursorid", "egmodifiedsequence fgcharge", "egmodifiedpeptide fgcharge"]
    )
    has_q = options.q_col or options.score_col or keys & {"egqvalue", "egpep", "egcscore"}
    if not (lacking := [name for name, has in (("EG.PrecursorId", has_id), ("EG.Qvalue", has_q)) if not has]):
        return None
    return (
        f"has headings of Spectronaut's, but lacks {series(lacking)}. Export a normal (long) report that has them all."
    )


def _pivot(source: Source, options: ReadOptions) -> str | None:
    if has_one(source.keys, [SPECTRONAUT_SITES]):
        return None
    if not any(_COLUMN_OF_ONE_RUN.search(column) for column in source.columns):
        return _lacking(source.keys, options)
    return f"is a Spectronaut pivot report, with a column for each run. Export {_LONG_REPORT}. {QUANTITIES}"


def _prepare(rows: Rows, options: ReadOptions) -> None:
    if "id" not in rows.table:
        join_id(rows, ["modified", "charge"], ".")
    if "run" not in rows.table:
        rows.notes.append(say("notes.spectronaut.one_run"))
    elif "condition" in rows.headings["run"].casefold():
        rows.notes.append(say("notes.spectronaut.conditions"))


def _warn_of_few_decoys(rows: Rows, options: ReadOptions) -> None:
    if rows.table["is_decoy"].any() and options.decoys_per_target == 1:
        rows.notes.append(say("notes.spectronaut.few_decoys"))


_PRECURSORS = Tabular(
    COLUMNS,
    "precursor",
    "run",
    repeats="further fragment of a precursor",
    levels={"precursor_global": FurtherList("id", "global_q", "precursor", "Precursors, experiment-wide")},
    level_qs=(LevelQ("protein_q", "protein"), LevelQ("run_protein_q", "protein", "run")),
    each_file=_prepare,
    all_files=_warn_of_few_decoys,
)
_SITES = Tabular(
    SPECTRONAUT_COLUMNS,
    "site",
    repeats="further row of a site",
    facts={"filtered_on": ON_PROTEINS},
    each_file=name_spectronaut_sites,
    all_files=as_sites,
)
TOOL = Tool(
    "spectronaut",
    "Spectronaut",
    Layouts({SPECTRONAUT_SITES: _SITES}, _PRECURSORS),
    signatures=(
        "egqvalue",
        "egisdecoy",
        "egprecursorid",
        "egmodifiedsequence",
        "pgproteingroups -psmqvalue",
        "pgproteinaccessions -psmqvalue",
        SPECTRONAUT_SITES,
    ),
    refusal=_pivot,
)
