"""The table of formats. A file that none of them claims is delimited text."""

from collections.abc import Callable
from typing import Any, NamedTuple

from nearreg._linalg import Array
from nearreg.files import matlab, matrix_market, npy
from nearreg.files.request import Request
from nearreg.files.text import table


class Format(NamedTuple):
    """`encode` takes vectors by name. `signatures` are the ways in which such a file can begin."""

    read: Callable[[Request], Any]
    encode: Callable[[dict[str, Array]], bytes]
    signatures: tuple[bytes, ...] = ()


TEXT = Format(table.read, table.encode)
BY_SUFFIX = {
    ".npy": Format(npy.read_npy, npy.encode_npy, (b"\x93NUMPY",)),
    ".npz": Format(npy.read_npz, npy.encode_npz, (b"PK\x03\x04",)),
    ".mat": Format(matlab.read, matlab.encode, (b"MATLAB 5.0 MAT", b"MATLAB 7.3 MAT")),
    ".mtx": Format(matrix_market.read, matrix_market.encode, (b"%%MatrixMarket",)),
}
