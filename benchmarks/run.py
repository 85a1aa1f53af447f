"""Run the benchmarks with one BLAS thread, and rewrite benchmarks/results and the manual's tables.

Use `snakemake benchmarks`, on a machine that is otherwise idle. Run directly, with
PYTHONPATH=workflow, this takes the names of the tables to measure, and keeps the others.
"""

import json
import multiprocessing
import os
import platform
import subprocess
import sys
from collections.abc import Callable, Iterator
from importlib.metadata import version
from itertools import product
from pathlib import Path
from typing import Any

import banded
import finding
import large_image
import peers
import reading
import report
import scaling
import simulation
import unknown_noise
from lib.job import write_csv
from timing import Row

RESULTS = Path("benchmarks/results")


def _listed(function: Callable[..., Row | Iterator[Row]], *arguments: Any) -> list[Row]:
    rows = function(*arguments)
    return [rows] if isinstance(rows, dict) else list(rows)


def measure(function: Callable[..., Row | Iterator[Row]], *calls: tuple[Any, ...]) -> list[Row]:
    """Each call gets a new process, so that none inherits the heap that another has left."""
    rows = []
    for arguments in calls:
        print(function.__name__, *arguments, flush=True)
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            rows += pool.apply(_listed, (function, *arguments))
    return rows


def machine() -> dict[str, str]:
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    models = [line.split(":")[1].strip() for line in lines if line.startswith("model name")]
    packages = ", ".join(f"{p} {version(p)}" for p in ("numpy", "scipy", "pylops", "pytikhonov"))
    return {
        "hardware": f"{(models or [platform.processor()])[0]}, {os.cpu_count()} cores",
        "software": f"{platform.system()}, Python {platform.python_version()}, {packages}",
    }


def main() -> None:
    for library in ("OMP", "OPENBLAS", "MKL"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    os.environ["VECLIB_MAXIMUM_THREADS"] = "1"
    sizes = (scaling.SMALL, 2**12, 2**14, 2**16, scaling.TENTH, 2**18, scaling.LARGEST)
    calls = [(n, "FFT", 31) for n in sizes]
    calls += [(scaling.LARGEST, "plain FFT", 31), (scaling.DENSE, "dense", 31)]
    blurs: list[tuple[Any, ...]] = [(50_000, 1, period) for period in (100, 2000, 20_000, 100_000)]
    extras = ("gaps", "weights", "discrepancy", "4 columns", "error bars", "bounds")
    blurs += [(50_000, 1, 100, extra) for extra in extras]
    blurs += [
        (10**5, 1, 100),
        (10**5, 1, 100, "noise stated"),
        (10**6, 1, 100),
        (20_000, 41, 100),
        (20_000, 41, 10_000),
    ]
    blurs += [(10**5, 41, 100), (10**6, 41, 100)]
    noises = [(3000, "autoregression", 1), (3000, "autoregression", 41), (3000, "offset", 41)]
    noises_of_images = ("unknown", "half", "right")
    kinds = ("1 tap", "9 taps", "41 taps", "121 taps", "image", "scattered", "gravity", "heat")
    searches = [(name, n) for n in (160, 2000) for name in ("blur", "deriv2")]
    searches += [("pulses", 600), ("ledger", 600)]
    benchmarks: dict[str, tuple[Callable[..., Any], list[tuple[Any, ...]]]] = {
        "overhead": (scaling.overhead, calls),
        "peers": (peers.compare, [(scaling.SMALL, 7), (2**17, 31), (scaling.LARGEST, 7)]),
        "solvers": (scaling.solvers, list(product(("phillips", "deriv2"), ("L1d_P1", "L2t_P2")))),
        "accuracy": (scaling.accuracy, [("phillips",), ("deriv2",)]),
        "low_noise": (scaling.low_noise, [()]),
        "banded": (banded.default, blurs),
        "covariance": (banded.covariance, noises),
        "routes": (banded.routes, [(kind,) for kind in kinds]),
        "search": (finding.against_the_svd, searches),
        "dense": (unknown_noise.dense, [("gravity", 1500), ("gravity", 1501), ("phillips", 1500)]),
        "image": (unknown_noise.image, list(product([256], (1, 2, 4), noises_of_images))),
        "disc": (large_image.known_disc, [(128,), (256,), (512,), (1024,)]),
        "simulation": (simulation.advection, list(product((2**10, 2**20), ("stated", "unknown")))),
        "columns": (unknown_noise.columns, [(300, 1000)]),
        "reading": (
            reading.csv,
            [*((1000, 1000, p) for p in ("%.3f", "%d", "%.18e")), (10**6, 1, "%.3f")],
        ),
    }
    for name in sys.argv[1:] or [*benchmarks, "rival"]:
        if name == "rival":
            subprocess.run(["tests/versions.sh", "benchmarks/rival.py"], check=True)
            continue
        function, arguments = benchmarks[name]
        write_csv(RESULTS / f"{name}.csv", measure(function, *arguments))
    (RESULTS / "machine.json").write_text(f"{json.dumps(machine(), indent=2)}\n", "utf-8")
    report.PAGE.write_text(report.page(Path()), "utf-8")


if __name__ == "__main__":
    main()
