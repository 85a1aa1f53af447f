"""Writing results: all of a file or none of it, and never over an input."""

import os
import shutil
from pathlib import Path

from nearreg._linalg import Array
from nearreg.cli.files.formats import ENCODERS
from nearreg.cli.files.text import delimited


def check(outputs: list[Path], inputs: list[Path]) -> None:
    """Refuse, before the solve, what could not or must not be written after it."""
    for path in outputs:
        folder = path.resolve().parent
        if not folder.is_dir():
            raise ValueError(f"cannot write {path}: the folder {path.parent} does not exist")
        if path.exists() and not path.is_file():
            raise ValueError(f"cannot write {path}: it is not a regular file")
        if path.exists() and any(path.samefile(source) for source in inputs):
            raise ValueError(f"cannot write {path}: it is an input and would be overwritten")
        if not os.access(folder, os.W_OK) or (path.exists() and not os.access(path, os.W_OK)):
            raise ValueError(f"cannot write {path}: permission denied")


def encode(columns: dict[str, Array], path: Path) -> bytes:
    return ENCODERS.get(path.suffix.lower(), delimited.encode)(columns)


def write(files: dict[Path, bytes]) -> None:
    """Write every file beside its place first, and only then move them all into place."""
    staged = {}
    try:
        for path, content in files.items():
            target = path.resolve()
            partial = target.with_name(f".nearreg-{os.urandom(6).hex()}.partial")
            with partial.open("xb") as stream:
                staged[partial] = target
                stream.write(content)
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                shutil.copymode(target, partial)
        for partial, target in staged.items():
            partial.replace(target)
    finally:
        for partial in staged:
            partial.unlink(missing_ok=True)
