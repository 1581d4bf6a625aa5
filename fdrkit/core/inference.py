"""Infers the export facts that neither the user, the file nor the tool's defaults have settled.

Each limit is a round number between what the two kinds of export give. "Real" figures beside it were measured on the 16
searches of docs/benchmarks.md. A limit without figures rests on its reason alone.
"""

import numpy as np
import pandas as pd
from scipy import special

from fdrkit.core.codes import Floats, group_codes
from fdrkit.core.facts import DEFAULT_THRESHOLD, ON_PROTEINS, ExportFacts, ExportFilter, Fact, Facts
from fdrkit.core.ranking import decoys_among_worst
from fdrkit.core.scored_rows import ScoredRows
from fdrkit.errors import InputError
from fdrkit.parameters.groups import Filter

# Where the q-values end.

USUAL_CUTS = (0.001, 0.005, 0.01, 0.02, 0.025, 0.05, 0.1, 0.2, 0.25, 0.3, 0.5)
"""The thresholds that people type."""
LOOSEST_REPORTED_CUT = 0.05
"""Lists are published at this FDR or less, so an ending further out is more often chance than a filter."""
_HARMLESS_CUT = 0.5
"""A cut at or past this q-value leaves little but false PSMs at the bottom."""
_ROUNDING = 1.000001
"""In single precision a q-value of 0.01 can read back slightly larger."""
_LAST_Q_OF_CUT = 0.8
"""A filtered list's last q-value is at least this share of its cut. Real: 0.83 or more at 1%, and 0.98 at 5%."""
_SLACK_IN_DECOYS, _SLACK_IN_STEPS, _LEAST_SLACK = 4, 2, 0.005
"""q rises by one decoy a step, so an ending may fall short of its cut by a few, or by this share through rounding."""
_MOST_SLACK_OF_REPORTED_CUT, _MOST_SLACK_OF_LOOSE_CUT = 0.4, 0.05
"""As shares of the cut. Complete lists end anywhere from 0.25 to 1 (real), so a loose cut must be met closely."""
_FEWEST_ROWS_FOR_LOOSE_CUT = 400
"""With fewer, one decoy moves q by more than half the slack of a cut at 0.1."""
_FEWEST_LEVEL_QS = 100
"""Under 1 / 1% rows, a list can hold no doubtful unit without having been filtered."""

# How many decoys there are for each target in the whole export. A list cut at α has at most α.

_TAIL_ON_OWN_RANKING = 0.02
"""Twice what a cut at 1% leaves. Enough where the scores taper and the tool's own q follows them."""
_TAIL_ON_OTHER_RANKING = 0.06
"""More than a cut at 5% leaves. Needed where the scores taper, but a filter may have been on something else."""
_LONG_TAIL = 0.1
"""Needed where the scores do not taper. Real: 0.12 to 0.62 complete, and at most 0.05 when cut at 5%."""

# How the decoys' scores end.

_FEWEST_DECOYS_FOR_TAPER = 100
"""With fewer, the lowest quantile is the lowest score alone."""
_TAPER_QUANTILES, _TAPER = (0.005, 0.15, 0.5), 0.62
"""The first gap between these quantiles over the second is at most 0.41 for an even or falling density, 1.0 for a
Gumbel and 1.5 for a Gaussian. Real: over 1.5 in 8 complete searches, and under 0.43 in 14 of 15 cut at 5%."""
_SPIKE = 0.1
"""If the lowest score holds this share of the decoys, it spans most of that first gap and hides any taper."""
_NEARLY_ALL_WRONG = 0.95
"""The bottom holds this much of the decoy share that false PSMs alone would have. Real: 0.75 to 1.03 complete."""
_LEVELLED_OFF = 1.1
"""Before a filter's cut the decoy share is still rising. A rise by less than this factor counts as level."""
_DECOYS_PAST_TARGETS, _FEWEST_DECOYS_PAST_TARGETS = 0.25, 3
"""The decoys below the last target, as a share and a count. With fair decoys, one is expected there."""

