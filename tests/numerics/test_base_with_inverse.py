"""`nearest` for a base that comes with its inverse, and the way from any L to the core."""

import pickle

import numpy as np
import pylops
import pytest
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator

import nearreg
from nearreg import core
from oracles import Counting, example, matrices, relative, stacked

K, B, NOISE_NORM, _ = example()
N = len(B)
V = np.column_stack([np.ones(N), np.arange(N) > 40])
SYMMETRIC, ONE_SIDED = (matrices(N)[name] for name in ("L2t", "L1d"))


def careless(matrix, transpose=True):
    """It overwrites its argument, and returns the same array each time."""
    result = np.empty(N)

    def product(matrix, v):
        result[:] = matrix @ v
        v[:] = 0
        return result

    rmatvec = (lambda u: product(matrix.T, u)) if transpose else None
    return LinearOperator((N, N), lambda v: product(matrix, v), rmatvec, dtype=float)


def by_operators(base, wrap=careless, **keywords):
    return nearreg.nearest(wrap(base), V, inverse=wrap(np.linalg.inv(base)), **keywords)


@pytest.mark.parametrize("wrap", [careless, aslinearoperator, pylops.MatrixMult, np.array])
@pytest.mark.parametrize(("base", "symmetric"), [(SYMMETRIC, 0), (SYMMETRIC, 1), (ONE_SIDED, 0)])
def test_it_is_the_nearest_matrix_and_gives_its_minimizer(base, symmetric, wrap):
    L, P = by_operators(base, wrap, symmetric=symmetric), np.eye(N) - V @ np.linalg.pinv(V)
    dense = P @ base @ P if symmetric else base @ P
    assert np.allclose(L.toarray(), dense) and np.allclose(L.T @ B, dense.T @ B)
    assert L.distance == pytest.approx(np.linalg.norm(base - dense))
    for transform, penalty in (("exact", dense), ("paper", L.effective().toarray())):
        found = nearreg.solve(K, B, L, mu=3, transform=transform).x
        assert relative(found, stacked(K, B, penalty, 3)) < 1e-6


@pytest.mark.parametrize("method", ["auto", "rrgmres", "smoothed-rrgmres", "lsqr", "tikhonov"])
def test_a_symmetric_base_needs_no_transpose(method):
    L = by_operators(SYMMETRIC, lambda matrix: careless(matrix, transpose=False))
    ours, factored = (
        nearreg.solve(K, B, own, noise_norm=NOISE_NORM, method=method).x
        for own in (L, nearreg.nearest(SYMMETRIC, V))
    )
    assert relative(ours, factored) < 1e-6


def test_any_other_needs_one_for_all_but_the_papers_solver():
    L = by_operators(ONE_SIDED, lambda matrix: careless(matrix, transpose=False))
    assert nearreg.solve(K, B, L, noise_norm=NOISE_NORM, method="rrgmres").converged
    with pytest.raises(ValueError, match="inverse is not symmetric and has no transpose"):
        nearreg.solve(K, B, L, noise_norm=NOISE_NORM)


INVERSE = np.linalg.inv(SYMMETRIC)


@pytest.mark.parametrize(
    ("inverse", "words"),
    [
        (None, "give its inverse as inverse="),
        (SYMMETRIC, "does not undo A"),
        (1.01 * INVERSE, "does not undo A"),
        (np.zeros((N, N)), "does not undo A"),
        (np.linalg.inv(SYMMETRIC + 3e-6 * np.eye(N)), "does not undo A"),
        (np.eye(3), r"inverse has shape \(3, 3\)"),
        (np.ones((N, 3)), "inverse must be square"),
        (INVERSE.dot, "inverse is a function"),
        (careless(INVERSE * np.nan), "a product with inverse contains NaN"),
    ],
)
def test_a_wrong_inverse_is_named(inverse, words):
    with pytest.raises((ValueError, TypeError), match=words):
        nearreg.nearest(careless(SYMMETRIC), V, inverse=inverse)


def test_a_pseudoinverse_and_a_wrong_transpose_are_named():
    singular = matrices(N)["L2_0"]
    with pytest.raises(ValueError, match="does not undo A"):
        nearreg.nearest(singular, V, inverse=np.linalg.pinv(singular))
    inverse = np.linalg.inv(ONE_SIDED)
    with pytest.raises(ValueError, match="not the transpose"):
        nearreg.nearest(ONE_SIDED, V, inverse=LinearOperator((N, N), inverse.dot, inverse.dot))


def test_what_needs_entries_takes_another_route_or_is_refused():
    L = pickle.loads(pickle.dumps(by_operators(SYMMETRIC, aslinearoperator)))
    with pytest.raises(ValueError, match="bounds need the base of L as a dense or sparse matrix"):
        nearreg.solve(K, B, L, mu=1, bounds=(None, 1))
    n = 600
    base = sparse.diags_array(np.linspace(1, 2, n))
    L = nearreg.nearest(aslinearoperator(base), np.ones(n), inverse=base.power(-1))
    b = np.sin(np.arange(n) / 50)
    found = nearreg.solve(sparse.eye_array(n), b, L, mu=1, transform="exact").x
    assert relative(found, stacked(np.eye(n), b, L.toarray(), 1)) < 1e-6


@pytest.mark.parametrize(
    "L",
    [
        *(nearreg.regularizer(name, N) for name in nearreg.REGULARIZERS),
        nearreg.nearest("L2t", V),
        nearreg.nearest("L2t", V, symmetric=True).effective(),
        nearreg.differences(np.arange(N) ** 1.2),
        by_operators(ONE_SIDED),
    ],
)
def test_the_core_solves_with_the_splitting_of_any_regularizer(L):
    found = core.solve(K, B, L.splitting(), NOISE_NORM)
    result = nearreg.solve(K, B, L, noise_norm=NOISE_NORM, method="rrgmres")
    assert np.array_equal(found.x, result.x) and found.products == result.matvecs


@pytest.mark.parametrize(
    ("options", "kept"),
    [({"noise_norm": NOISE_NORM, "method": "lsqr"}, 2), ({"noise_norm": NOISE_NORM}, 2 + 4)],
)
def test_setup_matvecs_are_what_a_second_solve_saves(options, kept):
    solver = nearreg.Solver(counted := Counting(K))
    first, second = solver.solve(B, **options), solver.solve(B, **options)
    assert (first.setup_matvecs, second.setup_matvecs) == (kept, 0)
    assert counted.count == 2 * second.matvecs + kept


def test_so_are_those_of_an_svd_and_of_its_error_bars():
    solver = nearreg.Solver(K)
    first, second = (solver.solve(B, error_bars=True) for _ in range(2))
    assert (first.route, first.setup_matvecs, second.setup_matvecs) == ("svd", 2 + N + N, 0)
    assert first.matvecs - second.matvecs == first.setup_matvecs
