"""The cases of the comparison as one MAT-file. docs/building_on_it.md describes its variables."""

import pickle

import numpy as np
from scipy import io, sparse

import nearreg
from lib.job import Job, Row
from scripts.solvers.problems import MATRICES


def records(rows: list[Row]) -> np.ndarray:
    """What MATLAB opens as a column of structures."""
    array = np.empty((len(rows), 1), [(name, object) for name in rows[0]])
    for index, row in enumerate(rows):
        array[index, 0] = tuple(row.values())
    return array


def regularizer(job: Job, case: Row) -> Row:
    L, base = case["L"], MATRICES[case["labels"]["regularizer"]]["base"]
    return {
        "L": L.toarray(),
        "base": sparse.csc_array(
            nearreg.regularizer(base, L.shape[1], delta=job["delta"]).toarray()
        ),
        "N": L.splitting().N,
    }


def main(job: Job) -> None:
    """Each K and L is stored once, and a case holds its place, counted from 1."""
    kernels: dict[str, Row] = {}
    regularizers: dict[tuple[str, bytes], Row] = {}
    cases = []
    for case in pickle.loads(job.files("cases.pickle")[0].read_bytes()):
        labels = case["labels"]
        kernel, matrix = labels["kernel"], (labels["regularizer"], case["L"].null_space.tobytes())
        kernels[kernel] = {"K": case["K"]}
        if matrix not in regularizers:
            regularizers[matrix] = regularizer(job, case)
        cases.append(
            labels
            | {"height": float(labels["height"])}
            | {name: case[name] for name in ("b", "noise_norm", "x")}
            | {"K_index": list(kernels).index(kernel) + 1.0}
            | {"L_index": list(regularizers).index(matrix) + 1.0}
        )
    variables = {
        "cases": records(cases),
        "kernels": records(list(kernels.values())),
        "regularizers": records(list(regularizers.values())),
        "eta": job["eta"],
    }
    io.savemat(job.output, variables, oned_as="column", do_compression=True)
