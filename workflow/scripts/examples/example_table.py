"""Tables 5.1 and 5.2: one draw, with the published values beside it."""

from collections.abc import Iterator

import numpy as np

from lib.design import PUBLISHED
from lib.job import Job, Row, select

_COLUMNS = ("k", "products", "error")


def rows(job: Job) -> Iterator[Row]:
    for level in job["noise_levels"]:
        for name in job["regularizers"]:
            key = {"noise_level": level, "regularizer": name}
            published = select(PUBLISHED, problem=job["problem"], **key)
            with np.load(job.files(f"{name}.npz")[0]) as solutions:
                index = solutions["levels"].tolist().index(level)
                yield (
                    key
                    | {column: solutions[column][index].item() for column in _COLUMNS}
                    | {f"published_{c}": published[0][c] if published else "" for c in _COLUMNS}
                    | {"stop_reason": solutions["stop_reason"][index].item()}
                )
