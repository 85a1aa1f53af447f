"""Record the versions and the BLAS of this run."""

import json
import platform
import sys

import scipy.linalg  # noqa: F401  (loads the BLAS of both NumPy and SciPy)
from threadpoolctl import threadpool_info

from lib.job import Job
from running.software import versions


def main(job: Job) -> None:
    record = {
        "python": platform.python_version(),
        "platform": platform.platform(),
        "blas": [{k: v for k, v in pool.items() if k != "filepath"} for pool in threadpool_info()],
        "packages": versions(sys.path),
    }
    job.output.write_text(f"{json.dumps(record, indent=2)}\n", "utf-8")
