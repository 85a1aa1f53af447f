"""`find_features` against dense computations from the definition, and on bad input."""

import pickle
from itertools import combinations, permutations

import numpy as np
import pytest
from scipy import linalg, sparse

import nearreg
from nearreg import _features
from nearreg._kernel import Kernel
from oracles import ROOT, Counting, matrices, projector, relative, stacked

N = 120
T = np.arange(float(N))
BLUR = np.exp(-0.5 * ((T[:, None] - T) / 2.5) ** 2) / 6
CURVE = 2 + np.sin(T / 25)
STEPS = CURVE + 1.2 * (T >= 37) - 0.8 * (T >= 81)
NOISE = np.random.default_rng(0).standard_normal(N)
B = BLUR @ STEPS + 0.003 * NOISE


def dense_deviance(K, b, V):
    """The least f log q + log det(I + AᵀA/μ) over two μ a decade, with the columns of V free."""
    m, n = K.shape
    L = matrices(n)["L2"]
    A = projector(K @ linalg.null_space(L)) @ K @ np.linalg.pinv(L)
    values = []
    for mu in linalg.norm(A, 2) ** 2 * 10 ** np.arange(3, -13, -0.5):
        wide, penalty = np.hstack([K, K @ V]), np.pad(L, ((0, 0), (0, V.shape[1])))
        y = stacked(wide, b, penalty, mu)
        q = np.sum((wide @ y - b) ** 2) + mu * np.sum((penalty @ y) ** 2)
        values.append((m - 2) * np.log(q / (b @ b)) + np.log1p(linalg.svdvals(A) ** 2 / mu).sum())
    return min(values)


