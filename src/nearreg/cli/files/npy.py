"""NumPy's .npy and .npz, and SciPy's sparse .npz. Headers are checked before any data is read."""

import zipfile
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy
from scipy import sparse

from nearreg.cli.files.request import Request


def read_npy(request: Request) -> Any:
    request.forbid_pick()
    with request.source.open("rb") as stream:
        return _array(stream, request)


def read_npz(request: Request) -> Any:
    with zipfile.ZipFile(request.source) as archive:
        headers = {}
        for member in archive.namelist():
            if member.endswith(".npy"):
                with archive.open(member) as stream:
                    headers[member.removesuffix(".npy")] = _header(stream)
        if not {"format", "shape", "data"} <= headers.keys():
            shapes = {
                name: shape for name, (shape, dtype) in headers.items() if dtype.kind in "biufcO"
            }
            with archive.open(f"{request.choose(shapes)}.npy") as stream:
                return _array(stream, request)
        request.forbid_pick()
        for header in headers.values():
            _require_plain(*header, request)
    matrix = sparse.load_npz(request.source)
    request.require_sparse(matrix.shape, matrix.data.size)
    return matrix


def _header(stream: IO[bytes]) -> tuple[tuple[int, ...], np.dtype[Any]]:
    old = npy.read_magic(stream) == (1, 0)
    shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(stream)
    return shape, dtype


def _require_plain(shape: tuple[int, ...], dtype: np.dtype[Any], request: Request) -> None:
    if dtype.hasobject:
        request.refuse(
            "it holds pickled Python objects, which are never loaded; save plain numbers"
        )
    request.require_dense(shape, dtype.itemsize)


def _array(stream: IO[bytes], request: Request) -> Any:
    _require_plain(*_header(stream), request)
    stream.seek(0)
    return npy.read_array(stream, allow_pickle=False)
