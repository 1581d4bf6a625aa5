"""Where a list's q-values come from, if not from the file."""

import numpy as np

from fdrkit.core.codes import group_codes, rows_by_group
from fdrkit.core.facts import PEP_SOURCE, RECOUNT_SOURCE, Fact
from fdrkit.core.messages import say
from fdrkit.core.qvalues import neglog10, pep_qvalues
from fdrkit.core.ranking import recount
from fdrkit.core.words import percent
from fdrkit.errors import InputError, listed
from fdrkit.files.loader import Rows
from fdrkit.parameters import ReadOptions


def supply_q(rows: Rows, options: ReadOptions, by: tuple[str, ...]) -> str:
    """Compute `q` within each value of `by` if the file's own will not do. Returns its source, or nothing if not."""
    is_decoy = rows.table["is_decoy"].to_numpy()
    peps_will_do = options.recompute_q is None and not rows.has("q") and rows.has("pep")
    if peps_will_do and not rows.has("score") and rows.table["pep"][is_decoy].notna().any():
        rows.table["score"], rows.headings["score"] = neglog10(rows.table["pep"]), f"-log10 {rows.headings['pep']}"
    if _must_recompute(rows, options):
        rows.drop(rows.table["score"].isna(), "no score")
        rows.table["q"] = recount(rows.table, options, by)
        if rows.facts.get("ranked_by_score") == Fact(False, "tool") and not options.ranked_by_score:
            rows.notes.append(say("notes.recomputed", score=rows.headings["score"]))
        return RECOUNT_SOURCE
    if peps_will_do and not is_decoy.any() and rows.table["pep"].min() < rows.table["pep"].max():
        pep, q = rows.table["pep"].fillna(1).to_numpy(dtype=np.float64), np.empty(len(is_decoy))
        for group in rows_by_group(*group_codes(rows.table, by)):
            q[group] = pep_qvalues(pep[group])
        rows.table["q"] = q
        rows.notes.append(
            say("notes.q_from_peps", files=listed(dict.fromkeys(rows.files), 3), n=len(pep), pep=percent(pep.mean()))
        )
        return PEP_SOURCE
    return ""


def _must_recompute(rows: Rows, options: ReadOptions) -> bool:
    is_decoy = rows.table["is_decoy"].to_numpy()
    possible = rows.has("score") and bool(rows.table["score"].notna().to_numpy()[is_decoy].any())
    if options.recompute_q and not possible:
        raise InputError("recompute_q needs decoys with scores, and there are none. Export them, or leave it out.")
    if options.recompute_q is not None or not possible:
        return bool(options.recompute_q)
    if not rows.has("q"):
        return True
    decoys_lack_q = rows.table["q"].isna().to_numpy()[is_decoy].mean() > 0.5
    if decoys_lack_q:
        rows.notes.append(say("notes.decoys_lack_q", column=rows.headings["q"], score=rows.headings["score"]))
    return bool(decoys_lack_q)
