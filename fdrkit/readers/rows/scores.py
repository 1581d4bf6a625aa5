"""Checks and repairs of the numeric fields: scores, q-values, PEPs and p-values."""

import numpy as np

from fdrkit.core.codes import Floats
from fdrkit.core.facts import Fact, Facts
from fdrkit.core.messages import say
from fdrkit.core.qvalues import SMALLEST_P, neglog10, score_to_p
from fdrkit.errors import InputError, quoted
from fdrkit.files.header import key
from fdrkit.files.loader import OPTION_OF, Rows
from fdrkit.parameters import ReadOptions

_E_VALUES = (
    "evalue", "expect", "expectation", "expectationvalue", "expectscore", "specevalue", "pep", "posteriorerrorprob",
    "pepexpect", "pvalue", "combinedpvalue", "exactpvalue", "resevpvalue",
)  # fmt: skip


def check_probabilities(rows: Rows, name: str) -> None:
    """Refuse a field of q-values or p-values that strays outside 0 to 1."""
    if name not in rows.table:
        return
    values = rows.table[name].to_numpy()
    if (outside := (values < 0) | (values > 1)).any():
        remedy = f", or name the right column with {OPTION_OF[name]}" if name in OPTION_OF else ""
        raise InputError(
            f"The column {quoted(rows.headings[name])} holds {values[outside][0]:g}, but its values must lie between "
            f"0 and 1. Convert percentages or logarithms{remedy}."
        )


def clean_peps(rows: Rows, options: ReadOptions) -> None:
    """Apply `pep_mode` to PEPs outside 0 to 1."""
    if "pep" not in rows.table:
        return
    pep = rows.table["pep"].to_numpy()
    outside = (pep < 0) | (pep > 1)
    if not outside.any():
        return
    finding = say(
        "notes.peps_outside", n=outside.sum(), column=rows.headings["pep"], largest=f"{pep[outside].max():.3g}"
    )
    if options.pep_mode == "strict":
        raise InputError(f"{finding}. Set pep_mode to sanitize or drop to go on without them.")
    if options.pep_mode == "drop":
        rows.drop(outside, "PEP outside 0 to 1")
    else:
        rows.table["pep"] = np.where(outside, np.nan, pep)
        rows.notes.append(say("notes.peps_missing", finding=finding))


def peps_from_probability(rows: Rows, whole: float = 1) -> None:
    """One minus the field `probability`, which runs up to `whole`, unless the user has named a column of PEPs."""
    if "pep" not in rows.table and "probability" in rows.table:
        rows.table["probability"] = rows.table["probability"] / whole
        check_probabilities(rows, "probability")
        # Rounding keeps 1 - 0.95 in the bin that ends at 0.05.
        rows.table["pep"] = (1 - rows.table["probability"]).round(12)
        divisor = "" if whole == 1 else f" / {whole:g}"
        rows.headings["pep"] = f"1 - {rows.headings['probability']}{divisor}"


def orient_scores(rows: Rows, options: ReadOptions, higher_is_better: bool | None, logarithmic: bool = False) -> None:
    """Turn `score` so that higher is better, and derive `p` from it if `p_method` asks.

    `higher_is_better` is the direction of the tool's own score, or None if only the data can show it, as they must
    for a `score_col` of the user's. E-values become -log10, which keeps their order and makes them fit to draw.
    """
    if options.score_col:
        higher_is_better, logarithmic = None, False
    _orient(rows, options, higher_is_better, logarithmic)


def orient_named_score(rows: Rows, options: ReadOptions, higher_is_better: bool | None) -> None:
    """As `orient_scores`, for formats that name their scores, so that the direction is known whoever chose one."""
    _orient(rows, options, higher_is_better, logarithmic=True)


def own_ranking(rows: Rows, options: ReadOptions) -> Facts:
    """A tool ranks by its own score. Whether it does by a `score_col` shows in its q-values, if it has any."""
    if not rows.has("score") or (options.score_col and rows.has("q")):
        return {}
    return {"ranked_by_score": Fact(not options.score_col, "tool")}


def _orient(rows: Rows, options: ReadOptions, higher_is_better: bool | None, logarithmic: bool) -> None:
    if "p" in rows.table:
        check_probabilities(rows, "p")
        rows.table["p"] = np.maximum(rows.table["p"].to_numpy(dtype=np.float64), SMALLEST_P)
    if not rows.has("score"):
        if options.p_method:
            raise InputError("p_method turns scores into p-values, and there is no score. Name it with score_col.")
        return
    raw = _finite(rows)
    heading = rows.headings["score"]
    is_e_value = key(heading) in _E_VALUES or options.p_method == "evalue"
    if options.score_direction:
        higher_is_better = options.score_direction == "higher"
    elif higher_is_better is None:
        higher_is_better = _direction_shown_by_q(rows, raw)
        if higher_is_better is None:
            higher_is_better = not is_e_value
            _refuse_if_decoys_lead(rows, raw if higher_is_better else -raw, is_turned=not higher_is_better)
    score = raw
    if not higher_is_better and (logarithmic or is_e_value) and np.nanmin(raw) >= 0:
        score, rows.headings["score"] = neglog10(raw), f"-log10 {heading}"
        rows.table["score_is_bound"] = raw == 0
    elif not higher_is_better:
        score, rows.headings["score"] = -raw, f"minus {heading}"
    rows.table["score"] = score
    if method := options.p_method:
        given = score if method in ("rank", "decoy_ecdf") else raw
        rows.table["p"] = score_to_p(given, method, rows.table["is_decoy"], options.ties, options.seed)
        rows.headings["p"] = method


def _finite(rows: Rows) -> Floats:
    score = rows.table["score"].to_numpy(dtype=np.float64)
    if (infinite := np.isinf(score)).any():
        rows.notes.append(say("notes.infinite_scores", n=infinite.sum()))
        finite = score[np.isfinite(score)]
        return np.clip(score, finite.min(), finite.max()) if len(finite) else np.sign(score)
    return score


def _direction_shown_by_q(rows: Rows, score: Floats) -> bool | None:
    if not rows.has("q"):
        return None
    q = rows.table["q"].to_numpy()
    known = ~np.isnan(q) & ~np.isnan(score)
    q, score = q[known], score[known]
    if not len(q) or q.min() == q.max():
        return None
    middle = np.median(q)
    confident = q <= middle if middle < q.max() else q < middle
    gap = np.median(score[confident]) - np.median(score[~confident])
    return None if gap == 0 else bool(gap > 0)


def _refuse_if_decoys_lead(rows: Rows, score: Floats, is_turned: bool) -> None:
    """A score turned the wrong way puts the true matches, which are all targets, at the bottom."""
    known = ~np.isnan(score)
    score, is_decoy = score[known], rows.table["is_decoy"].to_numpy()[known]
    low, high = np.quantile(score, [0.25, 0.75])
    top, bottom = is_decoy[score >= high], is_decoy[score <= low]
    spread = np.sqrt(is_decoy.mean() * (1 - is_decoy.mean()) * (1 / len(top) + 1 / len(bottom)))
    if top.mean() - bottom.mean() > 3 * spread:
        raise InputError(
            f"The direction of the score {quoted(rows.headings['score'])} is unclear: decoys make up {top.mean():.0%} "
            f"of what should be its best values and {bottom.mean():.0%} of its worst. Set score_direction to higher "
            "or lower."
        ).mended_by(score_direction="higher" if is_turned else "lower")
