"""Several files of one tool as one table."""

import filecmp
import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from itertools import combinations

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from fdrkit.core.codes import categorical, names, repeated
from fdrkit.core.errors import InputError, quoted
from fdrkit.files.cells import without_folders
from fdrkit.files.loader import Column, Rows, load
from fdrkit.files.source import Source
from fdrkit.parameters import ReadOptions


def load_all(
    sources: Sequence[Source], columns: Mapping[str, Column], options: ReadOptions, prepare: Callable[[Rows], None]
) -> Rows:
    """Read several files of one tool as one table. `prepare` labels each file's rows, since files can differ."""
    refuse_repeats(sources)
    parts = [load(source, columns, options) for source in sources]
    for part in parts:
        prepare(part)
    return combine(parts)


def refuse_repeats(sources: Sequence[Source]) -> None:
    for first, second in combinations([source for source in sources if source.kind != "frame"], 2):
        if filecmp.cmp(first.path, second.path, shallow=False):
            raise second.error(f"is the same as {quoted(first.name)}, so its rows would count twice. Give it once.")


def combine(parts: Sequence[Rows], is_union: bool = False) -> Rows:
    """Stack the rows of several files, in an order that does not depend on the order of the files.

    With `is_union` they are peptide or protein lists, whose rows belong to no run.
    """
    parts = sorted(parts, key=lambda part: part.files)
    rows = parts[0]
    if len(parts) > 1:
        if not is_union:
            _name_runs_after_files(parts)
            _refuse_second_search(parts)
        fields = dict.fromkeys(name for part in parts for name in part.table)
        rows = Rows(
            pd.DataFrame({name: _stack(parts, name) for name in fields}, copy=False),
            {name: heading for part in reversed(parts) for name, heading in part.headings.items()},
            tuple(name for part in parts for name in part.files),
            sum((part.dropped for part in parts), Counter()),
            list(dict.fromkeys(note for part in parts for note in part.notes)),
            "; ".join(dict.fromkeys(part.decoy_source for part in parts if part.decoy_source)),
            {name: fact for part in parts for name, fact in part.facts.items()},
            parts[0].ledger,
            implied={name: value for part in parts for name, value in part.implied.items()},
        )
    if "run" in rows.table:
        rows.table["run"] = _short_run_names(rows.table["run"])
    return rows


def _name_runs_after_files(parts: Sequence[Rows]) -> None:
    """Keep the spectra of different searches apart where no column does."""
    searches = [part for part in parts if "is_decoy" not in part.table or not part.table["is_decoy"].all()]
    if len(searches) < 2 or any(part.has("run") for part in parts):
        return
    stems = [re.sub(r"[._-]?(targets?|decoys?)(?![a-z])", "", part.files[0], flags=re.IGNORECASE) for part in parts]
    if len(set(stems)) < len(searches):
        stems = [f"{stem} ({number})" for number, stem in enumerate(stems, 1)]
    for part, stem in zip(parts, stems, strict=True):
        part.table["run"] = repeated(stem.strip("."), len(part.table))


def _refuse_second_search(parts: Sequence[Rows]) -> None:
    """Two searches of one run would merge into the best of both, a list that neither of them made."""
    searches = [part for part in parts if part.has("run") and part.has("id") and not part.table["is_decoy"].all()]
    for first, second in combinations(searches, 2):
        if set(names(first.table["run"])).isdisjoint(names(second.table["run"])):
            continue
        fields = [name for name in ("run", "id", "channel", "is_decoy") if name in first.table and name in second.table]
        one, other = (part.table[fields].drop_duplicates() for part in (first, second))
        if len(one.merge(other)) > 0.1 * min(len(one), len(other)):
            raise InputError(
                f"{quoted(first.files[0])} and {quoted(second.files[0])} cover the same matches of the same runs, so "
                "they cannot be combined. To compare them, give each a name: a=FILE b=FILE."
            )


def _short_run_names(run: pd.Series) -> pd.Categorical:
    seen: Counter[str] = Counter()
    short = {}
    for name in sorted(names(run)):
        base = without_folders(name) or "run"
        seen[base] += 1
        short[name] = base if seen[base] == 1 else f"{base} ({seen[base]})"
    return run.array.rename_categories(pd.Index([short[name] for name in names(run)], dtype=object))


def _stack(parts: Sequence[Rows], name: str) -> pd.Categorical | np.ndarray:
    example = next(part.table[name] for part in parts if name in part.table)
    if isinstance(example.dtype, pd.CategoricalDtype):
        return union_categoricals(
            [part.table[name] if name in part.table else categorical([None] * len(part.table)) for part in parts]
        )
    return np.concatenate([part.table.get(name, np.full(len(part.table), np.nan)) for part in parts])
