"""The routes to Tikhonov give the same answer, and the cheapest is taken."""

import decimal
import warnings
from decimal import Decimal
from itertools import product

import numpy as np
import pytest
from scipy import linalg, sparse

import nearreg
from nearreg._kernel.weights import Weights
from nearreg._statistics import NEGLIGIBLE
from nearreg._tikhonov.routes import factorizations
from nearreg._tikhonov.routes.sparse_system import SparseSystem
from oracles import Counting, example, matrices, posterior_std, relative, second_difference, stacked

RULES = ["discrepancy", "reml", "gcv", "lcurve", "quasi-optimality"]


def seasons(n, cycles):
    """Rows of the identity, and a trend with a cycle, which a Krylov space finds late."""
    rng, t = np.random.default_rng(0), np.linspace(0, 1, n)
    K = sparse.eye_array(n, format="csr")[np.flatnonzero(rng.random(n) > 0.1)]
    x = 30 + 50 * t + 20 * t**2 + 3 * np.sin(2 * np.pi * cycles * t)
    return K, K @ x + 0.2 * rng.standard_normal(K.shape[0])


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize(
    ("name", "transform"),
    [("L1", "paper"), *((n, t) for n in ("L2t_P2", "P2_L2t_P2") for t in ("paper", "exact"))],
)
def test_routes_agree_for_every_rule(take, name, transform, rule):
    K, b = seasons(300, cycles=12)
    results = []
    for route in ("svd", "factored", "projection"):
        take(route)
        with warnings.catch_warnings(action="ignore"):
            results.append(nearreg.solve(K, b, name, noise_std=0.2, rule=rule, transform=transform))
    svd, factored, projection = results
    assert [result.route for result in results] == ["svd", "sparse", "projection"]
    assert (factored.iterations, projection.iterations > 0) == (0, True)
    if (name, rule) == ("L1", "gcv"):
        # This dip is no deeper than the rounding of a factorization, which then gives way.
        assert svd.curve.criterion[0] < 1.0001 * svd.curve.criterion.min()
        assert factored.stop_reason == "no_optimum"
        results.remove(factored)
    for other in results[1:]:
        assert other.stop_reason == svd.stop_reason
        if svd.converged:
            assert other.mu == pytest.approx(svd.mu, rel=0.02)
            assert relative(other.x, svd.x) < 1e-4


def test_fast_decay_takes_few_products():
    K, b, _, x = example("gravity", n=1500)
    result = nearreg.solve(K, b)
    assert (result.matvecs < 60, relative(result.x, x) < 0.01) == (True, True)


def image_differences(side):
    """First differences down and across a square image."""
    D, identity = sparse.csr_array(np.diff(np.eye(side), axis=0)), sparse.eye_array(side)
    return sparse.vstack([sparse.kron(D, identity), sparse.kron(identity, D)])


def test_a_sparse_problem_in_two_dimensions(take):
    side = 34
    L = image_differences(side)
    K, b = sparse.eye_array(side**2), np.random.default_rng(0).standard_normal(side**2)
    take("factored")
    result = nearreg.solve(K, b, L, mu=5)
    assert result.iterations == 0
    assert relative(result.x, sparse.linalg.spsolve((K + 5 * L.T @ L).tocsc(), b)) < 1e-10


def test_a_blurred_image_is_factored_rather_than_decomposed():
    side, rng = 56, np.random.default_rng(0)
    L = image_differences(side)
    blur = sparse.diags_array([0.25, 0.5, 0.25], offsets=[-1, 0, 1], shape=(side, side))
    K, x = sparse.kron(blur, blur), np.outer(np.hanning(side), np.hanning(side)).ravel()
    b = K @ x + 0.05 * rng.standard_normal(side**2)
    result = nearreg.solve(K, b, L)
    assert result.matvecs < side**2
    expected = sparse.linalg.spsolve((K.T @ K + result.mu * L.T @ L).tocsc(), K.T @ b)
    assert relative(result.x, expected) < 1e-8


