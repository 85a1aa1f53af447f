"""Section 3: what each transform minimizes."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import linalg, sparse

import nearreg
from oracles import example, matrices, polynomials, projector, relative, stacked

N = 64
K, b, noise_norm, _ = example(n=N)
DENSE = matrices(N)


@pytest.mark.parametrize("transform", ["paper", "exact"])
@pytest.mark.parametrize("name", nearreg.REGULARIZERS)
def test_residual_identity_and_adjoint(name, transform):
    form = nearreg.StandardForm(K, name, transform=transform)
    z, u = np.random.default_rng(0).standard_normal((2, N))
    assert relative(form.A @ z - form.project(b), K @ form.recover(z, b) - b) < 1e-10
    assert u @ (form.A @ z) == pytest.approx((form.A.T @ u) @ z, rel=1e-9)


@pytest.mark.parametrize("name", nearreg.REGULARIZERS)
def test_exact_transform_solves_the_stated_problem(name):
    x = nearreg.solve(K, b, name, mu=3.0, transform="exact").x
    assert relative(x, stacked(K, b, DENSE[name], 3.0)) < 1e-10


@pytest.mark.parametrize("symmetric", [False, True])
def test_paper_transform_projects_the_penalty(symmetric):
    rng = np.random.default_rng(2)
    base, V = DENSE["L2t"] + np.diag(rng.random(N)), rng.standard_normal((N, 3))
    undamped = np.hstack([V, linalg.solve(base, V)]) if symmetric else V
    L = nearreg.nearest(base, V, symmetric)
    x = nearreg.solve(K, b, L, mu=2.0).x
    assert relative(x, stacked(K, b, projector(base @ undamped) @ base, 2.0)) < 1e-10
    assert relative(x, stacked(K, b, L.toarray(), 2.0)) > 1e-3


@pytest.mark.parametrize("method", ["rrgmres", "lsqr", "tikhonov"])
@pytest.mark.parametrize(
    ("name", "delta", "twin"),
    [("L1d_P1", 1, "L1_0"), ("L1d_P1", 0.01, "L1"), ("L2t_P2", 1, "L2_0")],
)
def test_paper_transform_turns_nearest_matrices_into_differences(name, delta, twin, method):
    L = nearreg.regularizer(name, N, delta=delta)
    one, other = (nearreg.solve(K, b, M, noise_norm=noise_norm, method=method) for M in (L, twin))
    assert one.iterations == other.iterations
    assert relative(one.x, other.x) < 1e-9


def test_three_steps_leave_the_cubics_undamped():
    undamped = nearreg.StandardForm(K, "P2_L2t_P2").undamped
    assert_allclose(projector(undamped), projector(polynomials(N, 4)), atol=1e-9)


def test_three_steps_equal_the_papers_formulas_applied_twice():
    V = linalg.orth(polynomials(N, 2))

    def split(K, b):
        x0 = V @ linalg.lstsq(K @ V, b)[0]
        return np.eye(N) - V @ linalg.pinv(K @ V) @ K, x0, b - K @ x0

    outer, x0, b1 = split(K, b)
    K2 = K @ outer @ linalg.inv(DENSE["L2t"])
    inner, z0, b2 = split(K2, b1)
    z = inner @ stacked(K2 @ inner, b2, np.eye(N), 5.0) + z0
    x = outer @ linalg.solve(DENSE["L2t"], z) + x0
    assert relative(nearreg.solve(K, b, "P2_L2t_P2", mu=5.0).x, x) < 1e-9


def test_an_eigenvector_as_null_space_adds_no_undamped_direction():
    L = nearreg.nearest("L2t", np.sin(np.pi * np.arange(1, N + 1) / (N + 1)), symmetric=True)
    assert nearreg.StandardForm(K, L).undamped.shape == (N, 1)
    assert relative(nearreg.solve(K, b, L, mu=1).x, stacked(K, b, L.toarray(), 1)) < 1e-10


@pytest.mark.parametrize("n", [8191, 50001])
def test_running_sums_invert_the_second_difference(n):
    z = np.random.default_rng(n).standard_normal(n)
    x = nearreg.StandardForm(sparse.eye_array(n), "L2t").A @ z
    # The Green's function of L̃₂, summed directly.
    j = np.arange(1, n + 1)
    for i in (1, 16, 17, n // 2, n):
        row = 4 * np.minimum(i, j) * (n + 1 - np.maximum(i, j)) / (n + 1)
        assert x[i - 1] == pytest.approx(row @ z, abs=1e-12 * np.abs(x).max())


def gradient_2d(side):
    D, identity = sparse.csr_array(np.diff(np.eye(side), axis=0)), sparse.eye_array(side)
    return sparse.vstack([sparse.kron(D, identity), sparse.kron(identity, D)]).toarray()


OWN = {
    "nonsingular": lambda n: matrices(n)["L1d"],
    "wide": lambda n: np.diff(np.eye(n), 2, axis=0),
    "zero rows": lambda n: matrices(n)["L2_0"],
    "singular square": lambda n: matrices(n)["L1"].T @ matrices(n)["L1"],
    "tall": lambda n: np.vstack([matrices(n)["L2"], 0.1 * np.eye(n)]),
    "tall and singular": lambda n: gradient_2d(int(np.sqrt(n))),
    "five null vectors": lambda n: np.delete(np.eye(n), np.arange(1, 6) * (n // 6), axis=0),
}


@pytest.mark.parametrize(
    ("n", "store"), [(36, np.array), (36, sparse.csr_array), (529, sparse.coo_matrix)]
)
@pytest.mark.parametrize("kind", OWN)
def test_own_matrix(kind, n, store):
    K, b, _, _ = example(n=n)
    L = OWN[kind](n)
    assert relative(nearreg.solve(K, b, store(L), mu=2.0).x, stacked(K, b, L, 2.0)) < 1e-7


@pytest.mark.parametrize("seed", range(10))
def test_sparse_matrix_that_is_singular_by_its_pattern(seed):
    rng = np.random.default_rng(seed)
    L = np.diag(1 + rng.random(N)) + rng.random((N, N)) * (rng.random((N, N)) < 0.05)
    L[rng.choice(N, 2)] = 0
    x = nearreg.solve(K, b, sparse.csr_array(L), mu=2.0).x
    assert relative(x, stacked(K, b, L, 2.0)) < 1e-7


@pytest.mark.parametrize("n", [40, 600])
def test_own_difference_matrix_gives_the_iterates_of_the_named_one(n):
    K, b, noise_norm, _ = example(n=n)
    own, named = (
        nearreg.solve(K, b, L, noise_norm=noise_norm, method="rrgmres").x
        for L in (sparse.csr_array(matrices(n)["L2"]), "L2")
    )
    assert relative(own, named) < 1e-7


def test_a_function_has_the_standard_form_of_its_matrix():
    K = nearreg.problems.heat(30).K
    b, z, expected = K @ np.arange(30.0) ** 2, np.cos(np.arange(30)), nearreg.StandardForm(K)
    sized = nearreg.StandardForm(K.dot, nearreg.regularizer("L2t_P2", 30))
    assert relative(sized.A @ z, expected.A @ z) < 1e-12
    named = nearreg.StandardForm(K.dot)
    with pytest.raises(ValueError, match=r"size is not known yet; call project\(b\)"):
        named.A @ z
    assert relative(named.project(b), expected.project(b)) < 1e-12
    assert relative(named.recover(z, b), expected.recover(z, b)) < 1e-12
