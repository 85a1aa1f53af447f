"""The test of the search draws what the report says, and the prose follows from its tables."""

from collections import Counter

import numpy as np
import pytest
from scipy import special, stats

from committed import figures_in, table
from lib.design import SEARCH_KERNELS, SEARCH_LEVELS
from lib.job import select
from lib.kernels import FINER, cell_means, kernel, midpoints
from nearreg import _statistics
from nearreg._features import candidates
from scripts.features import found, jumps, rivals, search_runs
from scripts.features.jumps import BACKGROUNDS, OWN


def test_the_blurred_data_of_a_jump_inside_a_cell_are_those_of_the_integral():
    n, rng = 160, np.random.default_rng(0)
    labels = {"solution": "flat", "jumps": 1, "noise_correlation": 0}
    draw = jumps.draw(labels | {"kernel": "blur", "noise_level": 0}, n, rng)
    (place,), size, t = draw.places, draw.x[-1] - 2, midpoints(n)
    # "a Gaussian _blur_ of 4 cells"

    def beyond(edge):
        return special.ndtr((t - edge) / 4) - special.ndtr((t - n) / 4)

    assert draw.b == pytest.approx(cell_means(2 * beyond(0) + size * beyond(place)), 1e-4)
    assert draw.x[int(place)] == pytest.approx(2 + size * (1 - place % 1))
    # The solver's own matrix would have given other data.
    assert abs(kernel("blur", n)[1] @ draw.x - draw.b).max() > 1e-4


def test_the_report_describes_the_draws():
    # "one or three jumps of 0.5 to 1.5, at any real places that keep a tenth"
    job = {"kernel": "identity", "size": 200, "seed": 0, "feature_draws": 400}
    draws = list(search_runs.draws(job, search_runs.WITH_JUMPS))
    counts = Counter((row["solution"], len(draw.places)) for row, draw in draws)
    assert counts == {(kind, count): 150 for kind in BACKGROUNDS for count in (1, 3)}
    gaps = np.concatenate([np.diff([0, *draw.places, 160]) for _, draw in draws])
    assert 16 <= gaps.min() < 16.5
    sizes = [abs(d.x[-1] - 2) for row, d in draws if (row["solution"], row["jumps"]) == ("flat", 1)]
    assert (min(sizes), max(sizes)) == pytest.approx((0.5, 1.5), abs=0.03)
    (correlation,) = {row["noise_correlation"] for row in table("false_findings")} - {0}
    assert {f"{correlation:g}", str(FINER), "0.5", "1.5"} <= figures_in("paper/finding.typ")


def test_the_report_names_the_constants_of_the_search():
    names = "COSINES", "RIVAL_SOFT_PRICE", "SOFT_PRICE", "ALLOWED_PLACE", "MOST_WAVES"
    constants = [min(candidates.WIDTHS), max(candidates.WIDTHS), len(rivals.MU)]
    constants += [getattr(_statistics, name) for name in names]
    assert {f"{value:g}" for value in constants} <= figures_in("paper/finding.typ")
    assert f"{_statistics.ALLOWED_PLACE:g}" in figures_in("notebooks/08*.py")


def test_the_report_names_the_width_of_the_steep_shapes(monkeypatch):
    """On a flat background, a Gaussian's area over its height is √(2π) times its deviation."""
    monkeypatch.setattr(jumps, "BACKGROUNDS", ("flat",))
    rng = np.random.default_rng(0)
    peaks = np.array([abs(jumps.background("peak", 160, rng) - 2) for _ in range(300)])
    widths = peaks.sum(axis=1) / peaks.max(axis=1) / FINER / np.sqrt(2 * np.pi)
    # "each 3 to 10 cells wide"
    assert (widths.min(), widths.max()) == pytest.approx((3, 10), abs=0.1)


def test_the_interval_of_a_gain_is_students():
    errors = np.random.default_rng(0).lognormal(size=(9, 2))
    row = found.gain_over("tv", [{"error_tv": a, "error_found": b} for a, b in errors])
    ends = np.exp(stats.ttest_rel(*np.log(errors).T).confidence_interval())
    assert (row["gain_over_tv_low"], row["gain_over_tv_high"]) == pytest.approx(ends)


def test_the_headline_is_pooled_over_the_whole_grid():
    rows, pooled = table("found"), table("found_pooled")[0]
    assert len(rows) == len(SEARCH_KERNELS) * len(SEARCH_LEVELS)
    assert pooled["draws"] == sum(row["draws"] for row in rows) >= 240
    default, tv, rival = (pooled[f"gain_over_{name}"] for name in ("default", "tv", "smooth_tv"))
    assert default == pytest.approx(stats.gmean([row["gain_over_default"] for row in rows]), 1e-4)
    _, mild, harder = (row["gain_median"] for row in table("found_regimes"))
    assert {f"{tv:.1f}", f"{rival:.2f}"} <= figures_in("CHANGELOG.md", near="features.md")
    *white, own = select(table("false_findings"), noise_correlation=0)
    assert own["solution"] == OWN
    false, draws = (sum(row[column] for row in white) for column in ("with_false_jumps", "draws"))
    counts = pooled["draws"], false, draws, own["with_false_jumps"], own["draws"]
    quoted = {f"{mild:.0f}", *map(str, counts), *(f"{v:.1f}" for v in (harder, default, 1 / rival))}
    quoted |= {f"{pooled[share]:.0%}" for share in ("share_found", "share_covered_found")}
    assert quoted <= figures_in("docs/features.md", near="tables/found_pooled.md")
    # The false ones are mostly on a soft step.
    assert 2 * select(white, solution="soft step")[0]["with_false_jumps"] > false


def test_what_the_report_says_of_where_it_wins_and_loses():
    rows, pooled = table("found"), table("found_pooled")
    # "come from the identity and the blur, where nearly every jump is found"
    mild = [row for row in rows if row["kernel"] in ("identity", "blur")]
    assert min(row["share_found"] for row in mild) > 0.95
    assert all(row in mild for row in sorted(rows, key=lambda row: row["gain_over_default"])[-3:])
    # "`phillips` except at the lowest noise, and under `heat` at the highest"
    assert {(row["kernel"], row["noise_level"]) for row in rows if row["share_found"] < 0.5} == {
        *(("gravity", level) for level in SEARCH_LEVELS),
        *((kernel, level) for kernel in ("deriv2", "phillips") for level in (1e-2, 1e-3)),
        ("heat", 1e-2),
    }
    # "It loses to smooth plus total variation"
    assert pooled[0]["gain_over_smooth_tv_high"] < 1
    # "On a flat background plain total variation wins too"
    assert select(pooled, solution="flat")[0]["gain_over_tv_high"] < 1
    # "too many jumps are reported, mostly at the lowest noise"
    lowest = select(rows, noise_level=min(SEARCH_LEVELS))
    assert 2 * sum(r["share_too_many"] for r in lowest) > sum(r["share_too_many"] for r in rows)
