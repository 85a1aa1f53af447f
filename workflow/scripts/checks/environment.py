"""Record the versions and the BLAS of this run."""

import json
import platform
from importlib.metadata import distributions

import scipy.linalg  # noqa: F401  (loads the BLAS of both NumPy and SciPy)
from threadpoolctl import threadpool_info

from lib.job import Job, write_bytes

if __name__ == "__main__":
    record = {
        "python": platform.python_version(),
        "platform": platform.platform(),
        "blas": [{k: v for k, v in pool.items() if k != "filepath"} for pool in threadpool_info()],
        "packages": dict(sorted((package.name, package.version) for package in distributions())),
    }
    write_bytes(Job.parse().outputs[0], f"{json.dumps(record, indent=2)}\n".encode())
