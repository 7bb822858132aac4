"""The part of A⁺ that a few slow modes carry, whose trace needs no sampling."""

import numpy as np

from noisy_consensus.estimation.large.solving import Operator
from noisy_consensus.graphs.network import Floats


class Deflation:
    """Rows W, orthonormal in the inner product xᵀAy, so that WᵀW ⪯ A⁺, with equality on their span.

    They need not be eigenvectors: the closer they come to the slowest, the less of A⁺ is left.
    """

    def __init__(self, operator: Operator) -> None:
        self.operator = operator
        self.modes: Floats = np.empty((0, operator.nodes))

    @property
    def trace(self) -> float:
        """tr WᵀW."""
        return float(np.vdot(self.modes, self.modes))

    def extend(self, vectors: Floats) -> None:
        """Add what is new in these rows."""
        images = self._images(vectors)
        size = np.abs(np.einsum("ij,ij->i", vectors, images)).max(initial=0)
        vectors = vectors - (images @ self.modes.T) @ self.modes
        images = self._images(vectors)
        # Where little is new, what rounding left of the modes and of the constant would be magnified.
        vectors -= (images @ self.modes.T) @ self.modes
        vectors -= vectors.mean(axis=1, keepdims=True)
        energies, mixtures = np.linalg.eigh(vectors @ images.T)
        new = energies > 1e-9 * size  # less is what rounding left of a direction that we have
        self.modes = np.concatenate([self.modes, (mixtures[:, new] / np.sqrt(energies[new])).T @ vectors])

    def _images(self, vectors: Floats) -> Floats:
        return self.operator.apply(np.ascontiguousarray(vectors.T)).T
