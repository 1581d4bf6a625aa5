"""Which protein groups of a tool's table may be tested, and a long report as a table of those by run."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from fdrkit.core.accessions import group_key
from fdrkit.core.codes import distinct_rows, renamed
from fdrkit.core.codes import joined as joined_columns
from fdrkit.core.messages import joined, number_of, say
from fdrkit.core.words import stated
from fdrkit.errors import InputError, listed, quoted
from fdrkit.experiment.names import natural_order, stem
from fdrkit.experiment.site_report import sites_by_run
from fdrkit.files.cells import MARKED
from fdrkit.files.loader import load, number, text
from fdrkit.files.source import Source
from fdrkit.filtering.selection import RUN_WISE_PROTEIN_Q, Origin, accepted
from fdrkit.parameters import ReadOptions
from fdrkit.readers import read
from fdrkit.readers.features import Passing, passing_groups
from fdrkit.readers.matrix import only_input
from fdrkit.readers.quantities import families_in, preference, table_of
from fdrkit.readers.rows.combine import tell_runs_apart
from fdrkit.readers.rows.sites import SPECTRONAUT_SITES
from fdrkit.readers.tool import has_one
from fdrkit.readers.wide_tables import table_source

_MARKS_PROTEINS = (
    "majorityproteinids qvalue",
    "proteinids peptidecountsall qvalue",
    *(f"accession {mark}{end}" for mark in ("expqvalue", "proteinfdrconfidence") for end in ("", "combined")),
)


class _Headings(NamedTuple):
    title: str
    tool: str
    run: str
    group: str
    quantities: tuple[str, ...]
    names: str
    genes: str


_LONG_REPORTS = {
    "run precursorid": _Headings(
        "DIA-NN", "diann", "Run", "Protein.Group", ("PG.MaxLFQ", "PG.Normalised"), "Protein.Names", "Genes"
    ),
    "rfilename pgproteingroups": _Headings(
        "Spectronaut", "spectronaut", "R.FileName", "PG.ProteinGroups", ("PG.Quantity",), "PG.ProteinNames", "PG.Genes"
    ),
}


class Identified(NamedTuple):
    matrix: Any
    """A long report's has the headings of DIA-NN's protein matrix, so that it is read as that is."""
    passing: Passing | None = None
    title: str = ""
    steps: tuple[str, ...] = ()
    files: tuple[Path, ...] = ()
    """All of the tool's tables, where accepted rows have led to the matrix."""
    has_runs: bool = False
    """Accepted rows that name their runs have led to it."""
    stated_fdr: float = 0
    """That which the groups were held to in each run, or else over all runs. 0 if that is not known."""


def identified(matrix: Any, quantity: str | None, min_localization: float = 0) -> Identified:
    """`matrix` is a table of quantities, a long report, or rows from `fdrkit.accepted`, which lead to theirs."""
    if hasattr(matrix, "obs"):
        return Identified(matrix)
    item, rows, files, has_runs = only_input(matrix), None, tuple[Path, ...](), False
    if isinstance(item, pd.DataFrame) and isinstance(origin := item.attrs.get("source"), Origin):
        item, rows, files, has_runs = _quantities_of(origin), item, origin.files, origin.has_runs
    source = _source(item)
    if has_one(source.keys, [SPECTRONAUT_SITES]):
        passing, step = None if rows is None else passing_groups(rows), say("steps.long_sites")
        return Identified(sites_by_run(source, quantity, min_localization), passing, "Spectronaut", (step,))
    if headings := _headings(source.keys):
        # A report without the precursors' q-values still has those of the groups.
        options = {"q_col": "PG.Qvalue"} if has_one(source.keys, ["pgqvalue -egqvalue"]) else {}
        rows = accepted(read(item, headings.tool, **options), "protein") if rows is None else rows
        return _pivoted(source, headings, quantity, rows)._replace(has_runs=has_runs)
    if rows is None and has_one(source.keys, _MARKS_PROTEINS):
        # An excerpt that cannot be audited can still be tested.
        with suppress(InputError):
            # Contaminants are dropped from the matrix as such, by the settings of the test.
            rows = accepted(read(item, exclude_contaminants=False), "protein")
    passing, table = None if rows is None else passing_groups(rows), table_of(source.keys)
    is_cut_by_run = table and table.title == "DIA-NN" and table.lists_proteins(source.keys)
    stated_fdr = RUN_WISE_PROTEIN_Q if is_cut_by_run else passing.alpha if passing else 0
    return Identified(item, passing, files=files, has_runs=has_runs, stated_fdr=stated_fdr)


def _source(item: Any) -> Source:
    return table_source(item, lambda keys: bool(_headings(keys) or table_of(keys)))


def _headings(keys: set[str]) -> _Headings | None:
    return next((one for needed, one in _LONG_REPORTS.items() if has_one(keys, [needed])), None)


