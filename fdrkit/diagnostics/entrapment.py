"""False discovery proportions from entrapment hits (Wen et al., Nature Methods 2025).

With O originals and E entrapments accepted, and an entrapment database r times the original:

    lower bound = E / (O + E)
    combined    = E (1 + 1/r) / (O + E)
    paired      = (E + n_partner_rejected + 2 n_partner_behind) / (O + E)

With k entrapments for each original, of which l are accepted, a set adds l / (k + 1 - l) to E if its original is
rejected, and k + 1 if all are accepted and the original ranks last. At k = 1 that is the paired estimate above.

Only the lower bound can show that FDR control failed; only the other two can support that it held.
"""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import special

from fdrkit.core.clusters import range_at
from fdrkit.core.codes import Floats, Ints, Mask, codes, group_codes, group_min, rows_by_group
from fdrkit.core.counting import exact_interval, ratio
from fdrkit.core.lists import IdList, once_for_each_list
from fdrkit.core.scored_rows import Entrapment
from fdrkit.diagnostics.scope import best_q, comparable, run_numbers
from fdrkit.entrapment.near_copies import near_copy_hits
from fdrkit.errors import InputError
from fdrkit.parameters import DEFAULTS

_RESAMPLES = 4000
_MOST_RESAMPLED_CELLS = 400_000
_CURVE_POINTS = 100
_POWER = 0.8


@dataclass(frozen=True)
class _Targets:
    """A list's target rows. An entrapment's partner is the best row of its original in the same run and channel."""

    q: Floats
    is_entrapment: Mask
    partner_q: Floats
    partner_score: Floats
    leads_partner: Mask
    set_leads: Mask
    """All the entrapments of the row's set lead the original."""
    member_q: Floats
    """One row for each set with a hit: the best q-value of each of its entrapments, in rising order."""
    set_of: Ints

    def take(self, rows: Ints) -> "_Targets":
        return replace(self, **{name: column[rows] for name, column in vars(self).items() if name != "member_q"})


def entrapment(ids: IdList, alphas: Sequence[float] = DEFAULTS.alphas, seed: int = DEFAULTS.seed) -> pd.DataFrame:
    """The lower bound, and the combined and paired estimates, of the false discovery proportion at each threshold.

    The lower bound has a 95% interval, which allows for the PSMs of one peptide not being independent.
    """
    targets = _targets(ids)
    table = pd.DataFrame({"alpha": alphas, **_estimates(targets, _facts(ids), np.asarray(alphas, dtype=float))})
    clusters = codes(_cluster_names(ids))[~ids.is_decoy].astype(np.intp)
    unnamed = clusters < 0
    clusters[unnamed] = clusters.max() + 1 + np.arange(unnamed.sum())

    def interval(alpha: float) -> tuple[float, float, int]:
        accepted = targets.q <= alpha
        sizes = np.bincount(clusters[accepted])
        hits = np.bincount(clusters[accepted & targets.is_entrapment], minlength=len(sizes))
        return *_clustered_interval(hits[sizes > 0], sizes[sizes > 0], seed), int(np.count_nonzero(hits))

    # NumPy draws the resamples without holding the interpreter.
    with ThreadPoolExecutor(2) as pool:
        intervals = list(pool.map(interval, alphas))
    table[["lower_bound_lo", "lower_bound_hi", "distinct_entrapment_peptides"]] = intervals
    table = table.astype({"distinct_entrapment_peptides": int}).assign(r=_facts(ids).r or np.nan)
    low, high = (table[f"lower_bound_{end}"] * (1 + 1 / table["r"]) for end in ("lo", "hi"))
    if r := _facts(ids).r:
        most = [_most_false(targets, clusters, alpha, r) for alpha in alphas]
        high = np.maximum(high, ratio(most, table["n_original"] + table["n_entrapment"]))
    return table.assign(combined_lo=np.minimum(low, 1), combined_hi=np.minimum(high, 1))


def _most_false(targets: _Targets, clusters: Ints, alpha: float, r: float) -> float:
    """The top of the 95% range of the wrong rows, with the entrapment hits in the place of decoys.

    A few hits seldom show how often a wrong peptide can repeat, so the sizes are taken at a looser threshold too.
    """
    hit_clusters, q = clusters[targets.is_entrapment], targets.q[targets.is_entrapment]
    return np.count_nonzero(q <= alpha) + range_at(alpha, hit_clusters, q, r)[1]


