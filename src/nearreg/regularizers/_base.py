"""The nonsingular matrices L̃ from which regularizers are built, each with its inverse."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from nearreg.core import matrices
from nearreg.core.vectors import Map
from nearreg.regularizers._factor import factor


@dataclass(frozen=True)
class Base:
    """A matrix that is built, and factored, only when that is asked for."""

    shape: tuple[int, int]
    build: Callable[[], Any]
    invert: Callable[[], Map | None]

    @cached_property
    def matrix(self) -> Any:
        return self.build()

    @cached_property
    def inverse(self) -> Map | None:
        """None if the matrix is rectangular or singular to working precision."""
        return self.invert()


def named(name: str, n: int, delta: float) -> Base:
    """I, L_{1,δ} or L̃₂."""
    if name == "L1d":
        build = partial(matrices.first_base, n, delta)
    else:
        build = partial(matrices.banded, n, {0: 1.0} if name == "I" else matrices.SECOND_STENCIL)
    return Base((n, n), build, partial(matrices.inverse, name, n, delta))


def given(A: Any, invertible: bool = True) -> Base:
    """A matrix, or with `invertible` false an operator that is known to be singular."""
    return Base(
        A.shape, partial(_same, A), partial(factor, A) if invertible else partial(_same, None)
    )


def with_inverse(A: Any, inverse: Map) -> Base:
    """A matrix or an operator, whose inverse the user has given."""
    return Base(A.shape, partial(_same, A), partial(_same, inverse))


def _same(value: Any) -> Any:
    return value
