"""What the command says about a solve."""

import numpy as np

import nearreg
from nearreg.cli.files.request import Request


def summary(
    result: nearreg.Result,
    shape: tuple[int, int],
    weighted: bool,
    certain: bool,
    files: dict[str, Request],
) -> str:
    """`weighted` says that each sample came with its own deviation, and `certain` that it holds."""
    unit = "times the stated deviations" if weighted else "for each sample"
    source = "as stated" if certain else "as the data suggest"
    rows = {
        "K": f"{shape[0]} x {shape[1]}",
        "method": result.method,
        "route": result.route,
        "rule": result.rule,
        "mu": None if result.mu is None else f"{result.mu:.6g}",
        "iterations": result.iterations,
        "products": result.matvecs,
        "residual norm": f"{result.residual_norm:.6g}",
        "noise": result.noise_std and f"{result.noise_std:.3g} {unit}, {source}",
        "solution norm": f"{np.linalg.norm(result.x):.6g}",
        "converged": f"{'yes' if result.converged else 'no'} ({result.stop_reason})",
    }
    read = [
        ("read", f"{name}: {', '.join(file.notes)}") for name, file in files.items() if file.notes
    ]
    lines = [*read, *rows.items()]
    return "\n".join(f"{name:<14} {value}" for name, value in lines if value is not None)
