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
# # 4. The paper's solver: RRGMRES
#
# [Notebook 3](03_standard_form.ipynb) left us with a square system $Az \approx c$. The paper never
# chooses a $\mu$ for it. It iterates, and stops early, which regularizes too. This is its Section
# 4.
#
# A *Krylov subspace* is spanned by the vectors that one gets by multiplying a start vector by $A$
# again and again. Step $k$ of the *generalized minimal residual method*, GMRES, minimizes $\|Az -
# c\|$ over the span of $c, Ac, \dots, A^{k-1}c$. *Range-restricted GMRES*, or RRGMRES, minimizes it
# over
#
# $$\operatorname{span}\{Ac, A^2c, \dots, A^kc\}.$$
#
# GMRES includes $c$ itself, and so copies the noise into the solution. Here every vector has been
# smoothed by $A$ at least once. Neither needs a product with $A^T$.
#
# Their classical rival is *LSQR*. It minimizes the same residual over the Krylov subspace of $A^TA$
# and $A^Tc$, whose basis comes from *Golub–Kahan bidiagonalization*. Each of its steps takes a
# product with $A$ and one with $A^T$.

# %%
# To install what this needs, run `pip install .` in the root of the compendium.
import warnings
import zlib
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import nearreg
from nearreg import core

plt.rcParams["figure.constrained_layout.use"] = True

n = 200
problem = nearreg.problems.phillips(n)
K, t, exact = problem.K, problem.t, problem.x + 1
b, noise_norm = nearreg.add_noise(K @ exact, level=1e-3, rng=1)


def error(x):
    return np.linalg.norm(x - exact) / np.linalg.norm(exact)


form = nearreg.StandardForm(K, "L2t_P2")
A, c = form.A, form.project(b)

# %% [markdown]
# ## The Arnoldi relation
#
# The vectors $A^jc$ soon become almost parallel, so we build an orthonormal basis instead. Start
# with $v_1 = c/\|c\|$. An *Arnoldi step* multiplies the newest vector $v_j$ by $A$, takes out its
# parts $h_{ij} = v_i^TAv_j$ along all vectors so far, and scales the rest to length one:
#
# $$h_{j+1,j}\, v_{j+1} = Av_j - \sum_{i \le j} h_{ij} v_i .$$
#
# Read from right to left, this writes $Av_j$ as a combination of $v_1, \dots, v_{j+1}$. With the
# vectors as the columns of $V_k$, and the coefficients in a $(k+1) \times k$ matrix $H_k$, that is
# the *Arnoldi relation*
#
# $$AV_k = V_{k+1}H_k .$$
#
# $H_k$ is a *Hessenberg matrix*: it is zero below its first subdiagonal.


# %%
def arnoldi(steps):
    V, H = np.zeros((n, steps + 1)), np.zeros((steps + 1, steps))
    V[:, 0] = c / np.linalg.norm(c)
    for j in range(steps):
        w = A @ V[:, j]
        for i in range(j + 1):
            H[i, j] = V[:, i] @ w
            w -= H[i, j] * V[:, i]
        H[j + 1, j] = np.linalg.norm(w)
        V[:, j + 1] = w / H[j + 1, j]
    return V, H


V, H = arnoldi(5)
print("A V = V H:", np.allclose(A @ V[:, :-1], V @ H))

# %% [markdown]
# ## A step of RRGMRES
#
# $V_k$ spans $c, \dots, A^{k-1}c$, so our subspace is the range of $AV_k = V_{k+1}H_k$. With the QR
# factorization $H_k = Q_kR_k$, it has the orthonormal basis $V_{k+1}Q_k$. Put $z = V_{k+1}Q_ky$,
# and use the Arnoldi relation once more, with $c = \|c\|v_1$:
#
# $$\|Az - c\| = \|V_{k+2}(H_{k+1}Q_ky - \|c\|e_1)\| = \|H_{k+1}Q_ky - \|c\|e_1\| .$$
#
# This least-squares problem has only $k$ unknowns. It gives the residual norm without any further
# product, so $k$ steps cost $k + 1$ products with $A$.


