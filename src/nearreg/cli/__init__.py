"""The `nearreg` command. Its flags are the public interface; these modules are not."""

import argparse
import os
import sys
from collections.abc import Sequence

import nearreg
from nearreg.cli import _reproduce, _solve
from nearreg.cli._arguments import with_negative_numbers

__all__ = ["main"]


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status.

    Parameters
    ----------
    arguments : sequence of str, optional
        The command line without the program's name; by default that of this process.

    Returns
    -------
    int
        0 for a success, 1 for a failure, and 2 for bad input.
    """
    parser = argparse.ArgumentParser(
        prog="nearreg", description="Solve ill-posed problems K x = b, or rebuild the compendium."
    )
    parser.add_argument("--version", action="version", version=f"nearreg {nearreg.__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    _solve.register(commands)
    _reproduce.register(commands)
    options = parser.parse_args(
        with_negative_numbers(sys.argv[1:] if arguments is None else arguments)
    )
    try:
        return int(options.run(options))
    except BrokenPipeError:
        # The reader has gone, as `head` does. Keep Python from complaining when it flushes.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        return 130
    except OSError as error:
        message = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    except MemoryError:
        message = "the problem does not fit into memory; store K as a sparse matrix if it is one"
    except (ValueError, TypeError) as error:
        message = str(error)
    print(f"nearreg: error: {message}", file=sys.stderr)
    return 2