# Separate searches, which keep a target and a decoy for every spectrum.

_EQUAL_COUNTS = 0.02
"""Decoys within this share of the targets. Competition leaves at most 0.62 decoys a target (real)."""
_NEARLY_EQUAL_COUNTS, _Q_BELOW_DECOY_RATIO = 0.9, 0.8
"""With this many decoys a target, only a factor π0 keeps the largest q under this share of D/T."""
_SHARED_SPECTRA, _FEWEST_SHARED_SPECTRA = 0.2, 5
"""The decoys whose spectrum has a target too, as a share and a count. Competition leaves only the ties."""
_CHIMERIC_SPECTRA = 0.01
"""If more of the targets share a spectrum with each other, shared ids come from chimeric matches or merged runs."""

# Whether q follows the score.

_RANK_CORRELATION = 0.95
"""q counted from the score gives 1 but for ties, as in all the real searches. A related score gives less."""
_FEWEST_ROWS_COMPARED, _MOST_ROWS_COMPARED = 10, 50_000
"""Fewer rows cannot refute it, and more only take longer."""

# Filters at another level.

_DECOYS_LEFT, _EVIDENCE_OF_MISSING_DECOYS = 0.3, 0.001
"""Decoys are missing below this share of those that the tool's figures count on. Real: 0.56 or more when cut at 1%.
A filter on proteins left a ninth in simulation."""
_LARGEST_Q_AFTER_FILTER = 0.06
"""Just past the loosest reported cut. A tool that filters its proteins filters its matches too."""
_DECOY_PROTEINS_AFTER_FILTER, _EVIDENCE_OF_DECOY_PROTEINS = 0.025, 0.01
"""Decoy proteins for each target that a filter at 1% can leave, with room for a tool's other way of grouping."""


def infer(ids: ScoredRows) -> ExportFacts:
    """The list's `stated` facts, with the rest filled in. A tool's default filter stands unless the rows refute it."""
    stated = dict(ids.stated)
    if stated.get("filtered_on") == ON_PROTEINS and _refutes_protein_filter(ids):
        del stated["filtered_on"]
    competition = stated.get("competition") or Fact("separate" if _is_separate(ids) else "competed", "rows")
    ranked = stated.get("ranked_by_score") or Fact(_q_follows_score(ids), "rows")
    filtered_on = stated.get("filtered_on") or _filter(ids, ranked.value)
    return ExportFacts(competition, filtered_on, ranked, stated.get("two_pass") or Fact(None, "rows"))


def inherited(parent: ExportFacts, scope: str, unit: str) -> Facts:
    """The facts of a list of `unit`s that is collapsed from one with the facts `parent` and this `scope`."""
    facts = dict(vars(parent))
    if parent.lost_decoys and unit == parent.filtered_on.level:
        # At the level that was filtered on, the filter is the list's own.
        facts["filtered_on"] = Fact("own_q", parent.filtered_on.origin)
    if scope == "run" and parent.ranked_by_score.origin != "user":
        # Scores of different runs are not on one scale.
        facts["ranked_by_score"] = Fact(False, "tool")
    return facts


def cut_of(ids: ScoredRows, declared: float | None) -> float | None:
    """The threshold at which the export was cut: as `declared`, or as the tool's own q-values show it."""
    # Only the targets count: their file is often filtered while the decoys' is not.
    q = ids.values("q")[~ids.is_decoy]
    if declared is None:
        return None if ids.q_recomputed else _round_ending(q)
    if not ids.q_recomputed and q.max() > declared * _ROUNDING:
        raise InputError(f"q_max_export is {declared:g}, but targets have q-values up to {q.max():g}.")
    return declared if declared < 1 else None


def cutoff_of(ids: ScoredRows, facts: ExportFacts) -> float:
    """The highest stated FDR that the export can speak for."""
    if facts.is_complete or not len(ids.sorted_q.targets):
        return 1
    # Where the cut is not known, the tool's ranking may have ended a little short of the last q-value here.
    least = max(DEFAULT_THRESHOLD, _LAST_Q_OF_CUT * ids.sorted_q.targets[-1])
    return ids.cut_at or next((cut for cut in USUAL_CUTS if cut >= least), 1)