@pytest.mark.parametrize("m", [14, 30], ids=["square", "tall"])
def test_every_place_and_pair_against_brute_force(m):
    n, t, rng = 14, np.arange(14.0), np.random.default_rng(m)
    K = np.exp(-abs(np.linspace(0, 13, m)[:, None] - t) / 1.5)
    b = K @ (np.sin(t / 3) + 3 * (t >= 5) - 2 * (t >= 10)) + 0.03 * rng.standard_normal(m)
    V, price = 1.0 * (t[:, None] >= t), np.log(m - 2) + 2 * np.log(n)
    criterion = _features.Criterion(_features._problem(Kernel(K), b, t, {}), V)
    sets = [chosen for k in (0, 1, 2) for chosen in combinations(range(1, n), k)]
    dense = {chosen: dense_deviance(K, b, V[:, list(chosen)]) for chosen in sets}
    for chosen in sets[1:]:
        *others, last = chosen
        assert criterion.with_one_more(others)[last] == pytest.approx(dense[chosen], abs=5e-3)
        priced = dense[chosen] + price * len(chosen)
        assert criterion.priced(list(chosen)) == pytest.approx(priced, abs=5e-3)

    best = min((chosen for chosen in sets if len(chosen) == 2), key=dense.get)
    found = nearreg.find_features(K, b, count=2)
    assert tuple(found.places) == best
    allowed = [p for p in range(1, n) if dense.get(tuple(sorted({p, best[1]}))) <= dense[best] + 7]
    assert found.intervals[0].tolist() == [allowed[0], allowed[-1]]
    cosines = np.cos(np.pi * np.outer(t / 13, np.arange(1, (m - 2) // 4 + 1)))
    rival = min(
        dense_deviance(K, b, cosines[:, :j]) + j * np.log(m - 2) for j in range(len(cosines.T) + 1)
    )
    assert found.evidence == pytest.approx(rival - dense[best] - 2 * price, abs=5e-3)


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array, Counting])
def test_two_jumps_under_a_blur(form):
    found = nearreg.find_features(form(BLUR), B)
    assert (found.places.tolist(), found.evidence > 0) == ([37, 81], True)
    assert found.sizes == pytest.approx([1.2, -0.8], abs=0.03)
    with_them, without = (nearreg.solve(BLUR, B, L).x for L in (found.L, "L2t_P2"))
    assert relative(with_them, STEPS) < relative(without, STEPS) / 10


@pytest.mark.parametrize(("of_k", "of_b"), [(1e-90, 1e80), (1e100, 1), (-3, 1e-150)])
def test_scales_and_lines_change_no_place(of_k, of_b):
    found = nearreg.find_features(BLUR, B)
    other = nearreg.find_features(of_k * BLUR, of_b * (B + BLUR @ (40 - 3 * T)))
    assert np.array_equal(other.intervals, found.intervals)
    assert other.sizes * of_k / of_b == pytest.approx(found.sizes, rel=1e-5)
    assert other.evidence == pytest.approx(found.evidence, abs=5e-3)


@pytest.mark.parametrize("transform", ["paper", "exact"])
def test_the_matrix_is_the_relatively_nearest_and_is_solved_as_written(transform):
    L, base = nearreg.find_features(BLUR, B).L, matrices(N)["L2t"]
    expected = projector(base @ np.column_stack([T**0, T, T >= 37, T >= 81])) @ base
    assert relative(L.toarray(), expected) < 1e-10
    assert relative(L.T @ NOISE, expected.T @ NOISE) < 1e-10
    assert L.distance == pytest.approx(linalg.norm(expected - base))
    x = nearreg.solve(BLUR, B, pickle.loads(pickle.dumps(L)), mu=50, transform=transform).x
    assert relative(x, stacked(BLUR, B, expected, 50)) < 1e-8


def test_with_none_found_it_solves_as_the_default_does():
    b = BLUR @ CURVE + 0.003 * NOISE
    found = nearreg.find_features(BLUR, b)
    assert (found.places.shape, found.intervals.shape, found.evidence < 0) == ((0,), (0, 2), True)
    assert relative(nearreg.solve(BLUR, b, found.L).x, nearreg.solve(BLUR, b).x) < 1e-8


@pytest.mark.parametrize(
    ("shape", "feature"),
    [
        ("kink", 0.3 * np.maximum(T - 70, 0)),
        ("spike", 2.0 * (T == 70)),
        (lambda s: 1 / (1 + (s / 2) ** 2), 1 / (1 + ((T - 70) / 2) ** 2)),
    ],
)
def test_other_shapes(shape, feature):
    b = BLUR @ (CURVE + feature) + 0.003 * NOISE
    assert nearreg.find_features(BLUR, b, shape).places.tolist() == [70]


@pytest.mark.parametrize("direction", [1, -1])
def test_an_uneven_grid(direction):
    t = np.sort(np.random.default_rng(1).uniform(0, 60, N))[::direction]
    b = np.sin(t / 9) + 2 * (t >= 20) - (t >= 45) + 0.05 * NOISE
    found = nearreg.find_features(np.eye(N), b, grid=t)
    assert found.places.tolist() == [t[t >= 20].min(), t[t >= 45].min()]
    D, V = nearreg.differences(t).toarray(), np.column_stack([t >= 20, t >= 45])
    x = nearreg.solve(np.eye(N), b, found.L, mu=3).x
    assert relative(x, stacked(np.eye(N), b, projector(D @ V) @ D, 3)) < 1e-6


def test_dates_come_back_as_dates():
    days = np.datetime64("2024-01-01") + np.arange(N)
    assert np.array_equal(nearreg.find_features(BLUR, B, grid=days).places, days[[37, 81]])


def test_weights_gaps_and_covariances_are_those_of_whitening_by_hand():
    std = np.linspace(1, 3, N)
    C = std[:, None] * linalg.toeplitz(0.4**T) * std
    kept = T % 7 > 0
    for options, covariance in (
        ({"noise_std": std}, np.diag(std**2)),
        ({"noise_covariance": C}, C),
    ):
        b = BLUR @ STEPS + 0.003 * linalg.cholesky(covariance, lower=True) @ NOISE
        W = linalg.inv(linalg.cholesky(covariance[kept][:, kept], lower=True))
        by_hand = nearreg.find_features(W @ BLUR[kept], W @ b[kept])
        found = nearreg.find_features(BLUR, np.where(kept, b, np.nan), nan_policy="omit", **options)
        assert found.places.tolist() == by_hand.places.tolist() == [37, 81]
        assert found.evidence == pytest.approx(by_hand.evidence, abs=1e-4)


@pytest.mark.parametrize("K", [np.eye(N), BLUR], ids=["identity", "blur"])
def test_data_without_noise_and_noise_without_data(K):
    for x in (STEPS, STEPS - CURVE, STEPS - CURVE + T):
        assert nearreg.find_features(K, K @ x).places.tolist() == [37, 81]
    for b in (K @ CURVE, K @ T, K @ T**2, 0 * T, NOISE):
        found = nearreg.find_features(K, b)
        assert (len(found.places), -np.inf < found.evidence < 0) == (0, True)


def test_a_set_has_one_price_in_any_order():
    """The search ends because every move lowers it. Without noise, rounding decides the moves."""
    V = 1.0 * (T[:, None] >= T)
    criterion = _features.Criterion(_features._problem(Kernel(BLUR), BLUR @ STEPS, T, {}), V)
    assert len({criterion.priced(list(order)) for order in permutations([24, 25, 37, 81])}) == 1


def test_correlated_residuals_are_warned_of():
    K = nearreg.problems.gravity(N).K
    b = K @ STEPS + 0.003 * np.convolve(NOISE, [1, 1, 1], "same")
    with pytest.warns(nearreg.NoiseWarning, match="correlated noise can mimic"):
        nearreg.find_features(K, b, count=2)


def test_the_nile_falls_in_1899():
    """Cobb (1978) puts the change after 1898."""
    year, flow = np.loadtxt(ROOT / "notebooks/nile.csv", delimiter=",", unpack=True)
    found = nearreg.find_features(np.eye(100), flow, grid=year)
    assert (found.places.tolist(), found.sizes[0] < 0) == ([1899], True)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"shape": "step"}, "unknown shape 'step'; the valid names are jump, kink, spike"),
        ({"shape": lambda s: s[1:]}, "shape must return 120 values"),
        ({"shape": lambda s: s * np.nan}, "result of shape for the place 0 contains NaN"),
        ({"shape": lambda s: 0 * s}, "shape adds nothing"),
        ({"count": 70}, "count is 70, but these data can hold"),
        ({"count": -1}, "count must be at least 0"),
        ({"b": np.ones((N, 2))}, "b has 2 columns"),
        ({"b": np.where(T < 4, B, np.nan), "nan_policy": "omit"}, "b has 4 samples"),
        ({"grid": T[1:]}, "grid has 119 entries"),
        ({"grid": T % 50}, "grid must rise or fall"),
        ({"K": sparse.eye_array(10**5), "b": np.ones(10**5)}, "too large.*50,000,000"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(ValueError, match=message):
        nearreg.find_features(**{"K": BLUR, "b": B} | changes)
