"""Section 2, statement by statement."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import linalg, sparse

import nearreg
from nearreg import core
from oracles import example, matrices, polynomials, projector


@st.composite
def cases(draw, symmetric=False):
    """A, a well-scaled basis V, and a generator."""
    n = draw(st.integers(3, 9))
    p = n if symmetric else draw(st.integers(1, 11))
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    A = rng.standard_normal((p, n))
    return (A + A.T if symmetric else A), rng.standard_normal((n, draw(st.integers(1, n - 1)))), rng


def least_squares_nearest(A, V, symmetric):
    """Minimize ‖vec A − vec B‖ over the null space of the linear constraints on vec B."""
    p, n = A.shape
    constraints = np.kron(np.eye(p), V.T)
    if symmetric:
        swap = np.eye(n * n)[np.arange(n * n).reshape(n, n).T.ravel()]
        constraints = np.vstack([constraints, np.eye(n * n) - swap])
    feasible = linalg.null_space(constraints, rcond=1e-11)
    return (feasible @ linalg.lstsq(feasible, A.ravel())[0]).reshape(p, n)


@pytest.mark.parametrize("symmetric", [False, True], ids=["proposition 2.1", "proposition 2.5"])
@given(data=st.data())
def test_membership_fixed_point_and_orthogonality(symmetric, data):
    A, V, rng = data.draw(cases(symmetric))
    V = linalg.orth(V)
    nearest = nearreg.nearest(A, V, symmetric).toarray()
    other = rng.standard_normal(A.shape)
    member = least_squares_nearest(other, V, symmetric)
    assert_allclose(nearest @ V, 0, atol=1e-12)
    assert not symmetric or np.allclose(nearest, nearest.T, atol=1e-13)
    assert_allclose(nearreg.nearest(member, V, symmetric).toarray(), member, atol=1e-11)
    assert abs(np.vdot(A - nearest, member)) < 1e-10


@pytest.mark.parametrize("symmetric", [False, True], ids=["2.2 and 2.3", "2.6 and 2.7"])
@given(data=st.data())
def test_optimality_and_distance_for_any_scaling_of_the_basis(symmetric, data):
    A, V, rng = data.draw(cases(symmetric))
    L = nearreg.nearest(A, V * 10.0 ** rng.integers(-200, 200, V.shape[1]), symmetric)
    best = least_squares_nearest(A, V, symmetric)
    onto = np.eye(len(V)) - projector(V)
    formula = onto @ A @ onto - onto @ A - A @ onto if symmetric else A @ onto
    assert_allclose(L.toarray(), best, atol=1e-10)
    assert_allclose([np.linalg.norm(A - best), np.linalg.norm(formula)], L.distance, rtol=1e-9)
    assert_allclose(L.null_space @ L.null_space.T, onto, atol=1e-10)


@given(cases())
def test_proposition_2_4_gives_C_for_two_vectors(case):
    A, _, rng = case
    u, v = rng.standard_normal((2, A.shape[1]))
    C = (u @ u) * np.outer(v, v) - (u @ v) * (np.outer(v, u) + np.outer(u, v))
    C = (C + (v @ v) * np.outer(u, u)) / ((u @ u) * (v @ v) - (u @ v) ** 2)
    assert_allclose(nearreg.nearest(A, np.column_stack([u, v])).toarray(), A - A @ C, atol=1e-10)


@pytest.mark.parametrize("n", [3, 10, 200])
def test_closed_forms_of_the_projectors(n):
    h, k = np.mgrid[1 : n + 1, 1 : n + 1]
    fraction = (2 * (n + 1) * (2 * n + 1 - 3 * h) + 6 * k * (2 * h - n - 1)) / (n**3 - n)
    assert_allclose(nearreg.regularizer("P1", n).toarray(), np.eye(n) - 1 / n, atol=1e-14)
    assert_allclose(nearreg.regularizer("P2", n).toarray(), np.eye(n) - fraction, atol=1e-14)


@given(st.integers(3, 5000), st.floats(1e-3, 1e3))
def test_closed_forms_and_order_of_the_distances(n, delta):
    def distance(name):
        return nearreg.regularizer(name, n, delta=delta).distance

    assert distance("L1d_P1") == pytest.approx(delta / (2 * np.sqrt(n)))
    assert distance("L1_0") == pytest.approx(delta / 2)
    assert distance("L2t_P2") < distance("P2_L2t_P2") < distance("L2_0")
    assert distance("L2_0") == pytest.approx(np.sqrt(10) / 4)


@pytest.mark.parametrize("name", nearreg.REGULARIZERS)
def test_named_matrices_their_transposes_and_null_spaces(name):
    L, expected = nearreg.regularizer(name, 11, delta=0.3), matrices(11, 0.3)[name]
    u, v = np.sin(np.arange(len(expected))), np.cos(np.arange(11))
    assert_allclose(L.toarray(), expected, atol=1e-14)
    assert_allclose(L @ v, expected @ v, atol=1e-14)
    assert_allclose(L.T @ u, expected.T @ u, atol=1e-14)
    null = linalg.null_space(expected, rcond=1e-10)
    assert_allclose(L.null_space @ L.null_space.T, null @ null.T, atol=1e-12)


@pytest.mark.parametrize("name", ["L2t", "L2", "L1d_P1"])
def test_the_base_may_be_a_name_an_operator_or_sparse(name):
    A, V = matrices(9)[name], polynomials(9, 3)
    for base in (name, nearreg.regularizer(name, 9), sparse.coo_matrix(A), A.tolist()):
        assert_allclose(nearreg.nearest(base, V).toarray(), A @ projector(V), atol=1e-13)


def test_a_million_columns_need_no_square_array():
    n = 10**6
    L = nearreg.nearest("L2t", polynomials(n, 2), symmetric=True)
    assert np.abs(L @ np.linspace(1, 2, n)).max() < 1e-9
    # For large n the two columns of L̃₂V have the squared norms 2/(16n) and 6/(16n).
    assert L.distance == pytest.approx(n**-0.5, rel=1e-4)


@pytest.mark.parametrize("symmetric", [False, True])
@pytest.mark.parametrize("seed", range(5))
def test_the_papers_transform_carries_the_relatively_nearest_matrix(seed, symmetric):
    """Row by row, min ‖(B − A)A⁻¹‖ with BN = 0 is solved from its optimality conditions."""
    rng, n = np.random.default_rng(seed), 9
    A, V, K = rng.standard_normal((n, n)), rng.standard_normal((n, 2)), rng.standard_normal((n, n))
    A = A + A.T if symmetric else A
    N = np.hstack([V, np.linalg.solve(A, V)]) if symmetric else V
    weight, ell = np.linalg.inv(A.T @ A), N.shape[1]
    conditions = np.block([[weight, N], [N.T, np.zeros((ell, ell))]])
    B = np.linalg.solve(conditions, np.pad(weight @ A.T, ((0, ell), (0, 0))))[:n].T
    assert np.linalg.norm((B - A) @ np.linalg.inv(A)) == pytest.approx(ell**0.5)
    b = rng.standard_normal(n)
    x = nearreg.solve(K, b, nearreg.nearest(A, V, symmetric), mu=2).x
    assert np.allclose(x, np.linalg.solve(K.T @ K + 2 * B.T @ B, K.T @ b))


@pytest.mark.parametrize("count", range(6))
def test_the_polynomials_of_a_named_null_space_are_orthonormal_for_any_count(count):
    Q = np.linalg.qr(np.vander(np.linspace(-1, 1, 30), count, increasing=True))[0]
    assert np.allclose(abs(Q.T @ core.matrices.polynomials(30, count)), np.eye(count))


@pytest.mark.parametrize("symmetric", [False, True])
@pytest.mark.parametrize("method", ["rrgmres", "lsqr", "tikhonov"])
def test_the_effective_matrix_is_the_one_that_solve_uses(symmetric, method):
    K, b, noise_norm, _ = example()
    V = np.column_stack([np.ones(64), np.arange(64) > 40])
    L, base = nearreg.nearest("L2t", V, symmetric), matrices(64)["L2t"]
    N = np.hstack([V, np.linalg.solve(base, V)]) if symmetric else V
    assert np.allclose(L.effective().toarray(), projector(base @ N) @ base)
    options = {"noise_norm": noise_norm, "method": method}
    used = nearreg.solve(K, b, L.effective(), transform="exact", **options)
    assert np.allclose(used.x, nearreg.solve(K, b, L, **options).x)
