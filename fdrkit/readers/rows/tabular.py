"""The reader of a tool that writes plain tables, made from a declaration of their columns and lists."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np

from fdrkit.core.codes import joined
from fdrkit.core.facts import Fact, Facts, LevelQ
from fdrkit.core.inference import filter_shown_by
from fdrkit.core.lists import IdList
from fdrkit.core.messages import say
from fdrkit.core.units import LEVELS
from fdrkit.errors import InputError
from fdrkit.files.header import key
from fdrkit.files.loader import Column, Rows, load, number, text
from fdrkit.files.source import Source
from fdrkit.parameters import ReadOptions
from fdrkit.readers.rows.build import main_list
from fdrkit.readers.rows.collapsed_lists import level_list, pooled_for_lists, present, run_wise_lists
from fdrkit.readers.rows.combine import combine, refuse_repeats, tell_runs_apart
from fdrkit.readers.rows.competition import keep_best_of_each_spectrum, keep_rank
from fdrkit.readers.rows.labels import label_rows
from fdrkit.readers.rows.repeats import join_proteins, keep_best, keep_one_row_of_each_precursor
from fdrkit.readers.rows.scores import orient_named_score, orient_scores, own_ranking
from fdrkit.readers.tool import has_one

Step = Callable[[Rows, ReadOptions], None]

# The user can name a column for any of these fields, whether or not the tool writes one.
_BY_PARAMETER_ONLY = {
    **dict.fromkeys(("q", "pep", "score"), number()),
    **dict.fromkeys(("id", "run", "label", "peptide", "proteins"), text()),
}
_RESCORING = {
    "q": number("PSM q-value", "percolator q-value", "percolator:psm_q_value"),
    "pep": number("PSM-PEP", "percolator PEP", "percolator:psm_pep"),
    "score": number("percolator svm-score", "percolator score"),
    "peptide_q": number("peptide q-value", "percolator:peptide_q_value"),
}


class FurtherList(NamedTuple):
    """A further list that the tool's q-values in the field `q` define over the field `name`."""

    name: str
    q: str
    unit: str
    label: str
    is_filter: bool = True
    """Whether the rows are to be filtered on these q-values, as they are not on a library's."""


