"""J, the covariance and the rate from the paper's N²×N² matrix K, summed over every update that can occur.

It imports nothing from the project.
"""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.floating]
Batch = tuple[Matrix, Matrix]
"""Some outcomes: their probabilities, and their matrices P as a K×N×N array."""

PATTERNS_PER_BATCH = 2048


class DenseTheorem:
    """K = E[ΩP ⊗ ΩP], which takes the covariance of the disagreement from one step to the next."""

    def __init__(self, batches: Iterable[Batch]) -> None:
        products = np.zeros(())
        for chances, matrices in batches:
            nodes = matrices.shape[1]
            projected = matrices - matrices.mean(axis=1, keepdims=True)
            rows = np.sqrt(chances)[:, None] * projected.reshape(len(chances), -1)
            products = products + rows.T @ rows
        self.k = products.reshape((nodes,) * 4).transpose(0, 2, 1, 3).reshape(nodes**2, -1)
        self.omega = np.eye(nodes) - 1 / nodes

    def covariance(self, noise: Matrix | None = None) -> Matrix:
        """The steady state, for noise with this covariance, or else of unit variance."""
        added = self.omega if noise is None else self.omega @ noise @ self.omega
        return np.linalg.solve(np.eye(len(self.k)) - self.k, added.ravel()).reshape(added.shape)

    def index(self, noise: Matrix | None = None) -> float:
        """J, by Theorem 1."""
        return float(self.covariance(noise).diagonal().mean())

    def factor(self) -> float:
        """The spectral radius of K."""
        return float(np.abs(np.linalg.eigvals(self.k)).max())


def failing_nodes(graph: Matrix, activation: float, step: float | None) -> Iterator[Batch]:
    """The updates of all 2^N patterns of active nodes. A step of None stands for Metropolis weights."""
    nodes = len(graph)
    for first in range(0, 2**nodes, PATTERNS_PER_BATCH):
        numbers = np.arange(first, min(first + PATTERNS_PER_BATCH, 2**nodes))
        active = (numbers[:, None] >> np.arange(nodes)) & 1
        links = graph * active[:, :, None] * active[:, None, :]
        degree = links.sum(axis=2)
        if step is None:
            weights = links / (1 + np.maximum(degree[:, :, None], degree[:, None, :]))
        else:
            weights = step * links
        kept = (1 - weights.sum(axis=2))[:, :, None] * np.eye(nodes)
        yield np.where(active, activation, 1 - activation).prod(axis=1), weights + kept
