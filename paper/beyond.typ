#import "common.typ": *
#let (s, big) = (data.study, data.scale)

= Other problems, solvers and parameter rules

To see how far the method carries, we ran #v(s.problems) problems after @regtools, each with four
solutions, with #v(data.study_draws) draws at each noise level and the paper's transform. Beside RRGMRES
we applied LSQR @lsqr and Tikhonov regularization itself to the same standard form, all with the
discrepancy principle (@study-table, @study). In a mean, an error above one counts as one.

#sheet(
  [
    Median errors in the #v(s.cases) cases of problem, solution and noise level: their geometric mean, the
    worst, and the number above one half.
  ],
  10,
  (left,) + (right,) * 9,
  ([], ..s.methods.map(name => span(3, v(name))), $L$, ..([mean], [worst], [above ½]) * 3),
  s.table,
) <study-table>

With #L2P the geometric mean is #v(s.mean.rrgmres) for RRGMRES, #v(s.mean.lsqr) for LSQR and
#v(s.mean.tikhonov) for Tikhonov. RRGMRES seeks $z$ among vectors that $A$ has produced, which is the
wrong place when $A$ is far from symmetric. It can then meet the discrepancy principle with a useless
solution: its worst median error is #v(s.worst), on #raw(s.worst_problem). (On `heat` these
failures are so unstable that even their first digit depends on rounding.) Our package therefore
prefers LSQR when $K^T$ is available.

The lower half of @study compares five rules for $mu$ with the best possible value. With #L2P the
error is more than ten times the best in #v(s.failed.discrepancy) of the runs for the discrepancy
principle, #v(s.failed.reml) for the marginal likelihood (REML), #v(s.failed.gcv) for generalized cross-validation (GCV), #v(s.failed.lcurve) for the
L-curve and #v(s.failed.quasi-optimality) for quasi-optimality. Our GCV takes the larger $mu$ when
two minima are closer than chance would explain. A rule that does not know the noise cannot tell
that it has failed.

#plot("study", "plot_study")[
  Top: the median error of LSQR, as a geometric mean over the noise levels. Bottom: the error of each parameter rule, relative to that of the best $mu$.
] <study>

= A million unknowns <scale>

The original aims at large problems, and tests small ones. Nothing in (@standard) needs an
$n times n$ array: $Lt^(-1)$ is one or two running sums, a product with `phillips` is a
convolution by the FFT, and one with `deriv2` is two running sums. We scale the solution by
$sqrt(n slash 200)$ before adding $n_1$, which would otherwise swamp it.

At $n = #v(big.n)$, RRGMRES with #L2P solves `phillips` at $nu = 10^(-3)$ with #v(big.products)
products in #v(big.seconds) s and #v(big.peak_mib) MiB, to an error of #v(big.error) (one thread of
#v(big.hardware)). @scaling shows the growth. Our product splits its FFT into cache-sized batches. It is faster than one long (plain)
FFT, so the solver's own work weighs more against it. PyLops @pylops and SciPy were tuned, with the exact solution in hand, to come within 5% of our
error as early as possible. Starting PyLops from the best-fitting constant lends it part of the
method's idea, and removes much of our lead.

The condition number of $Lt_2$ grows like $n^2$, but the running sums do not suffer from it. Of
#v(big.runs) runs at this size, which cover both examples and every regularizer, transform and
method, #v(big.converged) converge. The reported residual differs from the true one by at most
#v(big.residual_gap) of its size, and the error is at most #v(big.error_growth) times that at
$n = 2^10$.

#plot("scaling", "plot_scaling")[
  Time and memory on `phillips`, beside the time of our products alone. A peer that cannot reach
  our error stops at its best.
] <scaling>

