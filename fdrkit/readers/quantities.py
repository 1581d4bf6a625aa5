"""Which columns of a tool's quantity table are samples, and which rows are no features."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from fdrkit.errors import listed, quoted, suggestion
from fdrkit.files.header import key
from fdrkit.files.source import Source


class Family(NamedTuple):
    """One kind of quantity, with a column for each sample."""

    name: str
    is_normalised: bool = False
    is_reporter: bool = False
    """Its columns are MaxQuant's numbered channels."""


@dataclass(frozen=True)
class QuantityTable:
    """The fields that name columns hold their keys, the best first."""

    title: str
    signatures: tuple[str, ...]
    ids: tuple[str, ...]
    names: tuple[str, ...]
    families: tuple[Family, ...] = ()
    """The best first. With none, every column of numbers but the `annotations` is a sample."""
    annotations: tuple[str, ...] = ()
    flags: tuple[tuple[str, str], ...] = ()
    """Columns that mark a row as no feature, each with what such a row is."""
    proteins: tuple[str, ...] = ()
    """Where the accessions are, with their marks of decoys and contaminants, if the ids can be peptides."""
    genes: tuple[str, ...] = ()
    peptide_counts: tuple[str, ...] = ()
    detail: str = ""
    """Tells apart the ions of one peptide, or the sites of one protein."""
    protein_q: str = ""
    """The groups' q-values, in a table that fdrkit cannot audit."""
    q_of: str = "groups"
    """What `protein_q` is the q-value of."""
    by_one_member: bool = False
    """A group is called after one of its proteins."""
    master: str = ""
    """Says which row stands for its protein group."""
    further_members: str = ""
    """Where a group is called after one protein, the column with its others."""
    last_annotation: str = ""
    """The samples are the columns after this one."""

    def lists_proteins(self, keys: set[str]) -> bool:
        # Proteome Discoverer's table of proteins can have each protein's whole sequence.
        return bool(self.master) or keys.isdisjoint(BELOW_PROTEINS)


BELOW_PROTEINS = (
    *("sequence", "peptide", "peptidesequence", "modifiedsequence", "precursorid", "egprecursorid"),
    *("positionswithinproteins", "bestlocalizationprobability", "ptmsitelocation"),
)
_MAXQUANT_FLAGS = (
    ("reverse", "decoys"),
    ("decoy", "decoys"),
    ("potentialcontaminant", "contaminants"),
    ("contaminant", "contaminants"),
    ("onlyidentifiedbysite", "by_site"),
)
_REPORTERS = tuple(Family(name, is_reporter=True) for name in ("Reporter intensity corrected", "Reporter intensity"))

TABLES = (
    QuantityTable(
        "MaxQuant",
        ("proteins positionswithinproteins",),
        ("proteins",),
        ("genenames",),
        (*_REPORTERS, Family("Intensity")),
        flags=_MAXQUANT_FLAGS,
        genes=("genenames",),
        detail="positionswithinproteins",
    ),
    QuantityTable(
        "MaxQuant",
        ("majorityproteinids", "proteinids peptidecountsall", "sequence leadingrazorprotein"),
        ("proteinids", "majorityproteinids", "sequence"),
        ("genenames",),
        (Family("LFQ intensity", True), *_REPORTERS, *map(Family, ("Intensity", "iBAQ", "MS/MS count"))),
        flags=_MAXQUANT_FLAGS,
        genes=("genenames",),
        peptide_counts=("razoruniquepeptides", "peptides"),
    ),
    QuantityTable(
        "FragPipe",
        ("index bestlocalizationprobability",),
        ("index",),
        ("gene",),
        (Family("MaxLFQ Intensity", True), Family("Intensity")),
        proteins=("protein", "proteinid"),
        genes=("gene",),
    ),
    QuantityTable(
        "Spectronaut",
        ("ptmcollapsekey ptmsiteaa ptmsitelocation",),
        ("ptmcollapsekey",),
        ("pggenes",),
        (Family("PTM.Quantity", True),),
        proteins=("ptmproteinid", "pgproteingroups"),
        genes=("pggenes",),
    ),
    QuantityTable(
        "TMT-Integrator",
        ("index referenceintensity",),
        ("index",),
        ("entryname", "gene"),
        proteins=("protein", "proteinid", "index"),
        genes=("gene",),
        last_annotation="referenceintensity",
        by_one_member=True,
    ),
    QuantityTable(
        "Proteome Discoverer",
        ("accession master", "accession checked", "accession sumpepscore", "accession proteinfdrconfidencecombined"),
        ("accession",),
        ("genesymbol", "description"),
        (Family("Abundances (Normalized)", True), Family("Abundance")),
        flags=(("contaminant", "contaminants"),),
        genes=("genesymbol",),
        peptide_counts=("numberofuniquepeptides", "uniquepeptides", "numberofpeptides", "peptides"),
        master="master",
        by_one_member=True,
    ),
    QuantityTable(
        "FragPipe",
        ("protein proteinid entryname",),
        ("modifiedsequence", "peptidesequence", "protein"),
        ("entryname",),
        (
            Family("MaxLFQ Intensity", True),
            Family("MaxLFQ Total Intensity", True),
            Family("MaxLFQ Unique Intensity", True),
            *map(Family, ("Razor Intensity", "Intensity", "Total Intensity", "Unique Intensity")),
            *map(Family, ("Spectral Count", "Total Spectral Count", "Unique Spectral Count")),
        ),
        flags=(("iscontaminant", "contaminants"),),
        proteins=("protein",),
        genes=("gene",),
        peptide_counts=("combinedtotalpeptides",),
        detail="charge",
        by_one_member=True,
        further_members="indistinguishableproteins",
    ),
    QuantityTable(
        "Spectronaut",
        ("pgproteingroups", "pgproteinaccessions"),
        ("egprecursorid", "pgproteingroups", "pgproteinaccessions"),
        ("pgproteinnames", "pggenes"),
        tuple(
            Family(name, True)
            for name in ("EG.TotalQuantity (Settings)", "PG.Quantity", "PG.MS2Quantity", "PG.MS1Quantity", "PG.IBAQ")
        ),
        proteins=("pgproteingroups", "pgproteinaccessions"),
        genes=("pggenes",),
        peptide_counts=("pgnrofstrippedsequencesidentifiedexperimentwide",),
        protein_q="pgqvalue",
    ),
    QuantityTable(
        "DIA-NN",
        ("proteingroup proteinnames", "proteingroup genes", "genes nsequences"),
        ("precursorid", "proteingroup", "genes"),
        ("proteinnames", "genes"),
        annotations=(
            *("proteingroup", "proteinids", "proteinnames", "genes", "firstproteindescription", "nsequences"),
            *("nproteotypicsequences", "proteotypic", "strippedsequence", "modifiedsequence", "precursorcharge"),
            "precursorid",
        ),
        proteins=("proteingroup",),
        genes=("genes",),
        peptide_counts=("nsequences",),
    ),
    QuantityTable(
        "Sage",
        ("peptide proteins qvalue spectralangle",),
        ("peptide",),
        ("proteins",),
        annotations=("peptide", "charge", "proteins", "qvalue", "score", "spectralangle"),
        proteins=("proteins",),
        detail="charge",
        protein_q="qvalue",
        q_of="peaks",
    ),
)
# Spectronaut numbers its runs as [1], which R turns into X.1..
_RUN_NUMBER = re.compile(r"^(\[\d+\] |X\.\d+\.\.)")
# Proteome Discoverer's comparisons, as in "Abundance Ratio: (a) / (b)", and MaxQuant's "Reporter intensity count 1".
_NO_QUANTITY = re.compile(r"Ratio\b|count[\W_]\d")
_BESIDE_SAMPLES = re.compile(r"^RefD?Int_|___\d$")
_PART_OF_SUM = re.compile(r"(\d+)[ .].+|[LMH][ .](.+)")
_TOTALS = {"", "combined", "peptides", "l", "m", "h"}