@dataclass(frozen=True)
class Tabular:
    """Called with a tool's files, it returns their lists: the rows as they stand, and then each of `levels`."""

    columns: Mapping[str, Column]
    unit: str = "psm"
    """A step may name another for one file, as `implied["unit"]`."""
    scope: Literal["global", "run"] = "global"
    """With `run`, q-values hold within each run, and the lists end with the contrast of merging the runs."""
    higher_is_better: bool | None = True
    """With None, the score's name or the rows show it."""
    logarithmic: bool = False
    """The score spans many orders of magnitude, as an E-value does."""
    names_score: bool = False
    """`higher_is_better` holds for a `score_col` too."""
    rows: Literal["counted", "ranked", "by_protein"] = "counted"
    """`counted`: each is a match. `ranked`: a spectrum's matches compete, unless they have q-values. `by_protein`: a
    match is repeated for each protein, and tied matches compete."""
    repeats: str = ""
    """What a row that repeats a run and id is. If this is given, only the best of them is kept."""
    q_counts_each_row: bool = False
    """With `by_protein`: a spectrum's matches that have q-values were all counted, so only those that tie compete."""
    pads_rows: bool = False
    has_sections: bool = False
    repeats_by: str = ""
    levels: Mapping[str, FurtherList] = field(default_factory=dict)
    level_qs: tuple[LevelQ, ...] = ()
    """The tool's other q-values, which define no list of their own."""
    facts: Facts = field(default_factory=dict)
    """How the tool makes its exports by default. Its own score is taken for its ranking unless this says otherwise."""
    each_file: Step | None = None
    """Runs before the file's rows are labelled."""
    label: Step = label_rows
    all_files: Step | None = None
    """Runs on the labelled rows of all the files."""

    def __call__(self, sources: Sequence[Source], options: ReadOptions) -> dict[str, IdList]:
        refuse_repeats(sources)
        return self._with_rescoring(sources)._read(sources, options)

    def _with_rescoring(self, sources: Sequence[Source]) -> "Tabular":
        """Where Percolator's results were added to the tool's table, they are the last step, and replace its own."""
        own = {key(heading) for column in self.columns.values() for heading in column.headings}
        shared = set.intersection(*(source.keys for source in sources)) - own
        added = {name: one for name, one in _RESCORING.items() if not shared.isdisjoint(map(key, one.headings))}
        if self.unit != "psm" or "q" not in added:
            return self
        # The engine's further q-values and its PEP belong to the ranking that was replaced.
        kept = {name: one for name, one in self.columns.items() if not name.endswith("_q") and name != "pep"}
        peptides = {"peptide": FurtherList("peptide", "peptide_q", "peptide", "Peptides")}
        rescored = replace(self, columns=kept | added, levels=peptides, level_qs=())
        if "score" in added:
            return replace(rescored, higher_is_better=True, logarithmic=False)
        return replace(rescored, facts={**self.facts, "ranked_by_score": Fact(False, "file")})

    def _read(self, sources: Sequence[Source], options: ReadOptions) -> dict[str, IdList]:
        by_unit: dict[str, list[Rows]] = {}
        for source in sources:
            part = self._load(source, options)
            by_unit.setdefault(part.implied.get("unit", self.unit), []).append(part)
        return in_order([self._lists(parts, options, unit) for unit, parts in by_unit.items()])

    def _load(self, source: Source, options: ReadOptions) -> Rows:
        columns = {**_BY_PARAMETER_ONLY, **self.columns}
        if options.run_col:
            columns.pop("run_key", None)
        rows = load(
            replace(source, pads_rows=self.pads_rows, has_sections=self.has_sections, repeats_by=self.repeats_by),
            columns,
            options,
        )
        tell_runs_apart(rows)
        if self.each_file:
            self.each_file(rows, options)
        self.label(rows, options)
        keep_rank(
            rows, options.rank or (1 if self._competes(rows) else None), bool(options.rank and self.unit == "psm")
        )
        return rows

    def _competes(self, rows: Rows) -> bool:
        return self.rows == "by_protein" or (self.rows == "ranked" and not rows.has("q"))

    def _lists(self, parts: Sequence[Rows], options: ReadOptions, unit: str) -> dict[str, IdList]:
        is_union = unit in ("peptide", "protein")
        rows = combine(parts, is_union)
        if is_union:
            # The run of a peptide's best spectrum says nothing about which runs have the peptide.
            rows.table = rows.table.drop(columns="run", errors="ignore")
        defaults = ReadOptions.model_fields
        options = options.model_copy(
            update={
                name: value for name, value in rows.implied.items() if getattr(options, name) == defaults[name].default
            }
        )
        rows.facts = {**self._defaults(rows, options), **rows.facts}
        if self.all_files:
            self.all_files(rows, options)
        if self.rows == "by_protein":
            join_proteins(rows)
        if self.names_score:
            orient_named_score(rows, options, self.higher_is_better)
        else:
            orient_scores(rows, options, self.higher_is_better, self.logarithmic)
        if self._competes(rows):
            keep_best_of_each_spectrum(rows, options, q_counts_each_row=self.q_counts_each_row)
        elif self.repeats and self.scope == "run" and ("rank" not in self.columns or rows.has("rank")):
            keep_one_row_of_each_precursor(rows, self.repeats)
        elif self.repeats and not (is_union and len(parts) > 1):
            keep_best(rows, ("run", "id", "is_decoy"), self.repeats)
        main = main_list(rows, options, unit, self.scope, level_qs=self._all_level_qs)
        pooled = pooled_for_lists(main, rows, [(one.name, one.q) for one in self.levels.values()])
        levels = {
            name: level_list(main, pooled, level.name, level.q, options, level.unit, level.label)
            for name, level in self.levels.items()
        }
        return (
            run_wise_lists(main, options, pooled.table, **levels)
            if self.scope == "run"
            else present(**{unit: main}, **levels)
        )

    @property
    def _all_level_qs(self) -> list[LevelQ]:
        return [*(LevelQ(one.q, one.unit) for one in self.levels.values() if one.is_filter), *self.level_qs]

    def _defaults(self, rows: Rows, options: ReadOptions) -> Facts:
        facts = {**own_ranking(rows, options), **self.facts}
        for level_q in self._all_level_qs:
            if level_q.scope != "global" or not rows.has(level_q.column):
                continue
            q = rows.table[level_q.column].to_numpy()
            # In a single run, a precursor's experiment-wide q-value is the rows' own over again.
            is_other = level_q.level != self.unit or (rows.has("run") and rows.table["run"].nunique() > 1)
            if is_other and (shown := filter_shown_by(q, level_q.level)):
                # Decoys that have no such q-value cannot have been filtered on it.
                spared = np.isnan(q[rows.table["is_decoy"].to_numpy()])
                facts |= {} if len(spared) and spared.all() else {"filtered_on": shown}
        return facts


@dataclass(frozen=True)
class Layouts:
    """The reader of a tool with several kinds of table. A file is of the first kind whose signature it has."""

    kinds: Mapping[str, Tabular]
    otherwise: Tabular

    def of(self, source: Source) -> Tabular:
        keys = source.keys
        return next((kind for signature, kind in self.kinds.items() if has_one(keys, [signature])), self.otherwise)

    def __call__(self, sources: Sequence[Source], options: ReadOptions) -> dict[str, IdList]:
        kinds = {id(kind): kind for kind in map(self.of, sources)}.values()
        groups, notes = [], []
        for kind in kinds:
            try:
                groups.append(kind([one for one in sources if self.of(one) is kind], options))
            except InputError as problem:
                # A search writes a site table even where it found no site, and that must not stop the rest.
                if kind.unit != "site" or all(other.unit == "site" for other in kinds):
                    raise
                notes.append(say("notes.sites.unreadable", problem=problem))
        lists = in_order(groups)
        name, main = next(iter(lists.items()))
        return lists | {name: replace(main, notes=(*main.notes, *notes))} if notes else lists


def in_order(groups: Sequence[dict[str, IdList]]) -> dict[str, IdList]:
    """The lists of several files, lowest level first. A level's own file wins over a list that was collapsed to it.

    Sites come last, since no other level is built from them.
    """
    order = sorted(LEVELS, key=lambda unit: unit == "site")
    ordered = sorted(groups, key=lambda lists: order.index(next(iter(lists.values())).unit))
    return {name: ids for lists in ordered for name, ids in lists.items()}


def join_id(rows: Rows, fields: list[str], separator: str) -> None:
    """Name each row by several fields, the first of which it must have."""
    rows.drop(rows.table[fields[0]].isna(), "no id")
    rows.table["id"] = joined(rows.table, fields, separator)
