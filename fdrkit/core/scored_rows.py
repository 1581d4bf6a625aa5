"""A list's rows and what its reader stated about them. Nothing here is inferred: `lists.IdList` adds that."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from fdrkit.core.codes import Floats, Ints, Mask, from_distinct
from fdrkit.core.facts import BH_SOURCE, PEP_SOURCE, ExportFilter, Facts, LevelQ
from fdrkit.core.qvalues import MIN_DECOYS_FOR_P, decoy_ecdf
from fdrkit.core.transfers import RunTransfers

_Q_KINDS: dict[str, Literal["peps", "p_values"]] = {PEP_SOURCE: "peps", BH_SOURCE: "p_values"}
CORE_COLUMNS = ("id", "is_decoy", "q", "pep", "run", "score")
TEXT_COLUMNS = (
    "id", "run", "peptide", "proteins", "charge", "channel", "protein_group", "leading_proteins", "gene",
    "modification", "other_genes", "group_ids",
)  # fmt: skip


class Sorted(NamedTuple):
    """One column's values in rising order, without the missing ones, for counting by binary search."""

    targets: Floats
    decoys: Floats

    def at_most(self, limits: Any) -> tuple[Ints, Ints]:
        """How many targets and how many decoys have a value up to each limit."""
        return np.searchsorted(self.targets, limits, "right"), np.searchsorted(self.decoys, limits, "right")

    @property
    def size(self) -> int:
        return len(self.targets) + len(self.decoys)

    def merged(self) -> Floats:
        """All values in rising order."""
        return np.sort(np.concatenate(self), kind="stable")


@dataclass(frozen=True)
class Entrapment:
    """What is known about the entrapment database behind a list.

    The list's table then has `is_entrapment`, and `pair` (an integer, -1 if unknown) where `unpaired` is empty.
    """

    source: str
    r: float | None = None
    r_source: str = ""
    unpaired: str = ""
    notes: tuple[str, ...] = ()
    label: Callable[[Any], Any] = field(default=lambda ids: ids, repr=False, compare=False)
    """Labels another list of the same search in the same way."""
    repeated_sequences: int = 0
    """Entries of the pair file whose sequence stands in another pair too."""

    @property
    def fold(self) -> int:
        """The entrapments in a set with each original. With more than one, the table tells them apart by `member`."""
        return max(round(self.r or 1), 1)


