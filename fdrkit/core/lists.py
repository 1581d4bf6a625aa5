"""The identification list: the one record type between the readers and the diagnostics."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import asdict, dataclass, fields
from functools import cached_property, wraps
from typing import Any, TypeVar, cast
from weakref import WeakKeyDictionary

import numpy as np

from fdrkit.core.facts import ExportFacts, ExportFilter
from fdrkit.core.inference import cutoff_of, filters_of, infer
from fdrkit.core.ranking import share_of_false_targets
from fdrkit.core.scored_rows import ScoredRows
from fdrkit.errors import InputError

UNIT_LABELS = {
    "psm": "PSMs",
    "precursor": "Precursors",
    "peptide": "Peptides",
    "site": "Sites",
    "protein": "Proteins",
    "identification": "Identifications",
}
UNIT_NOUNS = {unit: label if unit == "psm" else label.lower() for unit, label in UNIT_LABELS.items()}
LEVEL_NOUNS = {**UNIT_NOUNS, "protein": "protein groups"}
"""The units of each level in plain words."""
NAME_SEPARATOR = ":"
"""Parts an input's name from a list's, as in `before:psm`."""
Function = TypeVar("Function", bound=Callable[..., Any])


@dataclass(frozen=True, eq=False, repr=False)
class IdList(ScoredRows):
    """Identifications with their q-values, and what they are.

    `table` has `id`, `is_decoy`, `q`, `pep`, `run` and `score` (higher is better), and optionally `p`, `peptide`,
    `proteins` (joined by `;`), `charge`, `channel`, `gene`, `mass_error_ppm` and `rt`. A tool's own inference is in
    `protein_group` if it gives each row one group, and in `leading_proteins` if a row can have several.

    A row is one hypothesis, named by its run and id. `ids["q"]`
    is short for `ids.table["q"]`. The table must not be changed afterwards: sorted copies are cached.

    The other fields, such as `unit` and `decoys_per_target`, are those of `ScoredRows`.
    """

    def __repr__(self) -> str:
        return f"<IdList {self.label}: {self.n_target:,} targets, {self.n_decoy:,} decoys, q from {self.q_source}>"

    @cached_property
    def facts(self) -> ExportFacts:
        return infer(self)

    @cached_property
    def filters(self) -> tuple[ExportFilter, ...]:
        return filters_of(self, self.facts)

    @property
    def reach(self) -> float:
        """The export's q-value cutoff, or 1 if it has none. An FDR above the cutoff cannot be audited."""
        return cutoff_of(self, self.facts)

    @cached_property
    def decoy_scale(self) -> float:
        """How many decoys stand for one false target. Missing where the decoys cannot count the errors.

        In separate target and decoy searches, a spectrum with a true PSM has a decoy PSM too. The decoys then
        overcount the false targets by 1 / π0, where π0 is the share of the targets that are false.
        """
        if not self.n_decoy or self.facts.lost_decoys:
            return np.nan
        if not self.facts.is_separate or self.q_recomputed:
            return self.decoys_per_target
        if not self.facts.is_complete:
            return np.nan
        return self.decoys_per_target / share_of_false_targets(self, self.facts.ranked_by_score.value)

    @property
    def counts_errors(self) -> bool:
        """Whether an error rate can be estimated from the decoys."""
        return not np.isnan(self.decoy_scale)

    def describe(self) -> dict[str, Any]:
        """Everything but the rows, as plain values.

        Returns the list's entry in the manifest: its fields, its export facts and its counts.
        """
        facts = {item.name: getattr(self, item.name) for item in fields(self)}
        del facts["table"], facts["by_label"], facts["stated"], facts["recorded_filter"], facts["files"]
        del facts["read_again"], facts["sorted_copies"], facts["transfers"]
        facts["filters"], facts["level_qs"] = ([asdict(one) for one in some] for some in (self.filters, self.level_qs))
        for one in facts["filters"]:
            del one["earlier"]
        facts["export_facts"] = asdict(self.facts)
        if self.entrapment:
            facts["entrapment"] = {name: fact for name, fact in vars(self.entrapment).items() if name != "label"}
        if self.p_from_decoys:
            facts["p_source"] = "decoy_ecdf"
        ceiling = None if np.isnan(self.ceiling) else self.ceiling
        return {**facts, "ceiling": ceiling, "n_target": self.n_target, "n_decoy": self.n_decoy}


def as_lists(lists: Any, function: str) -> Mapping[str, IdList]:
    """What a user passed to a public `function`, as lists by name."""
    lists = {"table": lists} if isinstance(lists, IdList) else lists
    if not isinstance(lists, Mapping) or not lists or not all(isinstance(ids, IdList) for ids in lists.values()):
        raise InputError(f"{function} takes the lists that fdrkit.read returns: fdrkit.{function}(fdrkit.read(path)).")
    return lists


def once_for_each_list(function: Function) -> Function:
    """Keep the results of a function of a list and hashable arguments, for as long as the list lives."""
    known: WeakKeyDictionary[IdList, dict[Hashable, Any]] = WeakKeyDictionary()

    @wraps(function)
    def remembered(ids: IdList, *arguments: Hashable) -> Any:
        results = known.setdefault(ids, {})
        if arguments not in results:
            results[arguments] = function(ids, *arguments)
        return results[arguments]

    return cast(Function, remembered)
