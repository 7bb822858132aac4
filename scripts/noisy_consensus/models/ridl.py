"""The paper's model."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from noisy_consensus.graphs.network import Mask, Network
from noisy_consensus.models.base import MemorylessModel, induced
from noisy_consensus.models.moments import Moments
from noisy_consensus.support import checking


@dataclass(frozen=True)
class Ridl(MemorylessModel):
    """The paper's Randomly Induced Discretized Laplacians: each node is active with probability p."""

    activation: float

    def __post_init__(self) -> None:
        checking.probability("activation", self.activation)

    def __str__(self) -> str:
        return f"each node active with p = {self.activation:g}"

    def moments(self, network: Network) -> Moments:
        p, w = self.activation, network.weight
        star = np.full(network.nodes, p**3 * (1 - p))
        return Moments(network, p**2 * w, 1.0, w, w, star, (p * (1 - p)) ** 2 * w**2)

    def draw_nodes(self, network: Network, rng: Generator, replicas: int) -> Mask:
        """Which nodes are active at one step: a row for each node, a column for each replica."""
        return rng.random((network.nodes, replicas)) < self.activation

    def draw(self, network: Network, rng: Generator, replicas: int) -> Mask:
        return induced(network, self.draw_nodes(network, rng, replicas))
