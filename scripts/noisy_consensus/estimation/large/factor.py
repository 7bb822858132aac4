"""The exact trace of a sparse inverse, and solves, from one factorisation.

tr A⁻¹ is the derivative of log det(A + hI) at h = 0, and the determinant is the product of the pivots u_j of
an LU factorisation. With a tiny imaginary h the pivots carry that derivative with no subtraction:

    tr A⁻¹ = Σ Im u_j / (|h|·Re u_j).

See "By factorising" in docs/mathematics/large-graphs.md.
"""

import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import splu

from noisy_consensus.estimation.intervals import Estimate
from noisy_consensus.estimation.large.fill import Plan
from noisy_consensus.exact.bracket import DOUBLE_ROUNDING
from noisy_consensus.graphs.network import Floats
from noisy_consensus.support.errors import ConvergenceError

IMAGINARY_STEP = 1e-60
"""|h|, beside a matrix of unit size. Its square is lost in rounding, and yet is far from underflow."""
EPSILON = float(np.finfo(float).eps)
"""The relative spacing of doubles. It has nothing to do with the step ε."""
LARGEST_BIAS = 0.5
"""A trace that rounding or unfinished solves may have moved by this share gives no number."""
SWAMPED = "rounding swamps the sparse solves: narrow the range of the weights"
PANEL = 8
"""The columns that SuperLU updates together. Its workspace grows with them."""


class Factor:
    """A positive definite matrix A in factors. SuperLU frees them only in the thread that made them.

    If ``nodes`` is given, the rows from there on are auxiliary, and A⁻¹ means the leading block of the
    inverse. Raises ConvergenceError if rounding has made the matrix singular.
    """

    def __init__(self, matrix: csr_array, plan: Plan, nodes: int | None = None) -> None:
        self.nodes = nodes or matrix.shape[0]
        self._order = plan.order
        self._scale = float(matrix.diagonal()[: self.nodes].max())
        shift = diags_array(1j * IMAGINARY_STEP * (plan.order < self.nodes))
        try:
            self._lu = splu(
                (matrix[plan.order][:, plan.order] / self._scale + shift).tocsc(),
                # The plan's order is kept, the pivots are on the diagonal, and no zeros are stored.
                permc_spec="NATURAL",
                diag_pivot_thresh=0,
                options={"SymmetricMode": True},
                relax=1,
                panel_size=PANEL,
            )
        except RuntimeError:  # a pivot is zero
            raise ConvergenceError(SWAMPED) from None

    def trace(self) -> float:
        """Return tr A⁻¹. It can be read only once."""
        pivots = self._lu.U.diagonal()
        for copy in (self._lu.L, self._lu.U):  # SciPy would keep these copies, which double the RAM
            copy.resize((0, 0))
        if not pivots.real.min() > 0:
            raise ConvergenceError(SWAMPED)
        return float(np.sum(pivots.imag / pivots.real) / IMAGINARY_STEP / self._scale)

    def solve(self, right: Floats) -> Floats:
        """Return A⁻¹b for a vector, or for each column.

        The factors are complex, but h is too small to matter here. So two columns are solved for at once, as
        the real and the imaginary part of one.
        """
        columns = right.reshape(self.nodes, -1)
        count = columns.shape[1]
        padded = np.zeros((len(self._order), count + count % 2))
        padded[: self.nodes, :count] = columns
        paired = padded.view(complex)
        paired[self._order] = self._lu.solve(paired[self._order])
        return (padded[: self.nodes, :count] / self._scale).reshape(right.shape)


class Pseudoinverse:
    """A⁺ for a matrix with A1 = 0 that is positive definite on the vectors that sum to zero.

    Doubling one diagonal entry ties that node to the ground, and makes A regular. With G the inverse then,
    A⁺ = ΩGΩ. ``magnitude`` has a value for each node, as in `Operator`. Any further rows are auxiliary.
    """

    def __init__(self, matrix: csr_array, plan: Plan, magnitude: Floats) -> None:
        nodes, diagonal = len(magnitude), matrix.diagonal()
        grounded = diagonal[:nodes].argmax()
        ground = np.zeros_like(diagonal)
        ground[grounded] = diagonal[grounded]
        self._factor = Factor(csr_array(matrix + diags_array(ground)), plan, nodes)
        self._magnitude = magnitude

    def solve(self, right: Floats) -> Floats:
        """Return A⁺b, for a vector or for each column."""
        x = self._factor.solve(right - right.mean(axis=0))
        return x - x.mean(axis=0)

    def trace(self) -> Estimate:
        """Return tr A⁺ = tr G − 1ᵀG1/N, in an interval that allows for rounding.

        Rounding changes A by at most EPSILON·diag(magnitude), and so G by a share of EPSILON times the
        largest eigenvalue of G·diag(magnitude). For a Laplacian G has no negative entry, and the largest row
        sum bounds that eigenvalue. It is doubled here, to leave room for the factorisation's own rounding.
        """
        trace_of_g = self._factor.trace()
        ones = np.ones_like(self._magnitude)
        row_sums, weighted_row_sums = self._factor.solve(np.column_stack([ones, self._magnitude])).T
        value = float(trace_of_g - row_sums.mean())
        share = EPSILON * float(2 * np.abs(weighted_row_sums).max())
        if not (value > 0 and share < LARGEST_BIAS):
            raise ConvergenceError(SWAMPED)
        return Estimate(value, share / (1 - share) * value + DOUBLE_ROUNDING * trace_of_g)
