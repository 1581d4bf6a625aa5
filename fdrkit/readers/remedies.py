"""Refusals that suggest parameters. A suggestion is tried on the file before it is made."""

import re
import shlex
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from fdrkit.core.codes import names
from fdrkit.core.lists import IdList
from fdrkit.core.words import counted
from fdrkit.errors import InputError, listed, quoted
from fdrkit.files.cells import to_decoy_labels
from fdrkit.files.header import ROW_NAME, key
from fdrkit.files.loader import load, number, text
from fdrkit.files.source import Source, text_lines
from fdrkit.parameters import ReadOptions, check
from fdrkit.readers.best_scores import best_scores
from fdrkit.readers.rows.unknown_marks import refuse_unknown_decoys
from fdrkit.readers.tool import QUANTITIES, Tool

Parameters = dict[str, Any]

# For each parameter, patterns of a column's key, the likeliest first.
_LIKELY = {
    "q_col": (r"^(psm|spectrum)?qval(ue)?$", r"^(?!.*(protein|pg|peptide)).*qval", r"qval", r"^(psm)?fdr$|^q$|fdr$"),
    "score_col": (r"^score$", r"^(?!prot).*((?<!delta)(?<!next)score$|xcorr)", r"evalue|expect", r"score"),
    "pep_col": (r"^pep$|posteriorerror",),
    "decoy_col": (r"^(is)?(decoy|reversed?)(hit)?$|^targetdecoy$", r"^(?!.*(cumul|count|score|index)).*decoy"),
    "id_col": (r"^(psm|spec|spectrum)(id|title|name)?$|^id$", r"^(first)?scan(n[or]|num|number|id)?$"),
    "peptide_col": (r"^(peptide|sequence|peptidesequence|pepseq)$", r"sequence$|peptide$"),
    "protein_col": (r"^(protein|accession)s?(ids?|accessions?)?$", r"accession|^protacc", r"^protein"),
    "run_col": (r"^(run|(raw|spectrum|source)?file(name)?)$",),
}
_MOST_COLUMNS_LISTED = 40
# A column is judged by its first rows, and a suggestion by more of them, since decoys tend to come last.
_ROWS_SAMPLED = 2_000
_ROWS_TRIED = 200_000
# With fewer distinct scores, a mixture of two distributions says nothing worth offering.
_FEWEST_SCORES_FOR_MIXTURE = 50


def unrecognised(source: Source, plain: Tool, given: Mapping[str, Any]) -> InputError:
    """The file's own columns, and the parameters that read it with the reader of `plain` tables, if any do."""
    if source.kind == "xml":
        return source.error(f"is XML of the kind {quoted(source.root)}. fdrkit reads mzIdentML, pepXML and idXML.")
    columns = listed((column.strip() for column in source.columns if column.strip()), _MOST_COLUMNS_LISTED)
    whose = f"The columns of its sheet {quoted(source.sheet)}" if source.sheet else "Its columns"
    found = f"is not a result file that fdrkit recognises. {whose} are {columns}.\n"
    options = {name: given[name] for name in ("decimal", "encoding") if given.get(name)}
    with TemporaryDirectory() as folder:
        likely = _likely_columns(_first_rows(source, _ROWS_SAMPLED, folder), options, list(_LIKELY))
        if not likely.keys() & {"q_col", "pep_col"} and (best := _best_score(source, options, likely, folder)):
            likely["score_col"] = best
        if not likely.keys() & {"q_col", "score_col", "pep_col"}:
            return source.error(
                f"{found}None looks like a q-value, a PEP or a score; if one is, name it with -p q_col NAME. Otherwise "
                f"give the search tool's own output. If this is a table of quantities: t{QUANTITIES[1:]}"
            )
        try:
            ids, likely = _tried(plain, [_first_rows(source, _ROWS_TRIED, folder)], options, likely)
        except InputError as problem:
            return source.error(f"{found}It cannot be read as a plain table either. {problem}")
    if ids.sorted_q.size or _rows_read(ids) >= _ROWS_TRIED:
        return source.error(f"{found}To read it as a plain table, check these columns and add:\n  {_line(likely)}")
    rows = counted(_rows_read(ids), "protein row" if ids.unit == "protein" else "row")
    nothing = f"There are no q-values, PEPs or scored decoys in its {rows}, and so no FDR to audit."
    return source.error(f"{found}{nothing} Give the search tool's own output.{_mixture(ids, likely)}")


def nothing_to_audit(tool: Tool, sources: Sequence[Source], options: Parameters, ids: IdList) -> InputError:
    """Why a tool's list has no q-values, and how to get some: from another column, another export or its scores."""
    files = listed(source.name for source in sources)
    if not tool.is_xml and not options.get("q_col"):
        with TemporaryDirectory() as folder, suppress(InputError):
            if likely := _likely_columns(_first_rows(sources[0], _ROWS_SAMPLED, folder), options, ["q_col"]):
                _, likely = _tried(tool, [_first_rows(sources[0], _ROWS_TRIED, folder)], options, likely)
                return InputError(
                    f"{files} lacks the column in which fdrkit looks for q-values, but {quoted(likely['q_col'])} may "
                    f"hold them. If it does, add:\n  {_line(likely)}"
                )
    if ids.n_decoy and not tool.is_xml:
        return _unscored_decoys(sources[0], options, ids)
    what = files if tool.is_format else f"{files}, written by {tool.title},"
    advice = tool.export_advice if tool.exports_decoys else tool.uncut_advice
    return InputError(
        f"{what} has no q-values, PEPs or scored decoys, so there is no stated FDR to audit. {advice}"
        f"{_mixture(ids, {})}"
    )


