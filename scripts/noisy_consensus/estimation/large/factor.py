"""The exact trace of a sparse inverse, and solves, from one factorisation.

tr A⁻¹ is the derivative of log det(A + hI) at h = 0. With a tiny imaginary h, the pivots u_j of an LU
factorisation carry that derivative with no subtraction: tr A⁻¹ = Σ Im u_j / (|h|·Re u_j).
"""

import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import splu

from noisy_consensus.estimation.intervals import Estimate
from noisy_consensus.estimation.large.fill import Plan
from noisy_consensus.graphs.network import Floats
from noisy_consensus.support.errors import ConvergenceError

NUDGE = 1e-60
"""|h|, beside a matrix of unit size."""
EPSILON = float(np.finfo(float).eps)
SWAMPED = "rounding swamps the sparse solves: narrow the range of the weights"


class Factor:
    """A positive definite matrix in factors. SuperLU frees them only in the thread that made them."""

    def __init__(self, matrix: csr_array, plan: Plan, nodes: int | None = None) -> None:
        """Rows from ``nodes`` on are auxiliary: what counts is the leading block of the inverse."""
        self.nodes = nodes or matrix.shape[0]
        self._order, self._scale = plan.order, float(matrix.diagonal()[: self.nodes].max())
        nudge = diags_array(1j * NUDGE * (plan.order < self.nodes))
        try:
            self._lu = splu(
                (matrix[plan.order][:, plan.order] / self._scale + nudge).tocsc(),
                permc_spec="NATURAL",
                diag_pivot_thresh=0,
                relax=1,
                panel_size=8,
                options={"SymmetricMode": True},
            )
        except RuntimeError:  # a pivot is zero
            raise ConvergenceError(SWAMPED) from None

    def trace(self) -> float:
        """tr A⁻¹. It can be read once."""
        pivots = self._lu.U.diagonal()
        for copy in (self._lu.L, self._lu.U):  # SciPy would keep these, and they double the memory
            copy.resize((0, 0))
        if not pivots.real.min() > 0:
            raise ConvergenceError(SWAMPED)
        return float(np.sum(pivots.imag / pivots.real) / NUDGE / self._scale)

    def solve(self, right: Floats) -> Floats:
        """A⁻¹b for a vector, or for each column. Two columns travel as one complex number."""
        columns = right.reshape(self.nodes, -1)
        count = columns.shape[1]
        padded = np.zeros((len(self._order), count + count % 2))
        padded[: self.nodes, :count] = columns
        paired = padded.view(complex)
        paired[self._order] = self._lu.solve(paired[self._order])
        return (padded[: self.nodes, :count] / self._scale).reshape(right.shape)


class Pseudoinverse:
    """A⁺ for a matrix with A1 = 0 that is positive definite on the vectors that sum to zero.

    Tying one node to the ground makes A regular. With G the inverse then, A⁺ = ΩGΩ.
    """

    def __init__(self, matrix: csr_array, plan: Plan, magnitude: Floats) -> None:
        """``magnitude`` has a value for each node, as in `Operator`."""
        diagonal = matrix.diagonal()
        ground = diagonal * (np.arange(len(diagonal)) == diagonal[: len(magnitude)].argmax())
        self._factor = Factor(csr_array(matrix + diags_array(ground)), plan, len(magnitude))
        self._magnitude = magnitude

    def solve(self, right: Floats) -> Floats:
        """A⁺b, for a vector or for each column."""
        x = self._factor.solve(right - right.mean(axis=0))
        return x - x.mean(axis=0)

    def trace(self) -> Estimate:
        """tr A⁺ = tr G − 1ᵀG1/N, with the reach of rounding.

        Rounding changes A by at most ε·diag(magnitude), and so G by the share ε·λ_N(G·diag(magnitude)). For a
        Laplacian, G has no negative entry, and the largest row sum bounds that eigenvalue.
        """
        whole = self._factor.trace()
        sums, reach = self._factor.solve(np.column_stack([np.ones_like(self._magnitude), self._magnitude])).T
        value = float(whole - sums.mean())
        share = EPSILON * float(2 * np.abs(reach).max())
        if not (value > 0 and share < 0.5):
            raise ConvergenceError(SWAMPED)
        return Estimate(value, share / (1 - share) * value + 16 * EPSILON * whole)
