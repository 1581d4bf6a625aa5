"""A plain table of identifications, FDRBench's input, or a bare table of p-values."""

from collections.abc import Sequence
from dataclasses import replace

from fdrkit.core.codes import joined, lookup, renamed
from fdrkit.core.facts import BH_SOURCE
from fdrkit.core.lists import IdList
from fdrkit.core.qvalues import bh_adjust
from fdrkit.errors import InputError, listed
from fdrkit.files.header import key
from fdrkit.files.loader import Rows, extra, load, number, text
from fdrkit.files.source import Source
from fdrkit.parameters import ReadOptions
from fdrkit.readers.rows.build import main_list
from fdrkit.readers.rows.combine import combine, refuse_repeats
from fdrkit.readers.rows.labels import label_rows
from fdrkit.readers.rows.scores import orient_scores
from fdrkit.readers.tool import Tool

COLUMNS = {
    "id": text("id"),
    "label": text("is_decoy", "decoy", "is_target", "target_decoy", "label"),
    "q": number("q", "q_value", "qval", "PSM q-value"),
    "score": number("score"),
    "pep": number("pep"),
    "p": number("p", "p_value", "pval"),
    "run": text("run"),
    "peptide": text("peptide"),
    "modified": text("mod_peptide"),
    "charge": text("charge"),
    "channel": text("channel"),
    "proteins": text("proteins", "protein"),
    "mass_error_ppm": extra("mass_error_ppm"),
    "rt": extra("rt"),
}
_RUN_SEPARATOR = "||"
_MAX_OTHER_COLUMNS = 50


def read(sources: Sequence[Source], options: ReadOptions) -> dict[str, IdList]:
    others = _other_columns(sources, options)
    columns = {**COLUMNS, **{name: text(name) for name in others}}
    refuse_repeats(sources)
    parts = [load(source, columns, options) for source in sources]
    units = {_prepare(part, options): part.files[0] for part in parts}
    if len(units) > 1:
        raise InputError(
            f"{listed(units.values())} are lists of different levels ({', '.join(units)}), which cannot be merged. "
            "Give each a name, as in a=FILE b=FILE, or set unit if they are alike."
        )
    (unit,) = units
    # Peptide and protein lists of several files are one union, whichever runs they came from.
    rows = combine(parts, is_union=unit in ("peptide", "protein"))
    orient_scores(rows, options, None)
    only_p = rows.has("p") and not rows.has("q") and not (rows.has("score") and rows.table["is_decoy"].any())
    if only_p:
        rows.drop(rows.table["p"].isna(), "no p-value")
        rows.table["q"], rows.headings["q"] = bh_adjust(rows.table["p"]), BH_SOURCE
    ids = main_list(rows, options, unit, options.scope or "global", extra=others)
    if options.q_source and not ids.q_recomputed:
        ids = replace(ids, q_source=options.q_source)
    if options.provenance:
        ids = replace(ids, provenance=(*ids.provenance, options.provenance))
    if only_p:
        ids = replace(ids, q_recomputed=True, cut_at=None, q_max_export=1.0, stated={}, label="Tests")
    return {"table": ids}


def _other_columns(sources: Sequence[Source], options: ReadOptions) -> tuple[str, ...]:
    """The user's own columns, kept so that `stratify` can name them."""
    taken = {key(heading) for name, column in COLUMNS.items() for heading in (name, *column.headings)}
    taken |= {key(value) for name, value in options if name.endswith("_col") and value} | {"", "isentrapment", "pair"}
    headings = [column.strip() for column in sources[0].columns]
    others = tuple(name for name in headings if key(name) not in taken and headings.count(name) == 1)
    return others if len(others) <= _MAX_OTHER_COLUMNS else ()


def _prepare(rows: Rows, options: ReadOptions) -> str:
    """Label and name one file's rows. Returns their unit."""
    label_rows(rows, options)
    table = rows.table
    if "id" in table and lookup(table["id"], lambda name: _RUN_SEPARATOR in name, True).all():
        if "run" not in table:
            table["run"] = renamed(table["id"], lambda name: name.split(_RUN_SEPARATOR, 1)[0])
        table["id"] = renamed(table["id"], lambda name: name.split(_RUN_SEPARATOR, 1)[-1])
    shown_unit = _name_rows(rows)
    return options.unit or shown_unit


def _name_rows(rows: Rows) -> str:
    """Give FDRBench's tables, which have no id, one from their protein or peptide. Returns the unit."""
    table = rows.table
    if "id" in table:
        return "identification"
    if "peptide" in table:
        parts = ["modified" if "modified" in table else "peptide", *(["charge"] if "charge" in table else [])]
        table["id"] = joined(table, parts, "/")
        return "precursor" if "charge" in table else "peptide"
    if "proteins" in table:
        table["id"] = table["proteins"]
        return "protein"
    return "identification"


TOOL = Tool(
    "table",
    "Table",
    read,
    signatures=(),
    loose_signatures=(
        "id q",
        "id qvalue",
        "id score",
        "isdecoy",
        "qvalue protein",
        "qvalue peptide",
        "p",
        "pvalue",
        "q score",
    ),
    others=dict.fromkeys(
        ("order title peptide targetdecoy", "title peptidetype linker"),
        "is a crosslink result, as from pLink. fdrkit does not support its three classes of target and decoy.",
    ),
    is_format=True,
)
