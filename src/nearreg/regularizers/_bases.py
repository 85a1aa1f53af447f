"""The nonsingular matrices L̃ from which regularizers are built, each with its inverse."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy import sparse

from nearreg import _checks
from nearreg._linalg import Array, Map
from nearreg.regularizers._factor import factor

NAMES = ("I", "L1d", "L2t")

# How a block of x responds to its block of z, and to the value before it and the slope into it;
# and how the block of z changes that value and slope for the next block.
_LONG, _BLOCK = 8192, 16
_STEPS = np.arange(float(_BLOCK))
_WITHIN = -4 * np.maximum(_STEPS - _STEPS[:, None], 0)
_LINE = np.array([np.ones(_BLOCK), _STEPS + 1])
_ACROSS = np.column_stack([_WITHIN[:, -1], np.full(_BLOCK, -4.0)])


@dataclass(frozen=True)
class Base:
    """A matrix that is built, and factored, only when that is asked for."""

    shape: tuple[int, int]
    build: Callable[[], Any]
    invert: Callable[[], Map | None]

    def __reduce__(self) -> tuple[Any, ...]:
        """What was cached is left behind, since a factorization cannot be pickled."""
        return Base, (self.shape, self.build, self.invert)

    @cached_property
    def matrix(self) -> Any:
        return self.build()

    @cached_property
    def inverse(self) -> Map | None:
        """None if the matrix is rectangular or singular to working precision."""
        return self.invert()


def named(name: str, n: int, delta: float) -> Base:
    """I, L_{1,δ} or L̃₂.

    The inverses are running sums. A factorization of L̃₂ would lose digits in proportion to its
    condition number, 0.4 n².
    """
    if _checks.choice("base", name, NAMES) == "I":
        return Base((n, n), partial(_banded, n, {0: 1.0}), partial(Map, np.asarray, np.asarray))
    if name == "L2t":
        stencil = {-1: -0.25, 0: 0.5, 1: -0.25}
        return Base(
            (n, n), partial(_banded, n, stencil), partial(Map, _solve_second, _solve_second)
        )
    return Base((n, n), partial(_first, n, delta), partial(_invert_first, n, delta))


def given(A: Any, invertible: bool = True) -> Base:
    """A matrix, or with `invertible` false an operator that is known to be singular."""
    return Base(
        A.shape, partial(_same, A), partial(factor, A) if invertible else partial(_same, None)
    )


def _same(value: Any) -> Any:
    return value


def _first_row_scale(n: int, delta: float) -> Array:
    return np.append(np.full(n - 1, 0.5), delta / 2)


def _first(n: int, delta: float) -> Any:
    return _banded(n, {0: _first_row_scale(n, delta)}) @ _banded(n, {0: 1.0, 1: -1.0})


def _invert_first(n: int, delta: float) -> Map:
    scale = _first_row_scale(n, delta)
    return Map(lambda z: np.cumsum((z / scale)[::-1])[::-1].copy(), lambda z: np.cumsum(z) / scale)


def _banded(n: int, diagonals: dict[int, Any]) -> Any:
    values, offsets = list(diagonals.values()), list(diagonals)
    return sparse.diags_array(values, offsets=offsets, shape=(n, n), format="csr")


def _solve_second(z: Array) -> Array:
    """L̃₂⁻¹z. The slope of (0, x, 0) falls by 4zᵢ at each point, so x is a double running sum."""
    if len(z) >= _LONG:
        return _solve_second_in_blocks(z)
    slopes = np.zeros(len(z) + 1)
    np.add.accumulate(-4 * z, out=slopes[1:])
    slopes -= slopes.sum() / len(slopes)
    return np.add.accumulate(slopes[:-1])


def _solve_second_in_blocks(z: Array) -> Array:
    """The same for a long z, where a running sum is slow because it cannot be vectorized.

    Sums over whole blocks give the value before each block and the slope into it. Matrix products
    then fill in the blocks, a cache-full at a time.
    """
    full, rest = divmod(len(z), _BLOCK)
    blocks, tail = z[: full * _BLOCK].reshape(full, _BLOCK), z[full * _BLOCK :]
    parts = [slice(first, min(first + 1024, full)) for first in range(0, full, 1024)]
    rise, turn = np.concatenate([blocks[part] @ _ACROSS for part in parts]).T
    starts = np.zeros((2, full + 1))
    value, slope = starts
    np.add.accumulate(turn, out=slope[1:])
    np.add.accumulate(rise + _BLOCK * slope[:-1], out=value[1:])
    x = np.empty((full + 1, _BLOCK))
    x[full] = tail @ _WITHIN[:rest]
    # Started with slope zero, x would miss the boundary value 0 just past its end. Tilt it.
    tilt = (x[full] + starts[:, full] @ _LINE)[rest] / (len(z) + 1)
    value -= np.arange(0.0, len(z) + 1, _BLOCK) * tilt
    slope -= tilt
    x[full] += starts[:, full] @ _LINE
    for part in parts:
        np.matmul(blocks[part], _WITHIN, out=x[part])
        x[part] += starts[:, part].T @ _LINE
    return x.ravel()[: len(z)]
