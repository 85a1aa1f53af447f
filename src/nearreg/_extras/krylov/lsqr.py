"""LSQR with full reorthogonalization.

Step k minimizes ‖A z − c‖ over span{Aᵀc, …, (AᵀA)ᵏ⁻¹Aᵀc}, and costs one product with A and one
with Aᵀ. (Paige and Saunders, ACM Transactions on Mathematical Software 8, 1982.)
"""

from nearreg.core.arnoldi import Basis
from nearreg.core.krylov import KrylovMethod
from nearreg.core.standard_form import Operator
from nearreg.core.vectors import Array


class LSQR(KrylovMethod):
    """The Golub–Kahan process.

    H is bidiagonal in exact arithmetic. All of its entries are kept, so that A V = U H, and with
    it the residual norm, holds even if the operator's transpose is inexact.
    """

    name = "lsqr"

    def __init__(self, A: Operator, c: Array) -> None:
        super().__init__(A, c)
        self.V = Basis(A.shape[1])

    def _next_column(self) -> list[float] | None:
        A, U, V = self.A, self.U, self.V
        u_is_new = len(U.rows) > len(V.rows)
        if not u_is_new or not V.add(A.rmatvec(U.rows[-1]), A.roundoff)[-1]:
            return None
        image = A.matvec(V.rows[-1])
        return U.add(image, A.roundoff)
