"""What a file is that no tool's reader takes, and what to give instead."""

from contextlib import closing
from itertools import islice

from fdrkit.files.kinds import text_kind, xml_kind
from fdrkit.files.source import Source, text_lines
from fdrkit.readers.tool import has_one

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


def other_kind(source: Source) -> str | None:
    """The words for a known kind of file that holds nothing to audit."""
    if source.kind == "xml":
        return xml_kind(source.root)
    keys = source.keys
    if words := next((words for signature, words in _TABLES.items() if has_one(keys, [signature])), None):
        return words
    return text_kind("".join(_first_lines(source)))


def _first_lines(source: Source) -> list[str]:
    if source.kind != "text":
        return []
    with closing(text_lines(source, "replace")) as lines:  # type: ignore[type-var]
        return [line[:300].rstrip() + "\n" for line in islice(lines, 40)]
