"""On-off Markov chains: all that the methods for memory know of a model."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from noisy_consensus.graphs.network import Floats, Mask, Network
from noisy_consensus.models.base import MemorylessModel, Model, induced


@dataclass(frozen=True, eq=False)
class Chains:
    """Independent on-off Markov chains, each with its own chance p of being on, and one lag-1 correlation ρ.

    The transition matrix between the states off and on is ρI + (1 − ρ)·1[1 − p, p].
    """

    chance: Floats
    """p for each chain."""
    persistence: float
    """ρ."""

    @property
    def wake(self) -> Floats:
        """The probability (1 − ρ)p that a chain which is off is on at the next step."""
        return np.minimum((1 - self.persistence) * self.chance, 1)

    @property
    def leave(self) -> Floats:
        """The probability (1 − ρ)(1 − p) that a chain which is on is off at the next step."""
        return np.minimum((1 - self.persistence) * (1 - self.chance), 1)

    @property
    def remembers(self) -> Mask:
        """Which chains have a state that bears on the next step."""
        return (self.chance < 1) & (self.persistence != 0)

    def states(self, rng: Generator, replicas: int) -> Iterator[Mask]:
        """Yield the states, from the stationary law on: a row for each chain, a column for each replica."""
        wake, stay = self.wake[:, None], 1 - self.leave[:, None]
        on = rng.random((len(wake), replicas)) < self.chance[:, None]
        while True:
            yield on
            draw = rng.random(on.shape)
            on = (on & (draw < stay)) | (~on & (draw < wake))


class ChainModel(Model):
    """A model in which each node and each link is a chain. A link is used if it and both its ends are on."""

    @abstractmethod
    def nodes(self, network: Network) -> Chains:
        """Return the nodes' chains."""

    @abstractmethod
    def links(self, network: Network) -> Chains:
        """Return the links' own chains."""

    @property
    @abstractmethod
    def links_fail(self) -> bool:
        """Whether any link can be down while its ends are active."""

    @property
    @abstractmethod
    def correlations(self) -> tuple[float, float]:
        """The persistence of the nodes and that of the links. What never fails has none."""

    @abstractmethod
    def without_memory(self, nodes: int) -> MemorylessModel:
        """Return the model with the same probabilities and independent steps."""

    @property
    def correlation_time(self) -> float:
        """Σ_t ρ^t = ρ/(1 − ρ), for the stronger of the two correlations."""
        rho = max(abs(correlation) for correlation in self.correlations)
        return rho / (1 - rho)

    def usage(self, network: Network) -> Floats:
        """Return, for each link, the probability that it is used."""
        p = self.nodes(network).chance
        return p[network.source] * p[network.target] * self.links(network).chance

    def steps(self, network: Network, rng: Generator, replicas: int) -> Iterator[Mask]:
        link_states = self.links(network).states(rng, replicas)
        for active in self.nodes(network).states(rng, replicas):
            ends_active = induced(network, active)
            yield ends_active & next(link_states) if self.links_fail else ends_active
