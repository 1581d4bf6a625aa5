"""CHIMERYS's tables of PSMs, precursors, peptides and protein groups."""

from fdrkit.files.loader import number, text
from fdrkit.readers.rows.notation import NO_DESCRIPTIONS
from fdrkit.readers.rows.tabular import FurtherList, Layouts, Tabular
from fdrkit.readers.tool import Tool

_SHARED = {
    "label": text("DECOY"),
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
_GLOBAL = {**_SHARED, "score": number("GLOBAL_SE_SCORE"), "q": number("GLOBAL_Q_VALUE", "Q_VALUE")}
_REPEATS = "the same in another sample"
_PEPTIDES = Tabular({**_GLOBAL, "id": text("MODIFIED_PEPTIDE_ID", "PEPTIDE_ID")}, "peptide", repeats=_REPEATS)
_LAYOUTS = {
    "psmid": Tabular({**_BY_RUN, "id": text("PSM_ID")}),
    "precursorid": Tabular(
        {**_BY_RUN, "id": text("PRECURSOR_ID"), "global_q": number("GLOBAL_Q_VALUE")},
        "precursor",
        "run",
        repeats="repeated precursor in a run",
        levels={"precursor_global": FurtherList("id", "global_q", "precursor", "Precursors, experiment-wide")},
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
