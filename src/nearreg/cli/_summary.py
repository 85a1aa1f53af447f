"""What the command says about a solve."""

import numpy as np

import nearreg


def summary(result: nearreg.Result, shape: tuple[int, int]) -> str:
    rows = {
        "K": f"{shape[0]} x {shape[1]}",
        "method": result.method,
        "rule": result.rule,
        "mu": None if result.mu is None else f"{result.mu:.6g}",
        "iterations": result.iterations,
        "products": result.matvecs,
        "residual norm": f"{result.residual_norm:.6g}",
        "solution norm": f"{np.linalg.norm(result.x):.6g}",
        "converged": f"{'yes' if result.converged else 'no'} ({result.stop_reason})",
    }
    return "\n".join(f"{name:<14} {value}" for name, value in rows.items() if value is not None)
