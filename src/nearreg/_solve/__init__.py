"""The entry point. b travels one way: checked, weighted, deflated, to a solver, and out as x."""

import warnings
from dataclasses import replace
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from nearreg import _pickling as pickling
from nearreg import _validation as validation
from nearreg._kernel import Kernel, operators
from nearreg._kernel.weights import same
from nearreg._result import FAILURES, ConvergenceWarning, NoiseWarning, Result
from nearreg._safeguards import images
from nearreg._safeguards.survey import UNSURVEYED, Survey, surveyed
from nearreg._solve.columns import Columns
from nearreg._solve.data import Data, Part
from nearreg._solve.options import Options, parse, spell_out_options
from nearreg._solve.run import run
from nearreg._standard_problem import TRANSFORMS, Reduction, StandardProblem
from nearreg.core.vectors import Array


@spell_out_options
def solve(
    K: Any, b: ArrayLike, L: Any = "L2t_P2", *, transform: str = "paper", **options: Unpack[Options]
) -> Result:
    """Return a regularized solution of the ill-posed problem K x ≈ b, as a `Result`.

    By default this is Tikhonov's method with μ chosen from the data, whether or not the noise is
    stated. For the paper's method, state the noise and pass ``method="rrgmres"``.

    Parameters
    ----------
    K : (m, n) array, sparse matrix, SciPy or PyLops operator, or function
        A plain function is a square K without a transpose. K must be linear. With
        ``method="auto"``, a few products test an operator for that, and for its transpose.
    b : m values, or an (m, r) matrix
        The columns of a matrix are solved by Tikhonov with one μ and one noise level, and x then
        has r columns too. Masked entries are left out.
    L : str, `Regularizer`, or a dense or sparse matrix with n columns
        A name from `REGULARIZERS`, the result of `regularizer`, `nearest` or `differences`, or
        your own matrix.
    noise_norm, noise_level, noise_std, noise_covariance : optional, at most one
        The error e in b, as ‖e‖, as ‖e‖/‖b‖, as a standard deviation, or as an (m, m) covariance,
        dense or sparse. A covariance, or one deviation per sample, also weights the rows. An
        infinite deviation marks a sample as missing.
    absolute_sigma : bool
        The stated noise is known for sure, as in SciPy's `curve_fit`. The data then never overrule
        it, it scales the error bars, and the default rule uses it in place of an estimate.
    nan_policy : {"raise", "omit"}
        Whether NaN in b is an error, or marks a missing sample.
    eta : float
        The discrepancy principle asks for ‖Kx − b‖ ≤ η‖e‖.
    method : {"auto", "rrgmres", "smoothed-rrgmres", "smooth-modes", "lsqr", "tikhonov"}
        "auto" solves Tikhonov's problem by the cheapest route. If K has no transpose, it gets one
        from a symmetry of K, or else takes "smooth-modes", which solves within the span of a few
        smooth vectors. A method that you name obeys the stated noise. RRGMRES, the paper's method,
        and its smoothed form need no transpose either, but suit only a K that is nearly symmetric.
    transform : {"paper", "exact"}
        How L = L̃P or PL̃P is brought to standard form; see Notes.
    rule : {"discrepancy", "reml", "gcv", "upre", "lcurve", "quasi-optimality"}, optional
        How Tikhonov chooses μ. The default starts from "reml", the marginal likelihood, and moves
        on to the largest μ that is about the best for "gcv", or with `absolute_sigma` for "upre".
        For a named method, a noise that is stated without `absolute_sigma` makes it "discrepancy".
    mu : float, optional
        A fixed μ > 0, in place of a rule.
    max_iterations : int, optional
        The most Krylov steps or smooth modes to take; 500 by default.
    error_bars : bool
        Also return `x_std`, the posterior standard deviation of each entry of x.
    bounds : (lower, upper), optional
        Each a number, n numbers, or None. Equal bounds fix an entry. μ and the error bars are
        those without the bounds.

    Returns
    -------
    Result
        If `converged` is false, a `ConvergenceWarning` has said why. A `NoiseWarning` says that the
        data contradict the stated noise, or have outliers or correlated noise.

    Raises
    ------
    ValueError, TypeError
        If an argument is invalid, two of them conflict, K is not linear, or its transpose is wrong.
    numpy.linalg.LinAlgError
        If K and L share a null vector, so that the solution is not unique.

    See Also
    --------
    Solver : The same for many right-hand sides.
    nearest : An L with a null space of your own.
    nearreg.core.solve : The paper's method alone.

    Notes
    -----
    With ``transform="exact"`` Tikhonov minimizes ‖Kx − b‖² + μ‖Lx‖². The paper's transform
    minimizes ‖Kx − b‖² + μ‖(I − WWᵀ)L̃x‖², where W is an orthonormal basis of L̃N and N spans V for
    L̃P, and V and L̃⁻¹V for PL̃P. For ``L2t_P2`` that is the penalty of ``L2``. For any other kind
    of L the two are the same. ``L1`` and ``L2`` carry the paper's factors 1/2 and 1/4, so a μ for
    plain differences must be multiplied by 4 or 16.

    References
    ----------
    G. Huang, S. Noschese and L. Reichel, Regularization matrices determined by matrix nearness
    problems, Linear Algebra and its Applications 502 (2016), arXiv:1602.03318.

    Examples
    --------
    >>> import nearreg
    >>> problem = nearreg.problems.phillips(200)
    >>> b, noise_norm = nearreg.add_noise(problem.K @ (problem.x + 1), level=1e-3, rng=7)
    >>> result = nearreg.solve(problem.K, b, noise_norm=noise_norm, method="rrgmres")
    >>> result.converged, result.matvecs - result.iterations
    (True, 3)
    """
    return Solver(K, L, transform=transform)._solve(b, options)


