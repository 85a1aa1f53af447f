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
# # 5. The paper's examples, and how they replicate
#
# The paper solves `phillips` (Example 5.1) and `deriv2` (Example 5.2), each with a constant added
# to the solution, and tabulates the number of steps $k$ and the error
# $\|x_k - \hat x\| / \|\hat x\|$. This notebook judges single rows step by step, and then reads
# the workflow's verdict on all of them.

# %%
import csv
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from IPython.display import Image, Markdown

import nearreg

plt.style.use("../workflow/style.mplstyle")

figures = Path("../figures")
rows = list(csv.DictReader((figures / "tables/replication.csv").read_text().splitlines()))


def published(problem, level, name):
    key = (problem, str(level), name)
    row = next(r for r in rows if (r["problem"], r["noise_level"], r["regularizer"]) == key)
    return float(row["published_error"])


def errors(problem, level, name, shift=1, draws=200):
    problem = getattr(nearreg.problems, problem)(200)
    exact, solver = problem.x + shift, nearreg.Solver(problem.K, name)
    data = (nearreg.add_noise(problem.K @ exact, level, rng=seed) for seed in range(draws))
    solutions = [solver.solve(b, noise_norm=e, method="rrgmres").x for b, e in data]
    return np.linalg.norm(solutions - exact, axis=1) / np.linalg.norm(exact)


# %% [markdown]
# ## A row is one draw from a distribution
#
# The noise vector was not published, so the digits cannot be matched. The fair question is whether
# the published error is one that the stated experiment produces. On the left it plainly is. On the
# right is the row that is farthest from anything we compute.

# %%
figure, panels = plt.subplots(1, 2, figsize=(8, 2.6))
for axes, (level, name) in zip(panels, [(1e-2, "L2t_P2"), (1e-3, "L1d_P1")], strict=True):
    axes.hist(errors("phillips", level, name), bins=25)
    axes.axvline(published("phillips", level, name), color="k", label="published")
    axes.set(title=f"phillips, {name}, noise {level:g}", xlabel="relative error", ylabel="draws")
_ = panels[0].legend()

# %% [markdown]
# ## A row that no draw can give
#
# Table 5.2 has $k = 0$ for $\tilde L_2P_2$ at the highest noise level, so its solution is a
# straight line. No line is closer to $\hat x$ than the orthogonal projection, whose error is
# $\|P_2\hat x\| / \|\hat x\|$. With the stated shift the published error lies below that floor.
# With twice the shift it is unremarkable.

# %%
x, P2 = nearreg.problems.deriv2(200).x, nearreg.regularizer("P2", 200)

figure, panels = plt.subplots(1, 2, figsize=(8, 2.6), sharex=True)
for axes, shift in zip(panels, (1, 2), strict=True):
    floor = np.linalg.norm(P2 @ (x + shift)) / np.linalg.norm(x + shift)
    axes.hist(errors("deriv2", 1e-2, "L2t_P2", shift), bins=25)
    axes.axvline(published("deriv2", 1e-2, "L2t_P2"), color="k", label="published")
    axes.axvline(floor, color="C1", linestyle="--", label="best straight line")
    axes.set(title=f"deriv2, shift {shift}", xlabel="relative error", ylabel="draws")
_ = panels[0].legend()

# %% [markdown]
# ## All rows
#
# The workflow calls a row *consistent* if the published error, widened by its rounding, meets the
# central 99% of the draws, and the published $k$ occurs among them.
#
# The **stated** reading is the result. The **reconstructed** reading doubles the shift in Table
# 5.2, and uses the bare projectors in the rows of $L_{1,0}$ and $L_{2,0}$. It is a hypothesis,
# chosen after seeing the tables, so its better fit proves nothing about what the authors ran.

# %%
for reading in ("stated", "reconstructed"):
    verdicts = [row["verdict"] for row in rows if row["reading"] == reading]
    print(f"{reading}: {verdicts.count('consistent')} of {len(verdicts)} rows are consistent")

Image(figures / "replication.png", width=700)

# %% [markdown]
# ## The claims
#
# Rankings are tested draw by draw. [The report](../paper/paper.pdf) discusses each verdict.

# %%
Markdown((figures / "tables/claims.md").read_text(encoding="utf-8"))

# %% [markdown]
# [The next notebook](06_your_data.ipynb) applies the method to other data.
