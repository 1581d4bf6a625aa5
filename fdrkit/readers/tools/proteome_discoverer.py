"""Proteome Discoverer's tables of PSMs, peptide groups and proteins, with plain, R-friendly or dotted headings."""

import re

import pandas as pd

from fdrkit.core.accessions import modifications
from fdrkit.core.codes import categorical, joined, renamed
from fdrkit.core.facts import Fact, Facts
from fdrkit.core.inference import USUAL_CUTS
from fdrkit.core.messages import say
from fdrkit.files.cells import MARKED
from fdrkit.files.header import key
from fdrkit.files.loader import Rows, extra, number, text
from fdrkit.files.source import Source
from fdrkit.parameters import ReadOptions
from fdrkit.readers.rows.labels import label_rows
from fdrkit.readers.rows.notation import NO_FLANKS
from fdrkit.readers.rows.tabular import Layouts, Tabular
from fdrkit.readers.tool import QUANTITIES, Tool, has_one

_LIST = ((r";\s+", ";"),)
COLUMNS = {
    "id": text("First Scan"),
    "run": text("Spectrum File", "File ID"),
    "run_key": text("File ID"),
    "node": text("Identifying Node"),
    "rank": number("Rank"),
    "score": number("XCorr", "Ions Score", "IonScore", "Amanda Score"),
    "q": number("Percolator q-Value", "q-Value", "q-Value 2D"),
    "pep": number("Percolator PEP", "PEP", "PEP 2D"),
    "peptide": text("Sequence", "Annotated Sequence", edits=NO_FLANKS),
    "modifications": text("Modifications", edits=((r"(^|; *)[^(;]*", r"\1"),)),
    "charge": text("Charge"),
    "proteins": text("Protein Accessions", "Master Protein Accessions", "Protein Group Accessions", edits=_LIST),
    "protein_group": text("Master Protein Accessions", edits=_LIST),
    "mass_error_ppm": extra("DeltaM [ppm]", "Delta M in ppm", "\N{GREEK CAPITAL LETTER DELTA}M [ppm]"),
    "rt": extra("RT [min]", "RT in min"),
}
PEPTIDE_COLUMNS = {
    **{name: COLUMNS[name] for name in ("proteins", "protein_group")},
    "peptide": text("Sequence", "Annotated Sequence", required=True, edits=NO_FLANKS),
    # 1xOxidation [M10]; 1xPhospho [S3(99.1)] as (1xOxidation M10; 1xPhospho S3 99.1)
    "forms": text("Modifications", edits=((r"^NA$|[\[\])]", ""), (r"\(", " "), ("^(.+)$", r"(\1)"))),
    "q": number("Qvality q-value", "q-Value"),
    "pep": number("Qvality PEP", "PEP"),
}
PROTEIN_COLUMNS = {
    **dict.fromkeys(("id", "proteins"), text("Accession", required=True)),
    "master": text("Master"),
    "q": number("Exp. q-value: Combined", "Exp. q-value", "Exp. Protein q-value: Combined", "Exp. Protein q-value"),
    "score": number("Sum PEP Score"),
    "gene": text("Gene Symbol"),
    "confidence": text("Protein FDR Confidence: Combined", "Protein FDR Confidence"),
    "contaminant": text("Contaminant"),
    "n_peptides": extra("# Peptides", "Number of Peptides", "X..Peptides"),
    "n_unique_peptides": extra("# Unique Peptides", "Number of Unique Peptides", "X..Unique.Peptides"),
    "n_matches": extra("# PSMs", "Number of PSMs", "X..PSMs"),
}
# The q-values of proteins are rounded to three decimals, and this stays within the rounding.
_JUST_ABOVE = 0.0001
_DECOY_TABLE = re.compile(r"decoy[ _]?(psms|peptide ?groups|proteins)", re.IGNORECASE)
_MASTERS = ("ismasterprotein", "masterprotein")
_PROTEIN_QS = {key(heading) for heading in PROTEIN_COLUMNS["q"].headings}
_ONLY_OF_PSMS = ("identifyingnode", "percolatorqvalue fileid")


def _label(rows: Rows, options: ReadOptions) -> None:
    """Decoys are a table of their own, such as NAME_DecoyPSMs.txt, that has no column to say so."""
    if _DECOY_TABLE.search(rows.files[0]) and "label" not in rows.table:
        rows.table["is_decoy"], rows.decoy_source = True, "file name"
    else:
        label_rows(rows, options)


def _prepare(rows: Rows, options: ReadOptions) -> None:
    table = rows.table
    if "peptide" in table:
        # Modified residues are written in lower case.
        table["peptide"] = renamed(table["peptide"], str.upper)
    if "modifications" in table:
        table["modification"] = renamed(table.pop("modifications"), modifications)
    _name_groups(rows)
    if "node" in table and (nodes := table["node"].nunique()) > 1:
        rows.notes.append(say("notes.proteome_discoverer.nodes", n=nodes))


