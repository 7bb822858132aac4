"""A network with its dynamics, and the changes that can be made to it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from noisy_consensus.engine.problem import Problem
from noisy_consensus.exact.basis import Basis
from noisy_consensus.exact.solver import Equation
from noisy_consensus.graphs.network import Floats, Network
from noisy_consensus.models.base import MemorylessModel
from noisy_consensus.models.failures import IndependentFailures


class NewLink(NamedTuple):
    """The arguments of `Design.with_link`."""

    source: int
    target: int
    weight: float
    probability: float


@dataclass(frozen=True, eq=False)
class Design:
    """What fixes J, for a memoryless model whose links fail in both directions at once."""

    network: Network
    model: MemorylessModel
    step: float
    noise_variance: float | Floats
    gain: float | None = None
    """If the user fixed the gain and not the step, the step follows it when a link is added."""

    @classmethod
    def of(cls, problem: Problem) -> Design:
        """The user's network as it is."""
        gain = problem.gain if problem.given_step is None else None
        return cls(problem.network, problem.memoryless_model, problem.step, problem.noise_variance, gain)

    def equation(self, basis: Basis | None = None) -> Equation:
        """The equation for J. The ``basis`` of an earlier one on this network saves the decomposition."""
        network = self.network
        return Equation(self.model.moments(network), self.step, self.model.step_limit(network), basis)

    @property
    def failures(self) -> IndependentFailures | None:
        """The model with a probability for each node, or None if its nodes do not fail independently."""
        chances = self.model.independent_chances()
        if chances is None:
            return None
        activation = np.full(self.network.nodes, chances.activation, dtype=float)
        return IndependentFailures(activation, chances.link_probability)

    def with_weights(self, weights: Floats) -> Design:
        """The same links under other weights, which include the step."""
        return Design(replace(self.network, weight=weights), self.model, 1.0, self.noise_variance)

    def with_link(self, source: int, target: int, weight: float, probability: float) -> Design:
        """The network with one more link, which comes last among its edges."""
        old, model = self.network, self.model
        network = replace(
            old,
            source=np.append(old.source, min(source, target)),
            target=np.append(old.target, max(source, target)),
            weight=np.append(old.weight, weight),
        )
        if failures := self.failures:
            q = failures.link_probability
            if np.ndim(q) or q != probability:
                model = replace(
                    failures, link_probability=np.append(np.broadcast_to(q, old.edges), probability)
                )
        step = self.step if self.gain is None else self.gain * model.step_limit(network)
        return Design(network, model, step, self.noise_variance, self.gain)
