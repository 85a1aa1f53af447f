#import "common.typ": *
#let (s, big) = (data.study, data.scale)

= Beyond the paper <beyond>

== Other problems and solutions

The paper's solutions are smooth and shifted by a constant, which suits its null spaces. We ran
#v(s.problems) problems, most of them after @regtools, with #v(data.study_draws) draws at each noise
level. Each has four solutions: its own with and without the shift, and two rough ones.

The lead of the differences over the identity comes from smooth solutions (@study, top). On rough ones
the choice of matrix hardly matters. Without the shift the identity is as good as any on `phillips` and
`heat`. On `i_laplace` the second difference can be useless, because it continues the solution as a
straight line where the data say nothing.

RRGMRES needs the fewest products, but has the larger error (@study-table). It seeks $z$ among vectors
that $A$ has produced, which is the wrong place when $A$ is far from symmetric. On `heat` it meets the
discrepancy principle with errors above 1. Our package therefore prefers LSQR.

#sheet(
  [
    Geometric means of the median errors, over the shifted solutions and over all four, and the median
    number of products. An error above 1 counts as 1, so that no problem can dominate. All runs are
    told the exact $norm(e)$. Tikhonov's products are those of an SVD.
  ],
  10,
  (left,) + (right,) * 9,
  ([], ..s.methods.map(name => span(3, v(name))), $L$, ..([shifted], [all], [prod.]) * 3),
  s.table,
  size: 8pt,
  placement: auto,
) <study-table>

#plot("study", "plot_study", width: 88%, placement: auto)[
  Top: the median error of LSQR, as a geometric mean over the noise levels. Bottom: Tikhonov's error
  under five rules for $mu$, relative to that of the best $mu$: the discrepancy principle, REML, GCV
  @gcv, the L-curve @lcurve and quasi-optimality @quasi. Of two nearly equal minima, our GCV takes the
  one at the larger $mu$.
] <study>

== Unknown noise

No user has the exact $norm(e)$. Given the true deviation $sigma$ of the noise instead, plain LSQR
reports success with an error above 1 in #v(s.plain_lsqr) of #v(s.runs) runs, not counting those in
which every $mu$ fails. Our package guards against this with the marginal likelihood of $mu$, known as
REML @wahba @wood. It chooses $mu$ when the noise is unknown, and keeps LSQR from fitting more closely
than the data support. The share of useless successes is then #v(s.useless.white), in the worst of
four cases: the exact $norm(e)$, the true $sigma$, a $sigma$ that is 20% low, and nothing stated. Another #v(s.refused) of the runs are reported as failures,
nearly all on `i_laplace`. With correlated noise the share is #v(s.useless.correlated), against
#v(s.gcv_correlated) for generalized cross-validation (GCV). To make the data with the solver's own $K$
is the _inverse crime_, so we also made them on a grid three times as fine. There it is
#v(s.useless.at("finer grid")). The check that catches `i_laplace` was prompted by these draws; the
config's `seed` gives fresh ones.

REML suits the second difference. With $L = I$ it regularizes smooth solutions too little (@study,
bottom). It also gives error bars: their 95% bands cover #v(s.covered.smooth) of the entries of smooth
solutions, but only #v(s.covered.rough) of rough ones.

== A million unknowns <scale>

The paper aims at large problems, and tests small ones. Nothing in (@standard) needs an $n times n$
array, since $Lt^(-1)$ is one or two running sums. At $n = #v(big.n)$, RRGMRES with #L2P solves
`phillips` at $nu = 10^(-3)$ in #v(big.seconds) s and #v(big.peak_mib) MiB, on one thread of
#v(big.hardware). That is #v(big.ratio) times the time of its #v(big.products) products with $K$.
@scaling compares it with PyLops @pylops and SciPy, which were tuned, with the exact solution in hand,
to come within 5% of our error as early as possible. Of #v(big.runs) runs at this size, with every
matrix, transform and method, #v(big.converged) converge. Their error is at most #v(big.error_growth)
times that at $n = 2^10$.

#plot("scaling", "plot_scaling", width: 85%, placement: auto)[
  Time and memory on `phillips`. Starting PyLops from the best constant lends it part of the null space,
  and removes much of our lead.
] <scaling>
