"""The search for the set of places of least priced deviance."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from nearreg._features.criterion import Criterion

# The first of several jumps may not pay by itself, so the search goes on for so many more.
_LOOK_AHEAD = 3


def with_count(criterion: Criterion, count: int) -> list[int]:
    most = _most_features(criterion)
    if count <= most:
        sets = [[], *islice(_growing_sets(criterion), count)]
        most = len(sets) - 1
    if count > most:
        raise ValueError(f"count is {count}, but these data can hold {most} features at most")
    return sets[-1]


def best(criterion: Criterion) -> list[int]:
    """The best set that is not empty."""
    found: list[int] = []
    for chosen in _growing_sets(criterion):
        if not found or criterion.priced(chosen) < criterion.priced(found):
            found = chosen
        if len(chosen) >= len(found) + _LOOK_AHEAD:
            break
    while len(found) > 1:
        fewer = min((without(found, place) for place in found), key=criterion.priced)
        if criterion.priced(fewer) > criterion.priced(found):
            break
        found = _settled(criterion, fewer)
    return found


def without(chosen: list[int], place: int) -> list[int]:
    return [other for other in chosen if other != place]


def _most_features(criterion: Criterion) -> int:
    """Each takes two numbers from the data, a place and a size, and the noise needs one."""
    return (criterion.f - 1) // 2


def _growing_sets(criterion: Criterion) -> Iterator[list[int]]:
    """Each has one feature more, while any candidate adds a new direction."""
    chosen: list[int] = []
    while len(chosen) < _most_features(criterion):
        deviances = criterion.with_one_more(chosen)
        if np.isinf(deviances.min()):
            return
        chosen = _settled(criterion, [*chosen, int(deviances.argmin())])
        yield chosen


def _settled(criterion: Criterion, chosen: list[int]) -> list[int]:
    """Move each feature in turn to its best place given the others, until none moves."""
    unmoved = 0
    while unmoved < len(chosen):
        place, *others = chosen
        better = int(criterion.with_one_more(others).argmin())
        moves = better != place and criterion.priced([*others, better]) < criterion.priced(chosen)
        chosen, unmoved = ([*others, better], 1) if moves else ([*others, place], unmoved + 1)
    return chosen
