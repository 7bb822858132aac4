"""Random models: which links are on at each step. L(t) is the Laplacian of those links."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.random import Generator

from noisy_consensus.graphs.network import Floats, Mask, Network
from noisy_consensus.models.moments import Moments
from noisy_consensus.support import checking
from noisy_consensus.support.errors import InputError


class Model(ABC):
    """A random process on the links, for the update P(t) = I − εL(t)."""

    default_gain: ClassVar[float] = 0.8

    def step_limit(self, network: Network) -> float:
        """ε_max, below which every P(t) has a positive diagonal. The gain is k = ε/ε_max."""
        return 1 / network.max_degree

    def __str__(self) -> str:
        return type(self).__name__

    @property
    def correlation_time(self) -> float:
        """For about how many steps the links remember their state."""
        return 0.0

    @abstractmethod
    def steps(self, network: Network, rng: Generator, replicas: int) -> Iterator[Mask]:
        """Step after step, which links are on: a row for each edge, a column for each independent replica."""


class MemorylessModel(Model):
    """A model whose steps are independent and identically distributed (the paper's Assumption 1)."""

    @abstractmethod
    def moments(self, network: Network) -> Moments:
        """E[L] and E[LXL]."""

    @abstractmethod
    def draw(self, network: Network, rng: Generator, replicas: int) -> Mask:
        """One step: a boolean array with a row for each edge and a column for each independent replica."""

    def steps(self, network: Network, rng: Generator, replicas: int) -> Iterator[Mask]:
        while True:
            yield self.draw(network, rng, replicas)


def induced(network: Network, active: Mask) -> Mask:
    """The links whose two ends are active: A(t) = Γ(t) Ā Γ(t), in Section III of the paper."""
    return active[network.source] & active[network.target]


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


@dataclass(frozen=True)
class Persistent(Model):
    """Each node is a two-state Markov chain: active with probability p, with lag-1 correlation ρ."""

    activation: float
    persistence: float

    def __post_init__(self) -> None:
        p = checking.probability("activation", self.activation)
        rho = checking.number("persistence", self.persistence, lambda rho: -1 < rho < 1, "in (-1, 1)")
        least = self.least_persistence(p)
        if rho < least - 1e-12:  # the slack admits the limit itself, which rounding may have moved
            raise InputError(
                f"persistence must lie in [{least:.6g}, 1) at activation {p:g}, not {rho:g}: "
                "no on-off chain has a lower correlation"
            )

    def __str__(self) -> str:
        return f"each node active with p = {self.activation:g} and persistence {self.persistence:g}"

    @staticmethod
    def least_persistence(activation: float) -> float:
        """−min(p, 1 − p)/max(p, 1 − p), below which a transition would have a negative probability."""
        return 0.0 - min(activation, 1 - activation) / max(activation, 1 - activation)

    @property
    def correlation_time(self) -> float:
        return abs(self.persistence) / (1 - abs(self.persistence))

    @property
    def transition(self) -> Floats:
        """ρI + (1 − ρ)·1[1 − p, p], between the states off and on."""
        p, rho = self.activation, self.persistence
        return np.clip(rho * np.eye(2) + (1 - rho) * np.array([1 - p, p]), 0, 1)

    def steps(self, network: Network, rng: Generator, replicas: int) -> Iterator[Mask]:
        wake, stay = self.transition[:, 1]
        active = rng.random((network.nodes, replicas)) < self.activation
        while True:
            yield induced(network, active)
            chance = rng.random(active.shape)
            active = (active & (chance < stay)) | (~active & (chance < wake))
