"""MaxQuant's msms.txt and evidence.txt."""

from fdrkit.core.accessions import members
from fdrkit.core.codes import lookup
from fdrkit.core.facts import ON_PROTEINS, Fact
from fdrkit.files.loader import Rows, extra, number, text
from fdrkit.files.source import Source
from fdrkit.parameters import ReadOptions
from fdrkit.readers.rows.tabular import Tabular
from fdrkit.readers.tool import Tool

COLUMNS = {
    "id": text("id", required=True),
    "run": text("Raw file"),
    "score": number("Score", required=True),
    "label": text("Reverse", "Decoy", required=True),
    "pep": number("PEP"),
    "q": number(),
    "contaminant": text("Potential contaminant", "Contaminant"),
    "peptide": text("Modified sequence", "Sequence"),
    "charge": text("Charge"),
    "proteins": text("Proteins"),
    "mass_error_ppm": extra("Mass error [ppm]"),
    "rt": extra("Retention time"),
}


def _refuse_proteins(source: Source, options: ReadOptions) -> None:
    if "majorityproteinids" in source.keys:
        raise source.error("is MaxQuant's protein table. Give msms.txt or evidence.txt from the same folder.")


def _prepare(rows: Rows, options: ReadOptions) -> None:
    if not options.exclude_contaminants:
        return
    if "contaminant" in rows.table:
        rows.drop(rows.table["contaminant"].isin(["+", "1", "True", "true", "TRUE"]), "potential contaminant")
    elif "proteins" in rows.table:
        rows.drop(lookup(rows.table["proteins"], _only_contaminants, False), "contaminant by accession")


def _only_contaminants(proteins: str) -> bool:
    return all(accession.startswith("CON__") for accession in members(proteins))


def _combined(rows: Rows, options: ReadOptions) -> None:
    rows.drop(rows.table["score"].isna(), "no score (transferred match)")


TOOL = Tool(
    "maxquant",
    "MaxQuant",
    Tabular(
        COLUMNS,
        blank_is_target=True,
        facts={"filtered_on": ON_PROTEINS, "ranked_by_score": Fact(False, "tool")},
        refuse=_refuse_proteins,
        each_file=_prepare,
        all_files=_combined,
    ),
    signatures=("rawfile score pep", "rawfile reverse", "rawfile modifiedsequence", "majorityproteinids"),
    export_advice="Give msms.txt with its Reverse rows kept.",
    uncut_advice="MaxQuant writes only the matches that pass, so raise its PSM and protein FDR settings to 1.",
)
