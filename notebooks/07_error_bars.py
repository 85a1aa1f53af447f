# ---
# jupyter:
#   jupytext:
#     formats: py:percent,ipynb
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 7. Unknown noise, and what an error band promises
#
# The discrepancy principle needs the size of the noise, which few people know. This notebook shows
# how `solve` finds $\mu$ without it, and how far to trust the error bars that come with that.
#
# The data are the weekly means of CO₂ at Mauna Loa from 1958 to 2001, measured by C. D. Keeling and
# T. P. Whorf (public domain). We want the curve behind the scatter, also in the weeks that have no
# measurement. So $K$ is the identity, and `nan_policy="omit"` leaves out the gaps.

# %%
# To install what this needs, run `pip install .` in the root of the compendium.
import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from scipy import sparse

import nearreg

plt.rcParams["figure.constrained_layout.use"] = True

# %%
root = Path("." if Path("Snakefile").exists() else "..")
if not (root / "notebooks/co2.csv").exists():
    raise FileNotFoundError("This needs the compendium's files: run it in its root or notebooks/.")
co2 = np.loadtxt(root / "notebooks/co2.csv", delimiter=",", usecols=1)
year = 1958.24 + np.arange(len(co2)) * 7 / 365.25


def smooth(b, **options):
    return nearreg.solve(sparse.eye_array(len(b)), b, nan_policy="omit", **options)


result = smooth(co2, error_bars=True)
print(f"{len(co2)} weeks, of which {np.isnan(co2).sum()} are missing")
print(f"rule {result.rule}, mu = {result.mu:.3g}, noise {result.noise_std:.2f} ppm")

figure, panels = plt.subplots(1, 2, figsize=(8, 2.8))
panels[0].plot(year, result.x, linewidth=0.8)
early = (year > 1963) & (year < 1965.5)
half_width = 1.96 * result.x_std
panels[1].plot(year[early], co2[early], "k.", markersize=3, label="measured")
panels[1].plot(year[early], result.x[early], label="$x$")
band = (result.x - half_width)[early], (result.x + half_width)[early]
panels[1].fill_between(year[early], *band, alpha=0.25, linewidth=0, label="95% band")
for axes in panels:
    axes.set(xlabel="year", ylabel="CO$_2$ (ppm)")
panels[1].set_ylim(313.5, 324.5)
_ = panels[1].legend(loc="lower center", ncols=3)

# %% [markdown]
# ## The marginal likelihood
#
# Read the standard form of [notebook 3](03_standard_form.ipynb) as a story of how the data came
# about. First $z$, here the second differences of $x$, was drawn at random with the variance
# $s^2/\mu$. Then noise of variance $s^2$ was added: $c = Az + e$. The straight lines in the null
# space need no story, because they were taken out of $c$.
#
# Along the $i$-th left singular vector of $A$, the data then have the variance
# $s^2(1 + \sigma_i^2/\mu)$: signal where $\sigma_i^2 > \mu$, and noise where $\sigma_i^2 < \mu$. So
# the data themselves show where one gives way to the other. With $f$ components in $c$, the
# likeliest $\mu$ minimizes the *deviance*
#
# $$f \log q(\mu) + \sum_i \log(1 + \sigma_i^2/\mu),$$
#
# where $q(\mu)$ is the least value of $\|Az - c\|^2 + \mu\|z\|^2$. The first term rewards a close
# fit, and the second charges for the freedom that it took. The likeliest noise is $s^2 = q/f$. This
# is called restricted maximum likelihood, REML.
#
# `result.curve` holds the values of $\mu$ that were tried. Its `criterion` is the deviance, shifted
# so that its least value is 1, which suits a logarithmic axis. We take that 1 off again.

# %%
figure, (left, right) = plt.subplots(1, 2, figsize=(8, 2.8))
left.semilogx(result.curve.mu, result.curve.criterion - 1, ".-")
left.axvline(result.mu, color="k", linestyle=":", label="chosen")
left.set(xlabel=r"$\mu$", ylabel="deviance above the least")
left.legend()
right.plot(year[early], co2[early], "k.", markersize=3)
for mu, style in ((result.mu / 1e3, "C2-"), (result.mu, "C0-"), (result.mu * 1e6, "C1--")):
    right.plot(year[early], smooth(co2, mu=mu).x[early], style, lw=1, label=rf"$\mu$ = {mu:.2g}")
right.set(xlabel="year", ylabel="CO$_2$ (ppm)", ylim=(314, 323))
_ = right.legend(loc="lower center", ncols=3, columnspacing=1)

# %% [markdown]
# At small $\mu$ the story is that of data without noise, and at large $\mu$ that of a smooth trend
# with the seasons as noise. Both are far less likely. The search ends once no larger $\mu$ can win.
#
# The story can be wrong. If $x$ is much smoother than random second differences would make it, the
# likeliest $\mu$ is too small, and $x$ follows the noise. So `solve` also asks how well each larger
# $\mu$ would predict a sample that was left out, which generalized cross-validation (GCV) estimates
# with no story at all. It takes the largest $\mu$ that predicts about as well as the best. If that
# is clearly better than the likeliest, `rule` reads `gcv`.
#
# The default chooses $\mu$ in this way also if you state the noise. It compares your noise with its
# estimate, and relies on yours only where the data cannot tell.
#
# ## What the band promises
#
# For one $\mu$ the story gives $x$ the covariance $s^2(K^TK + \mu L^TL)^{-1}$, and `x_std` also
# allows for the doubt about $\mu$. The band is narrow where data are dense, and widens in the gaps.
#
# It can be tested. Hide every tenth week, and predict it. The band is for the curve, so a
# prediction of a measurement has to add the noise.

