"""Nodes and links that fail independently, each with a probability of its own."""

from dataclasses import dataclass

from numpy.random import Generator

from noisy_consensus.graphs.network import Floats, Mask, Network
from noisy_consensus.models.base import MemorylessModel, induced
from noisy_consensus.models.moments import Moments
from noisy_consensus.support import checking


@dataclass(frozen=True, eq=False)
class IndependentFailures(MemorylessModel):
    """Node v is active with probability p_v, and each link between active nodes is up with probability q."""

    activation: Floats
    link_probability: float = 1.0

    def __post_init__(self) -> None:
        checking.probability("activation", self.activation.min())
        checking.probability("activation", self.activation.max())
        checking.probability("link probability", self.link_probability)

    def __str__(self) -> str:
        low, high = self.activation.min(), self.activation.max()
        nodes = f"each node active with p = {low:g}" + f" to {high:g}" * bool(high > low)
        return nodes + f", each link up with q = {self.link_probability:g}" * (self.link_probability < 1)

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
        return on & (rng.random(on.shape) < self.link_probability) if self.link_probability < 1 else on
