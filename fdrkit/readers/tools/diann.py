"""DIA-NN's main report, as TSV or Parquet."""

import re

import numpy as np

from fdrkit.core.codes import lookup
from fdrkit.core.facts import LevelQ
from fdrkit.core.messages import say
from fdrkit.files.loader import Rows, number, text
from fdrkit.files.source import Source
from fdrkit.parameters import ReadOptions
from fdrkit.readers.rows.tabular import FurtherList, Tabular, join_id
from fdrkit.readers.tool import QUANTITIES, Tool

COLUMNS = {
    "id": text("Precursor.Id", required=True),
    "q": number("Q.Value", required=True),
    "run": text("Run", "File.Name", "File.Name.Index", required=True),
    "run_key": text("File.Name", "Run.Index"),
    "channel": text("Channel"),
    "label": text("Decoy"),
    "pep": number("PEP"),
    "score": number("CScore"),
    "global_q": number("Global.Q.Value"),
    "library_q": number("Lib.Q.Value"),
    "protein_q": number("Global.PG.Q.Value"),
    "channel_q": number("Channel.Q.Value"),
    "library_form_q": number("Lib.Peptidoform.Q.Value"),
    "global_form_q": number("Global.Peptidoform.Q.Value"),
    "peptidoform_q": number("Peptidoform.Q.Value"),
    "run_protein_q": number("PG.Q.Value"),
    "proteins": text("Protein.Ids"),
    "gene": text("Genes"),
    "protein_group": text("Protein.Group"),
    "protein_names": text("Protein.Names"),
    "peptide": text("Stripped.Sequence", "Modified.Sequence"),
    "charge": text("Precursor.Charge"),
}
_FIXED_MODIFICATION = re.compile(r"\(UniMod:4\)")
LEVELS = {
    "precursor_global": FurtherList("id", "global_q", "precursor", "Precursors, experiment-wide"),
    "precursor_library": FurtherList("id", "library_q", "precursor", "Precursors, library", is_filter=False),
    "protein_group_global": FurtherList("protein_group", "protein_q", "protein", "Protein groups"),
}


def _other_table(source: Source, options: ReadOptions) -> str | None:
    if {"site", "residue"} <= source.keys and not ("qvalue" in source.keys or options.q_col):
        return "is DIA-NN's report of modified sites, which has no q-values. Give report.parquet or report.tsv."
    if "proteingroup" in source.keys and not (source.keys & {"qvalue", "run", "filename"} or options.q_col):
        return f"is a DIA-NN quantity matrix, which has no q-values. Give report.parquet or report.tsv. {QUANTITIES}"
    return None


def _prepare(rows: Rows, options: ReadOptions) -> None:
    # Protein.Ids has every protein that a precursor matches, which entrapment needs; the group has the inferred ones.
    for name, other in (("proteins", "protein_group"), ("protein_group", "proteins")):
        if other in rows.table and name not in rows.table:
            rows.table[name] = rows.table[other]


def _choose_peptidoform_q(rows: Rows) -> None:
    """The manual filters on the library's, which exists after match between runs; else the most global one will do.

    It is held against the precursors with a variable modification, whose form is what is in doubt.
    """
    table = rows.table
    found = {name: table.pop(name) for name in ("library_form_q", "global_form_q", "peptidoform_q") if name in table}
    if name := next((name for name, q in found.items() if q.max() > 0 and q.min() < 1), None):
        is_modified = lookup(table["id"], lambda precursor: "(" in _FIXED_MODIFICATION.sub("", precursor), False)
        table["peptidoform_q"] = np.where(is_modified & found[name].notna(), found[name], 0)
        rows.headings["peptidoform_q"] = rows.headings[name]


def _combined(rows: Rows, options: ReadOptions) -> None:
    _choose_peptidoform_q(rows)
    if rows.has("channel"):
        join_id(rows, ["id", "channel"], "/")
    if len(rows.files) > 1:
        rows.notes.append(say("notes.diann.combined"))


TOOL = Tool(
    "diann",
    "DIA-NN",
    Tabular(
        COLUMNS,
        "precursor",
        "run",
        repeats="repeated precursor in a run",
        repeats_by="Precursor.Lib.Index",
        levels=LEVELS,
        level_qs=(
            LevelQ("channel_q", "precursor", "channel"),
            LevelQ("peptidoform_q", "precursor", "form"),
            LevelQ("run_protein_q", "protein", "run"),
        ),
        each_file=_prepare,
        all_files=_combined,
    ),
    signatures=(
        "precursorid strippedsequence",
        "precursorid run",
        "proteingroup proteinnames genes",
    ),
    loose_signatures=("precursorid qvalue",),
    refusal=_other_table,
    last_step_of={"dia-quant-output": "fragpipe", "diann-output": "fragpipe"},
    others={
        "precursorsidentified proteinsidentified": "is DIA-NN's summary of each run. Give report.parquet or report.tsv."
    },
)
