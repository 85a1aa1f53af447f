"""Accuracy where L̃₂ is very ill-conditioned. Time and memory belong to the benchmarks."""

from functools import cache

import numpy as np
import pytest
from scipy import sparse

import nearreg
from oracles import relative


@cache
def large(n):
    problem = nearreg.problems.phillips(n, dense=False)
    x = problem.x * np.sqrt(n / 200) + 1
    return problem.K, *nearreg.add_noise(problem.K @ x, 1e-3, 0), x


def checked_error(n, L, **options):
    K, b, noise_norm, x = large(n)
    result = nearreg.solve(K, b, L, noise_norm=noise_norm, **options)
    assert result.residual_norm == pytest.approx(np.linalg.norm(K @ result.x - b), rel=1e-9)
    return relative(result.x, x)


@pytest.mark.parametrize("method", ["rrgmres", "smoothed-rrgmres", "lsqr", "tikhonov"])
@pytest.mark.parametrize("transform", ["paper", "exact"])
@pytest.mark.parametrize("name", nearreg.REGULARIZERS)
def test_error_does_not_grow_with_n(name, transform, method):
    small, big = (checked_error(n, name, method=method, transform=transform) for n in (1000, 20000))
    assert big < 1.5 * small


@pytest.mark.parametrize("transform", ["paper", "exact"])
def test_a_million_unknowns(transform):
    options = {"method": "rrgmres", "transform": transform}
    assert checked_error(2**20, "L2t_P2", **options) < 1.2 * checked_error(
        1000, "L2t_P2", **options
    )


def test_own_sparse_matrix_stays_sparse():
    n = 100_000
    L = sparse.diags_array([1.0, -2.0, 1.0], offsets=[0, 1, 2], shape=(n - 2, n))
    K, b, noise_norm, _ = large(n)
    own, named = (nearreg.solve(K, b, form, noise_norm=noise_norm).x for form in (L, "L2"))
    assert relative(own, named) < 1e-5
