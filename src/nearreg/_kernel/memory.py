"""A hint to the C library's allocator, which makes products with long vectors faster."""

from functools import cache

import numpy as np

_LONG = 2**16


def prepare_for(length: int) -> None:
    if length >= _LONG:
        _keep_freed_memory()


@cache
def _keep_freed_memory() -> None:
    """Make glibc reuse freed temporaries, instead of paging them in again for every product.

    It does so after it has once freed a block near its limit of 32 MiB, touched or not.
    """
    np.empty(2**22 - 2**12)
