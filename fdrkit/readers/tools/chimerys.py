"""CHIMERYS's tables of PSMs, precursors, peptides and protein groups."""

from functools import partial

from fdrkit.files.cells import MARKED
from fdrkit.files.loader import number, text
from fdrkit.readers.rows.notation import NO_DESCRIPTIONS
from fdrkit.readers.rows.tabular import FurtherList, Layouts, Tabular
from fdrkit.readers.rows.transfers import count_transfers
from fdrkit.readers.tool import Tool

_SHARED = {
    "label": text("DECOY"),
    "transfer": text("IS_IDENTIFIED_BY_MBR"),
    "peptide": text("MODIFIED_SEQUENCE", "SEQUENCE"),
    "proteins": text("FASTA_HEADERS", "PROTEIN_IDS", edits=((r"(^|;)\s*>", r"\1"), *NO_DESCRIPTIONS)),
}
_BY_RUN = {
    **_SHARED,
    "run": text("RAW_FILE_NAME", "SAMPLE_NAME"),
    "charge": text("PRECURSOR_CHARGE"),
    "score": number("SE_SCORE"),
    "q": number("Q_VALUE"),
    "pep": number("PEP"),
}
_GLOBAL = {
    **_SHARED,
    "score": number("GLOBAL_SE_SCORE"),
    "q": number("GLOBAL_Q_VALUE", "Q_VALUE"),
    "found_in": _BY_RUN["run"],
}
_REPEATS = "the same in another sample"
_PEPTIDES = Tabular(
    {**_GLOBAL, "id": text("MODIFIED_PEPTIDE_ID", "PEPTIDE_ID")},
    "peptide",
    repeats=_REPEATS,
    all_files=partial(count_transfers, unit="peptide", marks=MARKED, by="found_in"),
)
_LAYOUTS = {
    "psmid": Tabular({**_BY_RUN, "id": text("PSM_ID")}),
    "precursorid": Tabular(
        {**_BY_RUN, "id": text("PRECURSOR_ID"), "global_q": number("GLOBAL_Q_VALUE")},
        "precursor",
        "run",
        repeats="repeated precursor in a run",
        levels={"precursor_global": FurtherList("id", "global_q", "precursor", "Precursors, experiment-wide")},
        all_files=partial(count_transfers, unit="precursor", marks=MARKED),
    ),
    "modifiedpeptideid": _PEPTIDES,
    "peptideid": _PEPTIDES,
}
_PROTEINS = Tabular({**_GLOBAL, "id": text("PROTEIN_IDS", required=True)}, "protein", repeats=_REPEATS)
TOOL = Tool(
    "chimerys",
    "CHIMERYS",
    Layouts(_LAYOUTS, _PROTEINS),
    signatures=("sescore", "globalsescore", "globalqvalue fastaheaders", "rawfilename qvalue precursorid"),
    lesser=("modifiedpeptideid",),
)
