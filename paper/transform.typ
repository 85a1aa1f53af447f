#import "common.typ": *
#let (r, f) = (data.replication, data.findings)

= What the gain is due to <transform>

Section 3 of the paper substitutes $y = P x$ and then minimizes over all $y$, although the substitution
confines $y$ to the range of $P$. The extra freedom leaves the residual as it is, but lowers the
penalty.

*Proposition.* _Let #Lt be nonsingular, let $K N$ have full column rank, and let the columns of $W$
be an orthonormal basis of the range of $Lt N$. If $z$ minimizes $norm(A z - c)^2 + mu norm(z)^2$
with $M = Lt^(-1)$ in (@standard), then its $x$ minimizes_
$ norm(K x - b)^2 + mu norm((I - W W^T) Lt x)^2. $ <projected>

_Proof._ Consider $F(y, w) = norm(K(y + N w) - b)^2 + mu norm(Lt y)^2$. For fixed $y$ the best $w$
is $R^(-1) Q^T (b - K y)$, and leaves $norm(A z - c)^2 + mu norm(z)^2$ with $z = Lt y$. So the
standard form minimizes $F$, and returns $x = y + N w$. Now take $x$ and $w$ as the variables:
$F = norm(K x - b)^2 + mu norm(Lt x - Lt N w)^2$. For fixed $x$ the best $w$ removes from $Lt x$ its
projection on the range of $Lt N$, and leaves (@projected). #h(1fr) $square$

For $Lt P$, the stated problem is $F$ with $w$ held at $V^T x$. The two penalties agree for all $x$ only when
$V$ spans an invariant subspace of $Lt^T Lt$. For the paper's matrices this has three consequences.

+ $L_(1,delta)$ maps constants to multiples of the last unit vector, so $I - W W^T$ deletes its last
  row. The penalty of #L1P is that of $L_(1,0)$, for every $delta$.
+ $Lt_2$ maps straight lines onto the span of the first and last unit vectors, so the penalty of
  #L2P is that of $L_(2,0)$. In both cases $Lt^(-1) z$ and $L_(j,0)^dagger z$ differ by a vector in
  the range of $V$, which $(I - Q Q^T) K$ annihilates. The operators $A$ coincide, and so do the
  iterates; our computed solutions differ by #v(f.twin_gap).
+ For #PLP the range of $N$ is that of the cubic polynomials. Four dimensions go undamped, not two,
  which explains how Table 5.2 reaches the error #v(r.cubic_published) without an iteration.

Dense least-squares solves confirm the proposition. The paper's transform agrees with (@projected) to
#v(f.paper_from_projected), and differs from (@tikhonov) by #v(f.paper_from_stated) (@transforms, a).
The exact transform agrees with (@tikhonov) to #v(f.exact_from_stated).

So the paper's results for #L2P are those of the classical $L_(2,0)$. The nearest matrix itself can
be tested with the exact transform, and does worse (@transforms, b). On `phillips` it beats the
identity in #v(f.exact_wins.at(0)), #v(f.exact_wins.at(1)) and #v(f.exact_wins.at(2)) of
#v(data.side_draws) draws at $nu = 10^(-2)$, $10^(-3)$ and $10^(-4)$. With the paper's transform it
wins in #v(f.paper_wins.at(0)), #v(f.paper_wins.at(1)) and #v(f.paper_wins.at(2)). The cause is the two
boundary rows of #L2P, which pull the ends of $x$ towards its least-squares line.

On `deriv2` the solution is nearly a straight line. There the null space does almost all the work, and
both transforms beat the identity by far (@transforms, c). Nor is the paper's transform always the
better one: for #L1P on `deriv2` at $nu = 10^(-4)$ its median error is #v(f.reverse.at(0)), against
#v(f.reverse.at(1)) for the exact transform.

#plot("transforms", "plot_transforms")[
  (a) How far the Tikhonov solution by the paper's transform is from that of (@tikhonov), for
  `phillips` at $nu = 10^(-3)$. (b, c) Median errors of RRGMRES over #v(data.side_draws) draws.
] <transforms>
