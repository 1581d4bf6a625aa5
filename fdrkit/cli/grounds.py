"""Why a filtered list is FDR-controlled, in words for `fdrkit filter`."""

from fdrkit.core.lists import LEVEL_NOUNS
from fdrkit.core.words import stated
from fdrkit.rollup import Level, QOrigin
from fdrkit.rollup.without_decoys import uses_peps

_FILTERED = {
    "tool": "The export is assumed to have been {}, which is the tool's default.",
    "record": "The file was {} by fdrkit filter, as the record beside it shows.",
    "user": "The export was {}, as a parameter says.",
    "settings": "The export was {}, as the search's settings say.",
    "file": "The export was {}, as its q-values show.",
    "rows": "The export appears to have been {}.",
}
_GROUNDS = {
    QOrigin.TOOL: "That is by the tool's own {source}, as reported and not tested independently.",
    QOrigin.DECOYS: "That is by counting the decoys at that level.",
    QOrigin.FILTERED: "That is by the few decoys that the tool's own filter left, so it rests on that filter.",
    QOrigin.BOUND: "That is by a bound from the tool's {values}, which counts every false row as another unit.",
    QOrigin.ESTIMATE: "That is by an estimate from the tool's {values}, which no decoys confirm.",
}


def grounds(level: Level) -> str:
    if (applied := level.applied_filter) and applied.threshold:
        done = f"filtered at {stated(applied.threshold)} among {LEVEL_NOUNS[level.unit]}"
        return _FILTERED[applied.origin].format(done)
    return _GROUNDS[level.q_origin].format(source=level.q_source, values="PEPs" if uses_peps(level.ids) else "q-values")
