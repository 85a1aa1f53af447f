"""What is wrong with the data or their stated noise. Each function gives a warning, or None."""

import math

import numpy as np

from nearreg import _statistics as statistics
from nearreg._result import StopReason
from nearreg._standard_problem import StandardProblem
from nearreg._task import Answer, Task
from nearreg.core.vectors import Array, norm

_MOST_NAMED = 20
# So many steps between residuals give their quantile to half a per cent.
_MOST_STEPS = 50_000


def copies(task: Task) -> str | None:
    if not task.copies:
        return None
    allowed_for = task.rule in (None, "discrepancy", "reml", "upre")
    remedy = "the estimate allows for that" if allowed_for else "remove them, or use rule='reml'"
    return (
        f"{task.copies} rows of K and b are exact repeats of other rows, which makes the data "
        f"look less noisy than they are; {remedy}"
    )


def understated(answer: Answer, task: Task) -> str | None:
    noise = answer.noise
    if noise is None or task.stated_std is None or noise.floor <= task.target:
        return None
    ratio = noise.std / task.stated_std if task.stated_std else math.inf
    if not statistics.clearly_above_one(ratio, noise.freedom):
        return None
    message = f"the stated noise seems too low: the data suggest {ratio:.3g} times as much"
    if answer.noise_std == task.stated_std or answer.reason is StopReason.DISCREPANCY:
        message += "; x is fitted to noise, unless the true x is much rougher than L expects"
    if not task.absolute_sigma:
        message += "; if the stated noise is certain, say so with absolute_sigma=True"
    return message


def correlated(
    residuals: Array, correlation: float, problem: StandardProblem, stated: float | None
) -> str | None:
    """`stated` is the stated deviation if it has decided x."""
    white = statistics.white_part(residuals, problem)
    if stated and stated > statistics.OVERSTATED * white:
        return (
            f"the stated noise seems too high: the residuals still hold signal (correlation "
            f"{correlation:.2f}), and their white part is {white / stated:.2g} times the stated "
            "noise; leave the noise out to have it estimated or, if it is correlated, give "
            "noise_covariance"
        )
    return (
        f"neighbouring residuals are correlated ({correlation:.2f}): either the noise is, or x "
        "misses something in the data; the estimated noise and error bars assume white noise "
        "unless noise_covariance is given"
    )


def outliers(residuals: Array, problem: StandardProblem, stated: float | None) -> str | None:
    """Samples that lie further from the fit, and from their neighbours, than noise would."""
    from scipy import special  # slow to import, and a named method does without it

    entries, r = np.arange(len(residuals))[problem.observed], residuals[problem.observed]
    if len(r) <= 2 * statistics.NEIGHBOURS:
        return None
    quantile = statistics.ROBUST_QUANTILE
    gaussian_step = math.sqrt(2) * special.ndtri((1 + quantile) / 2)
    steps = np.diff(r)[:: 1 + len(r) // _MOST_STEPS]
    std = max(np.quantile(abs(steps), quantile) / gaussian_step, stated or 0.0)
    # That quantile is about as uncertain as a variance from half of the degrees of freedom.
    freedom = max(problem.freedom / 2, 1)
    limit = std * statistics.student_limit(freedom, len(r), statistics.FALSE_OUTLIERS)
    far = np.flatnonzero(abs(r) > max(limit, statistics.ROUNDING * norm(problem.b)))
    if not len(far) or not std:
        return None
    mirrored = np.pad(r, statistics.NEIGHBOURS, "reflect")
    around = mirrored[far[:, None] + np.arange(2 * statistics.NEIGHBOURS + 1)]
    found = far[abs(r[far] - np.median(around, axis=1)) > limit]
    if not len(found):
        return None
    worst = np.sort(found[np.argsort(-abs(r[found]))[:_MOST_NAMED]])
    columns, rows = np.divmod(entries[worst], len(residuals) // problem.width)
    places = zip(rows.tolist(), columns.tolist(), strict=True) if problem.width > 1 else rows
    named = f"{'entries' if len(found) > 1 else 'entry'} {', '.join(map(str, places))}"
    more = f" and {len(found) - len(worst)} more" if len(found) > len(worst) else ""
    return (
        f"b has outliers, or x a sharp feature, at {named}{more} (counted from 0), up to "
        f"{abs(r[found]).max() / std:.0f} deviations from the fit; to leave a sample out, make it "
        "NaN and pass nan_policy='omit'"
    )


def period(residuals: Array, problem: StandardProblem) -> float | None:
    """Of a fast wave that is most of the residuals. Three neighbouring bins always catch one."""
    from scipy import fft

    if problem.width > 1 or problem.freedom < statistics.WAVE_SAMPLES:
        return None
    length = fft.next_fast_len(len(residuals), real=True)
    power = abs(fft.rfft(residuals / norm(residuals), length)) ** 2
    cycles = int(power.argmax())
    share = power[max(cycles - 1, 0) : cycles + 2].sum() / power.sum()
    is_wave = cycles >= statistics.WAVE_CYCLES and share >= statistics.WAVE_SHARE
    return length / cycles if is_wave else None


def wave(period: float) -> str:
    return (
        f"a wave with a period of {period:.3g} samples was taken for noise; if it belongs "
        "to x, state the noise with absolute_sigma=True, and if not, a noise that includes it"
    )


def rounded(answer: Answer, problem: StandardProblem, task: Task) -> str | None:
    """A staircase of rounded readings, whose stairs x has followed."""
    if task.stated_std is not None:
        return None
    steps = abs(np.diff(problem.b[problem.observed]))
    stairs = steps[steps > 0]
    if not statistics.FEWEST_STAIRS <= len(stairs) < len(steps):
        return None
    unit = stairs.min()
    std = unit / math.sqrt(12)
    too_little = (answer.noise_std or 0.0) < std / statistics.BELOW_ROUNDING
    if not (too_little and np.allclose(stairs / unit, np.round(stairs / unit), rtol=0, atol=1e-3)):
        return None
    return (
        f"b is rounded to {unit:.3g}, and x follows the rounding errors; state them with "
        f"noise_std={std:.3g} and method='tikhonov'"
    )


def unlike_columns(answer: Answer, problem: StandardProblem) -> str | None:
    """Columns that the one μ fits far more or less closely than the largest, or blows up."""
    if problem.width == 1 or answer.residuals is None:
        return None

    def by_column(values: Array) -> Array:
        return np.linalg.norm((values / (norm(values) or 1)).reshape(problem.width, -1), axis=1)

    x, b, misfit = by_column(answer.x), by_column(problem.b), by_column(answer.residuals)
    gains = problem.join(np.array([part.K.gain]) for part in problem.parts)
    top, freedom = x.argmax(), max(problem.freedom / problem.width, 1)
    apart = statistics.ROUGHLY_RIGHT * math.exp(statistics.STANDARD_ERRORS / math.sqrt(freedom))
    unlike = (misfit > apart * misfit[top]) | (misfit < misfit[top] / apart)
    has_signal = b * norm(problem.b) > apart * misfit * norm(answer.residuals)
    blown_up = x * gains * b[top] > statistics.BLOWN_UP * x[top] * gains[top] * b
    if not len(found := np.flatnonzero(unlike | (has_signal & blown_up))):
        return None
    return (
        f"one mu and one noise level do not suit both column {top} of b and "
        f"{'columns' if len(found) > 1 else 'column'} {', '.join(map(str, found[:_MOST_NAMED]))} "
        "(counted from 0); solve each by itself with a nearreg.Solver"
    )
