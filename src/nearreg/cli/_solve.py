"""`nearreg solve`: from files to a solution."""

import argparse
import os
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

import nearreg
from nearreg import _checks
from nearreg._solve.options import DEFAULTS
from nearreg.cli._arguments import PLOT_SUFFIXES, in_flags, solve_parser
from nearreg.cli._progress import Progress
from nearreg.cli._summary import summary
from nearreg.cli.files import writer
from nearreg.cli.files.reader import Reader
from nearreg.cli.files.request import FileError, Role
from nearreg.regularizers import _bases


def register(commands: Any) -> None:
    solve_parser(commands).set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    limit = _checks.number("--max-size", options.max_size, strict=True)
    reader = Reader(limit, options.decimal)
    with Progress(sys.stderr) as progress:
        progress.stage = "reading"
        role = Role.EITHER if options.all_columns else Role.VECTOR
        noise_std = _number_or_file(options.noise_std, reader, role)
        gaps = options.nan_policy == "omit" or (np.ndim(noise_std) and np.isinf(noise_std).any())
        b = reader.read(options.B_FILE, role, gaps=bool(gaps))
        K = _kernel(options, b, reader)
        covariance = options.noise_covariance
        covariance = covariance and reader.read(covariance, Role.MATRIX, samples=len(b))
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
            files[options.output] = writer.encode(columns, options.output.suffix)
        if options.plot:
            from nearreg.cli import _plot  # Matplotlib is slow to import

            scene = _plot.Scene(result, b, K @ result.x, noise_std, grid, bounds, found)
            files[options.plot] = _plot.encode(_plot.draw(scene), options.plot)
        writer.write(files)
    if not options.output:
        sys.stdout.write(writer.encode(columns).decode())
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
    """Refuse, before the solve, what could not or must not be written after it."""
    if plot and plot.suffix.lower() not in PLOT_SUFFIXES:
        raise ValueError(f"--plot {plot}: the name must end in one of {', '.join(PLOT_SUFFIXES)}")
    if output and plot and output.resolve() == plot.resolve():
        raise ValueError(f"-o and --plot both name {output}")
    inputs = [request.path for request in reader.requests.values()]
    for path in filter(None, (output, plot)):
        folder = path.resolve().parent
        if not folder.is_dir():
            raise ValueError(f"cannot write {path}: the folder {path.parent} does not exist")
        if path.exists() and not path.is_file():
            raise ValueError(f"cannot write {path}: it is not a regular file")
        if path.exists() and any(path.samefile(source) for source in inputs):
            raise ValueError(f"cannot write {path}: it is an input and would be overwritten")
        if not os.access(folder, os.W_OK) or (path.exists() and not os.access(path, os.W_OK)):
            raise ValueError(f"cannot write {path}: permission denied")


def _kernel(options: argparse.Namespace, b: Any, reader: Reader) -> Any:
    if options.K_FILE == "I" and not Path("I").is_file():
        return sparse.eye_array(len(b), format="csr")
    K = reader.read(options.K_FILE, Role.MATRIX, samples=len(b))
    # One unknown, or one sample, is possible only on purpose.
    if 1 in K.shape and (K.shape[0] != len(b) or (K.shape[1] == 1 and not options.regularizer)):
        raise ValueError(
            f"{options.K_FILE} is a vector, but K is the matrix that takes x to the data. To "
            "smooth a series, give I for K; to differentiate it, or to undo a blur with these "
            "taps, see 'From one file' in docs/command.md"
        )
    if K.shape[0] != len(b):
        _refuse_other_rows(K, b, options, reader)
    return K


def _refuse_other_rows(K: Any, b: Any, options: argparse.Namespace, reader: Reader) -> None:
    """A blank line may have been a missing value, so say which lines were not read."""
    unit = "values" if b.ndim == 1 else "rows"
    message = f"{options.B_FILE} has {len(b)} {unit}, but {options.K_FILE} has shape {K.shape}"
    for name in dict.fromkeys((options.B_FILE, options.K_FILE)):
        if notes := reader.requests[name].notes + reader.requests[name].warnings:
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
    try:
        grid = reader.read(options.grid, Role.VECTOR)
    except FileError as error:
        try:
            seconds = reader.read(options.grid, Role.VECTOR, dates=True)
        except FileError:
            raise ValueError(f"{error}. A grid holds numbers, or dates as 2024-12-31") from None
        times = np.round(1e6 * seconds).astype(np.int64).astype("datetime64[us]")
        # They count in the coarsest unit that holds them all.
        units = (times.astype(f"datetime64[{unit}]") for unit in ("D", "s", "us"))
        grid = next(own for own in units if (own == times).all())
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
