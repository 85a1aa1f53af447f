#import "common.typ": *
#let (f, g) = (data.findings, data.gain)

= Where the idea pays <gain>

== The null space, the penalty and the base

A regularizer does two things: it spares its null space, and it penalizes the rest. The bare projectors
$P_1$ and $P_2$ do only the first, so @ablation can tell the two apart.

#sheet(
  [
    Median errors of #v(g.draws) draws at $nu = 10^(-4)$; `deriv2` has twice the shift, as in @results.
    _Paper_ and _exact_ are the transforms. _Soft_ is the exact one on another base: $Lt_2$ with its two
    boundary rows scaled by $10^(-3)$, or $L_(1,delta)$ with $delta = 10^(-2)$.
  ],
  11,
  (left, left) + (right,) * 9,
  (
    span(4)[], span(3, L2P), [], span(3, L1P),
    [], [], $I$, $P_2$, [paper], [exact], [soft], $P_1$, [paper], [exact], [soft],
  ),
  g.ablation,
  size: 8pt,
) <ablation>

Under RRGMRES the null space alone gives nearly all of the gain over the identity. The difference
penalty adds to it only with LSQR @lsqr on `deriv2`, and with RRGMRES the first difference does harm
there.

The stated matrix, solved exactly, loses even that gain on `phillips`. There #L2P beats the identity in
#v(f.exact_wins.at(0)), #v(f.exact_wins.at(1)) and #v(f.exact_wins.at(2)) of #v(data.side_draws) draws at
$nu = 10^(-2)$, $10^(-3)$ and $10^(-4)$. The cause is its two boundary rows, which pull the ends of $x$
towards its least-squares line. So the loss depends on the base: with soft boundary rows it is gone.

== Features that are not polynomials

For constants and straight lines, the construction only returns the classical differences. What it
adds is any other null space. We took a smooth curve plus one feature, whose shape and place are known
and whose size is not, and put the constants, the lines and that feature into $V$ (@features).

With the paper's transform this beats $L_2$ in all #v(g.cases) cases: #v(g.sharp) times for a jump or a
narrow peak, and #v(g.features) times over all four features. The stated matrix $Lt_2 P$, solved
exactly, has #v(g.exact) times the error of the paper's transform. The feature must be right. Misplaced
by 2% of the interval, it gives #v(g.misplaced) times the error of no feature at all, and only the kink
still helps.

#plot("features", "plot_features")[
  A known feature in the null space, with Tikhonov and the discrepancy principle at $nu = 10^(-3)$.
  Top: the first draw on `phillips`. Bottom: medians of #v(g.draws) draws.
] <features>
