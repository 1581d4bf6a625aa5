"""mzTab 1.0. Its metadata say what each score column is, so the columns are declared anew for each file."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from fdrkit.core.codes import renamed
from fdrkit.core.facts import AS_MAXQUANT
from fdrkit.core.lists import IdList
from fdrkit.core.messages import say
from fdrkit.errors import InputError, listed
from fdrkit.files.header import key
from fdrkit.files.loader import Column, Rows, extra, number, text
from fdrkit.files.source import Source
from fdrkit.parameters import ReadOptions
from fdrkit.readers.rows import vocabulary
from fdrkit.readers.rows.labels import label_or_go_by_accession
from fdrkit.readers.rows.notation import CRUX_PROTEINS
from fdrkit.readers.rows.tabular import Tabular, in_order
from fdrkit.readers.tool import Tool
from fdrkit.readers.xml.hits import unknown_direction

_NULL = (("^(?i)null$", ""),)
PSM_COLUMNS = {
    "id": text("spectra_ref", required=True, edits=_NULL),
    "run": text("spectra_ref", edits=((r":.*", ""),)),
    "label": text(
        "opt_global_cv_MS:1002217_decoy_peptide",
        "opt_global_target_decoy",
        "opt_ms_run[1]_target_or_decoy",
        edits=_NULL,
    ),
    "peptide": text("opt_global_cv_MS:1000889_peptidoform_sequence", "sequence"),
    "charge": text("charge", edits=_NULL),
    "proteins": text("accession", edits=(*_NULL, *CRUX_PROTEINS)),
    "observed_mz": extra("exp_mass_to_charge"),
    "calculated_mz": extra("calc_mass_to_charge"),
    "rt": extra("retention_time"),
}
PROTEIN_COLUMNS = {
    "id": text("accession", required=True),
    "proteins": text("accession"),
    "label": text("opt_global_cv_PRIDE:0000303_decoy_hit", edits=_NULL),
    "kind": text("opt_global_result_type"),
}
_Q_NAMES = re.compile(r"qvalue(score)?$")
_PEP_NAMES = re.compile(r"(posteriorerrorprobability|pep)(score)?$")


class _Score(NamedTuple):
    column: str
    term: str
    name: str


def read(sources: Sequence[Source], options: ReadOptions) -> dict[str, IdList]:
    if len({tuple(_scores(source)[:1]) for source in sources}) > 1:
        raise InputError(
            f"{listed(source.name for source in sources)} carry different scores, so they cannot be ranked together. "
            "Give each a name (a=FILE b=FILE) to audit them side by side."
        )
    groups = [_declared(sources[0], options)(sources, options)]
    if len(sources) == 1:
        # The user's columns are those of the PSMs.
        plain = ReadOptions(
            **options.model_dump(include={"decoy_prefix", "decoy_regex", "decoys_per_target", "decimal"})
        )
        for proteins in (one for one in sources[0].others if _first(_scores(one), (), _Q_NAMES)):
            try:
                lists = _declared(proteins, plain)([replace(proteins, ledger=sources[0].ledger)], plain)
            except InputError as problem:
                name, main = next(iter(groups[0].items()))
                groups[0][name] = replace(main, notes=(*main.notes, say("notes.mztab.proteins", problem=problem)))
            else:
                if lists["protein"].sorted_q.size:
                    groups.append(lists)
    return in_order(groups)


def _declared(source: Source, options: ReadOptions) -> Tabular:
    # quantms declares its DIA precursors' q-value as that of proteins, and repeats it under a truer name.
    scores = sorted(_scores(source), key=lambda one: source.section == "PSM" and "protein" in one.name.casefold())
    q, pep = _first(scores, vocabulary.PSM_Q_VALUES, _Q_NAMES), _first(scores, vocabulary.PEPS, _PEP_NAMES)
    others = [one for one in scores if one not in (q, pep)]
    known = (one for term in vocabulary.SCORES_BY_PREFERENCE for one in others if one.term == term)
    score = (
        next((one for one in scores if options.score_col == one.column), None)
        if options.score_col
        else next(known, None)
    )
    if not (score or q or pep or options.score_col):
        score = next((one for one in others if "search_engine_score" in one.column.casefold()), None)
    direction = vocabulary.higher_is_better(score.term) if score else None
    if score and direction is None and not (q or options.score_direction):
        raise unknown_direction(score.name)
    chosen = {role: one for role, one in (("score", score), ("q", q), ("pep", pep)) if one}
    columns: dict[str, Column] = {
        role: number(*[chosen[role].column] if role in chosen else []) for role in ("score", "q", "pep")
    }

    def prepare(rows: Rows, options: ReadOptions) -> None:
        rows.headings |= {role: one.name for role, one in chosen.items() if rows.headings.get(role) == one.column}
        _name_runs(rows)
        if "kind" in rows.table:
            rows.drop(rows.table["kind"].isin(["protein_details"]), "member of a group")

    shared = Tabular(
        columns, higher_is_better=direction, names_score=True, each_file=prepare, label=label_or_go_by_accession
    )
    if source.section == "PRT":
        return replace(shared, columns=PROTEIN_COLUMNS | columns, unit="protein", repeats="repeated protein")
    is_maxquant = any(line[0].startswith("software") and "MaxQuant" in line[-1] for line in source.preamble)
    return replace(
        shared,
        columns=PSM_COLUMNS | columns,
        rows="by_protein",
        q_counts_each_row=True,
        facts=AS_MAXQUANT if is_maxquant else {},
    )


def _scores(source: Source) -> list[_Score]:
    """The declared scores, and then the optional columns."""
    level, column = (
        ("protein", "best_search_engine_score") if source.section == "PRT" else ("psm", "search_engine_score")
    )
    found = []
    for line in source.preamble:
        declared = re.fullmatch(rf"{level}_search_engine_score(\[\d+\])", line[0], re.IGNORECASE)
        if declared and key(column + declared[1]) in source.keys:
            _, term, name, *_ = (part.strip(' "') for part in f"{line[-1].strip('[]')},,".split(","))
            found.append(_Score(column + declared[1], term or name, name or term))
    for heading in map(str.strip, source.columns):
        if heading.casefold().startswith("opt_global_"):
            found.append(_Score(heading, "".join(re.findall(r"MS:\d{7}", heading)[:1]), heading))
    return found


def _first(scores: Sequence[_Score], terms: Collection[str], names: re.Pattern[str]) -> _Score | None:
    return next((one for one in scores if one.term in terms or names.search(key(one.name))), None)


def _name_runs(rows: Rows) -> None:
    if "run" in rows.table:
        places = {line[0].removesuffix("-location"): line[-1] for line in rows.preamble if line[-1] != "null"}
        is_distinct = (
            len({places.get(run, run) for run in rows.table["run"].cat.categories}) == rows.table["run"].nunique()
        )
        rows.table["run"] = renamed(rows.table["run"], lambda run: places.get(run, run) if is_distinct else run)


TOOL = Tool(
    "mztab",
    "mzTab",
    read,
    signatures=("psh sequence", "prh accession"),
    made_from=("openms",),
    is_format=True,
)
