"""MATLAB's .mat: versions 4 to 7 through SciPy, and 7.3, which is HDF5, through h5py."""

import io
import struct
import zlib
from typing import Any

from scipy import sparse
from scipy.io import loadmat, savemat, whosmat

from nearreg._linalg import Array
from nearreg.files.request import Request

_NUMERIC = {"double", "single", "logical", "sparse"} | {
    f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)
}
_HEADER_BYTES = 128
_COMPRESSED = 15


def read(request: Request) -> Any:
    import h5py  # slow to import, and other formats do without it

    if h5py.is_hdf5(request.path):
        with h5py.File(request.path, "r") as file:
            # A link could lead to another file.
            own = [name for name in file if type(file.get(name, getlink=True)) is h5py.HardLink]
            return _read_hdf5({name: file[name] for name in own}, request)
    with request.path.open("rb") as stream:
        if stream.read(1) == b"#":
            request.refuse("this is Octave's text format; in Octave, save it with -v7")
        variables = whosmat(stream)
        name = request.choose({name: shape for name, shape, kind in variables if kind in _NUMERIC})
        position = [variable[0] for variable in variables].index(name)
        _, shape, kind = variables[position]
        (request.require_sparse if kind == "sparse" else request.require_dense)(shape)
        request.require_bytes(_inflated_size(stream, position))
        value = loadmat(stream, variable_names=[name])[name]
    if sparse.issparse(value) and value.format == "csc":
        value.check_format()
    return value


def _inflated_size(stream: Any, position: int) -> int:
    """The size that a compressed variable declares. A sparse one's shape does not tell it."""
    stream.seek(_HEADER_BYTES - 2)
    order = {b"IM": "<", b"MI": ">"}.get(stream.read(2))
    if order is None:  # version 4, which has no compression
        return 0
    size = 0
    for _ in range(position + 1):
        stream.seek(size, 1)
        kind, size = struct.unpack(f"{order}II", stream.read(8))
    if kind != _COMPRESSED:
        return 0
    return struct.unpack(f"{order}II", zlib.decompressobj().decompress(stream.read(4096), 8))[1]


def _read_hdf5(nodes: dict[str, Any], request: Request) -> Any:
    """MATLAB stores by columns, so HDF5 sees the transpose of each matrix."""
    shapes: dict[str, tuple[int, ...]] = {}
    for name, node in nodes.items():
        kind = node.attrs.get("MATLAB_class", "double")
        if (kind.decode() if isinstance(kind, bytes) else kind) not in _NUMERIC:
            continue
        if "MATLAB_sparse" in node.attrs:
            shapes[name] = (int(node.attrs["MATLAB_sparse"]), node["jc"].size - 1)
        elif hasattr(node, "shape") and "MATLAB_empty" not in node.attrs:
            shapes[name] = node.shape[::-1]
    name = request.choose(shapes)
    node = nodes[name]
    if "MATLAB_sparse" not in node.attrs:
        return _dataset(node, request).T
    request.require_sparse(shapes[name], node["data"].size if "data" in node else 0)
    if "data" not in node:
        return sparse.csc_array(shapes[name])
    values, rows, starts = (_dataset(node[part], request).ravel() for part in ("data", "ir", "jc"))
    matrix = sparse.csc_array((values, rows.astype(int), starts.astype(int)), shape=shapes[name])
    matrix.check_format()
    return matrix


def _dataset(node: Any, request: Request) -> Any:
    if node.external or node.is_virtual:
        request.refuse("its data lie in other files, which are not followed")
    if node.dtype.names:
        request.refuse("it is complex; only real problems are supported")
    request.require_dense(node.shape, node.dtype.itemsize)
    return node[...]


def encode(columns: dict[str, Array]) -> bytes:
    buffer = io.BytesIO()
    savemat(buffer, columns, oned_as="column")
    return buffer.getvalue()
