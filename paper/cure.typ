#import "common.typ": *
#let s = data.study

= Other problems <beyond>

The paper's solutions are smooth and shifted by a constant, which suits its null spaces. We ran
#v(s.problems) problems, most of them after @regtools, with #v(data.study_draws) draws at each noise
level. Each has four solutions: its own with and without the shift, and two rough ones. The lead over
the identity comes from smooth solutions. On rough ones the choice of matrix hardly matters. Without the
shift the identity is as good as any on `phillips` and `heat`.

RRGMRES needs the fewest products, but has the larger error (@study-table). It seeks $z$ among vectors
that $A$ has produced, which is the wrong place when $A$ is far from symmetric; Hansen and Jensen
@jensen study such methods together with a smoothing norm. On `heat` it meets the discrepancy principle
with errors above 1.

#sheet(
  [
    Geometric means of the median errors, over the shifted solutions and over all four, and the median
    number of products. An error above 1 counts as 1. Tikhonov's products are those of an SVD.
  ],
  10,
  (left,) + (right,) * 9,
  ([], ..s.methods.map(name => span(3, v(name))), $L$, ..([shifted], [all], [prod.]) * 3),
  s.table,
  size: 8pt,
) <study-table>
