"""A public object is pickled as the call that makes it, so its pickle holds none of its insides.

Stored pickles name `rebuilt`, which must therefore keep its place and its parameters.
"""

import dataclasses
import importlib
from collections.abc import Callable
from operator import attrgetter
from typing import Any

# What `__reduce__` returns: a function, and the arguments with which it makes the object again.
Call = tuple[Callable[..., Any], tuple[Any, ...]]


def call(name: str, /, *arguments: Any, attribute: str = "", **keywords: Any) -> Call:
    """The call of nearreg.NAME. The object is its result, or this `attribute` of its result."""
    return rebuilt, (name, arguments, keywords, attribute)


def call_with_fields(name: str, value: Any) -> Call:
    """For a dataclass."""
    names = (field.name for field in dataclasses.fields(value))
    return call(name, **{field: getattr(value, field) for field in names})


def rebuilt(name: str, arguments: tuple[Any, ...], keywords: dict[str, Any], attribute: str) -> Any:
    made = attrgetter(name)(importlib.import_module("nearreg"))(*arguments, **keywords)
    return getattr(made, attribute) if attribute else made
