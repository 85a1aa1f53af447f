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
# # 1. Why ill-posed problems need regularization
#
# Many instruments record a smoothed version of what we want to know:
#
# $$\int \kappa(s, t)\, x(t)\, dt = b(s).$$
#
# On a grid this is a linear system $Kx \approx b$. This notebook shows why simply solving it fails,
# and what to do instead. The example is Phillips' problem, a blur with a cosine bump.

# %%
import matplotlib.pyplot as plt
import numpy as np

import nearreg

plt.style.use("../workflow/style.mplstyle")

problem = nearreg.problems.phillips(200)
K, t, exact = problem.K, problem.t, problem.x + 1
b, noise_norm = nearreg.add_noise(K @ exact, level=1e-3, rng=1)


def error(x):
    return np.linalg.norm(x - exact) / np.linalg.norm(exact)


# %% [markdown]
# ## Solving the system
#
# The noise is too small to see in the data. It is all that one sees in $K^{-1}b$.

# %%
naive = np.linalg.solve(K, b)

figure, panels = plt.subplots(1, 3, figsize=(8, 2.4))
curves = {r"exact $\hat x$": exact, "data $b$": b, f"$K^{{-1}}b$, error {error(naive):.0f}": naive}
for axes, (title, curve) in zip(panels, curves.items(), strict=True):
    axes.plot(t, curve)
    axes.set(title=title, xlabel="$t$")

# %% [markdown]
# ## The cause
#
# With the singular value decomposition $K = \sum_i \sigma_i u_i v_i^T$,
#
# $$K^{-1}b = \sum_i \frac{u_i^T b}{\sigma_i}\, v_i .$$
#
# Smoothing means that the $\sigma_i$ decay. The coefficients $u_i^Tb$ of noise-free data decay
# with them, but white noise adds about $\|e\|/\sqrt{n}$ to each. Wherever the noise-free
# coefficient is below that floor, the term is noise divided by a small number. This solution is
# symmetric, so every second coefficient is noise from the start. The others sink to the floor one
# by one.

# %%
U, sigma, _ = np.linalg.svd(K)
index = np.arange(1, 81)

figure, axes = plt.subplots(figsize=(5.5, 3))
axes.semilogy(index, sigma[:80], label=r"$\sigma_i$")
axes.semilogy(index, abs(U.T @ b)[:80], ".", label="$|u_i^T b|$")
axes.semilogy(index, abs(U.T @ K @ exact)[:80], "k+", label="the same without noise")
axes.axhline(noise_norm / np.sqrt(len(b)), color="k", linestyle=":", label="noise floor")
axes.set(xlabel="$i$", ylim=(1e-5, 1e3))
_ = axes.legend(ncols=2)

# %% [markdown]
# ## The remedy
#
# Tikhonov regularization gives up a perfect fit in exchange for a tame solution:
#
# $$\min_x \|Kx - b\|^2 + \mu \|Lx\|^2 .$$
#
# For $L = I$ it multiplies term $i$ by $\sigma_i^2 / (\sigma_i^2 + \mu)$. A small $\mu$ lets noise
# through, and a large one suppresses the solution too.

# %%
solver = nearreg.Solver(K, "I")

figure, panels = plt.subplots(1, 3, figsize=(8, 2.4), sharey=True)
for axes, mu in zip(panels, (1e-5, 3e-3, 1.0), strict=True):
    x = solver.solve(b, mu=mu).x
    axes.plot(t, x, label="computed")
    axes.plot(t, exact, "k--", linewidth=0.8, label="exact")
    axes.set(title=rf"$\mu$ = {mu:g}, error {error(x):.3f}", xlabel="$t$")
_ = panels[2].legend()

# %% [markdown]
# ## The choice of $L$ matters
#
# The identity penalizes size, so it also fights the constant background of this solution, which
# is real. The classical second difference $L_2$, whose rows are $(-1, 2, -1)/4$, penalizes
# curvature instead. Constants and straight lines are its null space, and are left alone. It is
# better at its best $\mu$, and it degrades gently when $\mu$ is too large.

# %%
mus = np.logspace(-6, 8, 57)

figure, axes = plt.subplots(figsize=(5.5, 3))
for name, label, style in (("I", "$I$", "-"), ("L2", "$L_2$", "--")):
    solver = nearreg.Solver(K, name)
    errors = [error(solver.solve(b, mu=mu).x) for mu in mus]
    axes.loglog(mus, errors, style, label=f"{label}: least error {min(errors):.4f}")
axes.set(xlabel=r"$\mu$", ylabel="relative error")
_ = axes.legend()

# %% [markdown]
# So one wants an $L$ whose null space holds what is known of the solution.
# [The next notebook](02_nearness.ipynb) builds one for any null space, as the paper proposes.
#
# ## Things to try
#
# 1. Set `level=1e-6`. The error of $K^{-1}b$ falls a thousandfold, since it is proportional to the
#    noise.
# 2. Drop the `+ 1` from `exact`. Without the constant background, $L_2$ loses nearly all of its
#    lead over $I$.
