"""From what the user asked for to one checked problem: a network, a model, a step and the noise."""

from __future__ import annotations

import dataclasses
import math
import os
from functools import cached_property
from typing import Any

import numpy as np

from noisy_consensus.engine.options import DEFAULT_ACTIVATION, MEMORY, ModelOptions
from noisy_consensus.exact import basis, bounds
from noisy_consensus.graphs import families
from noisy_consensus.graphs.network import Floats, Network
from noisy_consensus.models.base import MemorylessModel, Model
from noisy_consensus.models.exchangeable import FixedActive, Gossip
from noisy_consensus.models.failures import IndependentFailures
from noisy_consensus.models.moments import Moments, proportion
from noisy_consensus.models.persistent import Persistent
from noisy_consensus.models.ridl import Ridl
from noisy_consensus.reading.loaded import Loaded
from noisy_consensus.reading.options import ReadOptions
from noisy_consensus.support import checking
from noisy_consensus.support.errors import InputError, notify
from noisy_consensus.support.options import flag

LEAST_GAIN = 1e-50


class Problem:
    """A graph with its dynamics, checked. Raises InputError for whatever cannot be used."""

    def __init__(self, graph: Any, options: ModelOptions, reading: ReadOptions, seed: int = 0) -> None:
        self.seed = checking.integer("seed", seed, 0)
        self.options = options
        opened = _open(graph, reading, self.seed)
        loaded = opened if isinstance(opened, Loaded) else None
        self.graph: families.Graph | Network = opened.network if isinstance(opened, Loaded) else opened
        self.reading = loaded.reading if loaded else None
        self.positions = loaded.positions if loaded else None
        self.read_options = reading
        self.weight_unit = 1.0
        """`network` has the user's weights divided by this, and `step` is the user's step times it."""
        if isinstance(self.graph, Network) and not 1e-6 < self.graph.weight.max() < 1e6:
            self.weight_unit = 2.0 ** (math.frexp(self.graph.weight.max())[1] - 1)  # w² must not overflow
            self.graph = dataclasses.replace(self.graph, weight=self.graph.weight / self.weight_unit)

        self.noise_variance: float | Floats = (
            1.0 if options.noise_variance is None else float(options.noise_variance)
        )
        activations = None if options.node_table is None else self._apply_node_table(options, reading)
        self.model = _choose_model(
            options, activations, loaded.link_probability if loaded else None, self.graph.nodes
        )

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
            raise InputError(
                "--persistence has memory, so only the exact index, --estimate and --simulate apply to it"
            )
        return self.model.moments(self.network)

    def noise_range(self) -> tuple[float, float]:
        """J grows with each node's noise, so Theorem 2 at the least and the most variance still bounds it."""
        least, most = float(np.min(self.noise_variance)), float(np.max(self.noise_variance))
        if least < most:
            notify(
                "the noise is unequal: the bounds are Theorem 2's at the least and at the largest variance"
            )
        return least, most

    @property
    def has_closed_form(self) -> bool:
        """Whether the graph's spectrum is known without a decomposition."""
        return isinstance(self.graph, families.Graph) and self.graph.spectrum is not None

    def spectrum(self, mean_spectrum: Floats | None = None) -> Floats:
        """λ_2 … λ_N of the graph. Where M is a multiple of its Laplacian, they follow from M's."""
        if mean_spectrum is not None and (factor := proportion(self.moments.mean, self.network.weight)):
            return mean_spectrum / factor
        if isinstance(self.graph, families.Graph) and self.graph.spectrum is not None:
            return self.graph.spectrum()
        return basis.spectrum(self.network)

    def resistance(self, spectrum: Floats) -> float:
        """R_ave in the user's units, from the graph's spectrum."""
        return bounds.average_resistance(spectrum) / self.weight_unit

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


def _open(graph: Any, reading: ReadOptions, seed: int) -> families.Graph | Loaded:
    if isinstance(graph, Network):
        return Loaded(graph)
    if isinstance(graph, str) and not os.path.exists(graph) and (member := families.parse(graph, seed)):
        if reading.weights in ("conductance", "resistance"):
            notify(f"{graph} has no weights, so every edge counts as 1")
        return member
    from noisy_consensus.reading.load import load

    return load(graph, reading)


def _choose_model(
    options: ModelOptions, activations: Floats | None, links: Floats | None, nodes: int
) -> Model:
    if options.model is not None:
        if not isinstance(options.model, MemorylessModel):
            raise InputError(f"model must be an instance of a MemorylessModel, not {options.model!r}")
        return options.model
    if options.gossip:
        return Gossip()
    if options.active_nodes is not None:
        return FixedActive(checking.integer("active nodes", options.active_nodes, 2, nodes))
    p = DEFAULT_ACTIVATION if options.activation is None else float(options.activation)
    q = float(options.link_probability or 1) if links is None else links
    if any(map(options.has, MEMORY)):
        rho, link_rho = float(options.persistence or 0), float(options.link_persistence or 0)
        return Persistent(p if activations is None else activations, rho, q, link_rho)
    if activations is None and links is None and options.link_probability is None:
        return Ridl(p)
    return IndependentFailures(np.full(nodes, p) if activations is None else activations, q)