def filter_shown_by(level_q: Floats, level: str) -> Fact[Filter] | None:
    """A filter at another level, if that level's q-values end at 1%. Unfiltered, they run far past the rows' own."""
    if np.fmax.reduce(level_q, initial=0) > DEFAULT_THRESHOLD * _ROUNDING:
        return None
    known = level_q[~np.isnan(level_q)]
    if len(known) < _FEWEST_LEVEL_QS or known.min() == known.max():
        return None
    return Fact("other_level", "file", level) if known.max() > DEFAULT_THRESHOLD / 2 else None


def filters_of(ids: ScoredRows, facts: ExportFacts) -> tuple[ExportFilter, ...]:
    """Each filter that the export is known or assumed to have gone through, the rows' own first."""
    if facts.is_complete:
        return ()
    fact, found = facts.filtered_on, {ids.unit: _own_filter(ids, facts)}
    if fact.value == "other_level" and ids.unit == "site":
        # The tool filtered the PSMs and the proteins behind the sites, and has no FDR for the sites themselves.
        del found["site"]
    if fact.value == "other_level":
        threshold = DEFAULT_THRESHOLD if fact.origin == "tool" else None
        found.setdefault(fact.level, ExportFilter(fact.level, threshold, fact.origin))
    for level_q in ids.level_qs if fact.origin != "user" else ():
        is_other_level = level_q.scope == "global" and level_q.level != ids.unit
        if is_other_level and filter_shown_by(ids[level_q.column].to_numpy(), level_q.level):
            found[level_q.level] = ExportFilter(level_q.level, DEFAULT_THRESHOLD, "file")
    for level, one in list(found.items()):
        threshold = ids.stated_fdrs.get("psm" if level == "precursor" else level)
        if threshold and one.origin in ("tool", "rows") and not ids.is_collapsed:
            found[level] = ExportFilter(level, threshold, "settings")
    found = {level: one for level, one in found.items() if one.threshold != 1 or one.origin != "settings"}
    if applied := ids.recorded_filter:
        # A plain table with peptides counts as PSMs.
        found[ids.unit if applied.level == "psm" else applied.level] = applied
        found |= {"protein": applied.earlier} if applied.earlier else {}
    return tuple(found.values())


def _own_filter(ids: ScoredRows, facts: ExportFacts) -> ExportFilter:
    origin = facts.filtered_on.origin
    if ids.cut_at and origin == "record":
        return ExportFilter(ids.unit, ids.cut_at, origin)
    if ids.cut_at:
        return ExportFilter(ids.unit, ids.cut_at, "user" if ids.q_max_export else "file")
    if origin == "tool":
        return ExportFilter(ids.unit, DEFAULT_THRESHOLD, origin)
    return ExportFilter(ids.unit, None if ids.q_recomputed else cutoff_of(ids, facts), "rows")


def _round_ending(q: Floats) -> float | None:
    """Filtering leaves the largest q within a step or two of a round number."""
    if np.isnan(q).all():
        return None
    largest = q.max()
    step = largest - np.max(q, where=q < largest, initial=0)
    for cut in USUAL_CUTS:
        # In a short list the steps are so coarse that any ending lies near some round number.
        most_slack, fewest_rows = _MOST_SLACK_OF_REPORTED_CUT, 1 / cut
        if cut > LOOSEST_REPORTED_CUT:
            most_slack, fewest_rows = _MOST_SLACK_OF_LOOSE_CUT, _FEWEST_ROWS_FOR_LOOSE_CUT
        if cut < DEFAULT_THRESHOLD and largest + _SLACK_IN_DECOYS / len(q) >= DEFAULT_THRESHOLD:
            # The usual filter leaves a short list this far below it, so the ending does not show a stricter one.
            continue
        slack = min(max(_SLACK_IN_DECOYS / len(q), _SLACK_IN_STEPS * step, _LEAST_SLACK * cut), most_slack * cut)
        if cut - slack <= largest <= cut * _ROUNDING and len(q) >= fewest_rows:
            return cut
    return None