def table_of(keys: set[str]) -> QuantityTable | None:
    return next((one for one in TABLES if any(keys >= set(signature.split()) for signature in one.signatures)), None)


def preference(source: Source, table: QuantityTable) -> tuple[bool, ...]:
    """Which of a tool's tables to test, the lowest first.

    After a TMT search, FragPipe's combined table has whole plexes, and the channels are only in TMT-Integrator's. That
    writes a table for each level and normalisation, of abundances and of ratios, which only their names tell apart.
    """
    name, is_tmt = source.name.casefold(), table.title == "TMT-Integrator"
    is_by_gene = "_gene" in name if is_tmt else table.title == "DIA-NN" and "proteingroup" not in source.keys
    lesser = (name.startswith("ratio"), "_md." not in name, "_gn." not in name) if is_tmt else ()
    return not table.lists_proteins(source.keys), not is_tmt, is_by_gene, *lesser


def families_in(source: Source, table: QuantityTable, wanted: str | None) -> list[tuple[Family, dict[int, str]]]:
    """Each family that the table has, the best first, with its samples' names by column."""
    families = list(table.families)
    if wanted and key(wanted) not in {key(family.name) for family in families}:
        families.append(Family(wanted))
    found: dict[Family, dict[int, str]] = {family: {} for family in families}
    for place, heading in enumerate(source.columns):
        # A MaxLFQ Intensity is no Intensity of a sample called MaxLFQ.
        for family in sorted(families, key=lambda family: -len(family.name)):
            if (sample := sample_of(heading.strip(), family.name)) is not None:
                found[family] |= {} if key(sample) in _TOTALS or _NO_QUANTITY.match(sample) else {place: sample}
                break
    present = [(family, samples) for family, samples in found.items() if len(samples) > 1]
    chosen = [one for one in present if not wanted or key(one[0].name) == key(wanted)]
    if wanted and not chosen:
        names: Sequence[str] = [family.name for family, _ in present]
        raise source.error(
            f"has no columns of {quoted(wanted)}.{suggestion(wanted, names)} "
            + (f"It has {listed(names, 10)}." if names else "Leave quantity out.")
        )
    return chosen


def without_sums(samples: dict[int, str]) -> dict[int, str]:
    """Without the columns that tools write beside the samples, though a sheet may still name them.

    Those are a reference channel, a site's share by its number of modifications, and a sum over plexes or labels, whose
    name is the beginning or the end of its parts' names.
    """
    names = {name for name in samples.values() if not _BESIDE_SAMPLES.search(name)}
    parts = Counter(found[1] or found[2] for name in names if (found := _PART_OF_SUM.fullmatch(name)))
    plexes = {name.partition(" ")[2] for name in names if name.partition(" ")[0].isdigit()} - {""}
    sums = {name for name in names if parts[name] > 1 or (name.isdigit() and parts[name]) or name in plexes}
    return {place: name for place, name in samples.items() if name in names - sums}


def sample_of(heading: str, family: str) -> str | None:
    """The rest of a heading that begins or ends with the name of this `family`."""
    words = r"[\W_]*".join(map(re.escape, re.findall(r"[^\W_]+", family)))
    found = re.fullmatch(rf"{words}(?:[\W_]+(.*))?|(.*?)[\W_]{words}\W*", heading, re.IGNORECASE)
    return _RUN_NUMBER.sub("", found[1] or found[2] or "") if found else None
