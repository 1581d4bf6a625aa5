"""What a q-value was counted over: overlap between lists and between runs, and the cost of merging runs."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

import numpy as np
import pandas as pd
from scipy import special

from fdrkit.core.accessions import bare_sequence, without_ending
from fdrkit.core.codes import (
    Floats,
    Ints,
    Mask,
    codes,
    count_distinct,
    counts_of,
    group_codes,
    group_min,
    joined,
    names,
    renamed,
)
from fdrkit.core.counting import decoy_fdr, ratio
from fdrkit.core.lists import IdList
from fdrkit.parameters import DEFAULTS

_CELLS_PER_BLOCK = 2**24
# Of two runs, neither is the usual one.
FEWEST_RUNS_COMPARED = 3
MOST_RUNS_PAIRED = 1000
"""That makes a million pairs, which is all that a spreadsheet holds."""
_LEAST_OVERLAP_OF_REPEATS = 0.1
"""The median Jaccard index of two runs was 0.3 to 0.9 in real unfractionated studies, and 0 in fractionated ones."""
_SMALL_RUN, _SMALL_FRACTION = 1 / 2, 1 / 4
"""As shares of the median run's targets. Fractions differ by design, and the first and last are often small."""
_CHANCE_OF_A_SMALL_RUN = 0.01
"""How often counting noise alone may mark any of a list's runs. In a small subset it can halve a run."""


def scope(
    lists: Mapping[str, IdList], alphas: Sequence[float] = DEFAULTS.alphas, keep_run: bool = DEFAULTS.keep_run
) -> pd.DataFrame:
    """For each pair of lists of one unit, the Jaccard index of their accepted targets at each threshold.

    Ids are compared without their run, except spectra, or with `keep_run` wherever both lists have runs. Two tools
    rarely spell ids alike: if fewer than a tenth of the shorter list's ids occur in the other, their bare peptide
    sequences are compared, as `compared_by` says.
    """
    parts = []
    for first, second, by, qs in comparable(lists, keep_run):
        n1, n2, shared = (np.searchsorted(np.sort(q), alphas, "right") for q in qs)
        columns = {"alpha": alphas, "label1": first, "label2": second, "n1": n1, "n2": n2}
        parts.append(pd.DataFrame({**columns, "jaccard": ratio(shared, n1 + n2 - shared), "compared_by": by}))
    empty = pd.DataFrame(columns=["alpha", "label1", "label2", "n1", "n2", "jaccard", "compared_by"])
    return pd.concat(parts, ignore_index=True) if parts else empty


def comparable(
    lists: Mapping[str, IdList], keep_run: bool = False
) -> Iterator[tuple[str, str, str, tuple[Floats, Floats, Floats]]]:
    """Each two lists of one unit, what they are compared by, and the best q-values in the first, second and both."""
    best: dict[tuple[str, str], pd.Series] = {}

    def aligned(first: str, second: str, by: str) -> tuple[Floats, Floats, Floats]:
        for name in (first, second):
            if (name, by) not in best:
                best[name, by] = best_q(lists[name], by)
        one, other = best[first, by], best[second, by]
        if one.index is other.index:
            return one.to_numpy(), other.to_numpy(), np.maximum(one.to_numpy(), other.to_numpy())
        return one.to_numpy(), other.to_numpy(), np.maximum(one.to_numpy(), other.reindex(one.index).to_numpy())

    for (first, one), (second, other) in combinations(lists.items(), 2):
        if one.unit != other.unit and "identification" not in (one.unit, other.unit):
            continue
        if one.unit != other.unit and "protein" in (one.unit, other.unit):
            continue
        by = "spectrum" if one.unit == other.unit == "psm" else "run and id" if keep_run else "id"
        by = by if one.runs and other.runs else "id"
        qs = aligned(first, second, by)
        n_one, n_other, n_both = (np.count_nonzero(~np.isnan(q)) for q in qs)
        if (
            by != "run and id"
            and n_both < 0.1 * min(n_one, n_other)
            and "peptide" in one.table
            and "peptide" in other.table
        ):
            by = "peptide"
            qs = aligned(first, second, by)
        yield first, second, by, qs


