"""A difference on a grid, with more vectors in its null space."""

from typing import Any

import numpy as np
from scipy import sparse

from nearreg.core.nearness import span
from nearreg.core.vectors import Array
from nearreg.regularizers import Regularizer, differences, nearest


def difference(t: Array, free: Array, order: int = 2) -> Regularizer:
    """Of order 1 or 2. It leaves the constants or the lines undamped, and the columns of `free`."""
    n, inner = len(t), differences(t, order)._base.matrix
    base: Any = "L2t" if order == 2 else "L1d"
    if not np.allclose(np.diff(t), t[1] - t[0], rtol=1e-6, atol=0):
        # Any rows that make it nonsingular will do, since the null vectors are forgiven them.
        first, last = (abs(inner).max() * sparse.eye_array(1, n, k=k) for k in (0, n - 1))
        rows = [first, inner, last] if order == 2 else [inner, last]
        base = sparse.vstack(rows)
    V = span(np.column_stack([np.vander(t - t.mean(), order), free]))
    return nearest(base, V).effective()
