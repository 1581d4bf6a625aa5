"""Several files of one tool as one table."""

import filecmp
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from itertools import combinations

import numpy as np
import pandas as pd
import pyarrow as pa

from fdrkit.core.codes import (
    as_arrow,
    categorical,
    codes,
    count_distinct,
    from_distinct,
    group_codes,
    names,
    renamed,
    repeated,
    representatives,
)
from fdrkit.core.messages import say
from fdrkit.errors import InputError, quoted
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
    alike = defaultdict(list)
    for source in sources:
        if source.kind != "frame" and len(sources) > 1:
            with source.path.open("rb") as file:
                alike[source.path.stat().st_size, hash(file.read(2**16))].append(source)
    for first, second in (pair for some in alike.values() for pair in combinations(some, 2)):
        if filecmp.cmp(first.path, second.path, shallow=False):
            raise second.error(f"is the same as {quoted(first.name)}, so its rows would count twice. Give it once.")


def combine(parts: Sequence[Rows], is_union: bool = False) -> Rows:
    """Stack the rows of several files, in an order that does not depend on the order of the files.

    With `is_union` they are peptide or protein lists, whose rows belong to no run.
    """
    parts = sorted(parts, key=lambda part: part.files)
    rows = parts[0]
    if len(parts) > 1:
        _refuse_unnamed_rows(parts)
        if not is_union:
            _name_runs_after_files(parts)
            _keep_searches_apart(parts)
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
            tool_missed_decoys=any(part.tool_missed_decoys for part in parts),
            has_crosslinks=any(part.has_crosslinks for part in parts),
            implied={name: value for part in parts for name, value in part.implied.items()},
        )
    if "run" in rows.table:
        rows.table["run"] = _short_run_names(rows.table["run"])
    return rows


def _refuse_unnamed_rows(parts: Sequence[Rows]) -> None:
    """Beside rows that have ids, a file's rows that have none would all be dropped, and they may be the decoys."""
    heading = next((part.headings["id"] for part in parts if "id" in part.headings), None)
    if heading and (lacking := next((part for part in parts if "id" not in part.table), None)):
        raise InputError(f"{quoted(lacking.files[0])} lacks the column {heading}. Export it like the other files.")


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


def _keep_searches_apart(parts: Sequence[Rows]) -> None:
    """Two searches of one run would merge into the best of both, a list that neither of them made."""
    searches = [part for part in parts if part.has("run") and part.has("id") and not part.table["is_decoy"].all()]
    run_names = [set(names(part.table["run"])) for part in searches]
    for (place, first), (number, second) in combinations(enumerate(searches, 1), 2):
        if run_names[place - 1].isdisjoint(run_names[number - 1]):
            continue
        fields = [name for name in ("run", "id", "channel", "is_decoy") if name in first.table and name in second.table]
        one, other = (part.table[fields].drop_duplicates() for part in (first, second))
        if _are_other_spectra(first, second):
            shared = set(names(first.table["run"]))
            runs = {run: f"{run} ({number})" if run in shared else run for run in names(second.table["run"])}
            second.table["run"] = renamed(second.table["run"], runs.get)
            run_names[number - 1] = set(runs.values())
            second.notes.append(say("notes.runs_numbered"))
        elif len(one.merge(other)) > 0.1 * min(len(one), len(other)):
            raise InputError(
                f"{quoted(first.files[0])} and {quoted(second.files[0])} cover the same PSMs of runs with the same "
                "names, so they cannot be combined. To compare them, give each a name: a=FILE b=FILE."
            )


def _are_other_spectra(first: Rows, second: Rows) -> bool:
    """Whether the scans that two files share differ in what was measured, so that their runs only share a name."""
    measured = ("rt", "observed_mass", "observed_mz")
    if not (name := next((name for name in measured if first.has(name) and second.has(name)), None)):
        return False
    one, other = (part.table[["run", "id", name]].drop_duplicates(["run", "id"]) for part in (first, second))
    both = one.merge(other, on=["run", "id"]).dropna()
    # Searches may round a time differently, or correct a mass by an isotope.
    tolerance = 0.0001 if name == "rt" else 0.003
    return len(both) > 0 and np.isclose(both[f"{name}_x"], both[f"{name}_y"], tolerance, 0.001).mean() < 0.5


def tell_runs_apart(rows: Rows) -> None:
    """Where runs share a name but differ in the field `run_key`, add a number to the name of each."""
    if "run_key" not in rows.table:
        return
    table, (groups, size) = rows.table, group_codes(rows.table, ("run", "run_key"))
    if rows.has("run") and count_distinct(groups, size) > count_distinct(*group_codes(table, ("run",))):
        runs = table[["run", "run_key"]].iloc[first := representatives(groups, size)].astype(object)
        number = runs.groupby("run")["run_key"].rank(method="dense", na_option="top")
        is_shared = runs["run"].duplicated(keep=False) & runs["run"].notna()
        labels = np.full(size, None, dtype=object)
        labels[groups[first]] = runs["run"].where(~is_shared, runs["run"] + number.map(" ({:.0f})".format))
        table["run"] = categorical(label if isinstance(label, str) else None for label in labels).take(groups)
        rows.notes.append(say("notes.runs_told_apart", column=rows.headings["run_key"]))
    del table["run_key"]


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
        columns = [part.table.get(name, pd.Series(repeated("", len(part.table)))) for part in parts]
        together = pa.chunked_array(map(as_arrow, columns), pa.string()).dictionary_encode().combine_chunks()
        numbers = np.split(together.indices.to_numpy(), np.cumsum([len(one.array.categories) for one in columns]))
        own = [np.append(some, np.int32(-1))[codes(one)] for some, one in zip(numbers, columns, strict=False)]
        return from_distinct(np.concatenate(own), together.dictionary)
    return np.concatenate([part.table.get(name, np.full(len(part.table), np.nan)) for part in parts])