class Solver:
    """A solver for one K and L and many right-hand sides, which prepares its work only once.

    Do not change K or L while the solver is in use. The products that go into what it keeps count
    towards the solve that makes them, whose `setup_matvecs` says how many they were. Threads may
    share a solver, and it can be pickled for a process pool. Its x does not depend on what it has
    solved before.

    Parameters
    ----------
    K, L, transform
        As for `solve`.

    See Also
    --------
    solve : For a single b.

    Examples
    --------
    >>> solver = Solver(np.diag([4.0, 3.0]), "I")
    >>> [solver.solve(b, mu=9).x.round(12).tolist() for b in ([25, 0], [0, 6])]
    [[4.0, 0.0], [0.0, 1.0]]
    """

    def __init__(self, K: Any, L: Any = "L2t_P2", *, transform: str = "paper") -> None:
        self._given_K, self._L = K, L
        # The size of a plain function shows only with each b.
        self._K = None if operators.is_function(K) else Kernel(K)
        self._transform = validation.choice("transform", transform, TRANSFORMS)
        self._prepared: Reduction | None = None
        self._surveys: dict[tuple[int, bool], Survey] = {}

    def __reduce__(self) -> pickling.Call:
        return pickling.call("Solver", self._given_K, self._L, transform=self._transform)

    @spell_out_options
    def solve(self, b: ArrayLike, **options: Unpack[Options]) -> Result:
        """Return the solution for this b, with this solver's K, L and transform.

        Parameters
        ----------
        b, **options
            As for `nearreg.solve`, which also lists the errors.

        Returns
        -------
        Result
        """
        return self._solve(b, options)

    def _solve(self, b: ArrayLike, options: Options) -> Result:
        """Both entries call this, so that a warning points at their caller."""
        K = self._K or Kernel.for_data(self._given_K, b)
        data, task = parse(K, b, options)
        survey, probes = self._survey_for(K, data, options)
        image = images.declared_shape(K) or survey.image
        if images.is_for_one_dimension(self._L):
            task = replace(task, image=image)
        reductions, setup = zip(*(self._reduction_for(K, p) for p in data.parts), strict=True)
        parts = [StandardProblem(r, p.b) for r, p in zip(reductions, data.parts, strict=True)]
        for part in parts:
            survey.inform(part.K, data.peak)
        places = [part.columns for part in data.parts if part.columns]
        answer = run(Columns(parts, places) if places else parts[0], task, bool(image))

        def shaped(x: Array) -> Array:
            return x.reshape(data.shape[1], -1).T if places else x

        result = Result(
            x=shaped(answer.x),
            iterations=len(answer.history) - 1,
            matvecs=probes + sum(setup) + sum(part.K.products for part in parts),
            residual_norm=answer.history[-1],
            residual_history=np.array(answer.history),
            stop_reason=answer.reason,
            method=answer.method,
            mu=answer.mu,
            rule=answer.rule,
            curve=answer.curve,
            noise_std=answer.noise_std,
            x_std=None if answer.x_std is None else shaped(answer.x_std),
            route=answer.route,
            symmetry=parts[0].K.borrowed,
            setup_matvecs=probes + sum(setup) + sum(part.K.setup_products for part in parts),
        )
        if task.image:
            warnings.warn(images.advice(task.image, self._L), UserWarning, stacklevel=3)
        if survey.advice:
            warnings.warn(survey.advice, UserWarning, stacklevel=3)
        for doubt in answer.doubts:
            warnings.warn(doubt, NoiseWarning, stacklevel=3)
        if not result.converged:
            warnings.warn(
                f"{result.method} did not converge after {result.iterations} iterations (residual "
                f"norm {result.residual_norm:.3e}): {FAILURES[result.stop_reason]}",
                ConvergenceWarning,
                stacklevel=3,
            )
        return result

    def _survey_for(self, K: Kernel, data: Data, options: Options) -> tuple[Survey, int]:
        """What is known of K, and the products that this has just cost."""
        if options.get("method", "auto") != "auto":
            return UNSURVEYED, 0
        # The probes depend on the sign of b, so each sign has a survey of its own.
        key, K = (K.shape[0], data.peak > 0), K.weighted(None)
        survey = self._surveys.get(key)
        if survey is None or not survey.covers(data.peak):
            self._surveys[key] = survey = surveyed(K, data.peak)
        return survey, K.products

    def _reduction_for(self, K: Kernel, part: Part) -> tuple[Reduction, int]:
        """The reduction of K with the part's weights, and the products that it has just cost."""
        reduction, weights = self._prepared, part.weights
        if reduction and reduction.K.shape == K.shape and same(reduction.K.weights, weights):
            return reduction, 0
        try:
            reduction = Reduction(K.weighted(weights), self._L, self._transform)
        except np.linalg.LinAlgError as error:
            if weights is None or weights.scale.all():
                raise
            where = f"column {part.columns[0]} of b" if part.columns else "b"
            count = f"{len(weights.observed)} of its {len(weights.scale)} samples"
            raise ValueError(f"{where} has only {count}, and on those {error}") from None
        self._prepared = reduction
        return reduction, reduction.K.products
