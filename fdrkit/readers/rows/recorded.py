"""Reading the output of `fdrkit filter`, whose rows are all accepted."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fdrkit.core.facts import Fact
from fdrkit.core.lists import IdList
from fdrkit.core.messages import say
from fdrkit.core.units import own_unit
from fdrkit.errors import quoted
from fdrkit.files.filter_record import is_own_output, record_path, recorded_filter
from fdrkit.files.source import Source


def with_recorded_filter(ids: IdList, sources: Sequence[Source]) -> IdList:
    """The main list of these files, with the filter that a record beside them vouches for."""
    recorded = [one for one in sources if one.kind != "frame" and is_own_output(one.path)]
    if not recorded:
        return ids
    applied = recorded_filter(*(source.path for source in sources))
    if len(sources) > 1 and not applied:
        return _noted(ids, say("notes.filtered_separately"))
    if not applied:
        name = quoted(record_path(sources[0].path).name, 120)
        return _noted(ids, say("notes.stale_record", file=name))
    assert applied.threshold
    if ids.unit == "site" and not (applied.level == "site" and ids.q_source):
        # Sites that only followed their proteins, or that had nothing to count an FDR from, were held to none.
        return ids
    if ids.q_recomputed or not ids.sorted_q.size:
        # The q-values that accepted these rows were counted on decoys and rows that are gone.
        q = np.fmin(ids.values("q"), applied.threshold)
        notes = tuple(note for note in ids.notes if getattr(note, "key", "") != "notes.q_from_peps")
        ids = replace(ids, table=ids.table.assign(q=q), q_source=ids.q_source or "the filter's record", notes=notes)
    stated = dict(ids.stated)
    if stated["filtered_on"].origin != "user":
        is_own = applied.level == own_unit(ids)
        stated["filtered_on"] = Fact("own_q", "record") if is_own else Fact("other_level", "record", applied.level)
    return replace(ids, stated=stated, recorded_filter=applied, cut_at=ids.cut_at or applied.threshold)


def _noted(ids: IdList, note: str) -> IdList:
    return replace(ids, notes=(*ids.notes, note))
