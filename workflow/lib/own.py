"""A regularizer that a reader defines in the config, by formulas for its null vectors.

This needs only the standard library, so that a bad definition is refused before any job starts.
"""

import math
from functools import cache
from typing import Any

_FUNCTIONS = {name: getattr(math, name) for name in dir(math) if not name.startswith("_")}
_FUNCTIONS |= {"abs": abs, "min": min, "max": max}
# A vector of which less than this share lies outside the span of the others depends on them.
_DEPENDENT = 1e-10


@cache
def null_vector(formula: str, n: int) -> list[float]:
    """A formula in t, at the midpoints of n equal parts of [0, 1]."""
    try:
        code = compile(formula, "formula", "eval")
        scope = {"__builtins__": {}, **_FUNCTIONS}
        values = [float(eval(code, scope, {"t": (i + 0.5) / n})) for i in range(n)]
    except (SyntaxError, NameError, TypeError, ValueError, ArithmeticError) as error:
        raise ValueError(
            f"cannot evaluate {formula!r} ({error}); write Python in t, such as t**2, "
            "sin(2*pi*t) or t > 0.6"
        ) from None
    if not all(map(math.isfinite, values)):
        raise ValueError(f"{formula!r} is not finite for every t")
    return values


def null_vectors(definition: dict[str, Any], n: int) -> list[list[float]]:
    return [null_vector(str(formula), n) for formula in definition["null_vectors"]]


def check_regularizer(definition: dict[str, Any], n: int) -> None:
    """What the schema cannot see."""
    if definition.get("symmetric") and definition["base"] == "L1d":
        raise ValueError("symmetric needs a symmetric base, I or L2t")
    if len(definition["null_vectors"]) >= n:
        raise ValueError(f"there must be fewer null vectors than the {n} unknowns")
    basis: list[list[float]] = []
    for formula in definition["null_vectors"]:
        rest = null_vector(formula, n)
        size = math.hypot(*rest)
        for unit in basis:
            along = math.fsum(u * r for u, r in zip(unit, rest, strict=True))
            rest = [r - along * u for u, r in zip(unit, rest, strict=True)]
        remainder = math.hypot(*rest)
        if remainder <= _DEPENDENT * size:
            raise ValueError(f"{formula!r} is zero, or a combination of the null vectors before it")
        basis.append([r / remainder for r in rest])