def best_q(ids: IdList, by: str, left_out: Mask | bool = False) -> pd.Series:
    """The best q-value of each name's target rows, missing for a name that only decoys have."""
    column = ids["id"]
    if by == "peptide":
        column = pd.Series(renamed(ids["peptide"], bare_sequence))
    elif by != "id":
        run = renamed(ids["run"], without_ending)
        column = pd.Series(joined(pd.DataFrame({"run": run, "id": column.array}), ["run", "id"], "\t"))
    categories = column.array.categories
    # Code -1, a missing name, lands in the spare last place.
    q = group_min(np.where(ids.is_decoy | left_out, -1, codes(column)), len(categories) + 1, ids.values("q"))
    return pd.Series(q[:-1], index=categories)


def per_run(ids: IdList, alpha: float = DEFAULTS.alpha) -> pd.DataFrame:
    """T, D and D/T of each run at the list's threshold, so that one bad run cannot hide in the pool."""
    run = run_numbers(ids)
    accepted = (ids.values("q") <= alpha) & (run >= 0)
    targets, decoys = (counts_of(run, len(ids.runs), accepted & label)[:-1] for label in (~ids.is_decoy, ids.is_decoy))
    columns = {"run": ids.runs, "alpha": alpha, "T_alpha": targets, "D_alpha": decoys}
    return pd.DataFrame({**columns, "FDR_hat": decoy_fdr(ids, decoys, targets)})


def run_numbers(ids: IdList) -> Ints:
    """Each row's place in `ids.runs`, or -1."""
    places = pd.Index(ids.runs, dtype=object).get_indexer(names(ids["run"]))
    return np.append(places, -1).astype(np.min_scalar_type(-len(places) - 2))[codes(ids["run"])]


def shared_unit(ids: IdList) -> str | None:
    """The column in which runs can overlap. Spectrum ids never do, so PSM lists use the peptide."""
    if ids.unit == "identification" and "peptide" in ids.table:
        # An id that recurs with one peptide names a precursor. One that recurs with others is a scan number.
        n_ids, n_pairs = (
            count_distinct(*group_codes(ids.table, ("id", "is_decoy", *more))) for more in ((), ("peptide",))
        )
        return "id" if n_pairs == n_ids < len(ids) else "peptide"
    if ids.unit == "psm":
        return "peptide" if "peptide" in ids.table else None
    return "id"


