import numpy as np
import pytest
from scipy.sparse.linalg import lsqr

import nearreg
from oracles import Counting, example, krylov_minimizer, relative


@pytest.mark.parametrize("shape", [(20, 20), (30, 15), (15, 30)])
@pytest.mark.parametrize("k", [1, 6])
def test_iterate_against_a_dense_minimization_and_scipy(shape, k):
    rng = np.random.default_rng(k)
    K, b = rng.standard_normal(shape), rng.standard_normal(shape[0])
    with pytest.warns(nearreg.ConvergenceWarning, match="iteration limit"):
        x = nearreg.solve(K, b, "I", method="lsqr", max_iterations=k).x
    assert relative(x, krylov_minimizer(K, b, K.T @ K, K.T @ b, k)) < 1e-11
    assert relative(x, lsqr(K, b, iter_lim=k)[0]) < 1e-9


@pytest.mark.parametrize("rows", [slice(None), slice(None, None, 2)], ids=["square", "wide"])
def test_stops_at_the_discrepancy_and_counts_both_products(rows):
    K, _, _, x = example()
    b, noise_norm = nearreg.add_noise(K[rows] @ x, 1e-3, 0)
    counting = Counting(K[rows])
    result = nearreg.solve(counting, b, noise_norm=noise_norm, method="lsqr")
    assert result.matvecs == counting.count == 2 + 2 * result.iterations
    assert result.residual_norm == pytest.approx(np.linalg.norm(K[rows] @ result.x - b), rel=1e-9)
    assert result.residual_history[-1] <= 1.01 * noise_norm < result.residual_history[-2]
    assert relative(result.x, x) < 0.02


@pytest.mark.filterwarnings("ignore::nearreg.NoiseWarning")
def test_inconsistent_system_ends_at_the_least_squares_solution():
    rng = np.random.default_rng(0)
    K, b = rng.standard_normal((30, 6)), rng.standard_normal(30)
    with pytest.warns(nearreg.ConvergenceWarning, match="breakdown"):
        result = nearreg.solve(K, b, noise_norm=1e-3, method="lsqr")
    assert relative(result.x, np.linalg.lstsq(K, b)[0]) < 1e-10
