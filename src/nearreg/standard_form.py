"""Section 3: one standard form for every regularizer.

The regularizer supplies a basis N of the undamped components and a map M. With K N = Q R,

    A = (I − QQᵀ) K M,    c = (I − QQᵀ) b,    x = M z + N R⁻¹ Qᵀ (b − K M z),

and then ‖A z − c‖ = ‖K x − b‖. The two transforms differ only in N and M.

With M = L̃⁻¹ these are the paper's K₂ and b₁: (3.3) is K N = Q R, (3.4) gives x, and (3.5) is the
problem for z.

`StandardForm` is the public face. The solvers see a `Reduction`, which holds what depends on K and
L alone, a `StandardProblem`, which adds one b, and the `Operator` A.
"""

import math
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse.linalg import LinearOperator

from nearreg import _checks
from nearreg._kernel import Kernel
from nearreg._linalg import Array, Basis, combine, each_vector, norm, stack_columns
from nearreg.nearness import project
from nearreg.regularizers import _named
from nearreg.regularizers._penalty import Penalty

__all__ = ["StandardForm"]

TRANSFORMS = ("paper", "exact")

# K N is rank deficient if σ_min(R) is below this multiple of ‖K‖.
_RANK_DEFICIENT = 1e-12


class StandardForm:
    """The problem min ‖A z − c‖² + μ‖z‖² that stands for the pair K, L.

    `solve` builds one itself. Use this class to inspect it, or to bring your own solver. The
    arguments are those of `solve`.

    Attributes
    ----------
    undamped : (n, ℓ) array
        Orthonormal columns N: the components of x that no penalty touches.

    Examples
    --------
    >>> K, b, z = np.triu(np.ones((5, 5))), np.arange(5.0) ** 3, np.ones(5)
    >>> form = StandardForm(K, "L1d_P1")
    >>> x = form.recover(z, b)
    >>> np.allclose(form.A @ z - form.project(b), K @ x - b)
    True
    """

    def __init__(self, K: Any, L: Any = "L2t_P2", *, transform: str = "paper") -> None:
        _checks.choice("transform", transform, TRANSFORMS)
        self._reduction = Reduction(Kernel(K), L, transform)
        self._arguments = K, L, transform
        self.undamped = self._reduction.N

    @property
    def A(self) -> LinearOperator:
        """A, as a SciPy `LinearOperator`."""
        rows, columns = self._reduction.shape
        return LinearOperator(
            (rows, columns),
            matvec=partial(each_vector, self._product, length=columns),
            rmatvec=partial(each_vector, self._transposed_product, length=rows),
            dtype=float,
        )

    def project(self, b: ArrayLike) -> Array:
        """c: the part of the data b that the undamped components cannot explain."""
        return self._problem(b).c.copy()

    def recover(self, z: ArrayLike, b: ArrayLike) -> Array:
        """The x that belongs to z and the data b. It costs one product with K."""
        z = _checks.vector("z", z)
        if len(z) != self._reduction.shape[1]:
            raise ValueError(f"z has {len(z)} entries, but A has shape {self._reduction.shape}")
        problem = self._problem(b)
        A = problem.operator()
        A.matvec(z)
        return problem.recover(A, z, coordinates=np.ones(1))

    def __reduce__(self) -> tuple[Any, ...]:
        K, L, transform = self._arguments
        return partial(StandardForm, transform=transform), (K, L)

    def _product(self, z: Array) -> Array:
        return Operator(self._reduction, self._reduction.K).matvec(z).copy()

    def _transposed_product(self, u: Array) -> Array:
        return Operator(self._reduction, self._reduction.K).rmatvec(u).copy()

    def _problem(self, b: ArrayLike) -> "StandardProblem":
        return StandardProblem(self._reduction, self._reduction.K.checked_data(b))


