"""Least squares for every feature under many resamples at once, each feature on the samples that it has."""

from typing import NamedTuple

import numpy as np

from fdrkit.core.codes import Floats

_REDUNDANT = 1e-9


class Fits(NamedTuple):
    """Arrays of resamples by features. What cannot be estimated is missing."""

    coefficient: Floats
    """Of the design's last column."""
    unscaled_sd: Floats
    group_mean_square: Floats
    group_df: Floats
    variance: Floats
    df: Floats


class Fitter:
    """Holds a matrix of features by samples, with the features grouped by which samples they miss."""

    def __init__(self, values: Floats) -> None:
        present = ~np.isnan(values)
        # Every design has an intercept, so centring changes nothing but the rounding error.
        centred = np.where(present, values, 0)
        centred -= centred.sum(axis=1, keepdims=True) / np.maximum(present.sum(axis=1, keepdims=True), 1)
        centred *= present
        self._values, self._squares = centred.T, (centred**2).T
        packed = np.ascontiguousarray(np.packbits(present, axis=1))
        _, examples, pattern_of = np.unique(packed.view(f"V{packed.shape[1]}"), return_index=True, return_inverse=True)
        patterns = present[examples]
        self._pattern_of: slice | np.ndarray = pattern_of.ravel()
        if len(patterns) == 1 or len(patterns) > len(values) / 2:
            patterns, self._pattern_of = (patterns if len(patterns) == 1 else present), slice(None)
        self._patterns = patterns.T.astype(float)

    def fit(self, designs: Floats, weights: Floats, n_group_columns: int) -> Fits:
        """Fit `designs` (resamples, samples, columns) with `weights` (resamples, samples), the times each is drawn.

        The normal equations are eliminated column by column, which yields each column's sum of squares given those
        before it and passes over columns that a feature's samples make redundant.
        """
        n_columns = designs.shape[2]
        columns = np.moveaxis(designs, 2, 0)
        weighted = columns * weights
        products = [weighted[j] * columns[j:] for j in range(n_columns)]
        gram = np.split(_times(np.concatenate(products), self._patterns), np.cumsum([*map(len, products)])[:-1])
        sizes = [row[0].copy() for row in gram]
        moments = _times(weighted, self._values)
        residual, df = weights @ self._squares, weights @ self._patterns
        total = residual.copy()
        group_squares, group_df = np.zeros_like(residual), np.zeros_like(df)
        for j in range(n_columns):
            usable = gram[j][0] > _REDUNDANT * sizes[j]
            inverse = np.divide(1, gram[j][0], out=np.zeros_like(df), where=usable)
            coefficient = moments[j] * inverse[:, self._pattern_of]
            explained = coefficient * moments[j]
            residual -= explained
            df -= usable
            if j >= n_columns - n_group_columns:
                group_squares += explained
                group_df += usable
            for offset in range(1, n_columns - j):
                gram[j + offset] -= gram[j][offset:] * (gram[j][offset] * inverse)
                moments[j + offset] -= gram[j][offset][:, self._pattern_of] * coefficient
        estimable = np.where(usable, 1.0, np.nan)
        df, group_df = (np.where(count > 0, count, np.nan)[:, self._pattern_of] for count in (df, group_df))
        return Fits(
            coefficient * estimable[:, self._pattern_of],
            np.broadcast_to(np.sqrt(inverse * estimable)[:, self._pattern_of], residual.shape),
            group_squares / group_df,
            np.broadcast_to(group_df, residual.shape),
            np.where(residual > 1e-13 * total, residual, 0) / df,
            np.broadcast_to(df, residual.shape),
        )

    def once(self, matrix: Floats, n_group_columns: int = 1, precisions: Floats | None = None) -> Fits:
        """The fit of one design, as arrays of features. `precisions`, each at least 1, weight the samples."""
        plain = Fits(*(part[0] for part in self.fit(matrix[None], np.ones((1, len(matrix))), n_group_columns)))
        if precisions is None:
            return plain
        weighted = Fits(*(part[0] for part in self.fit(matrix[None], precisions[None], n_group_columns)))
        # `fit` takes a weight for so many copies of a sample, but a more precise sample adds no degree of freedom.
        return weighted._replace(variance=weighted.variance * weighted.df / plain.df, df=plain.df)


def _times(stack: Floats, matrix: Floats) -> Floats:
    """`stack @ matrix` as one product. NumPy would go through the whole matrix again for each layer of the stack."""
    return (stack.reshape(-1, len(matrix)) @ matrix).reshape(*stack.shape[:-1], -1)
