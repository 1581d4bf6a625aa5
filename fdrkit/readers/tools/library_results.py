"""The Parquet results that EntrapmentAnalyses.jl takes. Their spectral library comes in through `pairs`."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fdrkit.core.codes import group_codes, joined, representatives
from fdrkit.core.collapse import collapse
from fdrkit.core.facts import LevelQ
from fdrkit.core.lists import IdList
from fdrkit.core.ranking import recount
from fdrkit.errors import InputError
from fdrkit.files.loader import Rows, number, text
from fdrkit.files.source import Source
from fdrkit.parameters import ReadOptions
from fdrkit.readers.rows.build import main_list
from fdrkit.readers.rows.collapsed_lists import present, rolled_up
from fdrkit.readers.rows.combine import load_all
from fdrkit.readers.rows.labels import label_rows
from fdrkit.readers.rows.scores import orient_scores
from fdrkit.readers.tool import Tool

COLUMNS = {
    "peptide": text("stripped_seq", required=True),
    "charge": text("z", required=True),
    "score": number("PredVal", required=True),
    "label": text("decoy", required=True),
    "run": text("file_name", required=True),
    "proteins": text("protein"),
    "channel": text("channel"),
}


def read(sources: Sequence[Source], options: ReadOptions) -> dict[str, IdList]:
    rows = load_all(sources, COLUMNS, options, lambda part: label_rows(part, options))
    orient_scores(rows, options, higher_is_better=True)
    rows.drop(rows.table["score"].isna() | rows.table["peptide"].isna(), "no score or sequence")
    if not rows.table["is_decoy"].any():
        raise InputError("The results have no decoy rows, which their q-values are counted from. Export them too.")
    plain_ratio = options.model_copy(update={"add_decoy": 0, "recompute_q": False})
    _add_qvalues(rows, plain_ratio)
    for name, limit in (("q", options.local_qval_threshold), ("global_q", options.global_qval_threshold)):
        if limit is not None:
            rows.drop(rows.table[name] > limit, "above the q-value threshold")
    thresholds = [limit for limit in (options.local_qval_threshold, options.global_qval_threshold) if limit]
    main = main_list(
        rows, plain_ratio, "precursor", scope="run", extra=("global_q",), level_qs=[LevelQ("global_q", "precursor")]
    )
    main = replace(main, q_recomputed=True, cut_at=min(thresholds, default=None))
    facts = {
        "label": "Precursors, experiment-wide",
        "q_source": "global_qvalue",
        "q_recomputed": True,
        "collapsed_by": "id",
    }
    whole = rolled_up(main, main.table, "id", "global_q", options, "precursor", **facts)
    return present(run_precursor=main, precursor_global=whole)


def _add_qvalues(rows: Rows, options: ReadOptions) -> None:
    table = rows.table
    table["id"] = joined(table, [name for name in ("peptide", "charge", "channel") if name in table], "/")
    table["q"], rows.headings["q"] = recount(table, options, ("run",)), "local_qvalue"
    groups, size = group_codes(table, ("id", "is_decoy"))
    global_q = np.empty(size)
    global_q[groups[representatives(groups, size)]] = recount(collapse(table, ["id"]), options)
    table["global_q"], rows.headings["global_q"] = global_q[groups], "global_qvalue"


TOOL = Tool(
    "library_results",
    "Library-paired results",
    read,
    signatures=("strippedseq predval",),
    is_format=True,
    notebook="entrapment",
)
