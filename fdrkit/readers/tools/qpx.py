"""The PSM table of qpx, formerly quantms.io, in each of its layouts."""

from fdrkit.core.messages import say
from fdrkit.files.loader import Rows, extra, number, text
from fdrkit.files.source import Source
from fdrkit.parameters import ReadOptions
from fdrkit.readers.rows.labels import label_or_go_by_accession
from fdrkit.readers.rows.tabular import FurtherList, Tabular
from fdrkit.readers.tool import Tool

COLUMNS = {
    "id": text("scan", "scan_number", required=True),
    "run": text("reference_file_name", "run_file_name"),
    "label": text("is_decoy"),
    "rank": number("rank"),
    "score": number(),
    "q": number("global_qvalue", "qvalue", "psm_level_qvalue"),
    "nested_q": number("additional_scores.global_qvalue"),
    "pep": number("posterior_error_probability"),
    "protein_q": number("protein_global_qvalue", "pg_global_qvalue"),
    "peptide": text("peptidoform"),
    "charge": text("precursor_charge", "charge"),
    "proteins": text("pg_accessions", "mp_accessions", "protein_accessions"),
    "observed_mz": extra("observed_mz", "exp_mass_to_charge"),
    "calculated_mz": extra("calculated_mz", "calc_mass_to_charge"),
    "rt": extra("rt", "retention_time"),
}


def _fill_q(rows: Rows, options: ReadOptions) -> None:
    """A file can have an empty column global_qvalue, and the values among its additional_scores."""
    if rows.has("nested_q") and not (rows.has("q") or options.q_col):
        rows.table["q"], rows.headings["q"] = rows.table["nested_q"], rows.headings["nested_q"]


def _warn_of_level(rows: Rows, options: ReadOptions) -> None:
    if rows.has("q") and not options.q_col:
        rows.notes.append(say("notes.qpx.copied_q", column=rows.headings["q"]))


def _features(source: Source, options: ReadOptions) -> str | None:
    is_features = source.keys & {"intensities", "intensity"} and not options.q_col
    return "is qpx's table of features and their quantities. Give the PSM table." if is_features else None


TOOL = Tool(
    "qpx",
    "qpx",
    Tabular(
        COLUMNS,
        levels={"protein": FurtherList("proteins", "protein_q", "protein", "Proteins")},
        each_file=_fill_q,
        label=label_or_go_by_accession,
        all_files=_warn_of_level,
    ),
    signatures=("peptidoform referencefilename", "peptidoform runfilename"),
    refusal=_features,
    is_format=True,
)
