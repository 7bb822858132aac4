"""Solve with a sparse symmetric matrix, for several vectors at once."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from noisy_consensus.estimation.large.factor import Pseudoinverse
from noisy_consensus.graphs.network import Floats
from noisy_consensus.support.errors import ConvergenceError

MAX_ITERATIONS = 5_000
THREADED_NODES = 50_000
"""From this size on, two threads take half of the columns each. The result does not depend on the cores."""


@dataclass(frozen=True)
class Operator:
    """A symmetric matrix A, taken on the vectors that sum to zero, where it is positive definite."""

    nodes: int
    apply: Callable[[Floats], Floats]
    precondition: Callable[[Floats], Floats]
    """An approximation to A⁺, up to a factor."""
    magnitude: Floats
    """For each row, the size times the number of the terms that ``apply`` adds up: it bounds rounding."""
    inverse: Pseudoinverse | None = None
    """A⁺ itself, if A has been factorised."""

    def solve(self, right: Floats, *, tolerance: float) -> Floats:
        """A⁺b for each column b. Rounding aside, the residuals' mean square norm is at most tolerance²."""
        if self.inverse:
            return self.inverse.solve(right)
        iterate = partial(self._iterate, tolerance=tolerance)
        if self.nodes < THREADED_NODES or right.shape[1] < 2:
            return iterate(right)
        with ThreadPoolExecutor(2) as pool:
            return np.hstack(list(pool.map(iterate, np.array_split(right, 2, axis=1))))

    def form(self, right: Floats, *, tolerance: float) -> Floats:
        """bᵀA⁺b for each column b. It falls short by rᵀA⁺r, where r is the residual of `solve`."""
        x = self.solve(right, tolerance=tolerance)
        return dots(x, right) if self.inverse else 2 * dots(x, right) - dots(x, self.apply(x))

    def converges_within(self, steps: int) -> bool:
        """Whether so many steps cut the residual of a vector of random signs a millionfold."""
        right = signs(np.random.default_rng(0), self.nodes, 1).astype(float)
        try:
            self._iterate(right, 1e-6 * np.sqrt(self.nodes), steps)
        except ConvergenceError:
            return False
        return True

    def _iterate(self, right: Floats, tolerance: float, steps: int | None = None) -> Floats:
        """Conjugate gradients on all columns as one system, in place: SciPy's would copy them."""
        residual = np.ascontiguousarray(centred(right))
        enough = max(tolerance**2 * right.shape[1], 1e-24 * np.vdot(residual, residual))
        x, direction, previous = np.zeros_like(residual), np.zeros_like(residual), np.inf
        for _ in range(steps or MAX_ITERATIONS):
            if np.vdot(residual, residual) <= enough:
                return centred(x)
            preconditioned = self.precondition(residual)
            size = float(np.vdot(residual, preconditioned))
            direction *= size / previous
            direction += preconditioned
            image = self.apply(direction)
            curvature, previous = np.vdot(direction, image), size
            if not (0 < curvature < np.inf and size > 0):
                break
            image *= size / curvature
            residual -= image
            x += np.multiply(direction, size / curvature, out=image)
        raise ConvergenceError(
            "a sparse solve did not converge: narrow the range of the weights, or lower the gain"
        )


def centred(x: Floats) -> Floats:
    """Ωx for each column."""
    return x - np.einsum("ij->j", x) / len(x)


def dots(x: Floats, y: Floats) -> Floats:
    """The inner product of each pair of columns."""
    return np.einsum("ij,ij->j", x, y)


def signs(rng: np.random.Generator, rows: int, columns: int) -> NDArray[np.int8]:
    """Independent values of ±1."""
    bits = np.unpackbits(np.frombuffer(rng.bytes(rows * columns // 8 + 1), np.uint8), count=rows * columns)
    return (2 * bits.view(np.int8) - 1).reshape(rows, columns)
