"""Which calls depend on values that were transferred between runs."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from fdrkit.differential.comparisons import Comparison
from fdrkit.errors import InputError


def with_needed_transfers(
    comparisons: Sequence[Comparison], without_transfers: Callable[[], Sequence[Comparison]]
) -> list[Comparison]:
    """The comparisons, each with the calls marked that the same test does not make `without_transfers`."""
    if not any(one.is_called.any() for one in comparisons):
        return list(comparisons)
    try:
        others = without_transfers()
    except InputError:
        # Too few values are left to test anything.
        return [replace(one, lost_without_transfers=one.is_called) for one in comparisons]
    return [
        replace(
            one,
            lost_without_transfers=one.is_called & (one.status != other.status),
            has_transfers=(one.n_first > other.n_first) | (one.n_second > other.n_second),
        )
        for one, other in zip(comparisons, others, strict=True)
    ]
