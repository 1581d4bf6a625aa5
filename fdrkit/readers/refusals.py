"""What a file is that no tool's reader takes, and what to give instead."""

import re
import shlex
from contextlib import closing
from itertools import islice

from fdrkit.core.errors import listed, quoted
from fdrkit.files.kinds import text_kind, xml_kind
from fdrkit.files.source import Source, key, text_lines
from fdrkit.readers.tool import QUANTITIES, has_one

LIBRARY_SIGNATURES = (
    "productmz libraryintensity",
    "productmz relativeintensity",
    "fragmentmz relativeintensity",
    "fragmentmz libraryintensity",
    "q1 q3 relativeintensity",
)
_PAIR_FILE = "is an entrapment pair file: pass it as the parameter pairs, beside a result file."
_MSSTATS = "is a table of quantities for MSstats, with no q-values. Give the search tool's own report."
_TABLES = {
    "peptidetype peptidepairindex": _PAIR_FILE,
    "entrapmentgroupid": _PAIR_FILE,
    "proteinname bioreplicate intensity": _MSSTATS,
    "sourcename assayname": "is an SDRF sample sheet. Give the search tool's result file.",
}
# For each parameter, patterns of a column's key, the likeliest first.
_LIKELY = {
    "q_col": (r"^(psm|spectrum)?qval(ue)?$", r"qval", r"^(psm)?fdr$|^q$|fdr$"),
    "score_col": (r"^score$", r"(?<!delta)(?<!next)score$|xcorr", r"evalue|expect", r"score"),
    "pep_col": (r"^pep$|posteriorerror",),
    "decoy_col": (r"^(is)?(decoy|reversed?)(hit)?$|^targetdecoy$", r"^(?!.*(cumul|count|score|index)).*decoy"),
    "id_col": (r"^(psm|spec|spectrum)(id|title|name)?$|^id$", r"^(first)?scan(n[or]|num|number|id)?$"),
    "peptide_col": (r"^(peptide|sequence|peptidesequence|pepseq)$", r"sequence$|peptide$"),
    "protein_col": (r"^(protein|accession)s?(ids?|accessions?)?$", r"accession|^protacc", r"^protein"),
    "run_col": (r"^(run|(raw|spectrum|source)?file(name)?)$",),
}
_MOST_COLUMNS_LISTED = 40


def other_kind(source: Source) -> str | None:
    """The words for a known kind of file that holds nothing to audit."""
    if source.kind == "xml":
        return xml_kind(source.root)
    keys = source.keys
    if words := next((words for signature, words in _TABLES.items() if has_one(keys, [signature])), None):
        return words
    return text_kind("".join(_first_lines(source)))


def unrecognised(source: Source) -> str:
    """The file's own columns, and the parameters that would most likely read it as a plain table."""
    if source.kind == "xml":
        return f"is XML of the kind {quoted(source.root)}. fdrkit reads mzIdentML, pepXML and idXML."
    columns = [column.strip() for column in source.columns if column.strip()]
    found = f"is not a result file that fdrkit recognises. Its columns are {listed(columns, _MOST_COLUMNS_LISTED)}.\n"
    likely = _likely_columns(columns)
    if not likely.keys() & {"q_col", "score_col", "pep_col"}:
        return (
            f"{found}None looks like a q-value, a PEP or a score; if one is, name it with -p q_col NAME. Otherwise "
            "give "
            f"the search tool's own output. If this is a table of quantities: {QUANTITIES[0].lower()}{QUANTITIES[1:]}"
        )
    words = [word for option, column in likely.items() for word in ("-p", option, column)]
    return f"{found}To read it as a plain table, check these columns and add:\n  {shlex.join(words)}"


def _likely_columns(columns: list[str]) -> dict[str, str]:
    free = {key(column): column for column in reversed(columns) if len(column) < 100 and column.isprintable()}
    likely = {}
    for option, patterns in _LIKELY.items():
        matches = (name for pattern in patterns for name in reversed(free) if re.search(pattern, name))
        if name := next(matches, None):
            likely[option] = free.pop(name)
    return likely


def _first_lines(source: Source) -> list[str]:
    if source.kind != "text":
        return []
    with closing(text_lines(source, "replace")) as lines:  # type: ignore[type-var]
        return [line[:300].rstrip() + "\n" for line in islice(lines, 40)]
