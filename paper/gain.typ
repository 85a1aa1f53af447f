#import "common.typ": *
#let (f, g) = (data.replication.findings, data.features.known)

#place.flush()
= Where the idea pays <gain>

== The null space, the penalty and the base

A regularizer does two things: it spares its null space, and it penalizes the rest. The bare projectors
$P_1$ and $P_2$ do only the first, so @ablation can tell the two apart.

#sheet(
  [
    Median errors of #v(data.replication.ablation.draws) draws at $nu = 10^(-4)$; `deriv2` has twice the shift, as in @results.
    _Paper_ and _exact_ are the transforms. _Soft_ is the exact one on another base: $Lt_2$ with its two
    boundary rows scaled by $10^(-3)$, or $L_(1,delta)$ with $delta = 10^(-2)$.
  ],
  11,
  (left, left) + (right,) * 9,
  (
    span(4)[], span(3, L2P), [], span(3, L1P),
    [], [], $I$, $P_2$, [paper], [exact], [soft], $P_1$, [paper], [exact], [soft],
  ),
  data.replication.ablation.table,
  size: 8pt,
) <ablation>

Under RRGMRES the null space alone gives nearly all of the gain over the identity. The difference
penalty adds to it only with LSQR on `deriv2`, and with RRGMRES the first difference does harm
there.

The stated matrix, solved exactly, loses even that gain on `phillips`. There #L2P beats the identity in
#v(f.exact_wins.at(0)), #v(f.exact_wins.at(1)) and #v(f.exact_wins.at(2)) of #v(data.side_draws) draws at
$nu = 10^(-2)$, $10^(-3)$ and $10^(-4)$. The cause is its two boundary rows, which pull the ends of $x$
towards its least-squares line. So the loss depends on the base: with soft boundary rows it is gone.
Neither matrix is always the better. On `deriv2`, with RRGMRES and #L1P, the stated one wins nearly every draw: at
$nu = 10^(-4)$ and the stated shift its median error is #v(f.first_on_deriv2.at(0)), against #v(f.first_on_deriv2.at(1)).

== Features that are not polynomials

For #L1P and #L2P the paper's transform only returns the classical differences. What it adds is any other
null space. We took the curve $1 + sin 4t$ on $[0, 1]$ plus one feature, whose shape and place are known
and whose size is not, and put the constants, the lines and that feature into $V$ (@features). The jump and the
peak have the height 1. The data come from a grid 8 times finer than the solver's, the feature lies a quarter of a cell from an edge, and $V$ holds its mean over each cell. The _gain_ is the error with $L_2$ alone over that with the feature.

With Tikhonov, the paper's transform beats $L_2$ in all #v(g.cases) cases, by the factor #v(g.features).
With the stated matrix $Lt_2 P$, the feature does harm in #v(g.harmed) of the #v(g.cases) cases. At this height
neither soft boundary rows nor the bare projector rescue it, but at ten times the height the stated matrix gains too (@conditions).

The gain has conditions, and all these figures are for one curve. RRGMRES, the paper's own solver, gains little at
the height 1, and #under("RRGMRES, ten times the height") times at ten times the height. On these three kernels, which are symmetric, Tikhonov on a Krylov space that is built without $K^T$ keeps the gain, for
#v(g.forward_products) products. The gain also grows with the height of the feature, and a feature that is absent does
harm. Rounding its place to the grid costs a part of the gain, and one cell off, most of it is lost. Misplaced by 2% of the interval, a feature gives #v(g.misplaced) times the
error of none at all, and only the kink still helps. More noise lowers the gain, and on the severely ill-posed `baart` and `foxgood`
the right feature does harm. Whoever knows the place of a jump could also delete the two rows of $L_2$ that reach across it, and
against that rival the gain is only #under("a rival that knows the jump").

#sheet(
  [
    The gain from a jump or a peak: its range over `phillips`, `gravity` and `deriv2`, from medians of #v(g.condition_draws) draws at
    $nu = 10^(-3)$. Below 1 the feature does harm. Each row says what it changes from the first.
  ],
  3,
  (left, left, right),
  ([What is changed], [], [gain]),
  (
    solver: ("Tikhonov", "Tikhonov, no transpose", "LSQR", "RRGMRES"),
    feature: ("a tenth of the height", "ten times the height", "the feature is absent", "rounded to the grid", "one cell off"),
    matrix: ("stated matrix", "stated matrix, soft rows", "bare projector"),
    "two things": ("RRGMRES, ten times the height", "stated matrix, ten times the height"),
    other: ("ten times the noise", "baart and foxgood", "a rival that knows the jump"),
  ).pairs().map(((kind, names)) => names.enumerate().map(((index, name)) => (if index == 0 { kind } else { "" }, name, g.under.at(name)))).join(),
  size: 8pt,
) <conditions>

#plot("features", "plot_features")[
  A known feature in the null space, with Tikhonov and the discrepancy principle at $nu = 10^(-3)$.
  Top: the first draw on `phillips`. Bottom: medians of #v(g.draws) draws.
] <features>
