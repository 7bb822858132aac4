"""What every model knows: its step limit, how to draw steps and, without memory, its moments."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import ClassVar

import numpy as np
from numpy.random import Generator

from noisy_consensus.graphs.network import Floats, Mask, Network
from noisy_consensus.models.moments import Moments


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
    return active.take(network.source, axis=0) & active.take(network.target, axis=0)


def span(values: float | Floats) -> str:
    """One value, or the least and the largest of several, for a model's description."""
    low, high = np.min(values), np.max(values)
    return f"{low:g}" + f" to {high:g}" * bool(high > low)
