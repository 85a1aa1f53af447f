"""A program written against release 0.1.0. It uses every public name, keyword and flag.

Each function returns numbers by name. data/numbers.json holds what commit 8611cbb gave for them, so
never edit a call here, and never write that file again from later code.
"""

import contextlib
import io
import warnings
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator

import nearreg
from nearreg.cli import main
from nearreg.regularizers import REGULARIZERS, Regularizer, nearest, regularizer
from nearreg.standard_form import StandardForm

N = 48
PROBLEM = nearreg.problems.phillips(n=N, dense=True)
K, T = PROBLEM.K, PROBLEM.t
B, NOISE_NORM = nearreg.add_noise(b=K @ (PROBLEM.x + 1), level=1e-3, rng=7)
DEVIATIONS = np.linspace(1, 2, N) * NOISE_NORM / N**0.5
V = np.column_stack([np.ones(N), np.exp(-(T**2))])
THIRD_DIFFERENCE = np.diff(np.eye(N), 3, axis=0)


def digest(array):
    """Two numbers that move when any entry does."""
    values = np.ravel(array)
    weights = 2 + np.sin(np.arange(len(values)))
    return [float(np.linalg.norm(values)), float(np.linalg.norm(weights * values + weights))]


def described(result):
    assert isinstance(result, nearreg.Result)
    assert isinstance(result.stop_reason, nearreg.StopReason)
    numbers = [*digest(result.x), result.residual_norm, result.mu, result.rule, result.method]
    numbers += [result.converged, str(result.stop_reason)]
    if result.method != "tikhonov":  # Tikhonov's counts depend on the route, which is free
        numbers += [result.iterations, result.matvecs, *digest(result.residual_history)]
    if isinstance(curve := result.curve, nearreg.RuleCurve):
        nearest_mu = np.abs(np.log(curve.mu / result.mu)).argmin()
        columns = (curve.mu, curve.criterion, curve.residual_norm, curve.penalty_norm)
        numbers += [float(column[nearest_mu]) for column in columns]
    return numbers


def solves():
    known = {"noise_norm": NOISE_NORM}
    calls = {}
    for method in ("rrgmres", "lsqr", "tikhonov"):
        named = {"method": method}
        for name in nearreg.REGULARIZERS[:13]:
            for transform in ("paper", "exact"):
                calls[method, name, transform] = named | known | {"L": name, "transform": transform}
        calls[method, "level"] = named | {"noise_level": 2e-3, "eta": 1.2}
        calls[method, "deviation"] = named | {"noise_std": NOISE_NORM / 6}
        calls[method, "deviations"] = named | {"noise_std": DEVIATIONS}
        calls[method, "sparse K"] = named | known | {"K": sparse.csr_array(K)}
        calls[method, "operator"] = named | known | {"K": aslinearoperator(K)}
        calls[method, "own L"] = named | known | {"L": THIRD_DIFFERENCE}
        calls[method, "sparse L"] = named | known | {"L": sparse.csr_array(THIRD_DIFFERENCE)}
        calls[method, "nearest"] = named | known | {"L": nearreg.nearest("L2t", V)}
    for rule in ("discrepancy", "gcv", "lcurve", "quasi-optimality"):
        calls["rule", rule] = known | {"rule": rule}
    calls["mu",] = {"mu": 3.0}
    calls["limit",] = {"method": "lsqr", "max_iterations": 2}
    calls["auto",] = known | {"method": "auto", "rule": None, "mu": None, "max_iterations": None}
    calls["no transpose",] = known | {"K": LinearOperator(K.shape, K.dot, dtype=float)}
    with warnings.catch_warnings(action="ignore", category=nearreg.ConvergenceWarning):
        return {
            " ".join(name): described(nearreg.solve(**{"K": K, "b": B} | keywords))
            for name, keywords in calls.items()
        }


