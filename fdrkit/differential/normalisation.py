"""Whether unchanged features differ between the groups, and taking that difference out."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fdrkit.core.codes import Floats
from fdrkit.core.messages import say
from fdrkit.differential.design import Design
from fdrkit.differential.linear import Fitter
from fdrkit.differential.moderation import moderate
from fdrkit.experiment.abundances import Abundances, centred
from fdrkit.experiment.centring import densest, sample_offsets

FEWEST_FEATURES = 50
# In standard errors of a typical feature's fold change.
_LARGEST_SHIFT = 0.75


class Imbalance(NamedTuple):
    """All on the log2 scale."""

    shift: float
    """The typical feature's largest difference between groups."""
    scatter: float
    """How much whole samples differ within their groups."""
    is_shifted: bool
    is_scattered: bool


def imbalance(values: Floats, design: Design) -> Imbalance | None:
    """What normalisation has left undone, or None if there are too few features to tell."""
    fits = (fitter := Fitter(values)).once(design.matrix)
    tested = ~np.isnan(fits.coefficient + fits.variance)
    if np.count_nonzero(tested) < FEWEST_FEATURES or not np.nanmax(fits.variance) > 0:
        return None
    sd = np.sqrt(moderate(fits.variance, fits.df).s2_post[tested])
    shift, error = float(np.abs(_group_shifts(fitter, design)).max()), np.median(fits.unscaled_sd[tested] * sd)
    offsets = sample_offsets(values, "mode")
    residuals = offsets - design.matrix @ np.linalg.lstsq(design.matrix, offsets)[0]
    scatter = float(np.sqrt((residuals**2).sum() / (len(offsets) - design.matrix.shape[1])))
    is_shifted = shift > error * (_LARGEST_SHIFT + 4 / np.sqrt(len(sd)))
    return Imbalance(shift, scatter, bool(is_shifted), bool(scatter**2 > np.median(sd**2) / 2))


def normalised(data: Abundances, design: Design, if_needed: bool) -> Abundances:
    """Finish centring on the mode, which the reader began by sample. `if_needed` also begins it where it is due."""
    found = imbalance(data.values, design) if if_needed and not data.centre else None
    if found and (found.is_shifted or found.is_scattered):
        why = say("steps.why.shifted", shift=f"{found.shift:.2g}") if found.is_shifted else say("steps.why.scattered")
        data = centred(data, "mode", why)
    elif found and data.tool:
        step = say("steps.level", tool=data.tool)
        return replace(data, steps=(*data.steps, step))
    if data.centre != "mode":
        return data
    moves = design.matrix[:, -design.n_group_columns :] @ _group_shifts(Fitter(data.values), design)
    step = say("steps.shift", shift=f"{np.ptp(moves):.2g}")
    return replace(data, values=data.values - (moves - moves.mean()), steps=(*data.steps, step))


def in_order_of_data(design: Design, values: Floats) -> Design:
    """The same model with the fullest group as its base, so that no group's name decides the centring."""
    if design.term or len(design.levels) < 3:
        return design
    marks = np.eye(len(design.levels))[design.level_of_sample]
    order = np.lexsort((np.nansum(values, axis=0) @ marks, (~np.isnan(values)).sum(axis=0) @ marks))
    return replace(design, matrix=np.hstack([design.matrix[:, : -design.n_group_columns], marks[:, order[:-1]]]))


def _group_shifts(fitter: Fitter, design: Design) -> Floats:
    """The typical feature's coefficient for each tested column."""
    columns = np.arange(design.matrix.shape[1])
    orders = ([*np.delete(columns, last), last] for last in columns[-design.n_group_columns :])
    return np.array([densest(fitter.once(design.matrix[:, order]).coefficient) for order in orders])
