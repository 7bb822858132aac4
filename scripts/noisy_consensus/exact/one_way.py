"""The exact index when each direction of a link fails by itself.

P is not symmetric, so the covariance solves X = Ω E[P X Pᵀ] Ω + Ω, and 𝒜 is not symmetric either. GMRES
takes the place of conjugate gradients, in the same basis and with the same preconditioner D as in `solver`.
𝒜⁻¹ still keeps the semidefinite order, so a residual of norm δ moves the solution by at most δ·X.
See "One-way loss" in docs/mathematics/method.md.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from noisy_consensus.exact import fluctuation
from noisy_consensus.exact.basis import Basis, diagonalise_mean
from noisy_consensus.exact.bracket import DOUBLE_ROUNDING, Bracket
from noisy_consensus.exact.conjugate_gradients import QUIET_SECONDS
from noisy_consensus.exact.solver import TOLERANCE, Equation
from noisy_consensus.graphs.network import Floats
from noisy_consensus.models.moments import Moments
from noisy_consensus.models.one_way import OneWayMoments
from noisy_consensus.support import progress, small
from noisy_consensus.support.errors import ConvergenceError

RESTART = 12
"""How many directions GMRES keeps. Each is an N×N matrix, which `ram.ONE_WAY_MATRICES` counts."""
MAX_ROUNDS = 200
"""How often GMRES may restart. That allows about as many steps as the symmetric solver has."""
RESIDUAL = TOLERANCE / 4
"""The δ at which the solver stops. The bracket is 2δ wide, and so is well within TOLERANCE."""
LARGEST_RESIDUAL = 1e-3
"""A residual that stops falling above this gives no number."""


@dataclass(frozen=True, eq=False)
class _NodeErrors:
    """Each node's mean square error, from a solve whose residual has the norm δ."""

    values: Floats
    delta: float


class OneWayEquation:
    """𝒜(X) = Ω for one-way loss, with the methods and attributes of `Equation`."""

    def __init__(self, moments: OneWayMoments, step: float, basis: Basis | None = None) -> None:
        self.moments, self.step = moments, step
        self.basis, self.eigenvalues = diagonalise_mean(moments, basis)
        mu = step * self.eigenvalues
        self.diagonal = np.add.outer(mu, mu) - np.multiply.outer(mu, mu)
        """The matrix D."""
        self.rounding = DOUBLE_ROUNDING * float(max(mu[-1] / mu[0], 2 / (2 - mu[-1])))
        """The share of a result by which rounding may have moved it."""
        self._form = fluctuation.form_for(moments)
        self._solved_for_noise: dict[bytes, _NodeErrors] = {}

    def index(self, noise_variance: float | Floats = 1.0) -> Bracket:
        """Return J, for one noise variance or one for each node.

        The mean of the nodes' errors is within δ times the J of equal noise at the largest variance.
        """
        largest = float(np.max(noise_variance))
        errors, of_unit_noise = self._errors(noise_variance), self._of_unit_noise
        index = float((largest * errors.values).mean())
        unit_index_at_most = float(of_unit_noise.values.mean()) / (1 - of_unit_noise.delta)
        half_width = largest * errors.delta * unit_index_at_most
        return Bracket(max(index - half_width, 0.0), index + half_width, self.rounding * index)

    def node_errors(self, noise_variance: float | Floats = 1.0) -> Floats:
        """Return each node's mean square error."""
        return float(np.max(noise_variance)) * self._errors(noise_variance).values

    def apply(self, z: Floats) -> Floats:
        """Return 𝒜(Z), for a symmetric Z in the basis.

        Beside the 𝒮 of `fluctuation` stands the diagonal term of `OneWayMoments`: each direction of the edge
        {i, j} varies by itself, and disturbs one node by u_e·(X_ii + X_jj − 2X_ij).
        """
        network, v = self.moments.network, self.basis.vectors
        x = fluctuation.symmetric_product(v @ z, v.T)
        across = fluctuation.across(x, network.source, network.target)
        one_sided = network.degrees(self.moments.lopsided * across)
        image = self._form(x) @ v + one_sided[:, None] * v
        return self.diagonal * z - self.step**2 * fluctuation.symmetric_product(v.T, image)

    def solve(self, right: Floats, goal: float) -> tuple[Floats, float]:
        """Solve 𝒜(Z) = B for a symmetric B in the basis. Return Z and the Frobenius norm of its residual.

        That norm is at most ``goal``, unless rounding forbids. Raises ConvergenceError if it stays large.
        """
        from scipy.sparse.linalg import LinearOperator, gmres

        # GMRES solves 𝒜(D⁻¹y) = r for y. Preconditioned on that side, it minimises the true residual.
        def precondition(y: Floats) -> Floats:
            z = y.reshape(right.shape) / self.diagonal
            return (z + z.T) / 2

        system = LinearOperator(
            (right.size, right.size), lambda y: self.apply(precondition(y)).ravel(), dtype=float
        )
        solution, residual, delta = np.zeros_like(right), right, np.inf
        with small.threads(len(right)), progress.bar("Solving", delay=QUIET_SECONDS) as advance_bar:
            for _ in range(MAX_ROUNDS):
                # One round seldom converges, so its status says nothing. The true residual decides.
                change, _status = gmres(
                    system,
                    residual.ravel(),
                    rtol=0,
                    atol=goal,
                    restart=RESTART,
                    maxiter=1,
                    callback=lambda _: advance_bar(1),
                    callback_type="pr_norm",
                )
                solution += precondition(change)
                residual = right - self.apply(solution)
                previous, delta = delta, float(np.linalg.norm(residual))
                stalled_by_rounding = previous / 2 < delta <= self.rounding * len(right)
                if delta <= goal or stalled_by_rounding:
                    break
        if not delta < LARGEST_RESIDUAL:
            raise ConvergenceError(
                f"the solver for one-way loss stopped with a residual of {delta:.1e}: lower --gain, or "
                "narrow the range of the weights"
            )
        return solution, delta

    def _errors(self, noise_variance: float | Floats) -> _NodeErrors:
        """Return the errors for this noise, scaled so that its largest variance is 1."""
        largest = float(np.max(noise_variance))
        if np.min(noise_variance) == largest:
            return self._of_unit_noise
        variance = np.divide(noise_variance, largest)
        key = variance.tobytes()  # `index` and `node_errors` share one solve
        if key not in self._solved_for_noise:
            right = (self.basis.vectors.T * variance) @ self.basis.vectors
            self._solved_for_noise[key] = self._solve_for_nodes(right, RESIDUAL * variance.mean())
        return self._solved_for_noise[key]

    @cached_property
    def _of_unit_noise(self) -> _NodeErrors:
        return self._solve_for_nodes(np.eye(len(self.diagonal)), RESIDUAL)

    def _solve_for_nodes(self, right: Floats, goal: float) -> _NodeErrors:
        solution, delta = self.solve(right, goal)
        return _NodeErrors(self.basis.diagonal_at_nodes(solution), delta)


def equation_for(
    moments: Moments, step: float, step_limit: float, basis: Basis | None = None
) -> Equation | OneWayEquation:
    """Return the equation that these moments call for. The parameters are those of `Equation`."""
    if isinstance(moments, OneWayMoments):
        return OneWayEquation(moments, step, basis)
    return Equation(moments, step, step_limit, basis)
