"""The reader of a tool that writes one plain table, made from a declaration of its columns and lists."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from fdrkit.core.codes import joined
from fdrkit.core.facts import Facts
from fdrkit.core.inference import filter_shown_by
from fdrkit.core.lists import IdList
from fdrkit.files.loader import Column, Rows
from fdrkit.files.source import Source
from fdrkit.parameters import ReadOptions
from fdrkit.readers.rows.build import main_list
from fdrkit.readers.rows.combine import load_all
from fdrkit.readers.rows.labels import label_rows
from fdrkit.readers.rows.levels import level_list, present, run_wise_lists
from fdrkit.readers.rows.repeats import keep_best
from fdrkit.readers.rows.scores import orient_scores, own_ranking

Step = Callable[[Rows, ReadOptions], None]


class Level(NamedTuple):
    """A further list that the tool's q-values in the field `q` define over the field `name`."""

    name: str
    q: str
    unit: str
    label: str
    is_filter: bool = True
    """Whether q-values that end at 1% show that the rows were filtered on them."""


@dataclass(frozen=True)
class Tabular:
    """Called with a tool's files, it returns their lists: the rows as they stand, and then each of `levels`."""

    columns: Mapping[str, Column]
    unit: str = "psm"
    scope: Literal["global", "run"] = "global"
    """With `run`, q-values hold within each run, and the lists end with the contrast of merging the runs."""
    higher_is_better: bool = True
    logarithmic: bool = False
    """The score spans many orders of magnitude, as an E-value does."""
    blank_is_target: bool = False
    repeats: str = ""
    """What a row that repeats a run and id is. If this is given, only the best of them is kept."""
    levels: Mapping[str, Level] = field(default_factory=dict)
    facts: Facts = field(default_factory=dict)
    """How the tool makes its exports by default. Its own score is taken for its ranking unless this says otherwise."""
    refuse: Callable[[Source, ReadOptions], None] | None = None
    """Raises for one of the tool's other files."""
    each_file: Step | None = None
    """Runs before the file's rows are labelled."""
    all_files: Step | None = None
    """Runs on the labelled rows of all the files."""

    def __call__(self, sources: Sequence[Source], options: ReadOptions) -> dict[str, IdList]:
        if self.refuse:
            for source in sources:
                self.refuse(source, options)
        rows = load_all(sources, self.columns, options, lambda part: self._label(part, options))
        rows.facts = {**self._defaults(rows, options), **rows.facts}
        if self.all_files:
            self.all_files(rows, options)
        orient_scores(rows, options, self.higher_is_better, self.logarithmic)
        if self.repeats:
            keep_best(rows, ("run", "id", "is_decoy"), self.repeats)
        main = main_list(rows, options, self.unit, self.scope)
        levels = {
            name: level_list(main, rows, level.name, level.q, options, level.unit, level.label)
            for name, level in self.levels.items()
        }
        return (
            run_wise_lists(main, options, **levels) if self.scope == "run" else present(**{self.unit: main}, **levels)
        )

    def _defaults(self, rows: Rows, options: ReadOptions) -> Facts:
        facts = {**own_ranking(rows, options), **self.facts}
        for level in self.levels.values():
            # In a single run, a precursor's experiment-wide q-value is the rows' own over again.
            is_other = level.unit != self.unit or (rows.has("run") and rows.table["run"].nunique() > 1)
            if (
                rows.has(level.q)
                and level.is_filter
                and is_other
                and (shown := filter_shown_by(rows.table[level.q].to_numpy(), level.unit))
            ):
                facts["filtered_on"] = shown
        return facts

    def _label(self, rows: Rows, options: ReadOptions) -> None:
        if self.each_file:
            self.each_file(rows, options)
        label_rows(rows, options, self.blank_is_target)


def join_id(rows: Rows, fields: list[str], separator: str) -> None:
    """Name each row by several fields, the first of which it must have."""
    rows.drop(rows.table[fields[0]].isna(), "no id")
    rows.table["id"] = joined(rows.table, fields, separator)
