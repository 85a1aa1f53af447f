"""The one way in for files: find the format, read it, and check what came out."""

import errno
import os
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from nearreg import _checks
from nearreg.files.formats import BY_SUFFIX, TEXT
from nearreg.files.request import FileError, Request, Role


class Reader:
    """Reads ``FILE`` or ``FILE:NAME``, and remembers what it has read."""

    def __init__(self, limit_mib: float, decimal: str | None) -> None:
        self.requests: dict[str, Request] = {}
        self._limit_mib = limit_mib
        self._decimal = decimal

    def read(self, argument: str, role: Role, *, gaps: bool = False) -> Any:
        request = Request(*_locate(argument), role, self._limit_mib, self._decimal, gaps)
        path = request.path
        if not path.is_file():
            request.refuse("it is not a regular file")
        self.requests[argument] = request
        request.require_bytes(path.stat().st_size)
        suffix = _suffix(request)
        try:
            value = BY_SUFFIX.get(suffix, TEXT).read(request)
        except (FileError, MemoryError):
            raise
        # The libraries behind the binary formats raise almost anything on a damaged file.
        except Exception as error:
            request.refuse(f"it is damaged, or not a {suffix} file ({error})")
        return _checked(value, request)


def _locate(argument: str) -> tuple[Path, str | None]:
    if Path(argument).exists():
        return Path(argument), None
    name, colon, pick = argument.rpartition(":")
    if colon and name and Path(name).exists():
        return Path(name), pick
    raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), argument)


def _suffix(request: Request) -> str:
    """The suffix that the content calls for, or else the one that the file has."""
    suffix = request.path.suffix.lower()
    if suffix in (".xlsx", ".xls", ".ods"):
        request.refuse("spreadsheets are not read; save the sheet as CSV")
    with request.path.open("rb") as stream:
        start = stream.read(16)
    if not start:
        request.refuse("it is empty")
    claims = (own for own, kind in BY_SUFFIX.items() if start.startswith(kind.signatures))
    return next(claims, suffix)


def _checked(value: Any, request: Request) -> Any:
    name = f"{request.path}:{request.pick}" if request.pick else str(request.path)
    if sparse.issparse(value) and request.role is not Role.MATRIX:
        request.require_dense(value.shape)
    if request.role is Role.VECTOR:
        return _checks.vector(name, value if value.ndim else value[None], finite=not request.gaps)
    if request.role is Role.EITHER:
        value = np.atleast_2d(_checks.real_array(name, value))
    value = _checks.matrix(name, value)
    _checks.require_finite(name, value)
    return value