@once_for_each_list
def entrapment_at(ids: IdList, alpha: float, seed: int) -> pd.DataFrame:
    """The one row of `entrapment` at this threshold, which must not be changed."""
    return entrapment(ids, [alpha], seed)


@once_for_each_list
def _without_near_copies(ids: IdList, alpha: float, seed: int) -> pd.DataFrame:
    is_near = near_copy_hits(ids, alpha)
    rest = replace(ids, table=ids.table[~is_near].reset_index(drop=True)) if is_near.any() else ids
    table = entrapment_at(rest, alpha, seed).copy()
    table.insert(1, "n_near_copies", np.count_nonzero(is_near))
    return table


def entrapment_near_copies(ids: IdList, alpha: float = DEFAULTS.alpha, seed: int = DEFAULTS.seed) -> pd.DataFrame:
    """How many accepted entrapments are near copies of an accepted original, and the estimates without them.

    `ids` is a list with entrapment labels. One of proteins, or without peptides, gives an empty table.
    """
    table = _without_near_copies(ids, alpha, seed)
    return table.copy() if ids.unit != "protein" and "peptide" in ids.table else table[:0]


def detectable_error(r: float, list_size: int, alpha: float = DEFAULTS.alpha) -> tuple[float, float]:
    """How large an error an entrapment search can show, before it is run.

    `r` is the size of the entrapment database over that of the original. `list_size` is the distinct peptides that will
    be accepted. Returns the smallest true error rates at which the 95% interval lies above `alpha` four times in five:
    that of the combined estimate, and that of the lower bound. Each is missing if no error rate is large enough.
    """
    among_wrong = r / (1 + r)

    def smallest(share_to_exceed: float) -> float:
        # The fewest hits whose exact interval lies above that share, and the share that gives so many often enough.
        hits = bisect_right(range(list_size + 1), share_to_exceed, key=lambda n: float(exact_interval(n, list_size)[0]))
        share = special.betaincinv(hits, list_size - hits + 1, _POWER) if hits <= list_size else np.nan
        return float(share / among_wrong) if share <= among_wrong else np.nan

    return smallest(alpha * among_wrong), smallest(alpha)


def entrapment_curve(ids: IdList, entrapment_max_fdr: float = DEFAULTS.entrapment_max_fdr) -> pd.DataFrame:
    """The estimates on an even grid of thresholds, up to the limit or the end of the export.

    Returns one row a threshold, as from `entrapment` but without intervals.
    """
    limit = min(entrapment_max_fdr, ids.cut_at or 1)
    grid = np.linspace(0, limit, _CURVE_POINTS + 1)[1:]
    return pd.DataFrame({"alpha": grid, **_estimates(_targets(ids), _facts(ids), grid)})


def entrapment_by_run(ids: IdList, alphas: Sequence[float] = DEFAULTS.alphas) -> pd.DataFrame:
    """The estimates within each run.

    Returns one row a run and threshold, as from `entrapment` but without intervals.
    """
    targets, limits = _targets(ids), np.asarray(alphas, dtype=float)
    by_run = rows_by_group(run_numbers(ids)[~ids.is_decoy] + 1, len(ids.runs) + 1)[1:]
    parts = [_estimates(targets.take(rows), _facts(ids), limits) for rows in by_run]
    columns = {name: np.concatenate([part[name] for part in parts]) for name in (parts[0] if parts else ())}
    return pd.DataFrame({"run": np.repeat(ids.runs, len(limits)), "alpha": np.tile(limits, len(parts)), **columns})


def entrapment_peptides(ids: IdList, alpha: float = DEFAULTS.alpha, most: int = 20) -> pd.DataFrame:
    """The commonest accepted entrapment peptides. One that recurs is likely a real molecule, such as a contaminant."""
    accepted = ids["is_entrapment"].to_numpy() & ~ids.is_decoy & (ids.values("q") <= alpha)
    counts = _cluster_names(ids)[accepted].astype(object).value_counts()
    table = pd.DataFrame({"peptide": counts.index, "n_hits": counts.to_numpy(), "share": ratio(counts, accepted.sum())})
    return table.sort_values(["n_hits", "peptide"], ascending=[False, True], ignore_index=True).head(most)


