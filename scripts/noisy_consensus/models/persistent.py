"""Activation with memory: nodes that stay on or off for a while."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator

from noisy_consensus.graphs.network import Floats, Mask, Network
from noisy_consensus.models.base import Model, induced
from noisy_consensus.support import checking
from noisy_consensus.support.errors import InputError


@dataclass(frozen=True)
class Persistent(Model):
    """Each node is a two-state Markov chain: active with probability p, with lag-1 correlation ρ."""

    activation: Any
    persistence: float
    link_probability: float | Floats = 1.0
    link_persistence: float = 0.0

    def __post_init__(self) -> None:
        if np.ndim(self.activation) or np.min(self.link_probability) < 1 or self.link_persistence:
            raise InputError("--persistence does not combine with failing links or unequal activation")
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
