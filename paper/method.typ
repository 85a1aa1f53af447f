#import "common.typ": *

= The method

*Differences.* The matrices $L_1$ and $L_2$ have the stencils $(1, -1) slash 2$ and
$(-1, 2, -1) slash 4$. Their null spaces are the constants and the straight lines. Padding them with
zero rows gives the square $L_(1,0)$ and $L_(2,0)$; see @square for this and other square forms.

*Nearest matrices.* Let #Lt be a nonsingular matrix, the _base_. Let the orthonormal columns of $V$ span the wanted null space, and let
$P = I - V V^T$. In the Frobenius norm, the nearest matrix that annihilates $V$ is $Lt P$, and for
symmetric #Lt the nearest symmetric one is $P Lt P$. The paper's two base matrices are $L_(1,delta)$, which is $L_1$
with the extra row $(0, dots, 0, delta slash 2)$, and the tridiagonal Toeplitz matrix $Lt_2$ with
the stencil of $L_2$. The projector $P_1$ removes constants and $P_2$ removes straight lines. The
paper tests #L1P, #L2P and #PLP.

*Standard form.* An iterative solver knows nothing of $L$, so the problem is rewritten until its
penalty is a plain norm, in the manner of Eldén @elden. Each regularizer supplies a
basis $N$ of $ell$ undamped components and a map $M$. With the factorization $K N = Q R$, put
$
  A = (I - Q Q^T) K M, quad c = (I - Q Q^T) b, quad x = M z + N R^(-1) Q^T (b - K M z).
$ <standard>
Then $norm(A z - c) = norm(K x - b)$, and the penalty becomes $norm(z)$. With $N = V$ and
$M = L^dagger$ this is equivalent to (@tikhonov); we call that the _exact transform_. The _paper's
transform_, which follows Morigi, Reichel and Sgallari @mrs, takes $M = Lt^(-1)$, with $N = V$ for $Lt P$. For $P Lt P$ it splits off $V$ a second
time, after the change of variable, which amounts to $N = [V, Lt^(-1) V]$.

*Solver.* In place of a search for $mu$, the paper applies range-restricted GMRES, RRGMRES @nrs to $A z = c$. Step $k$ minimizes
the residual over $"span"{A c, dots, A^k c}$, and the iteration ends at the first $k >= 0$ with
$norm(A z_k - c) <= eta norm(e)$, the discrepancy principle. We keep $Q^T K M v$ for each Arnoldi
vector $v$, so that a solve costs $ell + k + 1$ products with $K$, and $ell$ when $k = 0$. For comparison we
also use LSQR @lsqr, which minimizes the residual over $"span"{A^T c, dots, (A^T A)^(k-1) A^T c}$ and so needs $K^T$, and
_Tikhonov_, which solves (@tikhonov) with the $mu$ that meets the same principle.

*Our implementation* is the Python package `nearreg`, built on SciPy @scipy. Its tests compare the test matrices with
quadrature and with Regularization Tools @regtools, each solver with a dense minimization, and
iteration counts and errors on fixed data with the RRGMRES code of @nrs.

*The experiment.* Example 5.1 is the problem `phillips` @phillips and Example 5.2 is `deriv2`, both in
the Galerkin discretization of @regtools with $n = #v(data.size)$. The vector $n_1$ of ones is added
to each solution; we call this the _shift_. Gaussian noise is scaled to the level
$nu = norm(e) slash norm(K hat(x))$, and $eta = #v(data.eta)$, $delta = #v(data.delta)$. An _error_ is
always $norm(x - hat(x)) slash norm(hat(x))$. Our seed is #v(data.seed), and we fixed its default
before seeing any result. Every matrix meets the same draws of the noise.
