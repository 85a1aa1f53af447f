"""Run all benchmarks with one BLAS thread, and rewrite benchmarks/results and the manual's tables.

Use `snakemake benchmarks`, on a machine that is otherwise idle.
"""

import json
import multiprocessing
import os
import platform
from collections.abc import Callable, Iterator
from importlib.metadata import version
from pathlib import Path
from typing import Any

import peers
import report
import scaling
from lib.job import select, write_bytes, write_csv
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


def targets(overhead: list[Row], comparison: list[Row]) -> Iterator[Row]:
    large, tenth = (
        select(overhead, n=n, product="FFT")[0] for n in (scaling.LARGEST, scaling.TENTH)
    )
    plain, dense = (select(overhead, product=kind)[0] for kind in ("plain FFT", "dense"))
    slower = {row["solver"]: row["relative_time"] for row in comparison if row["n"] == 2**17}
    growth = large["seconds"] / large["products"] / (tenth["seconds"] / tenth["products"])
    for name, value, relation, bound in [
        ("solve / bare products, n = 1,048,576, FFT", large["ratio"], "at most", 1.5),
        ("the same, against the aim", large["ratio"], "at most", 1.25),
        ("solve / bare products, n = 1,048,576, plain FFT", plain["ratio"], "at most", 1.5),
        ("solve / bare products, n = 4,000, dense", dense["ratio"], "at most", 1.25),
        ("the same, against the aim", dense["ratio"], "at most", 1.1),
        ("PyLops / nearreg, n = 131,072", slower[peers.PYLOPS], "at least", 5),
        ("the same, PyLops from a fitted constant", slower[peers.PYLOPS_WARM], "at least", 5),
        ("time per product, for ten times the n", growth, "at most", 15),
        ("peak memory, for ten times the n", large["peak_mib"] / tenth["peak_mib"], "at most", 11),
    ]:
        met = value <= bound if relation == "at most" else value >= bound
        yield {
            "measure": name,
            "measured": value,
            "target": f"{relation} {bound}",
            "verdict": "met" if met else "missed",
        }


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
    calls = [(n, "FFT", 101) for n in sizes]
    calls += [(scaling.LARGEST, "plain FFT", 101), (scaling.DENSE, "dense", 101)]
    tables = {
        "overhead": measure(scaling.overhead, *calls),
        "peers": measure(peers.compare, (scaling.SMALL, 7), (2**17, 31), (scaling.LARGEST, 7)),
        "accuracy": measure(scaling.accuracy, ("phillips",), ("deriv2",)),
        "low_noise": measure(scaling.low_noise, ()),
    }
    tables["targets"] = list(targets(tables["overhead"], tables["peers"]))
    for name, rows in tables.items():
        write_csv(RESULTS / f"{name}.csv", rows)
    write_bytes(RESULTS / "machine.json", f"{json.dumps(machine(), indent=2)}\n".encode())
    write_bytes(report.PAGE, report.page(Path()).encode())


if __name__ == "__main__":
    main()
