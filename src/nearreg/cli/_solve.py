"""`nearreg solve`: from files to a solution."""

import argparse
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

import nearreg
from nearreg import _checks
from nearreg._solve.options import DEFAULTS
from nearreg.cli._arguments import PLOT_SUFFIXES, in_flags, solve_parser
from nearreg.cli._progress import Progress
from nearreg.cli._summary import summary
from nearreg.cli.files import writer
from nearreg.cli.files.reader import Reader
from nearreg.cli.files.request import Role
from nearreg.cli.files.text import delimited
from nearreg.regularizers import _bases


def register(commands: Any) -> None:
    solve_parser(commands).set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    limit = _checks.number("--max-size", options.max_size, strict=True)
    reader = Reader(limit, options.decimal)
    with Progress(sys.stderr) as progress:
        progress.stage = "reading"
        K = reader.read(options.K_FILE, Role.MATRIX)
        role = Role.EITHER if options.all_columns else Role.VECTOR
        noise_std = _number_or_file(options.noise_std, reader, role)
        gaps = options.nan_policy == "omit" or (np.ndim(noise_std) and np.isinf(noise_std).any())
        b = reader.read(options.B_FILE, role, gaps=bool(gaps))
        _require_same_rows(K, b, options, reader)
        covariance = options.noise_covariance and reader.read(options.noise_covariance, Role.MATRIX)
        grid = _grid(options, K.shape[1], reader)
        L = _regularizer(options, grid, reader)
        bounds = options.bounds and tuple(_number_or_file(s, reader, role) for s in options.bounds)
        _check_outputs(options.output, options.plot, reader)
        progress.stage = "solving"
        noise = {"noise_std": noise_std, "noise_covariance": covariance}
        with _spelled_with_flags(options) as notes:
            found = _features(K, b, grid, noise, options) if options.find else None
            # Each option of the library has a flag of the same name.
            given: dict[str, Any] = {name: getattr(options, name) for name in DEFAULTS}
            given |= noise | {"bounds": bounds}
            L = found.L if found else L
            result = nearreg.solve(K, b, L, transform=options.transform, **given)
        progress.stage = "writing"
        columns = {"x": result.x} | ({} if result.x_std is None else {"x_std": result.x_std})
        files = {}
        if options.output:
            files[options.output] = writer.encode(columns, options.output)
        if options.plot:
            from nearreg.cli import _plot  # Matplotlib is slow to import

            scene = _plot.Scene(result, b, K @ result.x, noise_std, grid, bounds, found)
            files[options.plot] = _plot.encode(_plot.draw(scene), options.plot)
        writer.write(files)
    if not options.output:
        sys.stdout.write(delimited.encode(columns).decode())
        sys.stdout.flush()
    weighted = np.ndim(noise_std) > 0 or covariance is not None
    print(
        summary(result, K.shape, weighted, options, reader.requests, found),
        *notes,
        sep="\n",
        file=sys.stderr,
    )
    return 0 if result.converged else 1


def _check_outputs(output: Path | None, plot: Path | None, reader: Reader) -> None:
    if plot and plot.suffix.lower() not in PLOT_SUFFIXES:
        raise ValueError(f"--plot {plot}: the name must end in one of {', '.join(PLOT_SUFFIXES)}")
    if output and plot and output.resolve() == plot.resolve():
        raise ValueError(f"-o and --plot both name {output}")
    inputs = [request.path for request in reader.requests.values()]
    writer.check([path for path in (output, plot) if path], inputs)


def _require_same_rows(K: Any, b: Any, options: argparse.Namespace, reader: Reader) -> None:
    """A blank line may have been a missing value, so say which lines were not read."""
    if K.shape[0] == len(b):
        return
    unit = "values" if b.ndim == 1 else "rows"
    message = f"{options.B_FILE} has {len(b)} {unit}, but {options.K_FILE} has shape {K.shape}"
    for name in dict.fromkeys((options.B_FILE, options.K_FILE)):
        if notes := reader.requests[name].notes:
            message += f"; read from {name}: {', '.join(notes)}"
        if skipped := reader.requests[name].skipped:
            lines = ", ".join(f"line {number}" for number in skipped[:5])
            more = " and more" if len(skipped) > 5 else ""
            message += f"; skipped in {name} as title, comment or blank: {lines}{more}"
    raise ValueError(message)


def _regularizer(options: argparse.Namespace, grid: Any, reader: Reader) -> Any:
    if options.count is not None and not options.find:
        raise ValueError("--count needs --find")
    if options.find and (options.regularizer or options.null_space or options.differences):
        raise ValueError("--find replaces --regularizer, --null-space and --differences")
    if options.differences is not None:
        if grid is None or options.regularizer or options.null_space:
            raise ValueError(
                "--differences needs --grid, and replaces --regularizer and --null-space"
            )
        try:
            return nearreg.differences(grid, options.differences)
        except ValueError as error:
            raise ValueError(f"--differences with --grid {options.grid}: {error}") from error
    L = options.regularizer or ("L2t" if options.null_space else "L2t_P2")
    if L not in nearreg.REGULARIZERS:
        if "." not in L and not Path(L).exists():
            _checks.choice("regularizer", L, nearreg.REGULARIZERS)
        L = reader.read(L, Role.MATRIX)
    elif options.null_space and L not in _bases.NAMES:
        raise ValueError(
            f"with --null-space, --regularizer is the base matrix and must be nonsingular: a file "
            f"or one of {', '.join(_bases.NAMES)}, not {L}"
        )
    if not options.null_space:
        return L
    V = reader.read(options.null_space, Role.EITHER)
    try:
        return nearreg.nearest(L, V)
    except ValueError as error:
        raise ValueError(f"{error} (V is {options.null_space})") from error


def _grid(options: argparse.Namespace, unknowns: int, reader: Reader) -> Any:
    if options.grid is None:
        return None
    grid = reader.read(options.grid, Role.VECTOR)
    if len(grid) != unknowns:
        raise ValueError(
            f"--grid {options.grid} has {len(grid)} values, but K has {unknowns} columns"
        )
    return grid


def _number_or_file(text: str | None, reader: Reader, role: Role) -> Any:
    if text is None:
        return None
    try:
        return float(text)
    except ValueError:
        values = reader.read(text, role, gaps=True)
        return values.item() if values.size == 1 else values


def _features(
    K: Any, b: Any, grid: Any, noise: dict[str, Any], options: argparse.Namespace
) -> nearreg.Features:
    return nearreg.find_features(
        K, b, options.find, count=options.count, grid=grid, nan_policy=options.nan_policy, **noise
    )


@contextmanager
def _spelled_with_flags(options: argparse.Namespace) -> Iterator[list[str]]:
    """For the library's errors, and for its warnings, which are in the list afterwards."""
    notes: list[str] = []
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            yield notes
        except ValueError as error:
            message = in_flags(str(error))
            if re.search(r"\bK\b", message):
                message += f" (K is {options.K_FILE})"
            raise ValueError(message) from error
    notes += [f"warning: {in_flags(str(warning.message))}" for warning in caught or []]
