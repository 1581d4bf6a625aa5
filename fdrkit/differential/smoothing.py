"""The two trends of variance against abundance."""

import numpy as np

from fdrkit.core.codes import Floats


def natural_spline(x: Floats, y: Floats, df: int) -> tuple[Floats, int]:
    """The least-squares natural cubic spline with `df` knots at even quantiles: its fitted values and its rank."""
    x = (x - x.min()) / (np.ptp(x) or 1)
    knots = np.unique(np.quantile(x, np.linspace(0, 1, df)))
    cubes = np.maximum(x[:, None] - knots[:-1], 0) ** 3 / (knots[-1] - knots[:-1])
    basis = np.column_stack([np.ones(len(x)), x, cubes[:, :-1] - cubes[:, -1:]])
    coefficients, _, rank, _ = np.linalg.lstsq(basis, y)
    return basis @ coefficients, int(rank)


def lowess(x: Floats, y: Floats, span: float, robustness_steps: int = 3) -> Floats:
    """Cleveland's (1979) robust local lines, fitted at points a hundredth of the range apart and interpolated."""
    ordered = np.sort(x)
    anchors = [ordered[0]]
    while anchors[-1] < ordered[-1]:
        within, beyond = np.searchsorted(ordered, [anchors[-1] + 0.01 * np.ptp(x), anchors[-1]], "right")
        anchors.append(ordered[max(within - 1, beyond)])
    offsets = x - np.array(anchors)[:, None]
    neighbours = int(np.clip(span * len(x) + 1e-7, 2, len(x)))
    reach = np.partition(np.abs(offsets), neighbours - 1, axis=1)[:, neighbours - 1 : neighbours]
    nearness = np.maximum(1 - (np.abs(offsets) / np.maximum(reach, 1e-12)) ** 3, 0) ** 3
    trust = np.ones(len(x))
    for _ in range(robustness_steps + 1):
        weights = nearness * np.maximum(trust, 1e-300)
        weights /= weights.sum(axis=1, keepdims=True)
        centre = (weights * offsets).sum(axis=1, keepdims=True)
        spread = (weights * (offsets - centre) ** 2).sum(axis=1, keepdims=True)
        tilt = np.divide(centre, spread, out=np.zeros_like(centre), where=spread > (0.001 * np.ptp(x)) ** 2)
        fitted = np.interp(x, anchors, (weights * (1 - tilt * (offsets - centre))) @ y)
        limit = 6 * np.median(np.abs(y - fitted))
        if limit == 0:
            break
        trust = np.maximum(1 - ((y - fitted) / limit) ** 2, 0) ** 2
    return fitted