def _quantities_of(origin: Origin) -> Path:
    """The file that has the quantities of the protein groups: a long report, or else the table of proteins."""
    if origin.level == "site":
        if not origin.level_files:
            raise InputError("The sites were read from a DataFrame, so their quantities are not known. Give the file.")
        return origin.level_files[0]
    if origin.level != "protein":
        raise InputError('Protein groups are tested, so take the rows with fdrkit.accepted(lists, "protein").')
    if found := quantity_file(origin.files):
        return found
    raise InputError(f"{listed(path.name for path in origin.files) or 'The list'} has no protein quantities to test.")


def quantity_file(files: Iterable[Path]) -> Path | None:
    """A long report, or else the table of proteins that has the best quantities."""
    tables = {}
    for path in files:
        with suppress(InputError):
            keys = (source := _source(path)).keys
            if has_one(keys, [SPECTRONAUT_SITES]):
                continue
            if _headings(keys) and keys & {"pgmaxlfq", "pgnormalised", "pgquantity"}:
                return path
            table = None if _headings(keys) else table_of(keys)
            if table and table.lists_proteins(keys) and (not table.families or families_in(source, table, None)):
                tables[path] = preference(source, table)
    return min(tables, key=tables.__getitem__, default=None)


def _pivoted(source: Source, headings: _Headings, quantity: str | None, kept: pd.DataFrame) -> Identified:
    columns = {
        "run": text(headings.run),
        "run_key": text("File.Name", "Run.Index"),
        "path": text("File.Name"),
        "channel": text("Channel"),
        "decoy": text("Decoy", "EG.IsDecoy"),
        "Protein.Group": text(headings.group, required=True),
        "value": number(*((quantity,) if quantity else headings.quantities), required=True),
        "Protein.Names": text(headings.names),
        "Genes": text(headings.genes),
    }
    rows = load(source, columns, ReadOptions())
    # A group's quantity in a run stands in the row of each of its precursors.
    distinct = distinct_rows([column.array for _, column in rows.table.items()], len(rows.table))
    rows.table = rows.table.iloc[distinct].reset_index(drop=True)
    if rows.has("decoy"):
        rows.drop(rows.table["decoy"].isin(MARKED), "decoy")
    tell_runs_apart(rows)
    by_channel = rows.has("channel") and rows.table["channel"].nunique() > 1
    cells = _keyed(rows.table, "Protein.Group", by_channel).dropna(subset=["sample", "key"])
    # In a fixed order, since LimROTS draws samples by their place.
    samples, n_groups = sorted(cells["sample"].unique(), key=natural_order), cells["key"].nunique()
    paths = _paths_of_namesakes(cells) if rows.has("path") and not by_channel else {}
    cells = cells[cells["value"] > 0].drop_duplicates(["sample", "key", "value"])
    if cells.empty:
        raise source.error(
            f"has no value above 0 in the column {quoted(rows.headings['value'])}. DIA-NN leaves it empty in a "
            "first-pass report, so give the main report, or name another column of protein quantities with quantity."
        )
    if cells.duplicated(["sample", "key"]).any():
        raise source.error(
            f"has several values of {quoted(rows.headings['value'])} for one protein group in one run, as a quantity "
            f"of precursors has. Name a column of protein quantities with quantity, such as {headings.quantities[0]}."
        )
    origin, has_run_q = kept.attrs["source"], "run_protein_q" in kept
    if has_run_q:
        kept = kept[~(kept["run_protein_q"] > RUN_WISE_PROTEIN_Q)]
    seen = _keyed(kept, "protein_group", by_channel)[["sample", "key"]].drop_duplicates()
    cells = cells.merge(seen).astype({"sample": object, "key": object})
    wide = cells.pivot(index="key", columns="sample", values="value").reindex(columns=samples).rename(columns=paths)
    about = cells.drop_duplicates("key").set_index("key").reindex(columns=["Protein.Group", "Protein.Names", "Genes"])
    if "peptide" in kept:
        about["N.Sequences"] = origin.n_peptides
    counts = {"n": len(about), "groups": number_of(n_groups, "protein_group"), "alpha": stated(origin.alpha)}
    steps = (
        say("steps.long_channels" if by_channel else "steps.long_report", quantity=rows.headings["value"]),
        joined(
            [say("steps.passing", **counts), say("steps.run_wise", q=stated(RUN_WISE_PROTEIN_Q)) if has_run_q else ""]
        ),
    )
    (matrix := about.join(wide).reset_index(drop=True)).attrs["file_name"] = source.name
    return Identified(matrix, None, headings.title, steps, stated_fdr=RUN_WISE_PROTEIN_Q if has_run_q else origin.alpha)


def _paths_of_namesakes(cells: pd.DataFrame) -> dict[str, str]:
    """Runs of one name keep their folders, by which a sample sheet tells them apart."""
    runs = cells[["sample", "path"]].drop_duplicates("sample").dropna().astype(object)
    return dict(runs[runs["path"].map(stem).duplicated(keep=False)].to_numpy())


def _keyed(table: pd.DataFrame, group: str, by_channel: bool) -> pd.DataFrame:
    """With samples and groups as they are spelt both in the file and in the list read from it."""
    table = table.assign(sample=renamed(table["run"], stem), key=renamed(table[group], group_key))
    return table.assign(sample=joined_columns(table, ["sample", "channel"], "_")) if by_channel else table
