"""MaxQuant's msms.txt, evidence.txt, peptides.txt, proteinGroups.txt and its tables of sites."""

from dataclasses import replace

import numpy as np

from fdrkit.core.accessions import contaminant_test
from fdrkit.core.codes import filled_from, joined, lookup
from fdrkit.core.facts import AS_MAXQUANT, DEFAULT_THRESHOLD, Fact
from fdrkit.core.inference import USUAL_CUTS
from fdrkit.core.messages import say
from fdrkit.core.qvalues import neglog10
from fdrkit.core.transfers import RunTransfers
from fdrkit.core.words import stated
from fdrkit.files.cells import MARKED
from fdrkit.files.loader import Rows, extra, load, number, text
from fdrkit.files.source import Source
from fdrkit.parameters import ReadOptions
from fdrkit.readers.rows.labels import label_blanks_as_targets
from fdrkit.readers.rows.repeats import set_transfers_aside
from fdrkit.readers.rows.sites import as_sites
from fdrkit.readers.rows.tabular import Layouts, Tabular
from fdrkit.readers.rows.transfers import count_transfers
from fdrkit.readers.tool import QUANTITIES, Tool, has_one

COLUMNS = {
    "id": text("id"),
    "run": text("Raw file"),
    "score": number("Score", required=True),
    "label": text("Reverse", "Decoy", required=True),
    "pep": number("PEP"),
    "q": number(),
    "contaminant": text("Potential contaminant", "Contaminant"),
    "peptide": text("Modified sequence", "Sequence"),
    "charge": text("Charge"),
    "proteins": text("Proteins"),
    "protein_group": text("Leading razor protein"),
    "leading": text("Leading proteins"),
    "group_ids": text("Protein group IDs"),
    "gene": text("Gene names"),
    "mass_error_ppm": extra("Mass error [ppm]"),
    "rt": extra("Retention time"),
    "transfer": text("Type"),
}
PEPTIDE_COLUMNS = {
    **{name: COLUMNS[name] for name in ("score", "pep", "q", "contaminant", "peptide", "protein_group", "gene")},
    "id": text("id", "Sequence"),
    "label": text("Reverse", "Decoy"),
    "proteins": text("Proteins", "Leading razor protein"),
    "forms": text("Modifications", edits=(("^Unmodified$", ""), ("^(.+)$", r"[\1]"))),
}
PROTEIN_COLUMNS = {
    "id": text("Protein IDs", "Majority protein IDs"),
    "proteins": text("Majority protein IDs", "Protein IDs"),
    "label": text("Reverse", "Decoy"),
    "score": number("Score"),
    "q": number("Q-value"),
    **{name: COLUMNS[name] for name in ("gene", "contaminant")},
    "group_ids": text("id"),
    "by_site": text("Only identified by site"),
    "n_peptides": extra("Peptides"),
    # As among the rows, a shared peptide counts for the group that the tool gave it to.
    "n_unique_peptides": extra("Razor + unique peptides"),
    "n_matches": extra("MS/MS count"),
}
SITE_COLUMNS = {
    **{name: COLUMNS[name] for name in ("pep", "contaminant", "proteins", "gene")},
    "score": number("Score"),
    "label": text("Reverse", "Decoy"),
    "leading": text("Leading proteins", "Protein"),
    "positions": text("Positions within proteins"),
    "leading_positions": text("Positions", "Position"),
    "localization": number("Localization prob"),
}
# Real tables that MaxQuant filtered at 1% end at up to 0.0104.
_PAST_THE_FILTER = 1.1
EVIDENCE = "rawfile type msmsids"
_TRANSFERRED = ("MULTI-MATCH", "MULTI-MATCH-MSMS")
"""The second is a transfer in a labelled search, whose reporter ions are from a spectrum that was not identified."""


def _prepare(rows: Rows, options: ReadOptions) -> None:
    table = rows.table
    # Proteins is empty for a decoy, which only the leading proteins name.
    for name in ("leading", "protein_group"):
        if name in table:
            table["proteins"] = filled_from(table["proteins"], table[name]) if "proteins" in table else table[name]
    if rows.has("forms") and rows.has("peptide"):
        table["peptide"] = joined(table, ["peptide", "forms"], "")
    if options.exclude_contaminants:
        _leave_out_contaminants(rows, options.contaminant_regex)


def _prepare_peptides(rows: Rows, options: ReadOptions) -> None:
    """MaxQuant filters on the PEP, which allows for a peptide's length as its Score does not."""
    _prepare(rows, options)
    if rows.has("pep") and not (options.score_col or options.score_direction):
        rows.table["score"] = np.where(rows.table["score"].isna(), np.nan, neglog10(rows.table["pep"]))
        rows.headings["score"], rows.facts["ranked_by_score"] = f"-log10 {rows.headings['pep']}", Fact(True, "tool")


def _prepare_sites(rows: Rows, options: ReadOptions) -> None:
    """A site is named as in a test of this table. Its ranking is by the PEP of its best PSM, as a peptide's is."""
    if "pep" in rows.table:
        rows.table["score"] = rows.table.get("score", rows.table["pep"])
    _prepare_peptides(rows, options)
    table = rows.table
    if "leading_positions" in table:
        table["positions"] = filled_from(table["positions"], table["leading_positions"])
    table["id"] = joined(table, ["proteins", "positions"], "/")


