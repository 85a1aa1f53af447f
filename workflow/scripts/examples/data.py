"""Discretize a problem, and draw its noise directions."""

import zlib

import numpy as np

import nearreg
from lib.experiment import save_arrays
from lib.job import Job


def main(job: Job) -> None:
    problem = getattr(nearreg.problems, job["problem"])(job["size"])
    # A draw depends on the seed, the problem and its index alone, never on how many there are.
    stream = [job["seed"], zlib.crc32(job["problem"].encode())]
    noise = np.array(
        [
            np.random.default_rng([*stream, i]).standard_normal(job["size"])
            for i in range(job["draws"])
        ]
    )
    lengths = np.linalg.norm(noise, axis=1)
    directions = noise / lengths[:, None]
    save_arrays(job, K=problem.K, x=problem.x, t=problem.t, noise=directions, lengths=lengths)


if __name__ == "__main__":
    main(Job.parse())