def entrapment_discordant(lists: Mapping[str, IdList], alphas: Sequence[float] = DEFAULTS.alphas) -> pd.DataFrame:
    """For each two lists of one unit: the entrapment among what the first accepts and the second does not.

    There is no paired estimate, since an original that both lists accept would count as rejected.
    """
    rows = []
    for first, second, by, _ in comparable({name: ids for name, ids in lists.items() if ids.entrapment}):
        for one, other in ((first, second), (second, first)):
            ids = lists[one]
            q, as_original = best_q(ids, by), best_q(ids, by, ids["is_entrapment"].to_numpy())
            elsewhere, is_hit = best_q(lists[other], by).reindex(q.index).to_numpy(), as_original.isna().to_numpy()
            for alpha in alphas:
                added = is_hit[(q.to_numpy() <= alpha) & ~(elsewhere <= alpha)]
                rows.append(
                    (alpha, one, other, np.count_nonzero(~added), np.count_nonzero(added), _facts(ids).r or np.nan)
                )
    table = pd.DataFrame(rows, columns=["alpha", "label1", "label2", "n_original", "n_entrapment", "r"])
    hits, total = table["n_entrapment"], table["n_original"] + table["n_entrapment"]
    table["lower_bound_fdp"] = ratio(hits, total)
    table["lower_bound_lo"], table["lower_bound_hi"] = exact_interval(hits, total)
    return table.assign(combined_fdp=np.minimum(ratio(hits * (1 + 1 / table["r"]), total), 1))


def entrapment_rows(ids: IdList) -> pd.DataFrame:
    """The estimates at each target row's own q-value, within its run if q is run-wise, made monotone in rank order.

    Returns one row a target, under the index of the list's table. `complement_score` is the partner's, missing if it is
    absent.
    """
    targets, facts = _targets(ids), _facts(ids)
    curves = {name: np.full(len(targets.q), np.nan) for name in ("lower_bound_fdp", "combined_fdp", "paired_fdp")}
    groups, size = group_codes(ids.table, ("run",) if ids.scope == "run" else ())
    for rows in rows_by_group(groups[~ids.is_decoy], size):
        limits, block = np.unique(targets.q[rows], return_inverse=True)
        estimates = _estimates(targets.take(rows), facts, limits)
        for name, curve in curves.items():
            curve[rows] = np.minimum.accumulate(estimates[name][::-1])[::-1][block]
    columns = {"is_original": ~targets.is_entrapment, "complement_score": targets.partner_score, **curves}
    return pd.DataFrame(columns, index=ids.table.index[~ids.is_decoy])


def _facts(ids: IdList) -> Entrapment:
    if ids.entrapment is None:
        raise InputError("The list has no entrapment labels. Read it with entrapment_suffix, a FASTA file or pairs.")
    return ids.entrapment


@once_for_each_list
def _targets(ids: IdList) -> _Targets:
    """Find each row's partner."""
    is_paired = not _facts(ids).unpaired
    rows = ~ids.is_decoy
    q, is_entrapment = ids.values("q")[rows], ids["is_entrapment"].to_numpy()[rows]
    partner_q, partner_score = np.full((2, len(q)), np.nan)
    leads = np.zeros(len(q), dtype=bool)
    if is_paired:
        score = ids.values("score")[rows]
        pair, size = group_codes(ids.table, ("pair", "run", "channel"))
        side = 2 * pair[rows] + is_entrapment
        known_q = np.where(ids["pair"].to_numpy()[rows] >= 0, q, np.nan)
        best_q = group_min(side, 2 * size, known_q)
        best_score = -group_min(side, 2 * size, np.where(known_q == best_q[side], -score, np.nan))
        partner_q, partner_score = best_q[side ^ 1], best_score[side ^ 1]
        leads = (q < partner_q) | ((q == partner_q) & (score > partner_score))
    targets = _Targets(
        q, is_entrapment, partner_q, partner_score, leads, leads, np.zeros((1, 1)), np.zeros(len(q), int)
    )
    if is_paired and _facts(ids).fold > 1:
        targets = _with_sets(targets, pair[rows], ids["member"].to_numpy()[rows], _facts(ids).fold)
    return targets


