"""From what the user asked for to one checked problem: a network, a model, a step and the noise."""

from __future__ import annotations

import dataclasses
import math
import os
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from noisy_consensus.graphs import families
from noisy_consensus.graphs.network import Floats, Network
from noisy_consensus.models.base import MemorylessModel, Model
from noisy_consensus.models.exchangeable import FixedActive, Gossip
from noisy_consensus.models.failures import IndependentFailures
from noisy_consensus.models.moments import Moments
from noisy_consensus.models.persistent import Persistent
from noisy_consensus.models.ridl import Ridl
from noisy_consensus.reading.options import ReadOptions, flag
from noisy_consensus.support import checking
from noisy_consensus.support.errors import InputError, notify

DEFAULT_ACTIVATION = 0.9
LEAST_GAIN = 1e-50

# For each option that chooses a model, the others that it cannot be combined with.
_CONFLICTS = {
    "model": ("activation", "link_probability", "active_nodes", "gossip", "persistence"),
    "gossip": ("activation", "link_probability", "active_nodes", "persistence"),
    "active_nodes": ("activation", "link_probability", "persistence"),
    "persistence": ("link_probability", "node_table"),
    "gain": ("step",),
}


@dataclass(frozen=True, eq=False)
class ModelOptions:
    """The keywords of `noise_index` that describe the dynamics. None stands for "not given"."""

    activation: float | None = None
    noise_variance: float | None = None
    gain: float | None = None
    step: float | None = None
    link_probability: float | None = None
    node_table: Any = None
    active_nodes: int | None = None
    gossip: bool = False
    persistence: float | None = None
    model: MemorylessModel | None = None

    def __post_init__(self) -> None:
        checking.switch("gossip", self.gossip)
        for name, others in _CONFLICTS.items():
            for other in others:
                if self.has(name) and self.has(other):
                    raise InputError(f"{flag(name)} does not combine with {flag(other)}: give one of them")
        if self.activation is not None:
            checking.probability("activation", self.activation)
        if self.link_probability is not None:
            checking.probability("link probability", self.link_probability)
        if self.noise_variance is not None:
            checking.number("noise variance", self.noise_variance, lambda v: v >= 0, "of at least 0")
        if self.gain is not None:
            checking.number("gain", self.gain, lambda k: 0 < k < 1, "in (0, 1), where 1 is the step limit")
        if self.step is not None:
            checking.number("step", self.step, lambda step: step > 0, "above 0")
        if self.persistence is not None:
            Persistent(self.p, self.persistence)
        if self.model is not None and not isinstance(self.model, MemorylessModel):
            raise InputError(f"model must be an instance of a MemorylessModel, not {self.model!r}")

    def require_tunable(self) -> None:
        """Refuse the options that a search for the best step cannot take."""
        if self.has("gain") or self.has("step"):
            raise InputError("tune finds the step itself: leave out --gain and --step")
        if self.has("persistence"):
            raise InputError("tune needs a memoryless model: leave out --persistence")

    def has(self, name: str) -> bool:
        """Whether an option was given."""
        return bool(self.gossip) if name == "gossip" else getattr(self, name) is not None

    @property
    def p(self) -> float:
        """The activation, given or by default."""
        return DEFAULT_ACTIVATION if self.activation is None else float(self.activation)


class Problem:
    """A graph with its dynamics, checked. Raises InputError for whatever cannot be used."""

    def __init__(self, graph: Any, options: ModelOptions, reading: ReadOptions, seed: int = 0) -> None:
        self.seed = checking.integer("seed", seed, 0)
        self.graph = _open(graph, reading, self.seed)
        self.weight_unit = 1.0
        """`network` has the user's weights divided by this, and `step` is the user's step times it."""
        if isinstance(self.graph, Network) and not 1e-6 < self.graph.weight.max() < 1e6:
            self.weight_unit = 2.0 ** (math.frexp(self.graph.weight.max())[1] - 1)  # w² must not overflow
            self.graph = dataclasses.replace(self.graph, weight=self.graph.weight / self.weight_unit)

        self.noise_variance: float | Floats = (
            1.0 if options.noise_variance is None else float(options.noise_variance)
        )
        activations = None if options.node_table is None else self._apply_node_table(options, reading)
        self.model = _choose_model(options, activations, self.graph.nodes)

        papers = isinstance(self.model, Ridl)  # its limit needs no list of edges
        self.step_limit = 1 / self.graph.max_degree if papers else self.model.step_limit(self.network)
        if options.step is None:
            self.gain = self.model.default_gain if options.gain is None else float(options.gain)
            self.step = self.gain * self.step_limit
        else:
            self.step = float(options.step) * self.weight_unit
            self.gain = self.step / self.step_limit
            if self.step >= self.step_limit:
                raise InputError(
                    f"step {options.step:g} is at or above this model's limit on this graph, "
                    f"{self.step_limit / self.weight_unit:.6g}: give a smaller step, or a --gain below 1"
                )
        if self.gain < LEAST_GAIN:
            raise InputError(f"a gain of {self.gain:g} is too small to compute with: raise the gain or step")

    @property
    def is_weighted(self) -> bool:
        """Whether any edge counts as other than 1."""
        return isinstance(self.graph, Network) and bool((self.graph.weight * self.weight_unit != 1).any())

    @cached_property
    def network(self) -> Network:
        """The graph with its edges listed."""
        return self.graph if isinstance(self.graph, Network) else self.graph.network()

    @cached_property
    def moments(self) -> Moments:
        """The moments of the model, which must be memoryless."""
        if not isinstance(self.model, MemorylessModel):
            raise InputError("--persistence has memory, so only the exact index and --simulate apply to it")
        return self.model.moments(self.network)

    def _apply_node_table(self, options: ModelOptions, reading: ReadOptions) -> Floats | None:
        from noisy_consensus.reading.node_table import read_node_table

        table = read_node_table(options.node_table, self.network, reading)
        for column, others in (
            ("activation", ("activation", "active_nodes", "gossip", "model")),
            ("noise_variance", ("noise_variance",)),
        ):
            for other in others:
                if getattr(table, column) is not None and options.has(other):
                    raise InputError(
                        f"the node table's {column} column does not combine with {flag(other)}: drop one"
                    )
        if table.noise_variance is not None:
            self.noise_variance = table.noise_variance
        return table.activation


def _open(graph: Any, reading: ReadOptions, seed: int) -> families.Graph | Network:
    if isinstance(graph, Network):
        return graph
    if isinstance(graph, str) and not os.path.exists(graph) and (member := families.parse(graph, seed)):
        if reading.weights in ("conductance", "resistance"):
            notify(f"{graph} has no weights, so every edge counts as 1")
        return member
    from noisy_consensus.reading.load import load_network

    return load_network(graph, reading)


def _choose_model(options: ModelOptions, activations: Floats | None, nodes: int) -> Model:
    if options.model is not None:
        return options.model
    if options.gossip:
        return Gossip()
    if options.active_nodes is not None:
        return FixedActive(checking.integer("active nodes", options.active_nodes, 2, nodes))
    if options.persistence is not None:
        return Persistent(options.p, float(options.persistence))
    if activations is None and options.link_probability is None:
        return Ridl(options.p)
    activations = np.full(nodes, options.p) if activations is None else activations
    return IndependentFailures(activations, float(options.link_probability or 1))