# %%
def rrgmres(k):
    """The x of step k, and its residual norm."""
    V, H = arnoldi(k + 1)
    Q = np.linalg.qr(H[: k + 1, :k])[0]
    right = np.linalg.norm(c) * np.eye(k + 2)[0]
    y = np.linalg.lstsq(H @ Q, right)[0]
    return form.recover(V[:, : k + 1] @ Q @ y, b), np.linalg.norm(H @ Q @ y - right)


solutions, residuals = zip(*(rrgmres(k) for k in range(26)), strict=True)

figure, panels = plt.subplots(1, 4, figsize=(8, 2.2), sharey=True)
for axes, k in zip(panels, (0, 1, 5, 25), strict=True):
    axes.plot(t, solutions[k])
    axes.plot(t, exact, "k--", linewidth=0.8)
    axes.set(title=f"$k$ = {k}, error {error(solutions[k]):.3f}", xlabel="$t$")

# %% [markdown]
# The first steps recover the solution, and the later ones the noise. This is called
# *semiconvergence*, and the number of steps plays the part of $1/\mu$.
#
# ## When to stop
#
# The error is unknown in practice, but the residual is not. The exact solution has the residual
# norm $\|e\|$, so there is no reason to fit more closely. The *discrepancy principle* stops at the
# first $k$ with
#
# $$\|Kx_k - b\| \le \eta\,\|e\|,$$
#
# where $\eta$ is a little above one; the paper takes 1.01.

# %%
stop = next(k for k, residual in enumerate(residuals) if residual <= 1.01 * noise_norm)

figure, (left, right) = plt.subplots(1, 2, figsize=(8, 2.6))
left.semilogy(residuals, ".-")
left.axhline(noise_norm, color="k", linestyle=":", label=r"$\|e\|$")
right.semilogy([error(x) for x in solutions], ".-")
for axes, label in ((left, "residual norm"), (right, "relative error")):
    axes.axvline(stop, color="C1", linestyle="--", label="stop")
    axes.set(xlabel="$k$", ylabel=label)
_ = left.legend()

# %% [markdown]
# ## The whole method
#
# That is all of it. `core.solve` does the same, and updates the small problem from step to step.
# With the noise that the compendium draws first, it gives a row of our version of the paper's Table
# 5.1. The second cell reads that row from the compendium's files.

# %%
L = core.splitting("L2t_P2", n)
found = core.solve(K, b, L, noise_norm)
print("the same k and x as by hand:", found.steps == stop and np.allclose(found.x, solutions[stop]))

first_draw = np.random.default_rng([2016, zlib.crc32(b"phillips"), 0])
data, size = nearreg.add_noise(K @ exact, level=1e-3, rng=first_draw)
row = core.solve(K, data, L, size)
print(f"\nk = {row.steps}, {row.products} products with K, error {error(row.x):.1e}")

# %%
root = Path("." if Path("Snakefile").exists() else "..")
if not (root / "figures").exists():
    raise FileNotFoundError("This needs the compendium's files: run it in its root or notebooks/.")
table = (root / "figures/tables/phillips.md").read_text(encoding="utf-8").splitlines()
print(*(line for line in table if line.startswith(("| noise", "| 1e-3 | L2t_P2 "))), sep="\n")

# %% [markdown]
# ## A second look: two ways to fail
#
# The residual curve is nearly flat past the stop. That makes the discrepancy principle lopsided:
# overstating the noise costs a little, and understating it costs a lot. The package's default,
# `method="auto"`, guards against both: it solves Tikhonov's problem with a $\mu$ that it
# chooses from the data, and needs the stated noise only where those cannot tell.

# %%
for factor in (2.0, 1.0, 0.9, 0.8):
    with warnings.catch_warnings(action="ignore", category=nearreg.NoiseWarning):
        named, default = (
            nearreg.solve(K, b, noise_norm=factor * noise_norm, method=method)
            for method in ("rrgmres", "auto")
        )
    print(f"noise stated {factor} times: RRGMRES {error(named.x):.3f}, auto {error(default.x):.3f}")