@dataclass(frozen=True, eq=False, repr=False)
class ScoredRows:
    """The fields of an `IdList`, and what can be counted from them without knowing how the export was made."""

    table: pd.DataFrame
    unit: str = "identification"
    """What a row is: `psm`, `precursor`, `peptide`, `site` or `protein`, if that is known."""
    scope: Literal["global", "run"] = "global"
    """Whether the q-values hold over all the runs, or within each."""
    role: Literal["claim", "contrast"] = "claim"
    """The tool stands behind a claim, and only claims set the verdict. A contrast is for comparison."""
    label: str = "Identifications"
    tool: str = "table"
    q_source: str = "q"
    q_recomputed: bool = False
    """fdrkit computed the q-values, so they are not the tool's."""
    score_source: str = ""
    p_source: str = ""
    decoy_source: str = ""
    """Each source is a column's heading, or words on how the values were derived."""
    pep_inherited: bool = False
    """See `is_collapsed`."""
    q_max_export: float | None = None
    """The largest q-value that the export can hold, if the user or the tool says so."""
    cut_at: float | None = None
    """The threshold at which the export was filtered, as declared or as its largest q-value shows."""
    decoys_per_target: float = 1
    provenance: tuple[str, ...] = ()
    """The names of the files that the rows are from."""
    input_name: str = ""
    """The user's name for the input, where several stand side by side."""
    dropped: dict[str, int] = field(default_factory=dict)
    """The rows of the file that were left out, by reason."""
    notes: tuple[str, ...] = ()
    entrapment: Entrapment | None = None
    by_label: pd.DataFrame | None = None
    """For protein lists: each name's best target row and best decoy row, before a label rule is applied."""
    stated: Facts = field(default_factory=dict)
    """What is settled about how the export was made. `facts` infers the rest."""
    collapsed_by: str = ""
    """For a list that the tool's own q-values of a higher level define: the main list's column that holds its ids."""
    add_decoy: float = 1
    """Added to the decoy count wherever fdrkit counts q-values from this list."""
    level_qs: tuple[LevelQ, ...] = ()
    """The table's columns that hold the tool's q-values at other levels and scopes."""
    decoy_pattern: str = ""
    """The user's regular expression for a decoy's accession, if the usual marks do not hold."""
    recorded_filter: ExportFilter | None = None
    """What `fdrkit filter` did, if this is its output."""
    selection: tuple[str, ...] = ()
    """The conditions by which `fdrkit.select` chose these rows. Their q-values were counted before that."""
    tool_missed_decoys: bool = False
    """The tool took its decoys for targets, so that its own q-values accept every row. These were recomputed."""
    site_only: tuple[int, int] = (0, 0)
    """The target and the decoy groups that were left out because only a modified site identifies them."""
    files: tuple[Path, ...] = ()
    """Where the input's files are. No report holds them."""
    read_again: Callable[..., Any] | None = None
    """On the first list from `fdrkit.read`: gives all of them again, with further options."""
    min_peptides: int = 1
    search_settings: Mapping[str, Any] = field(default_factory=dict)
    """What `read_settings` found in the file `settings_source`."""
    settings_source: str = ""
    stated_fdrs: Mapping[str, float] = field(default_factory=dict)
    """The FDRs that the search's settings state for `psm` and `protein`, unless the rows contradict them."""

    sorted_copies: dict[str, Any] = field(default_factory=dict)
    label_rule: str = "split"
    """For a list of proteins made from `by_label`: how a protein with both target and decoy rows was labelled."""
    transfers: tuple[RunTransfers, ...] = ()
    """On an input's main list: what match between runs added, in all of the input's tables."""
    min_localization: float = 0
    """For a list of sites: what the column `localization` must reach for a site to be kept."""
    contaminant_pattern: str = ""
    """The user's regular expression for a contaminant's accession, if the usual tags do not hold."""
    drops_contaminants: bool = False
    """Protein groups that are contaminants are no part of the list, though a tool's protein table keeps their rows."""

    def __post_init__(self) -> None:
        kept = {name: copy for name, copy in self.sorted_copies.items() if len(copy[2]) == len(self.table)}
        object.__setattr__(self, "sorted_copies", kept)
        columns = {name: self.table[name].array for name in self.table}
        for name in CORE_COLUMNS:
            if name not in columns:
                columns[name] = _placeholder(name, len(self.table))
        for name in TEXT_COLUMNS:
            if name in columns and not isinstance(columns[name], pd.Categorical):
                columns[name] = pd.Categorical(columns[name])
        ordered = {name: columns[name] for name in dict.fromkeys([*CORE_COLUMNS, *columns])}
        object.__setattr__(self, "table", pd.DataFrame(ordered, copy=False))

    def __len__(self) -> int:
        return len(self.table)

    def __getitem__(self, column: Any) -> Any:
        if isinstance(column, str) and column == "p" and "p" not in self.table and self.p_from_decoys:
            return pd.Series(decoy_ecdf(self.values("score"), self.sorted_score.decoys), name="p")
        return self.table[column]

    def __contains__(self, column: str) -> bool:
        return column in self.table or (column == "p" and self.p_from_decoys)

    @property
    def columns(self) -> pd.Index:
        return self.table.columns

    @property
    def q_kind(self) -> Literal["tool", "decoys", "peps", "p_values"]:
        """What the q-values were computed from, if by fdrkit. Code asks this, and `q_source` is only for showing."""
        return _Q_KINDS.get(self.q_source, "decoys") if self.q_recomputed else "tool"

    @property
    def is_collapsed(self) -> bool:
        """Whether each row is the best of several, so that its PEP is not meant to be calibrated at this level."""
        return self.pep_inherited

    @property
    def site_only_fdr(self) -> dict[str, float]:
        """By the decoys: the FDR `among` the groups of `site_only`, and that of the `whole` table with them."""
        (targets, decoys), scale = self.site_only, self.decoys_per_target
        whole = (self.n_decoy + decoys) / scale / (self.n_target + targets)
        return {"among": min(decoys / scale / max(targets, 1), 1), "whole": min(whole, 1)}

    def values(self, column: str) -> Floats:
        """A numeric column as an array. `p` is derived from the decoys if the table has none."""
        return np.asarray(self[column], dtype=np.float64)

    @property
    def deciding_q(self) -> Floats:
        """The q-values by which rows are kept. They are `q`, but for where the tool's own decision outranks it."""
        return self.values("deciding_q" if "deciding_q" in self.table else "q")

    @cached_property
    def is_decoy(self) -> Mask:
        return np.asarray(self.table["is_decoy"], dtype=bool)

    @cached_property
    def n_decoy(self) -> int:
        return int(np.count_nonzero(self.is_decoy))

    @property
    def n_target(self) -> int:
        return len(self) - self.n_decoy

    def decoy_weights(self, rows: Ints) -> Floats:
        """1 for a decoy and 0 for a target, but a half for a decoy that tied with a target for its spectrum."""
        tied = self.table["is_tie"].to_numpy()[rows] == 1 if "is_tie" in self.table else 0
        return self.is_decoy[rows] * (1 - tied / 2)

    @property
    def counts_half_decoys(self) -> bool:
        """Whether ties are halves in the estimates too. q-values that fdrkit counted have taken them whole."""
        return "is_tie" in self.table and not self.q_recomputed

    @cached_property
    def sorted_q(self) -> Sorted:
        return self._sorted("q")

    @cached_property
    def sorted_pep(self) -> Sorted:
        return self._sorted("pep")

    @cached_property
    def sorted_score(self) -> Sorted:
        return self._sorted("score")

    @cached_property
    def sorted_p(self) -> Sorted:
        if "p" in self.table:
            return self._sorted("p")
        if not self.p_from_decoys:
            return Sorted(np.empty(0), np.empty(0))
        null = self.sorted_score.decoys
        return Sorted(*(decoy_ecdf(scores, null)[::-1] for scores in self.sorted_score))

    @property
    def p_from_decoys(self) -> bool:
        """Whether the p-values are the decoys' own score distribution, and so uniform among them by construction."""
        return "p" not in self.table and len(self.sorted_score.decoys) >= MIN_DECOYS_FOR_P

    @property
    def largest_q(self) -> float:
        return max((float(values[-1]) for values in self.sorted_q if len(values)), default=np.nan)

    @property
    def ceiling(self) -> float:
        """The largest q-value that the export can hold."""
        return self.largest_q if self.q_max_export is None else self.q_max_export

    @cached_property
    def runs(self) -> list[str]:
        """The names of the runs that have rows, sorted."""
        run = self.table["run"].array
        has_rows = np.zeros(len(run.categories) + 1, dtype=bool)
        has_rows[run.codes] = True
        return sorted(run.categories[has_rows[:-1]])

    def _sorted(self, column: str) -> Sorted:
        values = self.values(column)
        if not any(values.strides) and np.isnan(values[:1]).all():
            return Sorted(np.empty(0), np.empty(0))
        # `replace` hands the sorted copies on, and they hold for as long as the arrays are the same ones.
        arrays = [one.__array_interface__ for one in (values, self.is_decoy)]
        if column in self.sorted_copies and self.sorted_copies[column][0] == arrays:
            return self.sorted_copies[column][1]
        parts = [values[rows] for rows in (~self.is_decoy, self.is_decoy)]
        for part in parts:
            part.sort()
        # Missing values sort last.
        result = Sorted(*(part[: np.searchsorted(part, np.inf, "right")] for part in parts))
        self.sorted_copies[column] = arrays, result, values, self.is_decoy
        return result


def _placeholder(column: str, size: int) -> Any:
    if column == "is_decoy":
        return np.zeros(size, dtype=bool)
    if column == "run":
        return pd.Categorical.from_codes(np.full(size, -1, dtype=np.int8), pd.Index([], dtype=object))
    if column == "id":
        return from_distinct(np.arange(size), pa.array(np.arange(1, size + 1)).cast(pa.string()))
    # One number for all the rows, which takes no memory.
    return np.broadcast_to(np.nan, size)
