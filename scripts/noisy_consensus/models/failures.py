"""Nodes and links that fail independently, each with a probability of its own."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from noisy_consensus.graphs.network import Floats, Mask, Network
from noisy_consensus.models.base import MemorylessModel, induced, span
from noisy_consensus.models.moments import Moments
from noisy_consensus.support import checking


@dataclass(frozen=True, eq=False)
class IndependentFailures(MemorylessModel):
    """Node v is active with probability p_v, and each link between active nodes is up with probability q."""

    activation: Floats
    link_probability: float | Floats = 1.0
    """One for all links, or one for each."""

    def __post_init__(self) -> None:
        checking.probability("activation", self.activation.min())
        checking.probability("activation", self.activation.max())
        checking.probability("link probability", np.min(self.link_probability))
        checking.probability("link probability", np.max(self.link_probability))

    def __str__(self) -> str:
        links = f", each link up with q = {span(self.link_probability)}"
        return f"each node active with p = {span(self.activation)}" + links * bool(
            np.min(self.link_probability) < 1
        )

    def moments(self, network: Network) -> Moments:
        p, q, w = self.activation, self.link_probability, network.weight
        p_i, p_j = p[network.source], p[network.target]
        return Moments(
            network,
            mean=p_i * p_j * q * w,
            kappa=1.0,
            forward=p_j * q * w,
            backward=p_i * q * w,
            star=p * (1 - p),
            edge=p_i * p_j * q * (1 - q + q * (1 - p_i) * (1 - p_j)) * w**2,
        )

    def draw(self, network: Network, rng: Generator, replicas: int) -> Mask:
        on = induced(network, rng.random((network.nodes, replicas)) < self.activation[:, None])
        q = np.reshape(self.link_probability, (-1, 1))
        return on & (rng.random(on.shape) < q) if q.min() < 1 else on
