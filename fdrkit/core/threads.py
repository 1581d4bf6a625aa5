"""Linear algebra on small matrices, where BLAS threads gain nothing and, on a busy machine, spin."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

import scipy.linalg  # noqa: F401  SciPy brings a BLAS of its own, which must be loaded to be found.
from threadpoolctl import ThreadpoolController

# Finding the libraries takes longer than most of the work that is limited.
_libraries = cache(ThreadpoolController)


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """A block, or as a decorator a function, in which BLAS runs on the calling thread alone."""
    with _libraries().limit(limits=1, user_api="blas"):
        yield