# %% [markdown]
# And RRGMRES builds $z$ from vectors in the range of $A$, while a regularized solution lies in the
# range of $A^T$. For the one-sided kernel of heat conduction these look quite different. The
# residual still comes down, so the solve reports success. LSQR has no such trouble.

# %%
heat = nearreg.problems.heat(n)
data, size = nearreg.add_noise(heat.K @ (heat.x + 1), level=1e-4, rng=1)

figure, panels = plt.subplots(1, 2, figsize=(8, 2.6))
for axes, method in zip(panels, ("rrgmres", "lsqr"), strict=True):
    result = nearreg.solve(heat.K, data, noise_norm=size, method=method)
    axes.plot(heat.t, result.x)
    axes.plot(heat.t, heat.x + 1, "k--", linewidth=0.8)
    axes.set(title=f"{method}: converged {result.converged}", xlabel="$t$")

# %% [markdown]
# ## In the paper
#
# | here | in the paper |
# | --- | --- |
# | $Az \approx c$ | $K_2z = b_1$, (4.2) |
# | the span of $Ac, \dots, A^kc$ | $\mathcal K_k(K_2, K_2b_1)$ |
# | $\lVert e \rVert$ | its bound $\varepsilon$ |
# | the discrepancy principle for $k$ | (4.3) |
# | the same for Tikhonov's $\mu$ | (4.1) |
# | $V_k$ and $H_k$ | not in the paper, which refers to Neuman, Reichel and Sadok |

# %% [markdown]
# ## Exercises
#
# **1.** Count the products with $K$ that a solve needs, if the null space has $\ell$ dimensions and
# the iteration stops after $k \ge 1$ steps.
#
# <details><summary>Answer</summary>
#
# Forming $KN$ takes $\ell$, and the Arnoldi steps take $k + 1$. The way back to $x$ needs $Q^TKMz$.
# That is free if $Q^TKMv_j$ is kept from each step, so the total is $\ell + k + 1$.
#
# </details>
#
# **2.** Turn `rrgmres` into plain GMRES, which minimizes over the range of $V_k$. Which of the two
# has the more noise in $z$ after five steps?
#
# <details><summary>Answer</summary>
#
# GMRES has, as the differences of its $z$ show. Little of that reaches $x$ here, because $M$
# smooths $z$ again. With $L = I$ nothing would.
#
# ```python
# V, H = arnoldi(6)
# right, Q = np.linalg.norm(c) * np.eye(7)[0], np.linalg.qr(H[:6, :5])[0]
# plain = V[:, :5] @ np.linalg.lstsq(H[:6, :5], right[:6])[0]
# restricted = V[:, :6] @ Q @ np.linalg.lstsq(H @ Q, right)[0]
# assert np.linalg.norm(np.diff(plain, 4)) > 5 * np.linalg.norm(np.diff(restricted, 4))
# ```
#
# </details>
#
# **3.** Show that the residual norm of RRGMRES never grows with $k$. Why does the same not hold for
# the error?
#
# <details><summary>Answer</summary>
#
# Each subspace contains the one before, so the minimum over it cannot be larger. But the residual
# weights each part of the error by a singular value of $K$. Parts with a tiny singular value can
# grow while the residual still falls.
#
# </details>
#
# **4.** Run the method with $\eta$ = 1.01, 1.1, 2 and 10. What does a careful $\eta$ cost?
#
# <details><summary>Answer</summary>
#
# Here nothing up to $\eta = 2$, because the residual falls so steeply in one step that all three
# stop there. With $\eta = 10$ the iteration stops early, and the error is over four times as large.
#
# ```python
# stops = [np.argmax(np.array(residuals) <= eta * noise_norm) for eta in (1.01, 1.1, 2, 10)]
# errors = [error(solutions[k]) for k in stops]
# assert stops[0] == stops[2] > stops[3] and errors[3] > 4 * errors[0]
# ```
#
# </details>

# %% [markdown]
# Next: [the paper's examples, and how they replicate](05_replication.ipynb).
