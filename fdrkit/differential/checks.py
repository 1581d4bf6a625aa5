"""Where the test cannot be trusted. `benchmarks/designs.py` measures the false calls on either side of each limit."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from fdrkit.core.codes import Floats
from fdrkit.core.words import amount, shortened
from fdrkit.differential.design import Design, is_block
from fdrkit.differential.linear import Fitter
from fdrkit.readers.matrix import Abundances, sample_offsets

# In standard errors of a typical feature's fold change.
_LARGEST_SHIFT = 0.75
_LARGEST_VARIANCE_RATIO = 3
_LARGEST_IN_SMALLER_GROUP = 1.5
_FEWEST_PERMUTATIONS = 9
_LARGEST_CALL_RATIO = 5
_FEWEST_CALLS_COMPARED = 20
_FEWEST_FEATURES = 50
_SUBJECTS = ("subject", "patient", "donor", "individual", "animal", "pair", "block")


class Row(NamedTuple):
    check: str
    outcome: str
    value: float
    reason: str


def design_checks(
    data: Abundances, design: Design, plain: pd.DataFrame, n_permutations: int, calls: int, limma_calls: int
) -> pd.DataFrame:
    """`plain` is limma's table, and the calls are those at the report's threshold."""
    rows = [
        Row("scale", "alert" if data.doubt else "pass", np.nan, data.doubt or "The values look like log2 abundances."),
        _normalisation(data.values, design, plain),
        _variances(data.values, design),
        _permutations(n_permutations),
        _agreement(calls, limma_calls),
    ]
    return pd.DataFrame(rows)


def unused_pairing(sheet: pd.DataFrame, design: Design) -> list[str]:
    """A note if the sheet pairs the samples and the model does not."""
    named = (name for name in sheet if name.casefold().startswith(_SUBJECTS) and name != design.group)
    pairing = [name for name in named if not design.block and is_block(sheet[name], sheet[design.group])]
    return [
        f"The column {name} pairs the samples, but is not in the formula. To use the pairs, add it: ~ "
        f"{design.group} + {name}."
        for name in pairing[:1]
    ]


def _densest(values: Floats) -> float:
    """The middle of the narrowest half, which changed features do not pull as they do the median."""
    ordered, half = np.sort(values), len(values) // 2
    start = int(np.argmin(ordered[half:] - ordered[: len(values) - half]))
    return float(np.median(ordered[start : start + half + 1]))


def _normalisation(values: Floats, design: Design, plain: pd.DataFrame) -> Row:
    tested = plain.dropna(subset=["t"])
    if len(tested) < _FEWEST_FEATURES:
        return Row("normalisation", "not_evaluable", np.nan, "There are too few features to tell.")
    offsets = sample_offsets(values)
    fitted = np.linalg.lstsq(design.matrix, offsets)[0]
    shift = max(_densest(tested["coefficient"].to_numpy()), *fitted[-design.n_group_columns : -1], 0, key=abs)
    error = float(np.median(tested["stdev_unscaled"] * np.sqrt(tested["s2_post"])))
    scatter = np.sqrt(((offsets - design.matrix @ fitted) ** 2).sum() / (len(offsets) - len(fitted)))
    remedy = "Set normalize to median, unless most features truly change."
    if abs(shift) > error * (_LARGEST_SHIFT + 4 / np.sqrt(len(tested))):
        reason = (
            f"The typical feature differs between the groups by {abs(shift):.2g} (log2), so unchanged ones can "
            "be called."
        )
        return Row("normalisation", "alert", abs(shift), f"{reason} {remedy}")
    if scatter**2 > tested["s2_post"].median() / 2:
        reason = f"Whole samples lie {scatter:.2g} (log2) off their group, which is most of the variation."
        return Row("normalisation", "alert", scatter, f"{reason} {remedy}")
    return Row("normalisation", "pass", abs(shift), f"The typical feature differs by only {abs(shift):.2g} (log2).")


def _variances(values: Floats, design: Design) -> Row:
    members = np.eye(len(design.levels))[:, design.level_of_sample]
    fits = Fitter(values).fit(np.broadcast_to(design.matrix, (len(members), *design.matrix.shape)), members, 1)
    usable = (fits.variance > 0).all(axis=0)
    if np.count_nonzero(usable) < _FEWEST_FEATURES:
        reason = "Pairs are compared within themselves." if design.block else "Too few features have replicates."
        return Row("variances", "not_evaluable", np.nan, reason)
    half = fits.df[:, usable] / 2
    logs = np.log(fits.variance[:, usable]) - special.digamma(half) + np.log(half)
    noisy, quiet = logs.mean(axis=1).argmax(), logs.mean(axis=1).argmin()
    gaps, sizes = logs[noisy] - logs[quiet], members.sum(axis=1)
    limit = _LARGEST_IN_SMALLER_GROUP if 1.4 * sizes[noisy] < sizes[quiet] else _LARGEST_VARIANCE_RATIO
    ratio, names = float(np.exp(gaps.mean())), [shortened(design.levels[level], 40) for level in (noisy, quiet)]
    reason = f"The variance in {names[0]} is {ratio:.1f} times that in {names[1]}"
    if gaps.mean() - 2 * gaps.std() / np.sqrt(len(gaps)) > np.log(limit):
        remedy = "Look for a failed sample; if there is none, trust only large changes."
        return Row("variances", "alert", ratio, f"{reason}, and the test assumes that they are equal. {remedy}")
    return Row("variances", "pass", ratio, f"{reason}.")


def _permutations(count: int) -> Row:
    if count < _FEWEST_PERMUTATIONS:
        reason = f"The p-values rest on only {count} permutations, so they are rough. Use limma's, or more samples."
        return Row("permutations", "alert", count, reason)
    return Row("permutations", "pass", count, f"The p-values rest on {count:,} permutations.")


def _agreement(calls: int, limma_calls: int) -> Row:
    fewer, more = sorted((calls, limma_calls))
    reason = f"LimROTS calls {amount(calls)} features and limma {amount(limma_calls)}"
    if more < _FEWEST_CALLS_COMPARED:
        return Row("limma_agreement", "not_evaluable", np.nan, f"{reason}, which is too few to compare.")
    if more > _LARGEST_CALL_RATIO * fewer:
        remedy = "The result depends on the method, so look at the size of the changes that only one of them calls."
        return Row("limma_agreement", "alert", more / max(fewer, 1), f"{reason}. {remedy}")
    return Row("limma_agreement", "pass", more / fewer, f"{reason}.")
