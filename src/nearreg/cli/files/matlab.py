"""MATLAB's .mat, versions 4 to 7, through SciPy. Version 7.3 is HDF5."""

import io
import re
import struct
import zlib
from collections.abc import Iterator
from typing import IO, Any, NamedTuple

from scipy.io import loadmat, whosmat

from nearreg.cli.files.request import Request

NUMERIC = {"double", "single", "logical", "sparse"} | {
    f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)
}
_HEADER_BYTES = 128
_BYTE_ORDERS = {b"IM": "<", b"MI": ">"}
_COMPRESSED = 15
# The codes of the classes from sparse to uint64.
_NUMERIC_CLASSES = range(5, 16)


class _Variable(NamedTuple):
    """`size` is what it declares once inflated, which a sparse one's shape does not tell."""

    shape: tuple[int, ...]
    kind: str
    size: int = 0
    # Where it lies in a file of version 5 or later.
    start: int = 0
    length: int = 0


def recognizes(request: Request) -> bool:
    """Version 4 has no signature, but starts with five small integers, and then a name."""
    start = request.start(84).ljust(84)
    for order in "<>":
        kind, _, _, imaginary, length = struct.unpack_from(f"{order}5I", start)
        if kind < 5000 and imaginary < 2 and re.fullmatch(rb"\w+\0", start[20 : 20 + length]):
            return True
    return start.startswith(b"MATLAB 5.0 MAT")


def read(request: Request) -> Any:
    with request.source.open("rb") as stream:
        header = stream.read(_HEADER_BYTES)
        if header.startswith(b"MATLAB"):
            variables = dict(_numeric_variables(stream, header))
        else:
            variables = {name: _Variable(shape, kind) for name, shape, kind in whosmat(stream)}
        name = request.choose({k: v.shape for k, v in variables.items() if v.kind in NUMERIC})
        shape, kind, size, start, length = variables[name]
        (request.require_sparse if kind == "sparse" else request.require_dense)(shape)
        request.require_bytes(size)
        stream.seek(start)
        alone = io.BytesIO(header + stream.read(length)) if length else stream
        return loadmat(alone, variable_names=[name])[name]


def _numeric_variables(stream: IO[bytes], header: bytes) -> Iterator[tuple[str, _Variable]]:
    """SciPy fails on a file that holds objects, so it is shown one numeric variable at a time."""
    order = _BYTE_ORDERS[header[-2:]]
    start = _HEADER_BYTES
    while element := stream.read(4096):
        kind, length = struct.unpack_from(f"{order}II", element)
        if kind == _COMPRESSED:
            element = zlib.decompressobj().decompress(element[8:], 1024)
        _, size, _, _, flags = struct.unpack_from(f"{order}5I", element)
        if flags & 0xFF in _NUMERIC_CLASSES:
            name, shape, class_name = whosmat(io.BytesIO(header + element[: 8 + size]))[0]
            # SciPy lists a sparse matrix of truth values as "logical".
            class_name = "sparse" if flags & 0xFF == _NUMERIC_CLASSES[0] else class_name
            # The data behind a file's objects pose as a variable of this name.
            if name != "__function_workspace__":
                yield name, _Variable(shape, class_name, size, start, 8 + length)
        start = stream.seek(start + 8 + length)
