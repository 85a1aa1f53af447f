"""The table of formats. A file is known by its content, and one that none claims is text."""

from collections.abc import Callable
from typing import Any, NamedTuple

from nearreg._linalg import Array
from nearreg.cli.files import hdf5, matlab, matrix_market, npy, octave, spreadsheet
from nearreg.cli.files.request import Request
from nearreg.cli.files.text import delimited


class Format(NamedTuple):
    name: str
    recognizes: Callable[[Request], bool]
    read: Callable[[Request], Any]


# The first that recognizes a file reads it.
READERS = (
    Format(".npy", npy.is_npy, npy.read_npy),
    Format("spreadsheet", spreadsheet.recognizes, spreadsheet.read),
    Format(".npz", npy.is_npz, npy.read_npz),
    Format("HDF5", hdf5.recognizes, hdf5.read),
    Format(".mat", matlab.recognizes, matlab.read),
    Format("Matrix Market", matrix_market.recognizes, matrix_market.read),
    Format("Octave text", octave.recognizes, octave.read),
    Format("text", lambda request: True, delimited.read),
)

# Each takes vectors by name. Under any other suffix they are written as text.
ENCODERS: dict[str, Callable[[dict[str, Array]], bytes]] = {
    ".npy": npy.encode_npy,
    ".npz": npy.encode_npz,
    ".mat": matlab.encode,
    ".mtx": matrix_market.encode,
}