def _with_sets(targets: _Targets, pair: Ints, member: Ints, fold: int) -> _Targets:
    hit, set_of = targets.is_entrapment, np.zeros(len(pair), dtype=np.intp)
    set_of[hit], sets = pd.factorize(pair[hit])
    rows = pd.DataFrame({"set": set_of, "member": member, "q": targets.q, "leads": targets.leads_partner})[hit]
    best = rows.groupby(["set", "member"]).agg({"q": "min", "leads": "any"}).reset_index().sort_values(["set", "q"])
    best = best.assign(place=best.groupby("set").cumcount()).query("place < @fold")
    member_q = np.full((len(sets) + 1, fold), np.inf)
    member_q[best["set"], best["place"]] = best["q"]
    leaders = np.bincount(best["set"], best["leads"], len(sets) + 1)
    return replace(
        targets, set_leads=targets.leads_partner & (leaders[set_of] == fold), member_q=member_q, set_of=set_of
    )


def _set_weights(targets: _Targets, limits: Floats) -> Floats:
    """The sets' weights up to each limit. Each entrapment row carries its share, so repeated matches all count."""
    hit = targets.take(np.flatnonzero(targets.is_entrapment))
    fold, partner_q = hit.member_q.shape[1], np.nan_to_num(hit.partner_q, nan=np.inf)
    # A row weighs 1 / (k + 1 - l) from when it and l members are accepted, until its original is.
    steps = np.diff(1 / (fold - np.arange(fold)), prepend=0)
    total = (fold + 1) / fold * np.searchsorted(np.sort(partner_q[hit.set_leads]), limits, "right")
    for step, member_q in zip(steps, hit.member_q.T, strict=True):
        begins = np.maximum(hit.q, member_q[hit.set_of])
        begun, ended = (np.searchsorted(np.sort(q), limits, "right") for q in (begins, np.maximum(begins, partner_q)))
        total += step * (begun - ended)
    return total


def _estimates(targets: _Targets, facts: Entrapment, limits: Floats) -> dict[str, np.ndarray]:
    def count_passing(q: Floats) -> Ints:
        return np.searchsorted(np.sort(q), limits, "right")

    hit = targets.is_entrapment
    entrapments, originals = count_passing(targets.q[hit]), count_passing(targets.q[~hit])
    # A pair is whole once its later member is accepted. With an absent partner that is never: NaN sorts last.
    rejected = entrapments - count_passing(np.maximum(targets.q[hit], targets.partner_q[hit]))
    behind = count_passing(targets.partner_q[hit & targets.leads_partner])
    weights = _set_weights(targets, limits)
    if facts.unpaired:
        rejected = behind = weights = np.full(len(limits), np.nan)
    total = originals + entrapments
    return {
        "n_original": originals,
        "n_entrapment": entrapments,
        "n_partner_rejected": rejected,
        "n_partner_behind": behind,
        "lower_bound_fdp": ratio(entrapments, total),
        "combined_fdp": np.minimum(ratio(entrapments * (1 + 1 / (facts.r or np.nan)), total), 1),
        "paired_fdp": np.minimum(ratio(entrapments + weights, total), 1),
    }


def _cluster_names(ids: IdList) -> pd.Series:
    return ids["peptide" if ids.unit != "protein" and "peptide" in ids.table else "id"]


def _clustered_interval(hits: Ints, sizes: Ints, seed: int) -> tuple[float, float]:
    """A bootstrap over clusters, widened to the exact interval where that is wider, as it is with few hits."""
    if not hits.any() or sizes.max() == 1:
        low, high = exact_interval(hits.sum(), len(sizes))
        return float(low), float(high)
    # Clusters of one shape are interchangeable, so a resample is one multinomial draw over the shapes.
    shapes, counts = np.unique(hits * (sizes.max() + 1) + sizes, return_counts=True)
    shape_hits, shape_sizes = np.divmod(shapes, sizes.max() + 1)
    resamples = int(np.clip(_MOST_RESAMPLED_CELLS // len(shapes), 1000, _RESAMPLES))
    draws = np.random.default_rng(seed).multinomial(len(sizes), counts / len(sizes), resamples)
    # The lower end moves down by twice its simulation error, so that an alert cannot be the seed's doing.
    tail = 0.025 - 2 * np.sqrt(0.025 * 0.975 / resamples)
    low, high = np.quantile((draws @ shape_hits) / (draws @ shape_sizes), [tail, 0.975])
    exact_low, exact_high = exact_interval(hits.sum(), sizes.sum())
    return float(min(low, exact_low)), float(max(high, exact_high))