# %%
hidden = (np.arange(len(co2)) % 10 == 5) & ~np.isnan(co2)
trial = smooth(np.where(hidden, np.nan, co2), error_bars=True)
misses = (co2 - trial.x)[hidden]
expected = np.hypot(trial.x_std[hidden], trial.noise_std)
print(f"typical miss {np.sqrt(np.mean(misses**2)):.2f} ppm")
print(f"{np.mean(abs(misses) < 1.96 * expected):.0%} of the hidden weeks are in the 95% interval")

# %% [markdown]
# ## What it does not promise
#
# The 95% is an average over the entries of $x$, and over solutions as smooth as the story says. It
# does not hold at each point, nor for the whole curve at once. Two things strain it.
#
# **A solution that is rougher in one place.** The band is as wide at a jump as elsewhere, so it
# misses there.
#
# **Correlated noise.** Its slow part looks like signal, so $x$ follows it and the error grows.
# The band does not allow for that, and misses much of the solution below.
# `solve` warns if the residuals still show the correlation. When $K$ blurs little, $x$ can
# absorb so much of the noise that they do not. If you know the correlation, pass it as
# `noise_covariance`.

# %%
problem = nearreg.problems.gravity(200)
white = 0.02 * np.random.default_rng(0).standard_normal(209)
correlated = np.convolve(white, np.ones(10) / 10**0.5, "valid")
cases = {
    "white noise": (problem.K, problem.x, white[:200]),
    "a jump": (problem.K, problem.x + (problem.t > 0.6), white[:200]),
    "correlated noise, $K = I$": (np.eye(200), problem.x, correlated),
}

figure, panels = plt.subplots(1, 3, figsize=(8, 2.6))
for axes, (title, (K, exact, e)) in zip(panels, cases.items(), strict=True):
    with warnings.catch_warnings(record=True, action="always") as caught:
        found = nearreg.solve(K, K @ exact + e, error_bars=True)
    half_width = 1.96 * found.x_std
    axes.fill_between(problem.t, -half_width, half_width, alpha=0.25, linewidth=0, label="95% band")
    axes.plot(problem.t, exact - found.x, "k", linewidth=0.9, label="true error")
    covered = np.mean(abs(exact - found.x) < half_width)
    axes.set(title=f"{title}\n{covered:.0%} covered", xlabel="$t$")
    for warning in caught:
        print(f"{title}: {warning.message}")
_ = panels[0].legend()

# %% [markdown]
# [The manual](../docs/choosing.md#the-study) measures the coverage of the band over many problems
# and draws.

# %% [markdown]
# ## Exercises
#
# **1.** Derive the variance $s^2(1 + \sigma_i^2/\mu)$ of the data along the $i$-th left singular
# vector of $A$.
#
# <details><summary>Answer</summary>
#
# $u_i^Tc = \sigma_i v_i^Tz + u_i^Te$. The two terms are independent, with the variances
# $\sigma_i^2s^2/\mu$ and $s^2$.
#
# </details>
#
# **2.** Tell `solve` the covariance of the correlated noise. How much of the solution does the band
# then cover?
#
# <details><summary>Answer</summary>
#
# Over 90% again. Two sums of ten terms that lie $d$ apart share $10 - d$ of them.
#
# ```python
# i = np.arange(200)
# covariance = 4e-5 * np.maximum(10 - abs(i[:, None] - i), 0)
# found = nearreg.solve(K, exact + correlated, noise_covariance=covariance, error_bars=True)
# assert np.mean(abs(exact - found.x) < 1.96 * found.x_std) > 0.9
# ```
#
# </details>
#
# **3.** Compute the deviance yourself for the first 300 measured weeks, from the SVD of $A$. Check
# that its minimum is at the $\mu$ of `rule="reml"`.
#
# <details><summary>Answer</summary>
#
# With $w_i = \mu / (\sigma_i^2 + \mu)$, we have $q = \sum w_i (u_i^Tc)^2$, and the second term is
# $-\sum \log w_i$.
#
# ```python
# weeks = co2[~np.isnan(co2)][:300]
# form = nearreg.StandardForm(np.eye(300), "L2t_P2")
# U, sigma, _ = np.linalg.svd(form.A @ np.eye(300))
# mus = np.logspace(-1, 5, 300)
# w = mus[:, None] / (sigma[:298] ** 2 + mus[:, None])
# deviance = 298 * np.log(w @ (U.T @ weeks)[:298] ** 2) - np.log(w).sum(axis=1)
# with warnings.catch_warnings(action="ignore"):
#     assert np.isclose(mus[deviance.argmin()], smooth(weeks, rule="reml").mu, rtol=0.05)
# ```
#
# </details>
#
# **4.** Hide a whole year of the record. Does the band know that the curve is uncertain there?
#
# <details><summary>Answer</summary>
#
# It does: in the middle of the gap it is over ten times as wide. The curve cannot bring back the
# lost season, since the story knows nothing of seasons.
#
# ```python
# gap = smooth(np.where(abs(year - 1980.5) < 0.5, np.nan, co2), error_bars=True)
# middle = abs(year - 1980.5).argmin()
# assert gap.x_std[middle] > 10 * result.x_std[middle]
# ```
#
# </details>

# %% [markdown]
# Next: [finding the null space in the data](08_finding_features.ipynb).
