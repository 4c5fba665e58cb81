"""An iterative solver for absorbing chains that proves its own accuracy."""

from collections.abc import Callable

import numpy as np
from scipy.sparse.linalg import LinearOperator, bicgstab, gcrotmk
from threadpoolctl import threadpool_limits

from hetmoran_cli.arrays import Floats
from hetmoran_cli.clock import check

RELATIVE_ERROR = 1e-10
NEGLIGIBLE = 1e-15  # entries below this share of the largest get its absolute error
_ROUNDS = 12
_DIGITS_COST = 8  # times the work of a first rough solution, at most


class TooStiffError(ArithmeticError):
    """The chain makes so many jumps that the error of a solution cannot be bounded."""


class Iteration:
    """Solves the systems that `Elimination` does, by iterative refinement, without storing the generator.

    With P the jump chain, the error of a solution is (I − P)⁻¹ times its residual, so at most the
    residual's largest entry times the largest expected number of jumps. We correct until that is small.
    `leaving` is each state's rate of leaving: zero for absorbing states, whose solution is zero.
    `max_products` is how often `minus_generator` may be called to bound the number of jumps.
    """

    def __init__(
        self, minus_generator: Callable[[Floats], Floats], leaving: Floats, max_products: float
    ) -> None:
        self._minus_generator = minus_generator
        self._max_products = self._products_left = max_products
        self._transient = leaving > 0
        self._stay = np.divide(1, leaving, out=np.zeros_like(leaving), where=self._transient)
        # A residual of at most 1/2 leaves the solution at least half the truth.
        jumps = self._refine(self._transient.astype(float), tolerance=lambda _: 0.5)
        self._most_jumps = 2 * float(jumps.max())

    def solve(self, income: Floats) -> Floats:
        def tolerance(solution: Floats) -> float:
            smallest = max(solution[self._transient].min(), NEGLIGIBLE * solution.max())
            return float(RELATIVE_ERROR * smallest / self._most_jumps)

        self._products_left = _DIGITS_COST * self._max_products
        return self._refine(income, tolerance).clip(0)

    def _product(self, values: Floats) -> Floats:
        check()
        self._products_left -= 1
        if self._products_left < 0:
            raise TooStiffError
        return self._minus_generator(values) * self._stay

    def _refine(self, residual: Floats, tolerance: Callable[[Floats], float]) -> Floats:
        solution = np.zeros_like(residual)
        # One BLAS thread: more would compete with ours, and change the last digits.
        with threadpool_limits(1, "blas"), np.errstate(all="ignore"):
            for _ in range(_ROUNDS):
                size, wanted = np.abs(residual).max(), tolerance(solution)
                if size <= wanted:
                    return solution
                reduction = np.clip(wanted / size / 20, 1e-9, 1e-2)
                correction, residual = self._correct(residual, size, reduction)
                solution += correction
        raise TooStiffError

    def _correct(self, residual: Floats, size: float, reduction: float) -> tuple[Floats, Floats]:
        """BiCGSTAB is light but can break down; GCROT is steady but holds many vectors."""
        system = LinearOperator((len(residual), len(residual)), self._product, dtype=float)
        for solver, iterations in ((bicgstab, 1500), (gcrotmk, 60)):
            correction = size * solver(system, residual / size, rtol=reduction, maxiter=iterations)[0]
            remaining = residual - self._product(correction)
            if np.linalg.norm(remaining / size) < np.linalg.norm(residual / size) / 2:
                return correction, remaining
        raise TooStiffError
