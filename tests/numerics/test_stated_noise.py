"""What the default does with a stated noise, which may be wrong."""

import warnings

import numpy as np
import pytest

import nearreg
from oracles import Counting, example, matrices, relative, stacked


def test_the_true_deviation_never_gives_a_useless_solution():
    problem = nearreg.problems.shaw(200)
    x, solver = problem.x + 1, nearreg.Solver(problem.K)
    errors = {"auto": [], "lsqr": []}
    with warnings.catch_warnings(action="ignore"):
        for seed in range(60):
            b = problem.K @ x + 0.01 * np.random.default_rng(seed).standard_normal(200)
            for method, found in errors.items():
                found.append(relative(solver.solve(b, noise_std=0.01, method=method).x, x))
    assert max(errors["auto"]) < 0.3
    assert sum(error > 1 for error in errors["lsqr"]) > 5


@pytest.mark.parametrize("factor", [0.7, 0.01, 0])
@pytest.mark.parametrize("problem", ["phillips", "deriv2", "shaw", "gravity"])
@pytest.mark.parametrize("transpose", [True, False])
def test_understated_noise_is_named_and_overruled(problem, factor, transpose):
    K, b, noise_norm, x = example(problem, n=200)
    counting = Counting(K, transpose)
    with pytest.warns(nearreg.NoiseWarning, match="stated noise seems too low"):
        result = nearreg.solve(counting, b, noise_norm=factor * noise_norm)
    assert (result.converged, result.stop_reason) == (True, "solved")
    assert relative(result.x, x) < (0.2 if problem == "shaw" else 0.03)
    assert result.noise_std == pytest.approx(noise_norm / 200**0.5, rel=0.05)
    assert result.residual_norm == pytest.approx(np.linalg.norm(K @ result.x - b), rel=1e-8)
    assert result.matvecs == counting.count < 200
    minimizer = stacked(K, b, matrices(200)["L2"], result.mu)
    assert relative(result.x, minimizer) < relative(minimizer, x) / 2


@pytest.mark.parametrize("method", ["lsqr", "rrgmres", "tikhonov"])
def test_a_named_method_obeys_but_warns(method):
    K, b, noise_norm, _ = example(n=200)
    with pytest.warns(nearreg.NoiseWarning, match="too low.*x is fitted to noise"):
        result = nearreg.solve(K, b, noise_norm=0.6 * noise_norm, method=method)
    assert result.residual_norm <= 0.607 * noise_norm


@pytest.mark.filterwarnings("ignore:the stated noise seems too low")
@pytest.mark.parametrize("form", [np.asarray, Counting])
def test_a_rough_solution_of_a_well_posed_problem_is_not_taken_for_noise(form):
    rng = np.random.default_rng(0)
    K, x = rng.standard_normal((100, 100)), rng.standard_normal(100)
    b, noise_norm = nearreg.add_noise(K @ x, 1e-6, rng)
    assert relative(nearreg.solve(form(K), b, noise_norm=noise_norm).x, x) < 1e-3


@pytest.mark.parametrize("form", [np.asarray, Counting])
def test_a_plateau_before_a_fast_signal_does_not_end_the_search(form):
    t = np.linspace(0, 1, 600)
    x = 50 * t**2 + np.sin(2 * np.pi * 30 * t)
    b, noise_norm = nearreg.add_noise(x, 1e-3, 0)
    result = nearreg.solve(form(np.eye(600)), b, noise_norm=noise_norm)
    assert np.linalg.norm(result.x - x) < noise_norm


def test_a_wrong_model_is_no_success():
    K, b, noise_norm, _ = example("shaw", n=200)
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = nearreg.solve(K, b + 0.2 * np.sin(np.arange(200.0) / 2), noise_norm=noise_norm)
    assert (result.converged, result.stop_reason) == (False, "correlated")
    assert {w.category for w in caught} == {nearreg.NoiseWarning, nearreg.ConvergenceWarning}


@pytest.mark.parametrize("name", ["I", "L1d_P1", "L2t_P2"])
def test_without_a_transpose_the_default_solves_what_rrgmres_cannot(name):
    K, b, noise_norm, x = example("heat", n=200, seed=0)
    with warnings.catch_warnings(action="ignore"):
        named, auto = (
            nearreg.solve(
                Counting(K, transpose=False), b, name, noise_norm=noise_norm, method=method
            )
            for method in ("rrgmres", "auto")
        )
    assert relative(named.x, x) > 1
    assert (auto.symmetry, auto.converged) == ("persymmetric", True)
    assert relative(auto.x, x) < 0.3


@pytest.mark.parametrize("error_bars", [False, True])
@pytest.mark.parametrize(
    ("name", "level"), [("phillips", 1e-2), ("foxgood", 1e-2), ("deriv2", 1e-3), ("heat", 1e-3)]
)
def test_an_ill_conditioned_k_refutes_a_noise_that_is_far_too_low(name, level, error_bars):
    problem = getattr(nearreg.problems, name)(120)
    clean, solver = problem.K @ problem.x, nearreg.Solver(problem.K, "I")
    std = level * np.linalg.norm(clean) / 120**0.5
    for seed in range(4):
        b = clean + std * np.random.default_rng(seed).standard_normal(120)
        with pytest.warns(nearreg.NoiseWarning, match="too low"):
            result = solver.solve(b, noise_std=0.4 * std, error_bars=error_bars)
        assert (result.converged, relative(result.x, problem.x) < 0.5) == (True, True)
