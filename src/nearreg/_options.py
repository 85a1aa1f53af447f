"""The options of `solve`: their one definition, and their checks.

To add an option, give it a line in `Options`, and check it in `parse`.
"""

import inspect
import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypedDict, TypeVar

from numpy.typing import ArrayLike

from nearreg import _checks
from nearreg._kernel import Kernel
from nearreg._linalg import Array, norm
from nearreg.solvers.methods import METHODS
from nearreg.solvers.rules import RULES
from nearreg.solvers.task import Task

_Function = TypeVar("_Function", bound=Callable[..., Any])

_DEFAULT_LIMIT = 500
# A residual below this multiple of ‖b‖ is zero as far as double precision can tell.
_FITTED = 1e-14


class Options(TypedDict, total=False):
    """The keywords that `solve` and `Solver.solve` share. `solve` documents them."""

    noise_norm: float | None
    noise_level: float | None
    noise_std: ArrayLike | None
    eta: float
    method: str
    rule: str | None
    mu: float | None
    max_iterations: int | None


DEFAULTS: dict[str, Any] = dict.fromkeys(Options.__annotations__) | {"eta": 1.01, "method": "auto"}


def spell_out_options(function: _Function) -> _Function:
    """Let `help` and `inspect` show each option by name, in place of ``**options``."""
    signature = inspect.signature(function)
    *own, _ = signature.parameters.values()
    options = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default)
        for name, default in DEFAULTS.items()
    ]
    function.__dict__["__signature__"] = signature.replace(parameters=[*own, *options])
    return function


class Parsed(NamedTuple):
    """The data, already multiplied by the weights of the rows if they differ, and the task."""

    b: Array
    weights: Array | None
    task: Task


def parse(K: Kernel, b: ArrayLike, options: Options) -> Parsed:
    if unknown := [name for name in options if name not in DEFAULTS]:
        raise TypeError(
            f"unexpected keyword argument {unknown[0]!r}; the options are {', '.join(DEFAULTS)}"
        )
    given = DEFAULTS | options
    b = K.checked_data(b)
    noise_norm, weights = _noise(b, given)
    b = b if weights is None else weights * b
    eta = _checks.number("eta", given["eta"], 1.0)
    limit = _DEFAULT_LIMIT if given["max_iterations"] is None else given["max_iterations"]
    limit = _checks.integer("max_iterations", limit, 0)
    mu = math.inf if given["mu"] is None else _checks.number("mu", given["mu"], strict=True)
    method = _method(given, noise_norm is not None, K.shape)
    rule = _rule(given, noise_norm is not None) if method == "tikhonov" else None

    target = _FITTED * norm(b)
    if noise_norm is not None and (method != "tikhonov" or rule == "discrepancy"):
        target = max(target, eta * noise_norm)
    return Parsed(b, weights, Task(method, rule, mu, target, limit))


def _method(given: dict[str, Any], noise_is_stated: bool, shape: tuple[int, int]) -> str:
    """The method. It stays "auto" where only an attempt can decide between LSQR and RRGMRES."""
    method = _checks.choice("method", given["method"], METHODS)
    asks_for_tikhonov = given["mu"] is not None or given["rule"] is not None
    if method == "tikhonov" or (method == "auto" and (asks_for_tikhonov or not noise_is_stated)):
        return "tikhonov"
    if asks_for_tikhonov:
        raise ValueError(f"mu and rule belong to method='tikhonov', not to method={method!r}")
    if method == "rrgmres" and shape[0] != shape[1]:
        raise ValueError(
            f"RRGMRES needs a square K, but K has shape {shape}; use method='lsqr' or 'tikhonov'"
        )
    if not noise_is_stated and given["max_iterations"] is None:
        raise ValueError(
            f"method={method!r} needs noise_norm, noise_level or noise_std to know when to stop; "
            "if the noise is unknown, use method='tikhonov'"
        )
    return method


def _rule(given: dict[str, Any], noise_is_stated: bool) -> str | None:
    """The rule that chooses Tikhonov's μ, or None if the user has."""
    if given["mu"] is not None:
        if given["rule"] is not None:
            raise ValueError("mu and rule conflict: give mu, or a rule that chooses it")
        return None
    if given["rule"] is None:
        return "discrepancy" if noise_is_stated else "gcv"
    rule = _checks.choice("rule", given["rule"], RULES)
    if rule == "discrepancy" and not noise_is_stated:
        raise ValueError("rule='discrepancy' needs noise_norm, noise_level or noise_std")
    return rule


def _noise(b: Array, given: dict[str, Any]) -> tuple[float | None, Array | None]:
    """‖e‖ if it is known, and the weights of the rows if they differ."""
    ways = [name for name in ("noise_norm", "noise_level", "noise_std") if given[name] is not None]
    if len(ways) > 1:
        raise ValueError(f"{' and '.join(ways)} conflict: state the noise in one way only")
    if not ways:
        return None, None
    if ways == ["noise_norm"]:
        return _checks.number("noise_norm", given["noise_norm"]), None
    if ways == ["noise_level"]:
        return _checks.number("noise_level", given["noise_level"]) * norm(b), None
    std = _checks.real_array("noise_std", given["noise_std"])
    if std.ndim == 0:
        return _checks.number("noise_std", std) * math.sqrt(len(b)), None
    std = _checks.vector("noise_std", std)
    if len(std) != len(b):
        raise ValueError(f"noise_std has {len(std)} entries, but b has {len(b)}")
    if std.min() <= 0:
        raise ValueError(f"noise_std must be positive, but entry {std.argmin()} is {std.min()}")
    return math.sqrt(len(b)), 1 / std
