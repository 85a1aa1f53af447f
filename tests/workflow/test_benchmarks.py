"""The benchmarks measure what they say. Their times are not asserted."""

import pytest

import nearreg
from committed import figures_in
from lib.job import read_csv
from oracles import ROOT, relative


@pytest.fixture(autouse=True)
def importable(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")


def test_the_plain_fft_is_the_same_matrix():
    import timing

    case = timing.with_plain_fft(timing.case(100))
    assert relative(case.K @ case.x, nearreg.problems.phillips(100).K @ case.x) < 1e-13


def test_peers_solve_the_same_problem():
    peers = pytest.importorskip("peers", reason="needs the benchmarks extra")
    rows = {row["solver"]: row for row in peers.compare(128, repeats=1)}
    assert rows.pop("bare products")["products"] == rows["nearreg"]["products"]
    assert len(rows) == 5
    assert all(row["error"] < 0.02 for row in rows.values())


def test_the_prose_names_the_benchmarks_settings():
    peers = pytest.importorskip("peers", reason="needs the benchmarks extra")
    quoted = {f"{peers._SAME_ERROR - 1:.0%}", str(peers._MOST_STEPS)}
    assert quoted <= figures_in("docs/performance.md", near="results/peers.csv")


def test_the_unit_of_time_solves_the_same_problem():
    import banded

    K = banded.blur(300, 9)
    b = banded.wave(K, 50)[1]
    assert relative(banded._band_solve(K, b)(), nearreg.solve(K, b, mu=1).x) < 1e-10


def test_the_prose_on_the_rival_follows_from_its_table():
    rows = read_csv(ROOT / "benchmarks/results/rival.csv")
    ratios = [row["reml_ratio"] for row in rows]
    quoted = {f"{min(ratios):.1f}", f"{max(ratios):.1f}"}
    assert quoted <= figures_in("docs/performance.md", near="results/rival.csv") and min(ratios) > 1
    assert rows[-1]["error_scipy"] > 1.2 * rows[-1]["error_reml"]


def test_the_prose_on_covariances_and_reading_follows_from_their_tables():
    # "the faster only with LSQR and an autoregression", and else "up to one and a half times"
    for row in read_csv(ROOT / "benchmarks/results/covariance.csv"):
        assert (row["over_by_hand"] < 1) == (
            (row["noise"], row["method"]) == ("autoregression", "LSQR")
        )
        assert row["over_by_hand"] < 1.5
    # "`numpy.loadtxt`, which is the faster"
    rows = read_csv(ROOT / "benchmarks/results/reading.csv")
    assert min(row["time_over_loadtxt"] for row in rows) > 1
