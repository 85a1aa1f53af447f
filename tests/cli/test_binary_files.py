import zipfile
from pathlib import Path

import h5py
import numpy as np
import pytest
from scipy import sparse
from scipy.io import mmwrite, savemat

from nearreg.files.reader import Reader
from nearreg.files.request import Role

A = np.array([[1.0, 0.0, 3.0], [4.0, 5.5, 0.0]])
v = np.array([7.0, 8.0])


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read(name, role=Role.MATRIX, limit=1024):
    value = Reader(limit, None).read(name, role)
    return value.toarray() if sparse.issparse(value) else value


def save_v73(name, **variables):
    """The layout that MATLAB documents: a 512-byte header, and matrices stored by columns."""
    with h5py.File(name, "w", userblock_size=512) as file:
        for key, value in variables.items():
            if sparse.issparse(value):
                node = file.create_group(key)
                node.attrs["MATLAB_sparse"] = np.uint64(value.shape[0])
                node["data"] = value.data
                node["ir"], node["jc"] = value.indices.astype("u8"), value.indptr.astype("u8")
            else:
                node = file.create_dataset(key, data=np.atleast_2d(value).T)
            node.attrs["MATLAB_class"] = np.bytes_("double")
    with Path(name).open("r+b") as stream:
        stream.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


WRITERS = {
    "a.npy": lambda name: np.save(name, np.asfortranarray(A.astype(">f4"))),
    "a.npz": lambda name: np.savez_compressed(name, A=A, v=v, title="text"),
    "csr.npz": lambda name: sparse.save_npz(name, sparse.csr_array(A)),
    "coo.npz": lambda name: sparse.save_npz(name, sparse.coo_matrix(A)),
    "v4.mat": lambda name: savemat(name, {"A": A}, format="4"),
    "v7.mat": lambda name: savemat(name, {"v": v, "s": "text", "A": A}, do_compression=True),
    "sparse.mat": lambda name: savemat(name, {"A": sparse.csc_array(A)}),
    "v73.mat": lambda name: save_v73(name, A=A, v=v),
    "sparse73.mat": lambda name: save_v73(name, A=sparse.csc_array(A)),
    "array.mtx": lambda name: mmwrite(name, A),
    "coordinate.mtx": lambda name: mmwrite(name, sparse.coo_array(A)),
}


@pytest.mark.parametrize("name", WRITERS)
def test_matrix_comes_back_untransposed(name):
    WRITERS[name](name)
    assert np.array_equal(read(name), A)


@pytest.mark.parametrize("name", WRITERS)
def test_a_file_cut_short_is_named(name):
    WRITERS[name](name)
    Path(name).write_bytes(Path(name).read_bytes()[:-12])
    with pytest.raises(ValueError, match=name):
        read(name)


def test_a_v73_file_written_by_matlab_itself():
    import scipy.io.matlab

    path = Path(scipy.io.matlab.__file__).parent / "tests/data/testhdf5_7.4_GLNX86.mat"
    if not path.exists():
        pytest.skip("this SciPy ships without its test data")
    assert np.allclose(read(str(path)), [np.arange(9) * np.pi / 4])
    assert read(str(path)).shape == (1, 9)


@pytest.mark.parametrize(
    ("name", "save"),
    [("f.npz", np.savez), ("f.mat", lambda name, **all: savemat(name, all)), ("f.mat", save_v73)],
)
def test_choosing_a_variable(name, save):
    save(name, A=A, B=2 * A, v=v)
    assert np.array_equal(read(f"{name}:B"), 2 * A)
    assert np.array_equal(read(name, Role.VECTOR), v)
    for argument in (name, f"{name}:C"):
        with pytest.raises(ValueError, match=r"A \(2 x 3\), B \(2 x 3\), v"):
            read(argument)


class Marker:
    def __reduce__(self):
        return Path.touch, (Path("unpickled"),)


@pytest.mark.parametrize(("name", "save"), [("o.npy", np.save), ("o.npz", np.savez)])
def test_nothing_is_unpickled(name, save):
    save(name, np.array([Marker()]))
    with pytest.raises(ValueError, match="pickled"):
        read(name)
    assert not Path("unpickled").exists()


def test_declared_size_is_refused_before_any_data_is_read():
    with Path("big.npy").open("wb") as stream:
        header = {"descr": "<f8", "fortran_order": False, "shape": (10**6, 10**6)}
        np.lib.format.write_array_header_1_0(stream, header)
    with zipfile.ZipFile("big.npz", "w") as archive:
        archive.write("big.npy")
    with h5py.File("big.mat", "w") as file:
        file.create_dataset("A", (10**6, 10**6), "f8", chunks=True)
    sparse.save_npz("wide.npz", sparse.coo_array((10**11, 10**11)))
    Path("big.mtx").write_text("%%MatrixMarket matrix coordinate real general\n9 9 99999999999\n")
    for name in ("big.npy", "big.npz", "big.mat", "wide.npz", "big.mtx"):
        with pytest.raises(ValueError, match=f"{name}.*size limit of 1024 MiB"):
            read(name)


@pytest.mark.parametrize("store", [np.asarray, sparse.csc_array])
def test_compression_does_not_hide_the_size(store):
    savemat("a.mat", {"A": store(np.ones((500, 500)))}, do_compression=True)
    with pytest.raises(ValueError, match="size limit"):
        read("a.mat", limit=1)


def test_bad_values_are_named():
    np.save("complex.npy", A * 1j)
    np.save("nan.npy", A * np.nan)
    Path("comma.mtx").write_text("%%MatrixMarket matrix array real general\n1 2\n1,5\n2\n")
    np.savez("index.npz", format="csr", shape=(1, 2), data=[1.0], indices=[9], indptr=[0, 1])
    expected = {
        "complex.npy": "is complex",
        "nan.npy": "contains NaN",
        "comma.mtx": "line 3",
        "index.npz": "damaged",
    }
    for name, message in expected.items():
        with pytest.raises((ValueError, TypeError), match=f"{name}.*{message}"):
            read(name)
