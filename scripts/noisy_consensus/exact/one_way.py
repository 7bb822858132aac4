"""The exact index when each direction of a link fails by itself.

P is not symmetric, so the covariance solves X = Ω E[P X Pᵀ] Ω + Ω, and 𝒜 is not symmetric either. GMRES
takes the place of conjugate gradients, in the same basis and with the same preconditioner D. 𝒜⁻¹ still keeps
the semidefinite order, so a residual of norm δ moves the solution by at most δ·X.
"""

from functools import cached_property

import numpy as np

from noisy_consensus.exact import fluctuation
from noisy_consensus.exact.basis import Basis
from noisy_consensus.exact.solver import DOUBLE_ROUNDING, TOLERANCE, Bracket, Equation
from noisy_consensus.graphs.network import Floats
from noisy_consensus.models.moments import Moments, proportion
from noisy_consensus.models.one_way import OneWayMoments
from noisy_consensus.support import progress, small
from noisy_consensus.support.errors import ConvergenceError

RESTART = 12
"""How many directions GMRES keeps. Each is an N×N matrix, which `memory.ONE_WAY_MATRICES` counts."""
MAX_ROUNDS = 200
WIDEST = 1e-3
"""A residual that stops falling above this gives no number."""


class OneWayEquation:
    """𝒜(X) = Ω for one-way loss, with the methods of `Equation`."""

    def __init__(self, moments: OneWayMoments, step: float, basis: Basis | None = None) -> None:
        scale = proportion(moments.mean, basis.weight) if basis else None
        if basis is None or scale is None:
            basis, scale = Basis.of(moments.network, moments.mean), 1.0
        self.moments, self.step, self.basis = moments, step, basis
        self.eigenvalues = scale * basis.values
        mu = step * self.eigenvalues
        self._diagonal = np.add.outer(mu, mu) - np.multiply.outer(mu, mu)
        self._rounding = DOUBLE_ROUNDING * float(max(mu[-1] / mu[0], 2 / (2 - mu[-1])))
        self._form = fluctuation.form_for(moments)
        self._unequal: tuple[Floats, Floats, float] | None = None

    def index(self, noise_variance: float | Floats = 1.0) -> Bracket:
        """J, for one noise variance or one for each node."""
        errors, reach = self._errors(noise_variance)
        index = float(errors.mean())
        return Bracket(max(index - reach, 0.0), index + reach, self._rounding * index)

    def node_errors(self, noise_variance: float | Floats = 1.0) -> Floats:
        """Each node's mean square error."""
        return self._errors(noise_variance)[0]

    def _errors(self, noise_variance: float | Floats) -> tuple[Floats, float]:
        """Each node's error, and how far their mean can lie from J."""
        errors, delta = self._for_unit_noise
        largest, at_most = float(np.max(noise_variance)), float(errors.mean()) / (1 - delta)
        if np.min(noise_variance) < largest:
            variance = np.divide(noise_variance, largest)
            if self._unequal is None or not np.array_equal(self._unequal[0], variance):
                right = (self.basis.vectors.T * variance) @ self.basis.vectors
                self._unequal = variance, *self._solve(right, TOLERANCE / 4 * variance.mean())
            _, errors, delta = self._unequal
        return largest * errors, largest * delta * at_most

    @cached_property
    def _for_unit_noise(self) -> tuple[Floats, float]:
        return self._solve(np.eye(len(self._diagonal)), TOLERANCE / 4)

    def _apply(self, z: Floats) -> Floats:
        """𝒜(Z)."""
        network, v = self.moments.network, self.basis.vectors
        x = fluctuation.symmetric_product(v @ z, v.T)
        i, j = network.source, network.target
        alone = network.degrees(self.moments.lopsided * (x[i, i] + x[j, j] - 2 * x[i, j]))
        image = self._form(x) @ v + alone[:, None] * v
        return self._diagonal * z - self.step**2 * fluctuation.symmetric_product(v.T, image)

    def _solve(self, right: Floats, goal: float) -> tuple[Floats, float]:
        """The diagonal of the solution in the nodes' own basis, and the norm of its true residual."""
        from scipy.sparse.linalg import LinearOperator, gmres

        def unpack(vector: Floats) -> Floats:
            z = vector.reshape(right.shape) / self._diagonal
            return (z + z.T) / 2

        solution, residual, delta = np.zeros_like(right), right, np.inf
        with small.threads(len(right)), progress.bar("Solving", delay=3) as advance:
            system = LinearOperator((right.size,) * 2, lambda y: self._apply(unpack(y)).ravel(), dtype=float)
            for _ in range(MAX_ROUNDS):
                change, _ = gmres(
                    system,
                    residual.ravel(),
                    rtol=0,
                    atol=goal,
                    restart=RESTART,
                    maxiter=1,
                    callback=lambda _: advance(1),
                    callback_type="pr_norm",
                )
                solution += unpack(change)
                residual = right - self._apply(solution)
                previous, delta = delta, float(np.linalg.norm(residual))
                # It ends too once the residual has stopped falling, at a size that rounding explains.
                if delta <= goal or previous / 2 < delta <= self._rounding * len(right):
                    break
        if not delta < WIDEST:
            raise ConvergenceError(
                f"the solver for one-way loss stopped with a residual of {delta:.1e}: lower --gain, or "
                "narrow the range of the weights"
            )
        return np.einsum("ij,ij->i", self.basis.vectors @ solution, self.basis.vectors), delta


def equation_for(
    moments: Moments, step: float, step_limit: float, basis: Basis | None = None
) -> Equation | OneWayEquation:
    """The equation that these moments call for."""
    if isinstance(moments, OneWayMoments):
        return OneWayEquation(moments, step, basis)
    return Equation(moments, step, step_limit, basis)