def _leave_out_contaminants(rows: Rows, pattern: str | None) -> None:
    if "contaminant" in rows.table and not pattern:
        rows.drop(rows.table["contaminant"].isin(MARKED), "potential contaminant")
    elif "proteins" in rows.table:
        # A peptide that the proteome has too stays a PSM. Its protein group is what is judged.
        is_contaminant = contaminant_test(pattern, with_twins=False)
        rows.drop(lookup(rows.table["proteins"], is_contaminant, False), "contaminant by accession")


def evidence_transfers(source: Source, options: ReadOptions) -> tuple[RunTransfers, ...]:
    """The counts of an evidence.txt that is not itself audited, because msms.txt is."""
    columns = {name: COLUMNS[name] for name in ("run", "label", "contaminant", "proteins", "transfer")}
    rows = load(source, columns, options)
    label_blanks_as_targets(rows, options)
    count_transfers(rows, options, "precursor", _TRANSFERRED)
    return rows.transfers


def _combined(rows: Rows, options: ReadOptions) -> None:
    rows.drops_contaminants = options.exclude_contaminants
    count_transfers(rows, options, "precursor", _TRANSFERRED)
    set_transfers_aside(rows, rows.table["score"].isna(), "no score (transferred match)", options)


def _protein_groups(rows: Rows, options: ReadOptions) -> None:
    """Q-value was counted with the contaminants, whose rows therefore stay, and without the groups of a site alone."""
    rows.drops_contaminants = options.exclude_contaminants
    if "contaminant" in rows.table:
        rows.table["is_contaminant"] = rows.table["contaminant"].isin(MARKED)
    if "by_site" in rows.table:
        by_site = rows.table["by_site"].isin(MARKED)
        decoys = int((by_site & rows.table["is_decoy"]).sum())
        rows.site_only = int(by_site.sum()) - decoys, decoys
        rows.drop(by_site, "only identified by site")
    if rows.has("q"):
        _hold_to_own_filter(rows)


def _hold_to_own_filter(rows: Rows) -> None:
    """MaxQuant passed every group in its table, so a last Q-value just above a threshold counts as that threshold."""
    largest = rows.table["q"].max()
    # The default filter can leave a short table ending anywhere below it, which shows no stricter one.
    for cut in (cut for cut in USUAL_CUTS if DEFAULT_THRESHOLD <= cut < largest <= _PAST_THE_FILTER * cut):
        rows.table["deciding_q"] = rows.table["q"].astype(float).clip(upper=cut)
        rows.notes.append(say("notes.maxquant.own_filter", cut=stated(cut), q=f"{largest:.3g}"))


_MATCHES = Tabular(
    COLUMNS,
    facts=AS_MAXQUANT,
    each_file=_prepare,
    label=label_blanks_as_targets,
    all_files=_combined,
)
_PEPTIDES = replace(_MATCHES, columns=PEPTIDE_COLUMNS, unit="peptide", each_file=_prepare_peptides)
_PROTEINS = Tabular(PROTEIN_COLUMNS, "protein", label=label_blanks_as_targets, all_files=_protein_groups)
_SITES = Tabular(
    SITE_COLUMNS,
    "site",
    # MaxQuant has a site FDR of its own, and does not filter this table on proteins.
    facts={"filtered_on": Fact("own_q", "tool")},
    each_file=_prepare_sites,
    label=label_blanks_as_targets,
    all_files=as_sites,
)


_SITE_TABLE = "localizationprob positionswithinproteins"
_PROTEIN_TABLES = ("majorityproteinids", "proteinids peptidecountsall")
_OTHER_TABLES = {
    "rawfile identified": "scans",
    "rawfile totalioncurrent -sequence": "scans",
    "rawfile numberofisotopicpeaks -leadingrazorprotein -leadingproteins -reverse -decoy": "peaks",
}


def _other_table(source: Source, options: ReadOptions) -> str | None:
    keys = source.keys
    kind = next((kind for signature, kind in _OTHER_TABLES.items() if has_one(keys, [signature])), None)
    if has_one(keys, _PROTEIN_TABLES) and not (keys & {"qvalue", "score"} or options.q_col or options.score_col):
        return (
            f"is MaxQuant's table of protein groups, but has no q-values. Give it with the column Q-value. {QUANTITIES}"
        )
    if has_one(keys, [_SITE_TABLE]) and not ("pep" in keys or options.pep_col or options.score_col):
        return f"is MaxQuant's table of modified sites, but has no PEPs. Give it with the column PEP. {QUANTITIES}"
    return kind and f"is MaxQuant's table of {kind}. Give msms.txt from the same folder."


TOOL = Tool(
    "maxquant",
    "MaxQuant",
    Layouts(
        {
            **dict.fromkeys(_PROTEIN_TABLES, _PROTEINS),
            _SITE_TABLE: _SITES,
            "sequence charges pep": _PEPTIDES,
            "ntermcleavagewindow": _PEPTIDES,
        },
        _MATCHES,
    ),
    signatures=(
        "rawfile score pep",
        "rawfile reverse",
        "rawfile modifiedsequence",
        *_PROTEIN_TABLES,
        "sequence leadingrazorprotein score pep",
        _SITE_TABLE,
        "rawfile scannumber totalioncurrent",
    ),
    refusal=_other_table,
    lesser=("rawfile msmsids",),
    made_from=("mztab",),
)