def _name_groups(rows: Rows) -> None:
    if rows.has("protein_group"):
        # Each master protein is a group, so a match that has two is shared between them.
        rows.table["leading_proteins"] = rows.table["protein_group"]
    elif "protein_group" in rows.table:
        del rows.table["protein_group"]


def _name_peptide_groups(rows: Rows, options: ReadOptions) -> None:
    """A group is a sequence with its modifications."""
    _name_groups(rows)
    if rows.has("forms"):
        rows.table["peptide"] = joined(rows.table, ["peptide", "forms"], "")
    if "id" not in rows.table:
        rows.table["id"] = rows.table["peptide"]


def _one_row_for_each_group(rows: Rows, options: ReadOptions) -> None:
    """A group has a row for each of its proteins, unless the table was filtered to the masters."""
    if rows.has("master"):
        is_master = renamed(rows.table["master"], key).isin(_MASTERS)
        if is_master.any():
            rows.drop(~is_master, "member of a group")
    table = rows.table
    if rows.has("contaminant"):
        table["is_contaminant"] = table["contaminant"].isin(MARKED)
    if rows.has("confidence") and rows.has("q"):
        _undo_rounding(table)
    if table["id"].dropna().duplicated().any():
        # Two databases can give one accession to different sequences, each of which then leads a group.
        ranked = table.sort_values([name for name in ("q", "score") if name in table])
        number = ranked.groupby("id", observed=True).cumcount().sort_index()
        table["copy"] = categorical(f"({count + 1:.0f})" if count > 0 else None for count in number)
        table["id"] = joined(table, ["id", "copy"], " ")


def _undo_rounding(table: pd.DataFrame) -> None:
    """A protein of a lower confidence has failed a threshold, even where its q-value reads as exactly that."""
    q, confidence = table["q"].astype(float), renamed(table["confidence"], key)
    for lower in ("medium", "low"):
        least = q[confidence == lower].min()
        if round(least, 6) in USUAL_CUTS:
            q = q.mask((confidence == lower) & (q == least), least + _JUST_ABOVE)
    table["deciding_q"] = q


def _other_table(source: Source, options: ReadOptions) -> str | None:
    keys, give = source.keys, "Export the PSMs tab as text instead."
    if options.q_col or options.score_col or has_one(keys, _ONLY_OF_PSMS):
        return None
    if "firstscan" in keys:
        is_matches = keys & {"sequence", "annotatedsequence", "xcorr", "percolatorqvalue", "qvalue"}
        return None if is_matches else f"is Proteome Discoverer's table of spectra. {give}"
    if "accession" in keys and not keys & _PROTEIN_QS:
        return (
            "is Proteome Discoverer's table of proteins, without their q-values. Export it with the column "
            f"Exp. q-value: Combined (Exp. Protein q-value: Combined in 3.3), or give the PSMs tab. {QUANTITIES}"
        )
    if "accession" not in keys and not keys & {"qvalityqvalue", "qvalue", "qvalitypep", "pep"}:
        return (
            "is Proteome Discoverer's table of peptide groups, without their q-values. Export it with the column "
            "Qvality q-value or q-Value, or give the PSMs tab."
        )
    return None


_RESCORED: Facts = {"ranked_by_score": Fact(False, "tool")}
_PSMS = Tabular(COLUMNS, facts=_RESCORED, each_file=_prepare, label=_label)
_LAYOUTS = {
    **dict.fromkeys(_ONLY_OF_PSMS, _PSMS),
    "accession -firstscan": Tabular(PROTEIN_COLUMNS, "protein", each_file=_one_row_for_each_group, label=_label),
    "-firstscan": Tabular(PEPTIDE_COLUMNS, "peptide", facts=_RESCORED, each_file=_name_peptide_groups, label=_label),
}
TOOL = Tool(
    "proteome_discoverer",
    "Proteome Discoverer",
    Layouts(_LAYOUTS, _PSMS),
    signatures=("firstscan identifyingnode", "firstscan psmambiguity", "firstscan spectrumfile"),
    table_signatures=(
        "firstscan fileid",
        *_ONLY_OF_PSMS,
        *(f"accession {other}" for other in (*_PROTEIN_QS, "sumpepscore", "mwkda", "mwinkda")),
        "accession master description",
        "qvalityqvalue",
        *(f"masterproteinaccessions {other}" for other in ("psms", "numberofpsms", "xpsms", "annotatedsequence")),
    ),
    refusal=_other_table,
    others=dict.fromkeys(
        ("proteingroupsproteingroupid", "groupdescription numberofproteins", "groupdescription proteins"),
        "is Proteome Discoverer's tab Protein Groups. Export the tab PSMs, or for the groups' q-values Proteins.",
    ),
    lesser=("modificationpattern",),
)