def run_jaccard(ids: IdList, alpha: float = DEFAULTS.alpha) -> pd.DataFrame:
    """The Jaccard index of the accepted precursors or peptides of every two runs.

    Returns one row for each ordered pair, `run1` and `run2`. There are none with a single run. With over
    `MOST_RUNS_PAIRED`, each run has one row: its closest other run, and its `median_jaccard` with all the others.
    """
    column, n_runs = shared_unit(ids), len(ids.runs)
    if column is None or n_runs < 2:
        return pd.DataFrame(columns=["run1", "run2", "jaccard"])
    run, item = _passing_items(ids, alpha, column, decoys=False)
    present = np.bincount(item, minlength=1) > 0
    item, n_items = (np.cumsum(present, dtype=np.int32) - 1)[item], int(present.sum())
    # All intersections come from one matrix product, taken in blocks of items to bound the memory.
    width = max(1, _CELLS_PER_BLOCK // n_runs)
    shared = np.zeros((n_runs, n_runs))
    for start in range(0, n_items, width):
        inside = slice(None) if n_items <= width else (item >= start) & (item < start + width)
        block = np.zeros((n_runs, min(width, n_items - start)), dtype=np.float32)
        block[run[inside], item[inside] - start] = 1
        shared += block @ block.T
    sizes = np.diag(shared)
    jaccard, every = ratio(shared, sizes[:, None] + sizes - shared), np.arange(n_runs)
    if n_runs > MOST_RUNS_PAIRED:
        others = pd.DataFrame(np.where(np.eye(n_runs, dtype=bool), np.nan, np.nan_to_num(jaccard)))
        first, second = every, others.idxmax(axis=1).to_numpy()
        figures = {"jaccard": jaccard[first, second], "median_jaccard": others.median(axis=1).to_numpy()}
    else:
        first, second, figures = np.tile(every, n_runs), np.repeat(every, n_runs), {"jaccard": jaccard.ravel()}
    runs = pd.CategoricalDtype(pd.Index(ids.runs, dtype=object))
    return pd.DataFrame(
        {
            "run1": pd.Categorical.from_codes(first, dtype=runs),
            "run2": pd.Categorical.from_codes(second, dtype=runs),
            **figures,
        }
    )


def stand_apart(runs: pd.DataFrame, overlap: pd.DataFrame) -> Mask:
    """Which runs of `per_run` have few targets or, unless they are like fractions, under half the usual overlap."""
    is_apart = have_few_targets(runs, overlap)
    if len(runs) >= FEWEST_RUNS_COMPARED and len(overlap) and not are_like_fractions(runs, overlap):
        closest = closest_overlap(runs, overlap)
        is_apart |= closest < np.median(closest) / 2
    return is_apart


def have_few_targets(runs: pd.DataFrame, overlap: pd.DataFrame) -> Mask:
    """Which runs fall short of the median run by more than chance, and by more than runs of their kind differ."""
    if len(runs) < FEWEST_RUNS_COMPARED:
        return np.zeros(len(runs), dtype=bool)
    sizes = runs["T_alpha"].to_numpy()
    usual, share = np.median(sizes), _SMALL_FRACTION if are_like_fractions(runs, overlap) else _SMALL_RUN
    return (sizes < share * usual) & (special.pdtr(sizes, usual) < _CHANCE_OF_A_SMALL_RUN / len(runs))


def are_like_fractions(runs: pd.DataFrame, overlap: pd.DataFrame) -> bool:
    """Whether most runs share little with most others in `run_jaccard`, so that none is expected to repeat another."""
    if len(runs) < FEWEST_RUNS_COMPARED or not len(overlap):
        return False
    is_summary = "median_jaccard" in overlap
    usual = overlap["median_jaccard"] if is_summary else np.median(_with_other_runs(runs, overlap), axis=1)
    return bool(np.median(usual) < _LEAST_OVERLAP_OF_REPEATS)


def closest_overlap(runs: pd.DataFrame, overlap: pd.DataFrame) -> Floats:
    """Each run's Jaccard index with the run that is most like it."""
    return _with_other_runs(runs, overlap).max(axis=1)


def _with_other_runs(runs: pd.DataFrame, overlap: pd.DataFrame) -> Floats:
    """A row for each run, with its overlap with every other. Where they were too many to pair, with the closest."""
    n = len(runs)
    jaccard = np.nan_to_num(overlap["jaccard"].to_numpy(dtype=float)).reshape(n, -1)
    return jaccard[~np.eye(n, dtype=bool)].reshape(n, -1) if jaccard.shape[1] > 1 else jaccard


def run_union(ids: IdList, alpha: float = DEFAULTS.alpha, whole: IdList | None = None) -> pd.DataFrame:
    """Distinct targets and decoys as the runs' accepted lists are merged one by one, in order of name.

    `whole` is the experiment-wide list. `n_rejected_globally` counts the merged targets that it does not accept.
    """
    column, n_runs = shared_unit(ids), len(ids.runs)
    if column is None or not n_runs:
        return pd.DataFrame(columns=["n_runs", "run", "n_target", "n_decoy", "FDR_hat", "n_rejected_globally"])
    categories = ids[column].array.categories

    def first_run(decoys: bool) -> Ints:
        run, item = _passing_items(ids, alpha, column, decoys)
        first = np.full(len(categories), n_runs, dtype=run.dtype)
        np.minimum.at(first, item, run)
        return first

    def growth(first: Ints) -> Ints:
        return np.cumsum(np.bincount(first, minlength=n_runs + 1))[:n_runs]

    first_target = first_run(decoys=False)
    targets, decoys = growth(first_target), growth(first_run(decoys=True))
    rejected: Ints | float = np.nan
    if whole is not None and column == "id":
        rejected = growth(first_target[~(best_q(whole, "id").reindex(categories).to_numpy() <= alpha)])
    columns = {"n_runs": np.arange(1, n_runs + 1), "run": ids.runs, "n_target": targets, "n_decoy": decoys}
    return pd.DataFrame({**columns, "FDR_hat": decoy_fdr(ids, decoys, targets), "n_rejected_globally": rejected})


def _passing_items(ids: IdList, alpha: float, column: str, decoys: bool) -> tuple[Ints, Ints]:
    run, item = run_numbers(ids), codes(ids[column])
    rows = (ids.values("q") <= alpha) & (ids.is_decoy == decoys) & (run >= 0) & (item >= 0)
    return run[rows], item[rows]
