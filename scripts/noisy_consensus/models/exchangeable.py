"""Models that treat all edges alike: a fixed number of active nodes, and gossip."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.random import Generator

from noisy_consensus.graphs.network import Mask, Network
from noisy_consensus.models.base import MemorylessModel, induced
from noisy_consensus.models.moments import Moments


def exchangeable_moments(network: Network, one: float, adjacent: float, disjoint: float) -> Moments:
    """The moments where one edge, two adjacent edges and two disjoint edges are on with these chances."""
    w = network.weight
    return Moments(
        network,
        mean=one * w,
        kappa=disjoint / one / one if one else 0.0,
        forward=w,
        backward=w,
        star=np.full(network.nodes, max(adjacent - disjoint, 0.0)),  # max() only undoes rounding
        edge=max(one - 2 * adjacent + disjoint, 0.0) * w**2,
    )


@dataclass(frozen=True)
class FixedActive(MemorylessModel):
    """Exactly ``active_nodes`` nodes are active, and every set of that size is as likely as any other."""

    active_nodes: int

    def __str__(self) -> str:
        return f"exactly {self.active_nodes:,} nodes active"

    def moments(self, network: Network) -> Moments:
        a, n = self.active_nodes, network.nodes
        all_active = (math.prod((a - i) / (n - i) for i in range(min(k, n))) for k in (2, 3, 4))
        return exchangeable_moments(network, *all_active)

    def draw(self, network: Network, rng: Generator, replicas: int) -> Mask:
        active = np.arange(network.nodes) < self.active_nodes
        return induced(network, rng.permuted(np.repeat(active[:, None], replicas, axis=1), axis=0))


@dataclass(frozen=True)
class Gossip(MemorylessModel):
    """One edge is on at a time, each as likely as any other. At gain 1/2 its ends take their average."""

    default_gain: ClassVar[float] = 0.5

    def __str__(self) -> str:
        return "gossip, one edge at a time"

    def step_limit(self, network: Network) -> float:
        return 1 / float(network.weight.max())

    def moments(self, network: Network) -> Moments:
        return exchangeable_moments(network, 1 / network.edges, 0.0, 0.0)

    def draw(self, network: Network, rng: Generator, replicas: int) -> Mask:
        return np.arange(network.edges)[:, None] == rng.integers(network.edges, size=replicas)