def _is_separate(ids: ScoredRows) -> bool:
    """Searched apart, every spectrum keeps a target and a decoy. Competition leaves one of the two."""
    if not ids.n_decoy:
        return False
    ratio = ids.n_decoy / ids.decoys_per_target / ids.n_target
    if abs(ratio - 1) <= _EQUAL_COUNTS:
        return True
    if ratio > _NEARLY_EQUAL_COUNTS and not ids.q_recomputed and ids.largest_q < _Q_BELOW_DECOY_RATIO * min(ratio, 1):
        return True
    if ids.scope == "run" or ids.unit not in ("psm", "identification"):
        return False
    spectra, size = group_codes(ids.table, ("run", "id"))
    targets = np.bincount(spectra[~ids.is_decoy], minlength=size)
    if np.count_nonzero(targets > 1) > _CHIMERIC_SPECTRA * ids.n_target:
        return False
    shared = np.count_nonzero(targets[spectra[ids.is_decoy]])
    return bool(shared >= max(_SHARED_SPECTRA * ids.n_decoy, _FEWEST_SHARED_SPECTRA))


def _q_follows_score(ids: ScoredRows) -> bool:
    """Whether the q-values rise as the score falls, within the runs that they were counted in."""
    if not ids.sorted_score.size:
        return False
    if ids.q_recomputed or not ids.sorted_q.size:
        return True
    q, score = ids.values("q"), ids.values("score")
    usable = ~np.isnan(q) & ~np.isnan(score)
    if ids.scope == "run" and ids.runs:
        usable &= (ids["run"] == ids.runs[0]).to_numpy()
    rows = np.flatnonzero(usable)
    rows = rows[np.lexsort((-score[rows], q[rows]))][:: len(rows) // _MOST_ROWS_COMPARED + 1]
    # The best q is often shared by most rows, whose order then says nothing.
    rows = rows[q[rows] > q[rows].min(initial=1)]
    if len(rows) < _FEWEST_ROWS_COMPARED or score[rows].min() == score[rows].max():
        return True
    return bool(np.corrcoef(np.arange(len(rows)), pd.Series(-score[rows]).rank())[0, 1] > _RANK_CORRELATION)


def _filter(ids: ScoredRows, is_ranked: bool) -> Fact[Filter]:
    if not len(ids.sorted_q.targets) or ids.q_kind == "p_values":
        return Fact("none", "rows")
    if ids.n_decoy and _targets_end_early(ids):
        return Fact("targets_only", "rows")
    # A long tail that tapers ends near a round q by chance.
    by_chance = ids.q_max_export is None and is_ranked and _scores_taper(ids)
    is_cut = ids.cut_at is not None and ids.cut_at < _HARMLESS_CUT and not by_chance
    if not is_cut and (_reaches_null_end(ids, is_ranked) if ids.n_decoy else ids.largest_q > _LONG_TAIL):
        return Fact("none", "rows")
    if ids.n_decoy and _decoys_are_missing(ids):
        return Fact("other_level", "rows")
    if is_cut:
        return Fact("own_q", "file" if ids.q_max_export is None else "user")
    ends_round = ids.largest_q <= LOOSEST_REPORTED_CUT and _round_ending(ids.sorted_q.targets)
    return Fact("own_q", "file" if ends_round else "rows")


def _targets_end_early(ids: ScoredRows) -> bool:
    """Whether the targets were filtered and the decoys were not, which leaves only decoys at the bottom."""
    if ids.q_recomputed and len(ids.sorted_score.targets):
        below = np.searchsorted(ids.sorted_score.decoys, ids.sorted_score.targets[0])
    else:
        below = ids.n_decoy - ids.sorted_q.at_most(ids.cut_at or 1)[1]
    return bool(below >= max(_DECOYS_PAST_TARGETS * ids.n_decoy, _FEWEST_DECOYS_PAST_TARGETS))


def _reaches_null_end(ids: ScoredRows, is_ranked: bool) -> bool:
    """Whether a shortage of decoys at the bottom would be the decoys' fault, and could not come from a filter.

    A low decoy share cannot tell, so this looks at how many decoys there are and at how the scores end.
    """
    tail = ids.n_decoy / (ids.decoys_per_target * ids.n_target)
    tapers = _scores_taper(ids)
    if tapers:
        own_ranking = is_ranked and not ids.q_recomputed
        return tail >= (_TAIL_ON_OWN_RANKING if own_ranking else _TAIL_ON_OTHER_RANKING)
    if tail < _LONG_TAIL or tapers is None:
        return tail >= _LONG_TAIL
    n, k = ids.n_decoy // 2, ids.decoys_per_target
    return bool(decoys_among_worst(ids, [n])[0] / n >= _NEARLY_ALL_WRONG * k / (k + 1)) or _has_levelled_off(ids)


def _decoys_are_missing(ids: ScoredRows) -> bool:
    """Whether the decoys are far fewer than the tool's own q-values, or failing those its PEPs, count on."""
    if ids.q_recomputed:
        expected, decoys = ids.sorted_pep.targets.sum(), ids.n_decoy
    else:
        targets, decoys = map(int, ids.sorted_q.at_most(min(ids.sorted_q.targets[-1], LOOSEST_REPORTED_CUT)))
        expected = ids.sorted_q.targets[targets - 1] * targets if targets else 0
    expected *= ids.decoys_per_target
    return bool(decoys < _DECOYS_LEFT * expected and special.pdtr(decoys, expected) < _EVIDENCE_OF_MISSING_DECOYS)


def _refutes_protein_filter(ids: ScoredRows) -> bool:
    """Whether the export holds more doubtful rows, or more decoy proteins, than a filter at 1% would have left."""
    if ids.largest_q > _LARGEST_Q_AFTER_FILTER:
        return True
    if not ids.n_decoy or "proteins" not in ids.table or "peptide" not in ids.table:
        return False
    proteins = ids["protein_group" if "protein_group" in ids.table else "proteins"]
    # MaxQuant's msms.txt names no protein for a decoy, but decoy peptides seldom share one.
    decoys = proteins[ids.is_decoy].nunique() or ids["peptide"][ids.is_decoy].nunique()
    allowed = _DECOY_PROTEINS_AFTER_FILTER * proteins[~ids.is_decoy].nunique() * ids.decoys_per_target
    return bool(allowed and special.gammainc(max(decoys, 1), allowed) < _EVIDENCE_OF_DECOY_PROTEINS)


def _scores_taper(ids: ScoredRows) -> bool | None:
    """Whether the decoys' scores thin out at the low end, where a filter would leave them at their densest."""
    scores = ids.sorted_score.decoys
    if len(scores) < _FEWEST_DECOYS_FOR_TAPER:
        return None
    lowest, low, middle = np.quantile(scores, _TAPER_QUANTILES)
    if middle == low or np.searchsorted(scores, scores[0], "right") > _SPIKE * len(scores):
        return False
    return bool((low - lowest) / (middle - low) > _TAPER)


def _has_levelled_off(ids: ScoredRows) -> bool:
    """Whether the worst half of the list's decoys lie no thicker than the quarter of them before."""
    ranked = ids.sorted_q
    middle, upper = np.quantile(ranked.decoys, [1 / 2, 1 / 4])
    sizes = [ranked.size - int(sum(ranked.at_most(limit))) for limit in (middle, upper)]
    if not 0 < sizes[0] < sizes[1]:
        return False
    bottom, both = decoys_among_worst(ids, sizes)
    return bool(bottom / sizes[0] < _LEVELLED_OFF * (both - bottom) / (sizes[1] - sizes[0]))
