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
# # 2. The nearest matrix with a given null space
#
# Take a nonsingular matrix $\tilde L$ that makes a good penalty, the **base**, and vectors $V$ that
# should go unpenalized. Among all $B$ with $BV = 0$, which is nearest to $\tilde L$ in the
# Frobenius norm?
#
# The squared norm is a sum over rows, and the constraint says that each row of $B$ is orthogonal to
# $V$. So each row of $\tilde L$ is projected, on its own. For orthonormal $V$,
#
# $$B = \tilde LP, \qquad P = I - VV^T, \qquad \|\tilde L - \tilde LP\|_F = \|\tilde LV\|_F .$$
#
# If $\tilde L$ is symmetric and $B$ must be too, the answer is $P\tilde LP$. This is Section 2 of
# the paper.

# %%
import matplotlib.pyplot as plt
import numpy as np

import nearreg

plt.style.use("../workflow/style.mplstyle")

# %% [markdown]
# ## What changes
#
# The base $\tilde L_2$ is the second difference with its two boundary rows, which make it
# nonsingular:
#
# $$\tilde L_2 = \frac14 \begin{pmatrix} 2 & -1 \\ -1 & 2 & -1 \\ & \ddots & \ddots & \ddots \\
# & & -1 & 2 & -1 \\ & & & -1 & 2 \end{pmatrix}.$$
#
# Let $P_2$ be the projector that removes straight lines. In the package, $\tilde L_2$ is called
# `L2t`, and $\tilde L_2P_2$ is `L2t_P2`.
#
# There are three ways to make $\tilde L_2$ spare straight lines. The classical $L_{2,0}$ erases
# the boundary rows. The nearest matrices spread a smaller change over many entries.

# %%
n = 12
base = nearreg.regularizer("L2t", n).toarray()
labels = {"L2_0": "$L_{2,0}$", "L2t_P2": r"$\tilde L_2P_2$", "P2_L2t_P2": r"$P_2\tilde L_2P_2$"}

figure, panels = plt.subplots(1, 3, figsize=(8, 2.6))
for axes, (name, label) in zip(panels, labels.items(), strict=True):
    L = nearreg.regularizer(name, n)
    image = axes.imshow(L.toarray() - base, cmap="RdBu_r", vmin=-0.5, vmax=0.5)
    axes.set(title=f"{label}, distance {L.distance:.3f}", xticks=[], yticks=[])
_ = figure.colorbar(image, ax=panels, label=r"change from $\tilde L_2$")

# %% [markdown]
# ## Nothing is nearer
#
# Any other admissible matrix is $\tilde LP + EP$ for some $E$. The change $EP$ is orthogonal to
# $\tilde L - \tilde LP$, so by Pythagoras it can only add to the distance.

# %%
L, P = nearreg.regularizer("L2t_P2", n), nearreg.regularizer("P2", n).toarray()
rng = np.random.default_rng(0)

for size in (0.0, 0.01, 0.1):
    change = size * rng.standard_normal((n, n)) @ P
    measured = np.linalg.norm(base - (L.toarray() + change))
    predicted = np.hypot(L.distance, np.linalg.norm(change))
    print(f"distance {measured:.6f}, by Pythagoras {predicted:.6f}")

# %% [markdown]
# ## The distance vanishes as $n$ grows
#
# $\tilde L_2$ already annihilates straight lines except in its boundary rows, and a unit vector has
# entries of size $n^{-1/2}$ there. The regularizers are operators, so large $n$ costs little.

# %%
sizes = np.unique(np.logspace(0.5, 5, 30).astype(int))

figure, axes = plt.subplots(figsize=(5.5, 3))
for (name, label), style in zip(labels.items(), ("--", "-", "-."), strict=True):
    axes.loglog(sizes, [nearreg.regularizer(name, n).distance for n in sizes], style, label=label)
axes.set(xlabel="$n$", ylabel=r"distance from $\tilde L_2$")
_ = axes.legend()

# %% [markdown]
# ## Near in which sense?
#
# A small distance does not make two penalties alike. $\tilde L_2$ hardly penalizes smooth vectors,
# so a change that is tiny beside the whole matrix can be huge beside *their* penalty. The picture
# shows the change on each eigenvector $s$ of $\tilde L_2$, a sine, in proportion to its penalty.

# %%
base = nearreg.regularizer("L2t", 200).toarray()
sines = np.linalg.eigh(base)[1]

figure, axes = plt.subplots(figsize=(5.5, 3))
for name, style in (("L2_0", "C0--"), ("L2t_P2", "C1-")):
    change = (nearreg.regularizer(name, 200).toarray() - base) @ sines
    shares = np.linalg.norm(change, axis=0) / np.linalg.norm(base @ sines, axis=0)
    label = f"{labels[name]}, relative distance {np.linalg.norm(shares):.3g}"
    axes.loglog(np.arange(1, 201), shares, style, label=label)
axes.set(xlabel="half waves in $s$", ylabel=r"$\|(B - \tilde L_2)s\| \,/\, \|\tilde L_2 s\|$")
_ = axes.legend()

# %% [markdown]
# The nearest matrix changes the penalty of the smoothest vectors hundreds of times over, and those
# are the likely solutions. The norm of each curve is the **relative distance**
# $\|(B - \tilde L)\tilde L^{-1}\|_F$, and by that measure the classical matrix is the nearer one.
#
# It is in fact the nearest. Put $C = B\tilde L^{-1}$. Then we want the $C$ nearest to $I$ with
# $C(\tilde LV) = 0$, which is the problem that we began with. So with an orthonormal basis $W$ of
# $\tilde LV$,
#
# $$B = (I - WW^T)\tilde L.$$
#
# For $\ell$ null vectors its relative distance is $\sqrt{\ell}$, whatever $n$ is.
#
# ## Any null space
#
# That formula works for any $V$, however scaled. Here a constant and one oscillation are spared,
# and other oscillations are penalized as before.

# %%
t = np.linspace(0, 1, 200)
taper = np.sin(np.pi * t) ** 2
V = np.column_stack([np.full_like(t, 1e6), taper * np.sin(20 * np.pi * t)])
frequencies = np.linspace(4, 16, 241)
waves = taper[:, None] * np.sin(2 * np.pi * np.outer(t, frequencies))
W = np.linalg.qr(base @ V)[0]

figure, axes = plt.subplots(figsize=(5.5, 3))
for L, style, label in (
    (base, "--", r"$\tilde L_2$"),
    (base - W @ (W.T @ base), "-", r"$(I - WW^T)\tilde L_2$"),
):
    axes.plot(frequencies, np.linalg.norm(L @ waves, axis=0), style, label=label)
axes.set(xlabel="frequency $f$", ylabel="penalty of a tapered wave")
_ = axes.legend()

# %% [markdown]
# In the package, `nearest("L2t", V)` is $\tilde L_2P$. [The next notebook](03_standard_form.ipynb)
# shows that the paper's solver turns it into this relatively nearest matrix.
#
# ## Things to try
#
# 1. Change `20 * np.pi` to `12 * np.pi`. The notch moves from frequency 10 to 6.
# 2. In the picture of relative changes, use 400 in place of 200 (and 401 for 201). The relative
#    distance of $L_{2,0}$ stays $\sqrt 2$, and that of $\tilde L_2P_2$ grows almost threefold.