def classes():
    solver = nearreg.Solver(K=K, L="L1d_P1", transform="exact")
    unset = dict.fromkeys(("noise_level", "noise_std", "rule", "mu", "max_iterations"))
    result = solver.solve(b=B, noise_norm=NOISE_NORM, eta=1.1, method="lsqr", **unset)
    form = StandardForm(K=K, L="P2_L2t_P2", transform="paper")
    by_position = nearreg.Result(
        B, 1, 2, 3.0, B, nearreg.StopReason.SOLVED, "lsqr", 4.0, "gcv", None
    )
    reasons = "DISCREPANCY SOLVED ITERATION_LIMIT BREAKDOWN UNREACHABLE NO_OPTIMUM ROUNDING"
    return {
        "Solver": described(result),
        "StandardForm": [
            *digest(form.A @ T**3),
            *digest(form.A.T @ T**5),
            *digest(form.project(b=B)),
            *digest(form.recover(z=np.cos(T), b=B)),
            *digest(form.undamped @ form.undamped.T),
            StandardForm is nearreg.StandardForm,
        ],
        "Result": described(by_position),
        "RuleCurve": [nearreg.RuleCurve(1.0, 2.0, 3.0, 4.0).penalty_norm],
        "StopReason": [nearreg.StopReason[name].value for name in reasons.split()],
        "ConvergenceWarning": [issubclass(nearreg.ConvergenceWarning, RuntimeWarning)],
    }


def matrices():
    made = {name: regularizer(name=name, n=N, delta=0.5) for name in REGULARIZERS[:13]}
    made["nearest"] = nearest(A=K, V=V, symmetric=False)
    made["nearest symmetric"] = nearreg.nearest(nearreg.regularizer("L2t", N), V, True)
    return {
        name: [
            isinstance(L, Regularizer) and isinstance(L, nearreg.Regularizer),
            L.distance,
            *digest(L.toarray()),
            *digest(L.T @ (L @ B)),
            *digest(L.null_space @ L.null_space.T),
        ]
        for name, L in made.items()
    }


def problems():
    numbers = {}
    for name in nearreg.problems.NAMES[:7]:
        problem = getattr(nearreg.problems, name)(n=N, dense=False)
        assert isinstance(problem, nearreg.problems.Problem)
        numbers[name] = [*digest(problem.K @ B), *digest(problem.x), *digest(problem.t)]
    stars = nearreg.problems.parallax(n=N)
    assert isinstance(stars, nearreg.problems.Measurement)
    fields = (stars.K, stars.b, stars.noise_std, stars.s, stars.t)
    return numbers | {"parallax": [number for field in fields for number in digest(field)]}


def commands():
    """Run in an empty folder."""
    np.savez("in.npz", K=K, b=B, V=V, L=THIRD_DIFFERENCE, std=DEVIATIONS)
    Path("b.txt").write_text("".join(f"{value!r}\n".replace(".", ",") for value in B.tolist()))
    numbers = {}
    for flags in (
        "in.npz:b --noise-norm 0.05 --method rrgmres --eta 1.1 --regularizer L1d_P1",
        "in.npz:b --noise-level 1e-3 --method lsqr --transform exact",
        "in.npz:b --noise-std 0.01 --method tikhonov --null-space in.npz:V",
        "in.npz:b --noise-std in.npz:std --mu 2 --regularizer in.npz:L",
        "in.npz:b --method lsqr --max-iterations 3",
        "b.txt --rule gcv --decimal comma --max-size 1",
    ):
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            status = main(f"solve in.npz:K {flags}".split())
        numbers[flags] = [status, *digest(np.array(printed.getvalue().split(), dtype=float))]
    for flags in ("-o x.txt --plot x.png", "--output x.txt --plot x.svg"):
        status = main(f"solve in.npz:K in.npz:b --mu 1 {flags}".split())
        numbers[flags] = [status, *digest(np.loadtxt("x.txt")), Path(flags.split()[-1]).exists()]
    status = main(["reproduce", "copy", "--no-build", "--cores", "1", "--config", "size=32"])
    return numbers | {"reproduce": [status, Path("copy/Snakefile").exists()]}


PARTS = (solves, classes, matrices, problems, commands)
