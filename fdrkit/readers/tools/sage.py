"""Sage's results.sage.tsv and its Parquet form."""

import numpy as np

from fdrkit.core.accessions import PROTEIN_SEPARATOR
from fdrkit.core.codes import lookup, renamed
from fdrkit.core.facts import COMPETED
from fdrkit.core.messages import say
from fdrkit.files.header import key
from fdrkit.files.loader import Rows, extra, number, text
from fdrkit.parameters import ReadOptions
from fdrkit.readers.rows.tabular import FurtherList, Tabular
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
    "group_q": number("protein_group_q"),
    "protein_group": text("protein_groups"),
    "peptide": text("peptide"),
    "charge": text("charge"),
    "proteins": text("proteins"),
    "observed_mass": extra("expmass"),
    "calculated_mass": extra("calcmass"),
    "rt": extra("rt"),
}


LEVELS = {
    "peptide": FurtherList("peptide", "peptide_q", "peptide", "Peptides"),
    "protein": FurtherList("proteins", "protein_q", "protein", "Proteins"),
    "protein_group": FurtherList("protein_group", "group_q", "protein", "Protein groups"),
}


def _prepare(rows: Rows, options: ReadOptions) -> None:
    if rows.has("protein_group"):
        # Semicolons part a shared peptide's groups, and slashes a group's members.
        rows.table["leading_proteins"] = renamed(rows.table["protein_group"], lambda cell: cell.replace("/", ";"))
    if "pep" in rows.table and key(rows.headings["pep"]) == "posteriorerror":
        log_pep = rows.table["pep"].to_numpy(dtype=np.float64)
        if (log_pep == 1).all():
            del rows.table["pep"]
            rows.notes.append(say("notes.sage.no_peps"))
        else:
            # It is the chance x of being a decoy. A target is wrong for each decoy, so the PEP is x / (1 - x).
            chance = np.minimum(10 ** np.minimum(log_pep, 0), 0.5)
            rows.table["pep"] = chance / (1 - chance)


def _leave_out_shared_peptides(rows: Rows, options: ReadOptions) -> None:
    """From version 0.15, a peptide of several proteins or groups gets a q-value of 1 there and stands for none."""
    table = rows.table
    for name, q in (("proteins", "protein_q"), ("protein_group", "group_q")):
        if name in table and q in table:
            is_shared = lookup(table[name], lambda cell: PROTEIN_SEPARATOR in cell, False)
            if (table[q][is_shared] == 1).all():
                table[q] = table[q].mask(is_shared)


TOOL = Tool(
    "sage",
    "Sage",
    Tabular(
        COLUMNS,
        levels=LEVELS,
        facts={"competition": COMPETED},
        each_file=_prepare,
        all_files=_leave_out_shared_peptides,
    ),
    signatures=("sagediscriminantscore", "scannr spectrumq", "scannr spectrumfdr"),
    others={"peptide proteins qvalue spectralangle": "is Sage's table of quantities. Give results.sage.tsv."},
)
