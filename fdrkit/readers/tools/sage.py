"""Sage's results.sage.tsv and its Parquet form."""

import numpy as np

from fdrkit.files.loader import Rows, number, text
from fdrkit.files.source import key
from fdrkit.parameters import ReadOptions
from fdrkit.readers.rows.tabular import Level, Tabular
from fdrkit.readers.tool import Tool

COLUMNS = {
    "id": text("scannr", required=True),
    "run": text("filename"),
    "rank": number("rank"),
    "label": text("label", "is_decoy"),
    "score": number("sage_discriminant_score"),
    "pep": number("posterior_error"),
    "q": number("spectrum_q", "spectrum_fdr"),
    "peptide_q": number("peptide_q", "peptide_fdr"),
    "protein_q": number("protein_q", "protein_fdr"),
    "peptide": text("peptide"),
    "charge": text("charge"),
    "proteins": text("proteins"),
}


LEVELS = {
    "peptide": Level("peptide", "peptide_q", "peptide", "Peptides"),
    "protein": Level("proteins", "protein_q", "protein", "Proteins"),
}


def _prepare(rows: Rows, options: ReadOptions) -> None:
    if rows.has("rank"):
        rows.drop(rows.table["rank"] != options.rank, "other rank")
    if "pep" in rows.table and key(rows.headings["pep"]) == "posteriorerror":
        log_pep = rows.table["pep"].to_numpy(dtype=np.float64)
        if (log_pep == 1).all():
            del rows.table["pep"]
            rows.notes.append("Sage's model fit failed (posterior_error is 1 in every row), so there are no PEPs.")
        else:
            rows.table["pep"] = 10 ** np.minimum(log_pep, 10)


TOOL = Tool(
    "sage",
    "Sage",
    Tabular(COLUMNS, levels=LEVELS, each_file=_prepare),
    signatures=("sagediscriminantscore", "scannr spectrumq", "scannr spectrumfdr"),
    export_advice="Give fdrkit results.sage.tsv or its Parquet form as Sage wrote it: it holds the decoys by default.",
)