def test_a_huge_mu_on_a_fine_grid():
    """The second difference damps a long wave by its symbol. Normal equations would lose it all."""
    n, mu = 200_000, 1e16
    angle = 20 * np.pi / n
    wave = np.sin(angle * np.arange(n))
    x = nearreg.solve(sparse.eye_array(n), wave, mu=mu).x
    middle = slice(2 * n // 5, 3 * n // 5)
    assert relative(x[middle], wave[middle] / (1 + mu * np.sin(angle / 2) ** 4)) < 0.01


def test_a_mu_too_small_for_the_factorization_goes_to_the_svd():
    n = 300
    column = np.exp(-(np.arange(-20, 21) ** 2) / 20)
    K = sparse.diags_array(list(column), offsets=range(-20, 21), shape=(n, n))
    b = np.random.default_rng(0).standard_normal(n)
    x = nearreg.solve(K, b, "I", mu=1e-16).x
    assert relative(x, stacked(K.toarray(), b, np.eye(n), 1e-16)) < 1e-4


@pytest.mark.filterwarnings("ignore:b has outliers")
def test_repeated_singular_values_are_not_overlooked():
    rng = np.random.default_rng(0)
    K = np.diag(np.repeat([1, 0.3, 0.05, 1e-3], 50))
    x = rng.standard_normal(200)
    b = K @ x + 0.05 * rng.standard_normal(200)
    dense, operator = (nearreg.solve(form, b, "I", rule="reml") for form in (K, Counting(K)))
    assert operator.mu == pytest.approx(dense.mu, rel=1e-4)
    assert relative(nearreg.solve(Counting(K), b, "I").x, x) < 1.05 * relative(dense.x, x)


def test_slow_decay_gets_a_random_estimate_or_says_that_it_has_not_settled(take):
    n, rng = 800, np.random.default_rng(0)
    column = np.exp(-(np.arange(-8, 9) ** 2) / 8) / 5
    K = sparse.diags_array(list(column), offsets=range(-8, 9), shape=(n, n)).toarray()
    b = K @ rng.standard_normal(n) + 0.1 * rng.standard_normal(n)
    take("svd")
    full = nearreg.solve(K, b, "I")
    take("projection")
    estimated = nearreg.solve(Counting(K), b, "I", max_iterations=80, error_bars=True)
    assert estimated.mu == pytest.approx(full.mu, rel=0.2)
    likeliest = nearreg.solve(Counting(K), b, "I", rule="reml", max_iterations=80)
    spread = posterior_std(K, matrices(n)["I"], likeliest.mu, full.noise_std)
    assert relative(estimated.x_std, np.hypot(spread, likeliest.x - estimated.x)) < 0.1
    with pytest.warns(nearreg.ConvergenceWarning, match="iteration limit"):
        nearreg.solve(Counting(K), b, "I", max_iterations=8)


def test_duplicate_entries_of_a_sparse_matrix_are_added(take):
    def in_halves(A):
        A = sparse.csr_array(A)
        return sparse.csr_array((A.data.repeat(2) / 2, A.indices.repeat(2), 2 * A.indptr), A.shape)

    (K, b), L = seasons(300, cycles=12), matrices(300)["L2t"]
    halved = in_halves(K), in_halves(L)
    take("factored")
    for pair in (halved, (halved[0], nearreg.nearest(halved[1], np.ones(300)))):
        result = nearreg.solve(pair[0], b, pair[1], mu=5, transform="exact")
        assert result.route == "sparse"
        assert relative(result.x, stacked(K.toarray(), b, pair[1].toarray(), 5)) < 1e-9
    assert [A.nnz for A in halved] == [2 * K.nnz, 2 * np.count_nonzero(L)]


def exact_smoothing(weights, b, mu):
    """The band Cholesky solve of (W² + μL₂ᵀL₂) x = W²b, in 60 decimal digits."""
    n = len(b)
    with decimal.localcontext(prec=60):
        H = [[Decimal(w) ** 2, Decimal(0), Decimal(0)] for w in weights.tolist()]
        g = [H[i][0] * Decimal(value) for i, value in enumerate(b.tolist())]
        stencil = (1, -2, 1)
        for i, j, k in product(range(n - 2), range(3), range(3)):
            if j <= k:
                H[i + j][k - j] += Decimal(mu) / 16 * stencil[j] * stencil[k]
        for i, j in product(range(n), (1, 2)):
            if i + j < n:
                g[i + j] -= H[i][j] / H[i][0] * g[i]
                for k in range(j, 3):
                    H[i + j][k - j] -= H[i][j] / H[i][0] * H[i][k]
        x = [Decimal(0)] * (n + 2)
        for i in reversed(range(n)):
            x[i] = (g[i] - H[i][1] * x[i + 1] - H[i][2] * x[i + 2]) / H[i][0]
    return np.array(x[:n], dtype=float)


@pytest.mark.parametrize("mu", [1.0, 1e5, 1e9, 1e10, 1e13, 1e17])
@pytest.mark.parametrize("middle", [1.0, 1e-5, 0.0])
def test_smoothing_keeps_its_digits_at_any_mu_and_across_a_long_gap(middle, mu):
    n = 6000
    weights = np.where(abs(np.arange(n) - 3000) < 2000, middle, 1.0)
    b = np.sin(np.arange(n) / 500) + 0.1 * np.random.default_rng(0).standard_normal(n)
    with np.errstate(divide="ignore"):
        result = nearreg.solve(sparse.eye_array(n), b, noise_std=1 / weights, mu=mu)
    assert result.route == "sparse"
    assert relative(result.x, exact_smoothing(weights, b, mu)) < 1e-6


@pytest.mark.parametrize("order", [1, 2, 3, 4])
@pytest.mark.parametrize("bounds", [None, (-0.8, 0.8)])
def test_the_augmented_system_alone_smooths_as_the_svd_does(take, monkeypatch, order, bounds):
    rng = np.random.default_rng(order)
    t = np.cumsum(rng.uniform(0.5, 1.5, 400))
    b = np.ma.array(np.sin(t / 20) + rng.normal(0, 0.1, 400), mask=rng.random(400) < 0.1)
    problem = sparse.eye_array(400), b, nearreg.differences(t, order)
    take("svd")
    with warnings.catch_warnings(action="ignore", category=nearreg.NoiseWarning):
        expected = nearreg.solve(*problem, bounds=bounds)
        take("factored")
        monkeypatch.setattr(factorizations.BandCholesky, "factor", lambda *_: None)
        result = nearreg.solve(*problem, bounds=bounds)
    assert (result.route, result.rule) == ("sparse", expected.rule)
    assert result.mu == pytest.approx(expected.mu, rel=0.01)
    assert relative(result.x, expected.x) < 1e-3


@pytest.fixture
def tried(monkeypatch):
    """The μ of each sparse factorization so far."""
    factor, values = SparseSystem.factor, []
    monkeypatch.setattr(SparseSystem, "factor", lambda s, mu: values.append(mu) or factor(s, mu))
    return values


@pytest.mark.parametrize(("rule", "most"), [("reml", 27), (None, 70)])
def test_a_very_smooth_series_takes_few_factorizations(tried, rule, most):
    n = 20_000
    b = np.sin(np.arange(n) / 1500) + 0.1 * np.random.default_rng(0).standard_normal(n)
    result = nearreg.solve(sparse.eye_array(n), b, rule=rule)
    assert result.mu > 1e9 and len(tried) <= most
    assert relative(result.x, exact_smoothing(np.ones(n), b, result.mu)) < 1e-6


def test_the_discrepancy_principle_factors_at_no_mu_far_above_its_own(tried):
    K, b = seasons(5000, cycles=200)
    result = nearreg.solve(K, b, noise_std=0.2, method="tikhonov")
    assert np.linalg.norm(K @ result.x - b) == pytest.approx(1.01 * 0.2 * len(b) ** 0.5, rel=1e-6)
    assert result.curve.mu[0] < result.mu < result.curve.mu[-1]
    assert max(tried) < 1e4 * result.mu


def test_a_target_that_lies_on_the_grid_of_mu_is_met(take):
    take("factored")
    K, b = seasons(3000, cycles=2)
    curve = nearreg.solve(K, b, noise_std=0.3, rule="discrepancy").curve
    for mu, target in zip(curve.mu[-8:], curve.residual_norm[-8:], strict=True):
        with warnings.catch_warnings(action="ignore", category=nearreg.NoiseWarning):
            result = nearreg.solve(K, b, noise_norm=target, eta=1, rule="discrepancy")
        assert (result.converged, result.mu) == (True, pytest.approx(mu, rel=1e-3))


@pytest.mark.parametrize("periodic", [False, True])
@pytest.mark.parametrize("period", [15, 150, 10**9])
def test_a_blur_gets_the_mu_of_the_svd_though_the_search_ends_early(take, period, periodic):
    n, taps = 400, np.hanning(11) / 5
    K = linalg.convolution_matrix(taps, n, "same")
    K = linalg.circulant(np.roll(np.pad(taps, (0, n - 11)), -5)) if periodic else K
    noise = 0.05 * np.random.default_rng(1).standard_normal(n)
    b = K @ (3 + np.sin(2 * np.pi * np.arange(n) / period)) + noise
    results = []
    for route in ("svd", "factored"):
        take(route)
        results.append(nearreg.solve(sparse.csr_array(K), b, rule="reml"))
    svd, factored = results
    assert factored.route == "sparse"
    assert relative(factored.x, svd.x) < 1e-4
    # It may end only where the SVD shows that no larger μ is likely.
    beyond = svd.curve.criterion[svd.curve.mu > 2 * factored.curve.mu.max()]
    assert (beyond > NEGLIGIBLE).all()
    assert (len(beyond) > 0) == (period < n)


def test_the_dense_covariance_of_an_autoregression_is_factored():
    n = 600
    C = linalg.toeplitz(0.01 * 0.8 ** np.arange(n))
    b = np.random.default_rng(0).multivariate_normal(np.sin(np.arange(n) / 40), C)
    result = nearreg.solve(sparse.eye_array(n), b, noise_covariance=C, absolute_sigma=True)
    whitening = np.linalg.inv(np.linalg.cholesky(C))
    expected = stacked(whitening, whitening @ b, matrices(n)["L2"], result.mu)
    assert (result.route, relative(result.x, expected) < 1e-6) == ("sparse", True)


def test_a_dense_covariance_is_not_inverted_if_a_column_of_the_inverse_is_full(monkeypatch):
    monkeypatch.delattr(linalg.lapack, "dpotri")
    n = 600
    C = 0.003 + 0.007 * np.eye(n)
    b = np.random.default_rng(0).multivariate_normal(np.sin(np.arange(n) / 40), C)
    result = nearreg.solve(sparse.eye_array(n), b, noise_covariance=C, mu=1e6)
    whitening = np.linalg.inv(np.linalg.cholesky(C))
    assert relative(result.x, stacked(whitening, whitening @ b, matrices(n)["L2"], 1e6)) < 1e-6


def test_correlations_far_below_rounding_are_dropped_and_the_rest_is_still_inverted():
    n = 2000
    C = linalg.toeplitz(0.01 * 0.1 ** np.arange(n))
    factor = np.linalg.cholesky(C)
    b = np.sin(np.arange(n) / 40) + factor @ np.random.default_rng(0).standard_normal(n)
    assert Weights(np.ones(n), sparse.csr_array(C)).entries == 32 * n
    result = nearreg.solve(sparse.eye_array(n), b, noise_covariance=C, absolute_sigma=True)
    precision, L = np.linalg.inv(C), matrices(n)["L2"]
    expected = np.linalg.solve(precision + result.mu * L.T @ L, precision @ b)
    assert (result.route, relative(result.x, expected) < 1e-7) == ("sparse", True)


@pytest.mark.parametrize("width", [0.8, 1.0, 1.1, 1.2, 1.3, 1.4])
def test_a_blur_whose_tails_underflow_is_factored(width):
    i = np.arange(1200)
    K = 100 * np.exp(-0.5 * ((i[:, None] - i) / width) ** 2)
    b = K @ np.sin(i / 9) + np.random.default_rng(0).standard_normal(len(i))
    result, L = nearreg.solve(K, b, mu=1e4), second_difference(len(i))
    expected = np.linalg.solve(K.T @ K + 1e4 * L.T @ L, K.T @ b)
    assert (result.route, relative(result.x, expected) < 1e-9) == ("sparse", True)
