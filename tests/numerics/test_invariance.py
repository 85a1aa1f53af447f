"""Adding a null vector to x, scaling K and b, and the form of K change nothing else."""

import warnings

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import nearreg
from oracles import Counting, correlated_noise, relative

N = 64
KERNELS = {
    name: getattr(nearreg.problems, name)(N).K for name in ("phillips", "shaw", "heat", "gravity")
} | {"identity": np.eye(N)}
T = np.linspace(0, 1, N)
SOLUTIONS = {"smooth": np.sin(5 * T), "step": 1.0 * (T > 0.4) - 0.5}
# "stated" is the stated noise over the true one.
SETTINGS = [
    {},
    {"error_bars": True},
    {"mu": 1e-2},
    *({"rule": rule} for rule in ("reml", "gcv", "lcurve", "quasi-optimality")),
    *({"stated": factor} for factor in (0.1, 0.4, 0.8, 1, 5)),
    *({"stated": 1.2, "method": method} for method in ("lsqr", "tikhonov")),
    {"stated": 1, "absolute_sigma": True, "error_bars": True},
    {"stated": 1, "rule": "upre"},
]
# Verdicts that rightly depend on the undamped part of x.
OF_THE_WHOLE_X = {"no_signal", "extrapolated", "undetermined"}

cases = st.fixed_dictionaries(
    {
        "kernel": st.sampled_from(list(KERNELS)),
        "solution": st.sampled_from(list(SOLUTIONS)),
        "L": st.sampled_from(["L1", "L2t_P2", "P2_L2t_P2"]),
        "level": st.sampled_from([1e-1, 1e-2, 1e-3]),
        "rho": st.sampled_from([0, 0, 0.7]),
        "options": st.sampled_from(SETTINGS),
        "seed": st.integers(0, 999),
    }
)


def solved(case, form=np.asarray, offset=0.0, of_K=1.0, of_b=1.0):
    """The result, its x with the changes undone, and the beginnings of its warnings."""
    K, x, options = KERNELS[case["kernel"]], SOLUTIONS[case["solution"]], dict(case["options"])
    std = case["level"] * np.linalg.norm(K @ x) / N**0.5
    e = std * correlated_noise(np.random.default_rng(case["seed"]), N, case["rho"])
    if "stated" in options:
        options["noise_std"] = options.pop("stated") * std * of_b
    if "mu" in options:
        options["mu"] *= of_K**2
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = nearreg.solve(form(of_K * K), of_b * (K @ (x + offset) + e), case["L"], **options)
    doubts = [str(w.message)[:26] for w in caught if w.category is nearreg.NoiseWarning]
    return result, result.x * of_K / of_b - offset, doubts


def assert_alike(first, second, tolerance):
    (one, x, doubts), (other, other_x, other_doubts) = first, second
    assert (one.stop_reason, one.method, one.rule) == (other.stop_reason, other.method, other.rule)
    assert doubts == other_doubts
    assert relative(other_x, x) < tolerance


FORMS = [np.asarray, sparse.csr_array, Counting]


@settings(max_examples=150)
@given(cases, st.sampled_from(FORMS), st.sampled_from([1, -300, 1e4]))
def test_a_null_vector_is_only_added_to_x(case, form, offset):
    plain, shifted = solved(case, form), solved(case, form, offset)
    if OF_THE_WHOLE_X.isdisjoint({plain[0].stop_reason, shifted[0].stop_reason}):
        assert_alike(plain, shifted, 1e-3)
    assert relative(shifted[1], plain[1]) < 1e-3


@settings(max_examples=60)
@given(cases, st.sampled_from(FORMS), st.sampled_from([(1e-40, 1), (3, 1e60), (1e30, 1e-30)]))
def test_units_change_nothing(case, form, scales):
    assert_alike(solved(case, form), solved(case, form, 0.0, *scales), 1e-3)


@settings(max_examples=100)
@given(cases.filter(lambda case: case["options"].get("rule") in (None, "reml")))
def test_the_form_of_k_changes_no_verdict(case):
    dense = solved(case)
    for form in FORMS[1:]:
        other = solved(case, form)
        if "rule" in case["options"] or dense[0].route == other[0].route:
            assert_alike(dense, other, 1e-2)
        elif dense[0].converged and not case["rho"]:
            # The default's projection ends early, so its x differs by a part of the error.
            errors = [relative(x, SOLUTIONS[case["solution"]]) for _, x, _ in (dense, other)]
            assert other[0].converged and errors[1] < 2 * errors[0]
