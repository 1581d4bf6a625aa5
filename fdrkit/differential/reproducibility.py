"""The search for the statistic d / (a1 + a2 s) whose top lists are most reproducible (Elo et al. 2008)."""

import numpy as np

from fdrkit.core.codes import Floats, Ints

WEIGHTS = np.array(
    [*((a1 / 100, 1) for a1 in (*range(21), *range(22, 101, 2), *range(120, 501, 20))), (1, 0)], dtype=float
)


def list_sizes(limit: int) -> Ints:
    """The top-list sizes that are compared, all below `limit`."""
    sizes = np.array([*range(5, 101, 5), *range(110, 501, 10), *range(525, 1001, 25), *range(1100, limit, 100)])
    return sizes[sizes < limit]


def statistic(d: Floats, s: Floats, a1: float, a2: float) -> Floats:
    return d / np.maximum(a1 + a2 * s, 1e-150)


def overlaps(d: Floats, s: Floats, sizes: Ints) -> Ints:
    """How many of the top features each row of the first half shares with its row of the second half.

    The result has one entry for each of `WEIGHTS`, each pair of rows and each list size.
    """
    pairs, n_features = len(d) // 2, d.shape[1]
    longest, n_sizes = int(sizes[-1]), len(sizes)
    unknown = np.isnan(d) | np.isnan(s)
    d, s = np.where(unknown, 0, d), np.where(unknown, 1, np.maximum(s, 1e-150))
    # Positive floats sort like their bits. With the feature's number in the lowest bits, a plain partition of
    # integers finds the top features, several times faster than argsort.
    low_bits = (1 << n_features.bit_length()) - 1
    numbers = np.arange(n_features)
    shortest_list_at = np.searchsorted(sizes, np.arange(longest, 0, -1)).astype(np.int16)
    row_starts = np.arange(pairs)[:, None]
    values = np.empty_like(d)
    keys = values.view(np.int64)
    result = np.empty((len(WEIGHTS), pairs, n_sizes), dtype=np.int64)
    for place, (a1, a2) in enumerate(WEIGHTS):
        np.divide(d, np.add(s, a1, out=values) if a2 else a1, out=values)
        keys |= low_bits
        keys ^= numbers
        keys.partition(n_features - longest, axis=1)
        top = (np.sort(keys[:, -longest:], axis=1) & low_bits) ^ low_bits
        in_second = np.full(pairs * n_features, n_sizes, dtype=np.int16)
        in_second[top[pairs:] + row_starts * n_features] = shortest_list_at
        in_both = np.maximum(in_second[top[:pairs] + row_starts * n_features], shortest_list_at)
        entries = np.bincount((in_both + row_starts * (n_sizes + 1)).ravel(), minlength=pairs * (n_sizes + 1))
        result[place] = entries.reshape(pairs, -1)[:, :-1].cumsum(axis=1)
    return result


def z_scores(total: Ints, total_of_squares: Ints, null_total: Ints, pairs: int) -> Floats:
    """Z = (R - R0) / sd from sums of overlap counts; missing where the bootstrap overlaps never vary."""
    spread = np.sqrt(np.maximum(total_of_squares - total.astype(float) ** 2 / pairs, 0) / (pairs - 1))
    return np.divide((total - null_total) / pairs, spread, out=np.full(spread.shape, np.nan), where=spread > 0)
