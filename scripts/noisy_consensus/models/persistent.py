"""Memory: nodes and links that stay on or off for a while."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator

from noisy_consensus.graphs.network import Floats, Mask, Network
from noisy_consensus.models.base import MemorylessModel, Model, induced, span
from noisy_consensus.models.failures import IndependentFailures
from noisy_consensus.models.ridl import Ridl
from noisy_consensus.support import checking
from noisy_consensus.support.errors import InputError


@dataclass(frozen=True, eq=False)
class Chains:
    """Independent on-off Markov chains, each with its own chance p of being on, and one lag-1 correlation ρ.

    The transition matrix between the states off and on is ρI + (1 − ρ)·1[1 − p, p].
    """

    chance: Floats
    persistence: float

    @property
    def wake(self) -> Floats:
        """The probability that a chain which is off is on at the next step."""
        return np.minimum((1 - self.persistence) * self.chance, 1)

    @property
    def leave(self) -> Floats:
        """The probability that a chain which is on is off at the next step."""
        return np.minimum((1 - self.persistence) * (1 - self.chance), 1)

    @property
    def remembers(self) -> Mask:
        """Which chains have a state that bears on the next step."""
        return (self.chance < 1) & (self.persistence != 0)

    def states(self, rng: Generator, replicas: int) -> Iterator[Mask]:
        """Step after step, from the stationary law: a row for each chain, a column for each replica."""
        wake, stay = self.wake[:, None], 1 - self.leave[:, None]
        on = rng.random((len(wake), replicas)) < self.chance[:, None]
        while True:
            yield on
            draw = rng.random(on.shape)
            on = (on & (draw < stay)) | (~on & (draw < wake))


@dataclass(frozen=True)
class Persistent(Model):
    """Each node, and each link, is an on-off Markov chain. A link is used if it and both its ends are on."""

    activation: Any
    """One probability for all nodes, or one for each."""
    persistence: float
    link_probability: Any = 1.0
    """One probability for all links, or one for each."""
    link_persistence: float = 0.0

    def __post_init__(self) -> None:
        self._check("activation", self.activation, "persistence", self.persistence)
        links = self.link_persistence if self.links_fail else 0.0
        self._check("link probability", self.link_probability, "link persistence", links)

    def _check(self, chance_name: str, chances: Any, name: str, persistence: float) -> None:
        values = np.unique(chances).tolist()
        for value in (values[0], values[-1]):
            checking.probability(chance_name, value)
        rho = checking.number(name, persistence, lambda rho: -1 < rho < 1, "in (-1, 1)")
        p = max([p for p in values if p < 1] or values, key=self.least_persistence)
        least = self.least_persistence(p)
        if rho < least - 1e-12:  # the slack admits the limit itself, which rounding may have moved
            raise InputError(
                f"{name} must lie in [{least:.6g}, 1) at {chance_name} {p:g}, not {rho:g}: "
                "no on-off chain has a lower correlation"
            )

    def __str__(self) -> str:
        text = f"each node active with p = {span(self.activation)} and persistence {self.persistence:g}"
        if self.links_fail:
            text += f", each link up with q = {span(self.link_probability)}"
            text += f" and persistence {self.link_persistence:g}" * bool(self.link_persistence)
        return text

    @staticmethod
    def least_persistence(activation: float) -> float:
        """−min(p, 1 − p)/max(p, 1 − p), below which a transition would have a negative probability."""
        return 0.0 - min(activation, 1 - activation) / max(activation, 1 - activation)

    @property
    def links_fail(self) -> bool:
        """Whether any link can be down while its ends are active."""
        return bool(np.min(self.link_probability) < 1)

    @property
    def correlations(self) -> tuple[float, float]:
        """The persistence of the nodes and that of the links. What never fails has none."""
        return (
            self.persistence if np.min(self.activation) < 1 else 0.0,
            self.link_persistence if self.links_fail else 0.0,
        )

    @property
    def correlation_time(self) -> float:
        rho = max(map(abs, self.correlations))
        return rho / (1 - rho)

    def nodes(self, network: Network) -> Chains:
        """The nodes' chains."""
        return Chains(np.full(network.nodes, self.activation, dtype=float), self.persistence)

    def links(self, network: Network) -> Chains:
        """The links' own chains."""
        return Chains(np.full(network.edges, self.link_probability, dtype=float), self.link_persistence)

    def usage(self, network: Network) -> Floats:
        """For each link, the probability that it is used."""
        p = self.nodes(network).chance
        return np.asarray(p[network.source] * p[network.target] * self.link_probability)

    def without_memory(self, nodes: int) -> MemorylessModel:
        """The model with the same probabilities and independent steps."""
        if np.ptp(self.activation) == 0 and not self.links_fail:
            return Ridl(float(np.max(self.activation)))
        return IndependentFailures(np.full(nodes, self.activation, dtype=float), self.link_probability)

    def steps(self, network: Network, rng: Generator, replicas: int) -> Iterator[Mask]:
        links = self.links(network).states(rng, replicas) if self.links_fail else None
        for active in self.nodes(network).states(rng, replicas):
            yield induced(network, active) if links is None else induced(network, active) & next(links)
