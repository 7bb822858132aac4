"""The part of A⁺ that a few slow modes carry, whose trace needs no sampling."""

import numpy as np

from noisy_consensus.estimation.large.solving import Operator
from noisy_consensus.graphs.network import Floats

LEAST_NEW = 1e-9
"""If less than this share of a vector's xᵀAx is new, that is what rounding left of a known direction."""


class Deflation:
    """Rows W, orthonormal in the inner product xᵀAy, so that WᵀW ⪯ A⁺, with equality on their span.

    They need not be eigenvectors: the closer they come to the slowest, the less of A⁺ is left.
    """

    def __init__(self, operator: Operator) -> None:
        self.operator = operator
        self.modes: Floats = np.empty((0, operator.nodes))
        """W."""

    @property
    def trace(self) -> float:
        """tr WᵀW."""
        return float(np.vdot(self.modes, self.modes))

    def extend(self, vectors: Floats) -> None:
        """Add to W what is new in these rows, by Gram and Schmidt's method in the inner product xᵀAy."""
        images = self._images(vectors)
        largest_square = np.abs(np.einsum("ij,ij->i", vectors, images)).max(initial=0)
        vectors = vectors - (images @ self.modes.T) @ self.modes

        # Where little is new, what rounding left of the modes and of the constant would be magnified. So both
        # are taken out once more.
        images = self._images(vectors)
        vectors -= (images @ self.modes.T) @ self.modes
        vectors -= vectors.mean(axis=1, keepdims=True)

        # The eigenvectors of their Gram matrix make the new rows orthonormal among themselves.
        squares, mixtures = np.linalg.eigh(vectors @ images.T)
        is_new = squares > LEAST_NEW * largest_square
        new_modes = (mixtures[:, is_new] / np.sqrt(squares[is_new])).T @ vectors
        self.modes = np.concatenate([self.modes, new_modes])

    def _images(self, vectors: Floats) -> Floats:
        """Return Ax for each row x."""
        return self.operator.apply(np.ascontiguousarray(vectors.T)).T
