"""The exact noise index of any memoryless model, from one N×N equation.

The steady-state covariance X of the disagreement Ωx solves X = E[PXP] + Ω, which is

    𝒜(X) := ε(MX + XM) − ε²E[LXL] = Ω,      and J = tr X / N.

In the eigenvectors of M, 𝒜(Z) = D ∘ Z − ε²Vᵀ𝒮(VZVᵀ)V, and Ω is the identity. Conjugate gradients,
preconditioned by D, solve it in a few steps. docs/mathematics/method.md derives all of this.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from noisy_consensus.exact import fluctuation
from noisy_consensus.exact.basis import Basis
from noisy_consensus.graphs.network import Floats, neighbour_counts
from noisy_consensus.models.moments import Moments, proportion
from noisy_consensus.support import progress, small
from noisy_consensus.support.errors import ConvergenceError

TOLERANCE = 1e-10
"""The relative width of the bracket on J at which the solver stops."""
NODE_TOLERANCE = 1e-9
"""The relative error in each node's value at which the solver stops."""
MAX_STEPS = 2000
SINGLE_NODES = 50
"""Above this size, single precision saves more than it costs to set up."""

# Both multiples are calibrated in tests/exact/test_rounding.py.
DOUBLE_ROUNDING = 16 * float(np.finfo(np.float64).eps)
SINGLE_ROUNDING = 16 * float(np.finfo(np.float32).eps)
NEIGHBOUR_ROUNDING = float(np.finfo(np.float32).eps) / 2
"""What each term of a sum over a node's neighbours can add. At a hub they are alike, and do not cancel."""


@dataclass(frozen=True)
class Bracket:
    """A value lies in [low, high] in exact arithmetic. Rounding may move it by ``rounding`` more."""

    low: float
    high: float
    rounding: float

    @property
    def value(self) -> float:
        """The middle of the bracket."""
        return (self.low + self.high) / 2

    @property
    def interval(self) -> tuple[float, float]:
        """The bracket, widened for rounding."""
        return self.low - self.rounding, self.high + self.rounding

    def __mul__(self, factor: float) -> Bracket:
        return Bracket(self.low * factor, self.high * factor, self.rounding * factor)


@dataclass(frozen=True, eq=False)
class Solution:
    """The Z that solves 𝒜(Z) = B in the basis V, for a B whose ⟨B, Z⟩ is a term of J."""

    factor: float
    """J is the sum of ``factor * value`` over its terms."""
    value: float
    """⟨B, Z⟩. It is that of this Z, however roughly it was solved for."""
    rows: Floats
    """VZ, with a row for each node. In the nodes' coordinates the solution is VZVᵀ."""