class Reduction:
    """N, M and the factorization K N = Q R. `shape` is that of A.

    In `memo` the solvers keep what serves every b.
    """

    def __init__(self, K: Kernel, L: Any, transform: str) -> None:
        m, n = K.shape
        self.K = K
        self._L, self._transform = _named.checked(L, n), transform
        self.N, self.M, length = _named.splitting(self._L, transform)
        self.shape = (m, length)
        ell = self.N.shape[1]
        basis = Basis(m, ell, tolerance=0.0)
        columns = [basis.add(K.apply(v)[0]) for v in self.N.T]
        self.Qt = basis.rows
        self.R = stack_columns(columns, ell)
        sigma = np.linalg.svd(self.R, compute_uv=False)
        self._weakest = float(sigma.min(initial=math.inf))
        K.gain = max(float(sigma.max(initial=0)), K.typical_row_norm())
        self.require_full_rank(K.gain)
        self.memo: dict[str, Any] = {}

    def penalty(self) -> Penalty:
        """‖z‖ in terms of x. It is built only for the solvers that ask for it."""
        return _named.penalty(self._L, self._transform)

    def deflate(self, w: Array, out: Array | None = None) -> tuple[Array, Array]:
        """(I − QQᵀ) w and Qᵀw."""
        if not self.Qt.size:
            return w, np.empty((0, *w.shape[1:]))
        along = self.Qt.dot(w)
        rest = combine(along.T, self.Qt, out).T
        return np.subtract(w, rest, out=rest), along

    def require_full_rank(self, gain: float) -> None:
        if self._weakest <= _RANK_DEFICIENT * gain:
            raise np.linalg.LinAlgError(
                "K and L share a null vector: K maps a component that L leaves undamped to zero, "
                "so the solution is not unique; choose an L with a smaller null space"
            )


class StandardProblem:
    """A z ≈ c, for a b whose rows are already weighted. If b has columns, so have c and x.

    `K` counts the products of this solve alone. `observed` picks the samples that are not
    missing, `samples` is their number, and `freedom` is what the undamped components leave of it.
    """

    def __init__(self, reduction: Reduction, b: Array) -> None:
        self.reduction = reduction
        self.shape = reduction.shape
        self.K = reduction.K.weighted(reduction.K.weights)
        self.b = b
        self.c, self._Qtb = reduction.deflate(b)
        weights = self.K.weights
        self.observed = slice(None) if weights is None else weights.observed
        self.width = b.size // len(b)
        self.samples = b[self.observed].size
        self.freedom = self.samples - self.width * reduction.N.shape[1]

    def operator(self) -> "Operator":
        """A new A, which has seen no vector yet."""
        return Operator(self.reduction, self.K)

    def undamped_fit(self) -> Array:
        """The x of z = 0."""
        return self.reduction.N.dot(np.linalg.solve(self.reduction.R, self._Qtb))

    def residuals(self, x: Array) -> Array:
        """b − K x, at the cost of a product."""
        return self.b - self.K.apply(x)[0]

    def recover(self, A: "Operator", z: Array, coordinates: Array) -> Array:
        """x, for z = Σ coordinatesᵢ vᵢ over the vectors vᵢ that A was applied to, in order."""
        if not len(coordinates):
            return self.undamped_fit()
        return self._lift(A, z, coordinates, self._Qtb)

    def change_of_x(self, A: "Operator", z: Array, coordinates: Array) -> Array:
        """What z adds to x: the same without the part that the data give directly."""
        return self._lift(A, z, coordinates, np.zeros(len(self._Qtb)))

    def _lift(self, A: "Operator", z: Array, coordinates: Array, Qtb: Array) -> Array:
        reduction = self.reduction
        QtKMz = coordinates.dot(A.deflated[: len(coordinates)])
        x = combine(np.linalg.solve(reduction.R, Qtb - QtKMz), reduction.N.T)
        x += reduction.M.apply(z)
        return x


class Operator:
    """A, for one run of a solver. A product is valid only until the next, which reuses its memory.

    `deflated` keeps QᵀKMv from every product, so that x costs no further one. `roundoff` is the
    size below which a product with a unit vector is indistinguishable from zero.
    """

    def __init__(self, reduction: Reduction, K: Kernel) -> None:
        self.shape = reduction.shape
        self.deflated: list[Array] = []
        self.roundoff = 0.0
        self._reduction = reduction
        self._K = K
        self._stretch = 0.0
        self._buffer = np.empty(self.shape[0])

    def matvec(self, v: Array) -> Array:
        reduction = self._reduction
        u = reduction.M.apply(v)
        w, size = self._K.apply(u)
        stretch = norm(u)
        if stretch and size > self._K.gain * stretch:
            # Of an operator, ‖K‖ is known only from its products.
            self._K.gain = size / stretch
            reduction.require_full_rank(self._K.gain)
        self._stretch = max(self._stretch, stretch)
        self.roundoff = 4 * self._K.precision * self._K.gain * self._stretch
        w, along = reduction.deflate(w, self._buffer)
        self.deflated.append(along)
        return w

    def rmatvec(self, u: Array) -> Array:
        u, _ = self._reduction.deflate(u, self._buffer)
        return self._reduction.M.transpose(self._K.apply_transpose(u))

    def precondition(self, u: Array) -> Array:
        """Aᵀu with the identity in place of Kᵀ. Like Aᵀu, it is orthogonal to M⁻¹N ⊂ null(A)."""
        return self._reduction.M.transpose(project(self._reduction.N, u))
