"""FragPipe's psm.tsv, peptide.tsv, protein.tsv and combined_protein.tsv, and its tables of sites."""

from fdrkit.core.accessions import modifications
from fdrkit.core.codes import joined, names, renamed
from fdrkit.core.facts import COMPETED, ON_PROTEINS, Facts
from fdrkit.core.messages import say
from fdrkit.files.cells import MARKED
from fdrkit.files.header import key
from fdrkit.files.loader import Rows, extra, load, number, text
from fdrkit.files.source import Source
from fdrkit.parameters import ReadOptions
from fdrkit.readers.rows.notation import BY_COMMAS
from fdrkit.readers.rows.scores import peps_from_probability
from fdrkit.readers.rows.sites import as_sites
from fdrkit.readers.rows.tabular import Layouts, Tabular
from fdrkit.readers.site_quantities import are_single_sites
from fdrkit.readers.tool import ENGINES, QUANTITIES, Tool, has_one

_PROBABILITY = ("Probability", "PeptideProphet Probability")
COLUMNS = {
    "id": text("Spectrum", required=True),
    "run": text(),
    "label": text("Is Decoy"),
    "contaminant": text("Is Contaminant"),
    "proteins": text("Protein", required=True),
    "mapped": text("Mapped Proteins", edits=BY_COMMAS),
    "gene": text("Gene"),
    "other_genes": text("Mapped Genes", edits=BY_COMMAS),
    "score": number(*_PROBABILITY),
    "probability": number(*_PROBABILITY),
    "pep": number(),
    "q": number("Qvalue"),
    "peptide": text("Peptide"),
    "charge": text("Charge"),
    "mass_shift": extra("Delta Mass"),
    "calculated_mass": extra("Calculated Peptide Mass"),
    "rt": extra("Retention"),
    "modifications": text("Assigned Modifications"),
}
PEPTIDE_COLUMNS = {
    **{name: COLUMNS[name] for name in ("label", "proteins", "mapped", "gene", "other_genes", "peptide")},
    **{name: COLUMNS[name] for name in ("score", "probability", "pep", "q", "contaminant")},
    "id": text("Peptide", required=True),
}
PROTEIN_COLUMNS = {
    **{name: COLUMNS[name] for name in ("label", "proteins", "gene", "pep", "contaminant")},
    "id": text("Protein", required=True),
    "mapped": text("Indistinguishable Proteins", edits=BY_COMMAS),
    "score": number("Protein Probability"),
    "probability": number("Protein Probability"),
    "q": number("Protein Qvalue"),
    "n_peptides": extra("Total Peptides", "Combined Total Peptides"),
    "n_unique_peptides": extra("Razor Peptides"),
    "n_matches": extra("Total Spectral Count", "Combined Total Spectral Count"),
}
SITE_COLUMNS = {
    "id": text("Index", required=True),
    "proteins": text("Protein", "ProteinID"),
    "gene": text("Gene"),
    "pep": number(),
    "probability": number("MaxPepProb"),
    "localization": number("Best Localization Probability"),
}
_COMBINED_SITES = "index bestlocalizationprobability"
_TMT_SITES = "index referenceintensity maxpepprob peptide"
_TMT_TABLE = f"is a table of TMT quantities from FragPipe. Give psm.tsv. {QUANTITIES}"


def _other_tmt_table(source: Source, options: ReadOptions) -> str | None:
    """The tables of peptides, of single sites and of several together have the same headings."""
    if not has_one(source.keys, [_TMT_SITES]):
        return None
    indices = names(load(source, {"id": SITE_COLUMNS["id"]}, ReadOptions()).table["id"])
    return None if are_single_sites(indices) else _TMT_TABLE


def _prepare(rows: Rows, options: ReadOptions) -> None:
    table = rows.table
    if not options.protein_col:
        # Protein is the group that the tool's own inference gave the peptide to.
        table["protein_group"] = table["proteins"]
    if rows.has("contaminant"):
        table["is_contaminant"] = table["contaminant"].isin(MARKED)
    if rows.has("mapped"):
        table["proteins"] = joined(table, ["proteins", "mapped"], ";")
    if "modifications" in table:
        # Each is written as its place and its mass, as in 5M(15.9949).
        table["modification"] = renamed(table.pop("modifications"), modifications)
    if "run" not in table and key(rows.headings["id"]) == "spectrum":
        # A spectrum is named run.scan.scan.charge.
        table["run"] = renamed(table["id"], lambda name: name.rsplit(".", 3)[0] if name.count(".") >= 3 else None)
    peps_from_probability(rows)
    if rows.has("q") and rows.has("probability") and table["q"].max() == 0 and table["probability"].min() < 0.9:
        del table["q"]
        rows.notes.append(say("notes.fragpipe.zero_q", column=rows.headings["q"]))


_FILTERED: Facts = {"competition": COMPETED, "filtered_on": ON_PROTEINS}
_SITES = Tabular(
    SITE_COLUMNS, "site", facts=_FILTERED, each_file=lambda rows, _: peps_from_probability(rows), all_files=as_sites
)
_LAYOUTS = {
    **dict.fromkeys((_COMBINED_SITES, _TMT_SITES), _SITES),
    "proteinprobability": Tabular(PROTEIN_COLUMNS, "protein", facts={"competition": COMPETED}, each_file=_prepare),
    "peptide charges": Tabular(PEPTIDE_COLUMNS, "peptide", facts=_FILTERED, each_file=_prepare),
}
TOOL = Tool(
    "fragpipe",
    "FragPipe",
    Layouts(_LAYOUTS, Tabular(COLUMNS, facts=_FILTERED, each_file=_prepare)),
    signatures=(
        "spectrum peptide protein probability",
        "spectrum peptideprophetprobability",
        "spectrum spectrumfile protein",
        "peptide charges probability spectralcount",
        "protein proteinprobability toppeptideprobability",
        _COMBINED_SITES,
        _TMT_SITES,
    ),
    refusal=_other_tmt_table,
    others={
        "peptidesequence mappedproteins entryname": "is FragPipe's table of ion or peptide quantities. Give psm.tsv.",
        "index referenceintensity": _TMT_TABLE,
    },
    made_from=(*ENGINES, "percolator"),
    is_per_run=True,
    # FragPipe rewrites --prot to 0.01 whenever IonQuant runs:
    # https://github.com/Nesvilab/FragPipe/blob/97cf504/FragPipe-GUI/src/main/java/org/nesvilab/fragpipe/cmd/CmdPhilosopherFilter.java
)