class Equation:
    """𝒜(X) = Ω for one model and one step ε.

    Pass the ``basis`` of an earlier equation on the same network to save the decomposition. It is reused
    if the new M is a multiple of the old one, as it is when only ε or a common p has changed.
    """

    def __init__(self, moments: Moments, step: float, step_limit: float, basis: Basis | None = None) -> None:
        scale = proportion(moments.mean, basis.weight) if basis else None
        if basis is None or scale is None:
            basis, scale = Basis.of(moments.network, moments.mean), 1.0
        self.moments, self.step, self.basis = moments, step, basis
        self.eigenvalues = scale * basis.values
        """λ_2 … λ_N of M."""
        mu = step * self.eigenvalues
        self._diagonal = np.multiply.outer(mu, 1 - moments.kappa * mu)
        self._diagonal += mu
        # 𝒜 lies between U and D, where U_ij = (u_i + u_j)/2 and diag(u) is at most 2εM − ε²E[L²].
        self._floor = 2 * (1 - step / step_limit) * mu
        self._known: tuple[Floats, Floats] | None = None
        if moments.square_polynomial:
            a, b = moments.square_polynomial
            self._floor = np.maximum(self._floor, mu * (2 - step * a - b * mu))
            # Here ε²𝒮(I) = diag(g) is known, and with it the part ggᵀ/Σg of 𝒮, which is most of its effect.
            g = mu * (step * a + (b - moments.kappa) * mu)
            if g.min() > 0:
                scaled = g / self._diagonal.diagonal()
                self._known = g, scaled / (g @ (1 - scaled))
        self._condition = float(max(mu[-1] / mu[0], (2 * mu / self._diagonal.diagonal()).max()))
        self._operator: tuple[type, Callable[[Floats], Floats]] | None = None

    def index(self, noise_variance: float | Floats = 1.0, *, tolerance: float = TOLERANCE) -> Bracket:
        """J, for one noise variance or one for each node, to a bracket of the given relative width.

        Raises ConvergenceError if the bracket does not close.
        """
        nodes = self.moments.network.nodes
        ones = np.ones(nodes - 1)
        largest = float(np.max(noise_variance))
        if np.min(noise_variance) == largest:
            return self._quadratic_form(ones, tolerance) * (largest / nodes)

        # N·J = ⟨I, 𝒜⁻¹B⟩ is a difference of two quadratic forms, and each of those has a bracket.
        noise, balance = self._balanced_noise(np.divide(noise_variance, largest))
        at_least = np.sum(noise.diagonal() / self._diagonal.diagonal())  # since X ⪰ D⁻¹(I)
        width = 2 * tolerance * at_least
        plus = self._quadratic_form(np.diag(ones) + noise, tolerance, width)
        minus = self._quadratic_form(np.diag(ones) - noise, tolerance, width)
        difference = Bracket(plus.low - minus.high, plus.high - minus.low, plus.rounding + minus.rounding)
        return difference * float(largest / (4 * balance * nodes))

    def node_errors(self, noise_variance: float | Floats = 1.0) -> Floats:
        """Each node's mean square error: diag Y, where 𝒜(Y) = Ω diag(σ²) Ω.

        𝒜⁻¹ keeps the semidefinite order, so a residual r moves Y_ii by at most ‖r‖·X_ii.
        """
        nodes, vectors = self.moments.network.nodes, self.basis.vectors
        largest = float(np.max(noise_variance))
        if largest == 0:
            return np.zeros(nodes)
        variance = np.broadcast_to(np.divide(noise_variance, largest), nodes)
        # Y_ii/X_ii is at least the least variance, and at least (Ω diag(σ²) Ω)_ii / (N·J_UB).
        ratio = max(variance.min(), variance.sum() / nodes**2 / np.sum(1 / self._floor))
        solution = np.zeros_like(self._diagonal)
        right = np.ones(nodes - 1) if variance.min() == 1 else self._noise_matrix(variance)
        for residual, _, _ in self._iterate(right, solution=solution):
            if np.linalg.norm(residual) <= NODE_TOLERANCE * ratio:
                break
        return largest * np.einsum("ij,ij->i", vectors @ solution, vectors)

    def solutions(self, noise_variance: float | Floats, tolerance: float) -> Iterator[Solution]:
        """The terms of J as a sum of quadratic forms: X's alone, or two if the noise is unequal.

        Each is solved until Σ r²/D is at most ``tolerance`` times its value, so to about half as many digits.
        """
        nodes = self.moments.network.nodes
        ones, largest = np.ones(nodes - 1), float(np.max(noise_variance))
        if np.min(noise_variance) == largest:
            yield Solution(largest / nodes, *self._solve(ones, tolerance))
            return
        noise, balance = self._balanced_noise(np.divide(noise_variance, largest))
        for sign in (1, -1):
            factor = sign * largest / (4 * balance * nodes)
            yield Solution(factor, *self._solve(np.diag(ones) + sign * noise, tolerance))

    def _solve(self, right: Floats, tolerance: float) -> tuple[float, Floats]:
        if right.ndim == 1 and not self.moments.star.any() and not self.moments.edge.any():  # 𝒜 = D
            diagonal = right / self._diagonal.diagonal()
            return float(right @ diagonal), self.basis.vectors * diagonal
        total, solution, kept = 0.0, np.zeros_like(self._diagonal), right.copy()
        single = self._suits_single_precision and tolerance >= 100 * SINGLE_ROUNDING**2
        for _, gained, remaining in self._iterate(right, single=lambda: single, solution=solution):
            total += gained
            if remaining <= tolerance * total:
                break
        self._operator = None  # whoever asked for the solution needs the memory
        value = np.vdot(kept, solution if kept.ndim == 2 else solution.diagonal())
        return float(value), self.basis.vectors @ solution

    @property
    def _suits_single_precision(self) -> bool:
        return self.moments.network.nodes > SINGLE_NODES and bool(self._diagonal.min() > 1e-12)

    def _balanced_noise(self, variance: Floats) -> tuple[Floats, float]:
        """c·B and c, where B is the noise in the basis, and c makes it as large as I."""
        noise = self._noise_matrix(variance)
        balance = np.sqrt(np.sum(1 / self._diagonal.diagonal()) / np.vdot(noise, noise / self._diagonal))
        noise *= balance
        return noise, float(balance)

    def _noise_matrix(self, variance: Floats) -> Floats:
        return fluctuation.symmetric_product(self.basis.vectors.T * variance, self.basis.vectors)

    def _quadratic_form(self, right: Floats, tolerance: float, width: float | None = None) -> Bracket:
        """⟨B, 𝒜⁻¹B⟩, to the relative ``tolerance`` or, if given, to the absolute ``width``.

        What conjugate gradients have not yet gained is ⟨r, 𝒜⁻¹r⟩, between Σ r²/D and Σ r²/U.
        """
        total = slack = 0.0
        large, single = self._suits_single_precision, False
        allowance = SINGLE_ROUNDING + NEIGHBOUR_ROUNDING * float(neighbour_counts(self.moments.network).max())
        for residual, gained, remaining in self._iterate(right, single=lambda: single):  # noqa: B023
            total += gained
            slack += allowance * gained * single
            wanted = tolerance * total if width is None else width
            at_most = self._at_most(residual)
            low, high = total + remaining - slack, total + at_most + slack
            if high - low <= wanted:
                break
            # Once what remains is small, single precision is accurate enough for it, and twice as fast.
            single = large and allowance * at_most < wanted / 4 - slack
        return Bracket(min(low, high), max(low, high), DOUBLE_ROUNDING * self._condition * total)

    def _at_most(self, residual: Floats) -> float:
        """Σ r²/U, in strips that stay in the cache."""
        total, rows = 0.0, 2**16 // len(residual) + 1
        for start in range(0, len(residual), rows):
            strip, floor = (
                residual[start : start + rows],
                self._floor[start : start + rows, None] + self._floor,
            )
            total += np.vdot(strip, np.divide(strip, floor, out=floor))
        return float(2 * total)

    def _precondition(self, residual: Floats, out: Floats | None = None) -> Floats:
        """D⁻¹r, with the known part of 𝒮 taken off D by Sherman–Morrison. That leaves 𝒜 ⪯ D."""
        z = np.divide(residual, self._diagonal, out=out)
        if self._known:
            diagonal = np.einsum("ii->i", z)
            diagonal += (self._known[0] @ diagonal) * self._known[1]
        return z

    @cached_property
    def _form(self) -> fluctuation.SparseForm | fluctuation.MatrixForm:
        return fluctuation.form_for(self.moments)

    def _fluctuation(self, z: Floats, precision: type) -> Floats:
        if self._operator is None or self._operator[0] is not precision:
            self._operator = None  # the two together would take too much memory
            self._operator = precision, self._form.in_basis(self.basis.vectors, precision)
        return self._operator[1](z)

    def _iterate(
        self, right: Floats, *, single: Callable[[], bool] = lambda: False, solution: Floats | None = None
    ) -> Iterator[tuple[Floats, float, float]]:
        """Conjugate gradients on 𝒜(Z) = B from Z = 0. A vector B stands for diag(B), and costs less.

        After each step this yields the residual r, the gain in ⟨B, Z⟩, and Σ r²/D. It overwrites B, adds the
        steps to ``solution`` if given, and never ends but with a ConvergenceError.
        """
        residual = np.diag(right) if right.ndim == 1 else right
        direction = self._precondition(residual)
        remaining = float(np.vdot(residual, direction))
        if remaining == 0:  # B is zero, and so is Z
            yield residual, 0.0, 0.0
        with small.threads(len(residual)), progress.bar("Solving", delay=3) as advance:
            for count in range(MAX_STEPS):
                compact = direction.diagonal() if count == 0 and right.ndim == 1 else direction
                fluctuating = self._fluctuation(compact, np.float32 if single() else np.float64)
                fluctuating *= self.step**2
                image = self._diagonal * direction
                image -= fluctuating
                del fluctuating
                curvature = float(np.vdot(direction, image))
                if not curvature > 0:
                    break
                length = remaining / curvature
                if solution is not None:
                    solution += length * direction
                image *= length
                residual -= image
                preconditioned = self._precondition(residual, out=image)
                previous, remaining = remaining, float(np.vdot(residual, preconditioned))
                advance(1)
                yield residual, length * previous, remaining
                direction *= remaining / previous
                direction += preconditioned
                del image, preconditioned
        raise ConvergenceError(
            f"the solver did not converge in {count + 1} steps; a smaller gain makes the equation easier"
        )
