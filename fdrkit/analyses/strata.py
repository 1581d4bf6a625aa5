"""The columns that `stratify` names: a list's own, any of the tool's file, or a pattern on the accessions."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from fdrkit.core.accessions import members, without_decoy_mark
from fdrkit.core.codes import renamed
from fdrkit.core.lists import IdList
from fdrkit.diagnostics.subgroups import BY_PATTERN
from fdrkit.errors import InputError, listed, quoted


def with_strata(lists: Mapping[str, IdList], stratify: Sequence[str]) -> Mapping[str, IdList]:
    first, columns = next(iter(lists.values())), [name for name in stratify if not name.startswith(BY_PATTERN)]
    if _unknown(lists, columns) and first.read_again and not first.selection:
        again = first.read_again(stratify=columns)
        lists = {name: again.get(name, ids) for name, ids in lists.items()} if again.keys() & lists.keys() else again
    for name in (name for name in stratify if name not in columns):
        lists = {label: _with_pattern(ids, name) if "proteins" in ids.table else ids for label, ids in lists.items()}
    if unknown := _unknown(lists, stratify):
        known = listed(sorted({column for ids in lists.values() for column in ids.columns}), 12)
        remedy = " For a column of the file, give stratify to fdrkit.read too." if first.selection else ""
        raise InputError(f"Cannot stratify by {quoted(unknown[0])}. The columns are the file's, and {known}.{remedy}")
    return lists


def _unknown(lists: Mapping[str, IdList], names: Sequence[str]) -> list[str]:
    return [name for name in names if not any(name in ids.columns for ids in lists.values())]


def _with_pattern(ids: IdList, name: str) -> IdList:
    """A row is in the class only if all its proteins are: a peptide that a canonical protein has too is no variant."""
    try:
        pattern = re.compile(name.removeprefix(BY_PATTERN))
    except re.error as error:
        raise InputError(f"In stratify, {quoted(name)} should end in a regular expression ({error}).") from None

    def is_in_class(cell: str) -> str:
        return "yes" if all(pattern.search(without_decoy_mark(one)) for one in members(cell)) else "no"

    return replace(ids, table=ids.table.assign(**{name: renamed(ids["proteins"], is_in_class)}))
