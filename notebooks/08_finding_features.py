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
# # 8. Finding the null space in the data
#
# [Notebook 6](06_your_data.ipynb) put a jump into the null space, at a place that we knew. Few
# people know the place, but the data often do. You name the shape, and `find_features` returns the
# places.
#
# ## The Nile
#
# These are the yearly flows at Aswan from 1871 to 1970, which G. W. Cobb analysed in 1978 (public
# domain). Nothing blurs them, so $K = I$.

# %%
import matplotlib.pyplot as plt
import numpy as np

import nearreg

plt.style.use("../workflow/style.mplstyle")


def report(found):
    for place, size, (first, last) in zip(found.places, found.sizes, found.intervals, strict=True):
        print(f"a jump of {size:.3g} at {place:g}, where {first:g} to {last:g} are allowed")
    print(f"evidence {found.evidence:.1f}")


year, flow = np.loadtxt("nile.csv", delimiter=",", unpack=True)
identity = np.eye(len(flow))
found = nearreg.find_features(identity, flow, "jump", grid=year)
report(found)

figure, axes = plt.subplots(figsize=(6.5, 2.8))
axes.plot(year, flow, "k.", markersize=3)
axes.plot(year, nearreg.solve(identity, flow).x, "C1--", label="smooth")
axes.plot(year, nearreg.solve(identity, flow, found.L).x, "C0-", label="with the jump")
axes.axvspan(*found.intervals[0], color="C0", alpha=0.15, linewidth=0, label="allowed places")
axes.set(xlabel="year", ylabel="flow ($10^8$ m$^3$)")
_ = axes.legend(ncols=3)

# %% [markdown]
# ## How it decides
#
# [Notebook 7](07_error_bars.ipynb) chose $\mu$ by the *deviance*, which is small when the data are
# likely. A step in the null space has a free height, so it can only lower the deviance. The search
# tries a step at each of the $n$ places, and one SVD serves them all.
#
# Noise alone would lower the deviance somewhere, so each jump must pay a price: $\log f$ for its
# height, where $f$ is the number of samples less two, and $2 \log n$ for its place. The jumps must
# also beat a rival, a few smooth cosines with free heights. The **evidence** is the margin by which
# they win. If it is negative, no jump is reported.
#
# ## Steps under a blur
#
# Now $K$ blurs over several cells, and $\hat x$ is a curve with three steps.

# %%
t = np.arange(160)
exact = 2 + np.sin(t / 30) + 1.0 * (t >= 40) - 1.4 * (t >= 85) + 0.6 * (t >= 125)
blur = np.exp(-0.5 * ((t[:, None] - t) / 4) ** 2) / 10


def compare(K, level, **options):
    b, _ = nearreg.add_noise(K @ exact, level, rng=0)
    found = nearreg.find_features(K, b, **options)
    report(found)
    _, panels = plt.subplots(1, 2, figsize=(8, 2.6), sharey=True)
    for axes, (title, L) in zip(
        panels, {"smooth": "L2t_P2", "found": found.L}.items(), strict=True
    ):
        result = nearreg.solve(K, b, L, error_bars=True)
        band = result.x - 1.96 * result.x_std, result.x + 1.96 * result.x_std
        axes.fill_between(t, *band, alpha=0.25, linewidth=0)
        axes.plot(t, result.x)
        axes.plot(t, exact, "k--", linewidth=0.8)
        error = np.linalg.norm(result.x - exact) / np.linalg.norm(exact)
        axes.set(title=f"{title}, error {error:.4f}", xlabel="$t$")


compare(blur, level=1e-3)

# %% [markdown]
# The smooth solution rings, because it needs a small $\mu$ to follow the steps. With the steps
# free, $\mu$ can be large, and the band is narrow. That band takes the places as known: the doubt
# about them is in `intervals` alone.
#
# ## A case that fails
#
# The kernel of `gravity` is far smoother. Its data cannot tell these steps from a smooth curve, so
# the evidence is negative. Here we overrule it with `count=3`.

# %%
compare(nearreg.problems.gravity(160).K, level=1e-3, count=3)

# %% [markdown]
# The steps are not at 40, 85 and 125, and the band does not show it. The negative evidence and the
# wide intervals are the warning. [The manual](../docs/features.md) has more cases.
#
# ## Things to try
#
# 1. Call `compare(blur, level=1e-1)`. At that noise no jump is reported, and both panels agree.
# 2. Call `compare(blur, level=1e-3, count=1)`. It takes the largest step, at 85.
# 3. Look for a `"kink"` in the Nile. None is reported.
