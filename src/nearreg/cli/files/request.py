"""What a file reader is asked for, and the checks that all readers share."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from pathlib import Path
from typing import NoReturn

from nearreg.cli.files.area import Area

ALL_COLUMNS = "; to solve for each column of b, give --all-columns"


class FileError(ValueError):
    """A complaint that already names the file."""


class Role(Enum):
    MATRIX = "matrix"
    VECTOR = "vector"
    EITHER = "vector or matrix"

    def admits(self, shape: Sequence[int]) -> bool:
        long_sides = sum(side > 1 for side in shape)
        return {Role.MATRIX: long_sides == 2, Role.VECTOR: long_sides == 1}.get(
            self, 1 <= long_sides <= 2
        )


@dataclass(frozen=True)
class Request:
    """A file, the variable or column picked from it, and how to read it.

    `path` is the user's name for it, and `source` holds its bytes, unpacked if need be. With
    `gaps`, a vector may hold infinite and missing values, which are read as inf and NaN. A reader
    says in `notes` which part of the file it took, and in `skipped` which lines before or among the
    data it passed over.
    """

    path: Path
    source: Path
    pick: str | None
    role: Role
    limit_mib: float
    decimal: str | None
    gaps: bool = False
    sheet: str | None = None
    notes: list[str] = field(default_factory=list)
    skipped: list[int] = field(default_factory=list)

    def refuse(self, cause: str, line: int | None = None) -> NoReturn:
        raise FileError(f"{self.path}{f', line {line}' if line else ''}: {cause}")

    def refuse_layout(
        self, cause: str, line: int | None, readings: dict[str, tuple[int, int]] | None = None
    ) -> NoReturn:
        """`readings` gives, for each way to read the file, its first line and column of data."""
        ways = [
            f"{self.prefix}lines={first}-,columns={column}- {meaning}"
            for meaning, (first, column) in (readings or {}).items()
        ]
        how = ", or ".join(ways) or f"{self.prefix}lines=FIRST-LAST,columns=FIRST-LAST"
        self.refuse(f"{cause}; to say where the data are, give {how}", line)

    @property
    def prefix(self) -> str:
        return f"{self.path}:{self.sheet}!" if self.sheet else f"{self.path}:"

    @cached_property
    def area(self) -> Area:
        return Area.of(self.pick)

    @property
    def advice_on_gaps(self) -> str:
        return "" if self.role is Role.MATRIX else "; --omit-missing leaves out the gaps of b"

    def require_bytes(self, size: float, cause: str = "") -> None:
        if size > self.limit_mib * 2**20:
            self.refuse(
                f"{cause}it needs {size / 2**20:,.1f} MiB, more than the size limit of "
                f"{self.limit_mib:g} MiB; --max-size raises the limit"
            )

    def require_dense(self, shape: Sequence[int], item_size: int = 8) -> None:
        self.require_bytes(max(item_size, 8) * math.prod(map(int, shape)))

    def require_sparse(self, shape: Sequence[int], entries: int = 0) -> None:
        """However few its entries, a matrix needs vectors as long as its sides."""
        self.require_bytes(max(12 * int(entries), 8 * int(max(shape))))

    def choose(self, shapes: dict[str, tuple[int, ...]]) -> str:
        """The variable that was picked, or else the only one whose shape fits the role."""
        listing = ", ".join(
            f"{name} ({' x '.join(map(str, shape)) or 'scalar'})" for name, shape in shapes.items()
        )
        if not shapes:
            self.refuse("it holds no numeric variable")
        if self.pick is not None:
            if self.pick not in shapes:
                self.refuse(f"it has no numeric variable {self.pick!r}, only {listing}")
            fitting = [self.pick]
        else:
            fitting = [name for name, shape in shapes.items() if self.role.admits(shape)]
        if len(shapes) > 1 and len(fitting) != 1:
            self.refuse(
                f"it is unclear which variable is the {self.role.value}: it holds {listing}; "
                f"pick one as {self.path}:NAME"
            )
        chosen = fitting[0] if fitting else next(iter(shapes))
        self.notes.append(f"variable {chosen}")
        return chosen

    def start(self, count: int) -> bytes:
        with self.source.open("rb") as stream:
            return stream.read(count)

    def forbid_pick(self) -> None:
        if self.pick is not None:
            self.refuse(f"it holds a single matrix, so there is no {self.pick!r} to pick")
