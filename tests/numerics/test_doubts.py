"""The warnings that say what is wrong with the data."""

import numpy as np
import pytest
from scipy import sparse

import nearreg
from oracles import Counting, relative

N = 200
IDENTITY = sparse.eye_array(N)
WAVE = np.sin(6 * np.pi * np.linspace(0, 1, N))


def noisy(b, std, seed=0):
    return b + std * np.random.default_rng(seed).standard_normal(len(b))


@pytest.mark.parametrize(
    ("spikes", "named"),
    [
        ({70: 20}, "entry 70"),
        ({70: 0.6}, "entry 70"),
        ({3: -1, 70: 20, 71: 9, 150: 2}, "entries 3, 70, 71, 150"),
    ],
)
def test_outliers_are_named_and_no_others(spikes, named):
    b = noisy(WAVE, 0.05)
    b[list(spikes)] += list(spikes.values())
    with pytest.warns(nearreg.NoiseWarning) as caught:
        nearreg.solve(IDENTITY, b)
    assert any(f"at {named} (counted from 0)" in str(w.message) for w in caught)


def test_an_outlier_is_named_by_its_place_among_gaps():
    K = nearreg.problems.phillips(N).K
    b, std = noisy(K @ WAVE, 0.01), np.full(N, 0.01)
    std[:30:2], b[100] = np.inf, b[100] + 0.07
    with pytest.warns(nearreg.NoiseWarning) as caught:
        nearreg.solve(K, b, noise_std=std)
    assert any("at entry 100 " in str(w.message) for w in caught)


@pytest.mark.filterwarnings("ignore::nearreg.ConvergenceWarning")
def test_a_certain_noise_that_leaves_signal_in_the_residuals():
    with pytest.warns(
        nearreg.NoiseWarning, match="seems too high: the residuals still hold signal"
    ):
        nearreg.solve(IDENTITY, noisy(WAVE, 0.02), noise_std=2, absolute_sigma=True)


@pytest.mark.parametrize("wrap", [sparse.csr_array, Counting])
def test_whole_number_replicates_are_no_copies(wrap):
    x = 0.5 + 0.35 * np.sin(np.linspace(0, 2 * np.pi, 40))
    K = np.eye(40)[np.repeat(np.arange(40), 25)]
    b = 1.0 * (np.random.default_rng(0).random(1000) < K @ x)
    whole, jittered = (nearreg.solve(wrap(K), data).x for data in (b, noisy(b, 1e-9)))
    assert (relative(whole, jittered) < 1e-6, relative(whole, x) < 0.1) == (True, True)
