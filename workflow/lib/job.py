"""What a rule hands to a script, and how a script reads and writes its files."""

import csv
import io
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Row = dict[str, Any]
# The rows of each output, by its name.
Tables = dict[str, Iterable[Row]]


@dataclass(frozen=True)
class Job:
    """The rule's wildcards and the part of the config that it names, with its files."""

    settings: dict[str, Any]
    inputs: list[Path]
    outputs: list[Path]

    def __getitem__(self, key: str) -> Any:
        return self.settings[key]

    @property
    def output(self) -> Path:
        """That of a job which has only one."""
        (path,) = self.outputs
        return path

    def files(self, pattern: str) -> list[Path]:
        """The inputs whose paths end in this pattern."""
        if not (paths := [path for path in self.inputs if path.match(pattern)]):
            raise KeyError(f"the rule has no input that matches {pattern}")
        return paths

    def table(self, name: str) -> list[Row]:
        """The rows of all inputs with this name, such as one for each kernel."""
        return [row for path in self.files(f"{name}.csv") for row in read_csv(path)]


def write_csv(path: Path, rows: Iterable[Row]) -> None:
    """At most six significant digits: more than any claim needs, and few enough to travel."""
    rows = list(rows)
    with path.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.DictWriter(stream, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        for row in rows:
            writer.writerow({k: f"{v:.6g}" if isinstance(v, float) else v for k, v in row.items()})


def parse_csv(text: str) -> list[Row]:
    return [
        {k: number_or_text(v) for k, v in row.items()} for row in csv.DictReader(io.StringIO(text))
    ]


def read_csv(path: Path) -> list[Row]:
    return parse_csv(path.read_text(encoding="utf-8"))


def number_or_text(value: Any) -> Any:
    if isinstance(value, str):
        for kind in (int, float):
            try:
                return kind(value)
            except ValueError:
                continue
    return value


def select(rows: Iterable[Row], **wanted: Any) -> list[Row]:
    return [row for row in rows if all(row[key] == value for key, value in wanted.items())]


def distinct(rows: Iterable[Row], column: str) -> list[Any]:
    """The values of a column, in the order in which they first appear."""
    return list(dict.fromkeys(row[column] for row in rows))


def grouped(
    rows: list[Row], keys: tuple[str, ...], summary: Callable[[list[Row]], Row]
) -> list[Row]:
    """One row for each combination of the keys, with the summary of the rows that have it."""
    groups = defaultdict(list)
    for row in rows:
        groups[tuple(row[key] for key in keys)].append(row)
    return [dict(zip(keys, key, strict=True)) | summary(group) for key, group in groups.items()]