def offered_scores(source: Source, options: Mapping[str, Any]) -> str:
    """The end of a sentence that asks for a score: the columns that separate targets and decoys best."""
    with TemporaryDirectory() as folder:
        scores = _scores(source, dict(options), {}, folder)
    return f": {listed(scores, 8)}." if scores else "."


def _unscored_decoys(source: Source, options: Parameters, ids: IdList) -> InputError:
    found = f"marks {counted(ids.n_decoy, 'decoy')} beside {counted(ids.n_target, 'target')}, but has no q-values"
    with TemporaryDirectory() as folder:
        if best := _best_score(source, options, {}, folder):
            return source.error(
                f"{found}. {quoted(best)} may be its score. If so, add:\n  {_line({'score_col': best})}"
            )
    return source.error(f"{found} or known score to rank them by. Export it with one, or name it with score_col.")


def _best_score(source: Source, options: Parameters, likely: Parameters, folder: str) -> str | None:
    return next((name for name, is_clear in _scores(source, options, likely, folder).items() if is_clear), None)


def _scores(source: Source, options: Parameters, likely: Parameters, folder: str) -> dict[str, bool]:
    likely = likely or _likely_columns(
        _first_rows(source, _ROWS_SAMPLED, folder), options, ["decoy_col", "protein_col"]
    )
    label = (
        options.get("decoy_col")
        or likely.get("decoy_col")
        or next((c for c in source.columns if key(c) == "label"), None)
    )
    settings = ReadOptions(decimal=options.get("decimal") or None)
    with suppress(InputError):
        return best_scores(_first_rows(source, _ROWS_TRIED, folder), settings, label, likely.get("protein_col"))
    return {}


def _mixture(ids: IdList, parameters: Parameters) -> str:
    if ids.unit == "protein" or not ids.sorted_score.size:
        return ""
    if len(np.unique(ids.sorted_score.targets)) < _FEWEST_SCORES_FOR_MIXTURE:
        return " Its scores are too few for the notebook mixture_pep, which estimates error rates from scores alone."
    return (
        f"\nIf the search is unfiltered, error rates can be estimated from the score {quoted(ids.score_source)} "
        f"alone. Add:\n  {' '.join(filter(None, ['--notebook mixture_pep', _line(parameters)]))}"
    )


def _line(parameters: Parameters) -> str:
    return shlex.join(word for name, value in parameters.items() for word in ("-p", name, value))


def _rows_read(ids: IdList) -> int:
    return len(ids) + sum(ids.dropped.values())


def _tried(tool: Tool, sources: list[Source], options: Parameters, suggested: Parameters) -> tuple[IdList, Parameters]:
    """The main list that the suggested parameters give, and those parameters with any that a refusal then asks for."""
    own = {name: value for name, value in options.items() if name in ReadOptions.model_fields}
    while True:
        try:
            ids = next(iter(tool.read(sources, check(ReadOptions, own | suggested)).values()))
            refuse_unknown_decoys(ids)
        except InputError as problem:
            if problem.remedy.keys() <= suggested.keys():
                raise
            suggested = {**suggested, **problem.remedy}
        else:
            return ids, suggested


def _first_rows(source: Source, count: int, folder: str) -> Source:
    """A text table cut short, so that a large one is refused quickly. Other kinds are read column by column."""
    if source.kind != "text":
        return replace(source, ledger=None)
    path = Path(folder, f"first-{count}")
    with path.open("w", encoding="utf-8") as file:
        file.writelines(islice(text_lines(source, "replace"), source.header_row + 1 + count))
    return replace(source, path=path, encoding="utf-8", ledger=None)


def _likely_columns(source: Source, options: Parameters, wanted: list[str]) -> Parameters:
    """For each `wanted` parameter, the column whose heading suits it best among those whose values suit it."""
    headings = [column.strip() for column in source.columns if column != ROW_NAME]
    free = {key(one): one for one in headings if 0 < len(one) < 100 and one.isprintable() and headings.count(one) == 1}
    settings, likely = ReadOptions(decimal=options.get("decimal") or None), {}
    for option in wanted:
        candidates = dict.fromkeys(name for pattern in _LIKELY[option] for name in free if re.search(pattern, name))
        suits = _SUITS.get(option, _holds_text)
        for name in candidates:
            with suppress(InputError):
                if suits(source, free[name], settings):
                    likely[option] = free.pop(name)
                    break
    return likely


def _numbers(source: Source, heading: str, options: ReadOptions) -> np.ndarray:
    try:
        return load(source, {"value": number(heading)}, options).table["value"].dropna().to_numpy()
    except InputError as problem:
        if not problem.remedy or options.decimal:
            raise
        return _numbers(source, heading, options.model_copy(update=problem.remedy))


def _holds_probabilities(source: Source, heading: str, options: ReadOptions) -> bool:
    values = _numbers(source, heading, options)
    return bool(len(values) and values.min() >= 0 and values.max() <= 1)


def _holds_labels(source: Source, heading: str, options: ReadOptions) -> bool:
    """Blank cells may stand for targets, so the first column is read too, to keep their rows."""
    labels = load(source, {"value": text(heading), "first": text(source.columns[0])}, options).table["value"]
    return len(to_decoy_labels(labels, heading, yes_is_decoy=True)) > 0


def _holds_text(source: Source, heading: str, options: ReadOptions) -> bool:
    return bool(names(load(source, {"value": text(heading)}, options).table["value"]))


_SUITS: dict[str, Callable[[Source, str, ReadOptions], bool]] = {
    "q_col": _holds_probabilities,
    "pep_col": _holds_probabilities,
    "score_col": lambda source, heading, options: len(np.unique(_numbers(source, heading, options))) > 1,
    "decoy_col": _holds_labels,
}
