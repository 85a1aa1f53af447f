"""K behind one interface that weights, counts and checks every product."""

import copy
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Self

import numpy as np
from scipy import sparse

from nearreg import _validation as validation
from nearreg._kernel import operators
from nearreg._kernel.weights import Weights
from nearreg._linalg import columns_of
from nearreg.core.standard_form import CountedMatrix
from nearreg.core.vectors import Array, norm

_SPARSE_SHARE = 0.1


class Kernel(CountedMatrix):
    """K with its rows weighted: a dense or sparse matrix, or anything with `shape` and `matvec`.

    An operator gets no vector whose norm exceeds `largest_input`. M makes vectors far larger than
    x, which could saturate a simulation that is linear for all that matters.

    `has_transpose` says that a product with Kᵀ is known to work. If an operator has none of its
    own, but a known `symmetry`, that supplies one, and `borrowed` then names it. `is_single` says
    that a product has come in single precision.
    """

    symmetry: str | None = None
    borrowed: str | None = None
    is_single = False
    largest_input = math.inf
    setup_products = 0
    _known_real = False

    def __init__(self, K: Any) -> None:
        self.explicit = not hasattr(K, "matvec")
        self.source = validation.matrix("K", K) if self.explicit else operators.completed(K)
        shape = tuple(getattr(self.source, "shape", ()))
        if len(shape) != 2 or 0 in shape:
            raise ValueError(f"K must have a shape (m, n) with m, n > 0, not {shape}")
        self.shape = (int(shape[0]), int(shape[1]))
        self.weights: Weights | None = None
        self.has_transpose = self.explicit
        self._unchecked = self.explicit

    @classmethod
    def for_data(cls, K: Any, b: Any) -> Self:
        """A plain function is taken for a square K, of the size of b."""
        return cls(operators.Function(K, b) if operators.is_function(K) else K)

    def weighted(self, weights: Weights | None) -> Self:
        """The same K with these weights, and with a count of products of its own."""
        kernel = copy.copy(self)
        kernel.weights = weights
        kernel.products = kernel.setup_products = 0
        return kernel

    @contextmanager
    def setting_up(self) -> Iterator[None]:
        """Count the products in this block as `setup_products` too: they serve later solves."""
        before = self.products
        yield
        self.setup_products += self.products - before

    def checked_data(self, b: Any, *, finite: bool = True) -> Array:
        data = validation.real_array("b", b)
        if data.size == self.shape[0] > max(data.shape, default=1):
            raise ValueError(
                f"b must be a vector, not {data.shape}; for an image pass b.ravel(), in the order "
                "that K expects, and reshape x afterwards. Give it an L for two dimensions, or 'I'"
            )
        if data.ndim == 2 and data.shape[1] == self.shape[0] and len(data) > 1:
            raise ValueError(
                f"b must be a vector, or have a column of {self.shape[0]} entries for each "
                f"right-hand side, but its shape is {data.shape}; pass the transpose of b"
            )
        data = validation.vector("b", data, finite=finite)
        if len(data) != self.shape[0]:
            raise ValueError(f"b has {len(data)} entries, but K has shape {self.shape}")
        return data

    def check_entries(self) -> None:
        """Look for NaN and infinity in K, unless a product has ruled them out."""
        if self._unchecked:
            validation.require_finite("K", self.source)
            self._unchecked = False

    def typical_row_norm(self) -> float:
        """A lower bound for ‖K‖ from a few rows, at the cost of no product. 0 if there is none."""
        if not self.explicit or (self.weights and self.weights.correlation is not None):
            return 0.0
        some = slice(None, None, max(1, self.shape[0] // 8))
        rows = self.source[some]
        validation.require_finite("K", rows)
        size = norm(rows.data if sparse.issparse(rows) else rows) / math.sqrt(rows.shape[0])
        return size if self.weights is None else size * self.weights.scale[some].min()

    def sparse_matrix(self) -> Any | None:
        """K in CSR form, if its type or its entries are sparse. It is scaled, not decorrelated."""
        if not self.explicit:
            return None
        K = self.source
        if not sparse.issparse(K):
            some = K[:: max(1, self.shape[0] // 8)]
            if any(np.count_nonzero(part) > _SPARSE_SHARE * part.size for part in (some, K)):
                return None
        self.check_entries()
        K = sparse.csr_array(K)
        return K if self.weights is None else sparse.diags_array(self.weights.scale) @ K

    def dense_matrix(self) -> Array:
        """The weighted K as an array. An operator spends a product on each column."""
        if not self.explicit:
            return columns_of(lambda v: self.apply(v)[0], self.shape[1])
        K = self.source.toarray() if sparse.issparse(self.source) else self.source
        return K if self.weights is None else self.weights.apply(K)

    def looking(self) -> Self:
        """K for a check. For a matrix that is a look at its entries, which counts no product."""
        return self.weighted(self.weights) if self.explicit else self

    def random_product(self) -> Array:
        """K g for a fixed Gaussian g, from which a check judges the rows of K."""
        g = np.random.default_rng(0).standard_normal(self.shape[1])
        return self.looking().apply(g)[0].copy()

    def apply(self, v: Array) -> tuple[Array, float]:
        """K v and its norm. The array may belong to the operator, so do not write to it.

        v may have several columns.
        """
        if not self.explicit:
            w = self._through(self.source.matvec, v, self.shape[0])
        elif self._unchecked and v.all():
            # A bad entry shows in this product, which saves a pass over K.
            with np.errstate(invalid="ignore"):
                w = self.source @ v
            self._unchecked = not np.isfinite(w).all()
            self.check_entries()
        else:
            self.check_entries()
            w = self.source @ v
        w = w if self.weights is None else self.weights.apply(w)
        return w, self._count(w)

    def apply_transpose(self, u: Array) -> Array:
        u = u if self.weights is None else self.weights.transpose(u)
        if self.explicit:
            self.check_entries()
            w = self.source.T @ u
        else:
            w = self._through(self._transposed_product, u, self.shape[1])
        self._count(w)
        return w

    def _transposed_product(self, u: Array) -> Any:
        try:
            return operators.transposed_product(self.source, u)
        except operators.NoTransposeError:
            if not self.symmetry:
                raise
        self.borrowed = self.symmetry
        if self.symmetry == "symmetric":
            return self.source.matvec(u)
        return np.asarray(self.source.matvec(u[::-1].copy())).ravel()[::-1].copy()

    def _through(self, function: Callable[[Array], Any], v: Array, length: int) -> Array:
        if v.ndim == 2:
            return np.array([self._through(function, column, length).copy() for column in v.T]).T
        if math.isfinite(self.largest_input) and (excess := norm(v) / self.largest_input) > 1:
            factor = 2.0 ** math.frexp(excess)[1]  # a power of two changes no digit
            return factor * self._checked_product(function, v / factor, length)
        # A copy, because the operator may overwrite its argument, or keep it.
        return self._checked_product(function, v.copy(), length)

    def _checked_product(self, function: Callable[[Array], Any], v: Array, length: int) -> Array:
        try:
            product = function(v)
        except operators.NoTransposeError:
            raise
        except ValueError as error:
            raise ValueError(f"a product with K, of shape {self.shape}, failed: {error}") from error
        if getattr(getattr(product, "dtype", None), "kind", "") == "c":
            product = self._real_part(product)
        if getattr(product, "dtype", None) == np.float32:
            self.is_single = True
        w = validation.real_array("a product with K", product).ravel()
        if len(w) != length:
            message = f"K has shape {self.shape}, but a product has {len(w)} entries"
            if isinstance(self.source, operators.Function):
                message += (
                    "; a function is taken for square, so give any other K as a LinearOperator"
                )
            raise ValueError(message)
        return w

    def _real_part(self, product: Any) -> Any:
        """An operator that works by FFTs gives real products a complex type. Refuse any other.

        Where K all but annihilates a vector, rounding is as large as the product itself. Then the
        product with a random vector decides, once.
        """
        # A copy, because the operator may use the same array for its next product.
        real = product.real.copy()
        if not (self._known_real or operators.is_real_to_rounding(product)):
            probe = self.source.matvec(np.random.default_rng(0).standard_normal(self.shape[1]))
            self.products += 1
            if not operators.is_real_to_rounding(probe):
                validation.require_real("a product with K", product.dtype)
            self._known_real = True
        return real

    def _count(self, w: Array) -> float:
        self.products += w.size // len(w)
        size = norm(w)
        if not math.isfinite(size):
            raise ValueError("a product with K contains NaN or infinity")
        return size
