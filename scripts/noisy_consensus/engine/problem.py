"""From what the user asked for to one checked problem: a network, a model, a step and the noise."""

from __future__ import annotations

import copy
import dataclasses
import math
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from noisy_consensus.engine import dynamics
from noisy_consensus.engine.options import MEMORY, Defaults, ModelOptions
from noisy_consensus.exact import basis, bounds
from noisy_consensus.graphs import families
from noisy_consensus.graphs.network import Floats, Network
from noisy_consensus.models.base import MemorylessModel
from noisy_consensus.models.moments import Moments, RareLinkError, proportion, require_frequent
from noisy_consensus.models.persistent import Persistent
from noisy_consensus.models.ridl import Ridl
from noisy_consensus.reading.loaded import Loaded
from noisy_consensus.reading.options import ReadOptions
from noisy_consensus.support import checking
from noisy_consensus.support.errors import InputError, notify
from noisy_consensus.support.options import flag

LEAST_GAIN = 1e-50


@dataclass
class Decompositions:
    """What is known of a graph's eigenvalues. The problems of a sweep share this."""

    mean: basis.Basis | None = None
    """The eigenvectors of the last M that was diagonalised."""
    spectrum: Floats | None = None
    """λ_2 … λ_N of the graph itself."""


class Problem:
    """A graph with its dynamics, checked. Raises InputError for whatever cannot be used."""

    def __init__(
        self,
        graph: Any,
        options: ModelOptions,
        reading: ReadOptions,
        seed: int = 0,
        defaults: Defaults | None = None,
    ) -> None:
        self.seed = checking.integer("--seed", seed, 0)
        self.options, self.read_options, self._defaults = options, reading, defaults or Defaults()
        self.decompositions = Decompositions()
        opened = _open(graph, reading, self.seed)
        loaded = opened if isinstance(opened, Loaded) else None
        self.graph: families.Graph | Network = opened.network if isinstance(opened, Loaded) else opened
        self.reading = loaded.reading if loaded else None
        self.positions = loaded.positions if loaded else None
        self.weight_unit = 1.0
        """`network` has the user's weights divided by this, and `step` is the user's step times it."""
        if isinstance(self.graph, Network) and not 1e-6 < self.graph.weight.max() < 1e6:
            self.weight_unit = 2.0 ** (math.frexp(self.graph.weight.max())[1] - 1)  # w² must not overflow
            self.graph = dataclasses.replace(self.graph, weight=self.graph.weight / self.weight_unit)

        self._links = loaded.link_probability if loaded else None
        activation, noise = dynamics.node_values(options, lambda: self.network, reading)
        self.noise_variance: float | Floats = self._defaults.noise_variance if noise is None else noise
        self._set_model(self._defaults.activation if activation is None else activation)

    def _set_model(self, activation: float | Floats) -> None:
        options = self.options
        self.model = dynamics.choose_model(options, activation, self._links, self.graph.nodes)
        has_one_p = isinstance(activation, float) and not any(map(options.has, dynamics.WITHOUT_P))
        self.activation = float(activation) if has_one_p else None
        """The p that all nodes share, if the model has one."""
        with self._naming_rarity():  # for the two models that can be solved without their moments
            if isinstance(self.model, Ridl):
                require_frequent(self.model.activation**2)
            elif isinstance(self.model, Persistent):
                require_frequent(np.min(self.network.weight * self.model.usage(self.network)))

        papers = isinstance(self.model, Ridl)  # its limit needs no list of edges
        self.step_limit = 1 / self.graph.max_degree if papers else self.model.step_limit(self.network)
        if options.step is None:
            default = self.model.default_gain if options.gossip else self._defaults.gain
            self.gain = float(options.gain or default or self.model.default_gain)
            self.step = self.gain * self.step_limit
        else:
            self.step = float(options.step) * self.weight_unit
            self.gain = self.step / self.step_limit
            if self.step >= self.step_limit:
                raise InputError(
                    f"--step {options.step:g} is at or above this model's limit on this graph, "
                    f"{self.step_limit / self.weight_unit:.6g}: give a smaller step, or a --gain below 1"
                )
        if self.gain < LEAST_GAIN:
            given = "--gain" if options.step is None else "--step"
            raise InputError(f"a gain of {self.gain:g} is too small to compute with: raise {given}")

    def at(self, activation: float) -> Problem:
        """The same problem at another p. The graph is not read or decomposed again."""
        other = copy.copy(self)
        vars(other).pop("moments", None)
        other._set_model(activation)
        return other

    def light(self) -> Problem:
        """The same problem without what has been computed for it, to be kept."""
        other = copy.copy(self)
        vars(other).pop("moments", None)
        other.decompositions = Decompositions()
        return other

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
            given = flag(next(filter(self.options.has, MEMORY)))
            raise InputError(f"{given} has memory, so only the exact index, --estimate and --simulate apply")
        with self._naming_rarity():
            return self.model.moments(self.network)

    @contextmanager
    def _naming_rarity(self) -> Iterator[None]:
        try:
            yield
        except RareLinkError as error:
            raise InputError(f"{error}: raise {self._cause_of_rarity()}") from None

    def _cause_of_rarity(self) -> str:
        """Whichever factor of a link's mean weight is the least."""
        p, q = (np.min(getattr(self.model, name, 1.0)) for name in ("activation", "link_probability"))
        factors = {
            "its mean weight in the model's moments": 0 if self.options.has("model") else 1,
            "--activation" if self.options.has("activation") else "the least activation": p**2,
            "--link-probability" if self._links is None else "the least link probability": q,
            "the least weight": self.graph.weight.min() if isinstance(self.graph, Network) else 1,
        }
        return min(factors, key=factors.__getitem__)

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
        if self.decompositions.spectrum is None:
            self.decompositions.spectrum = basis.spectrum(self.network)
        return self.decompositions.spectrum

    def mean_spectrum(self) -> Floats:
        """λ_2 … λ_N of M, for the bounds alone."""
        factor = proportion(self.moments.mean, self.network.weight)
        return factor * self.spectrum() if factor else basis.spectrum(self.network, self.moments.mean)

    def resistance(self, spectrum: Floats) -> float:
        """R_ave in the user's units, from the graph's spectrum."""
        return bounds.average_resistance(spectrum) / self.weight_unit


def _open(graph: Any, reading: ReadOptions, seed: int) -> families.Graph | Loaded:
    if isinstance(graph, Loaded):
        return graph
    if isinstance(graph, Network):
        opened: families.Graph | Loaded = Loaded(graph)
    elif isinstance(graph, str) and not os.path.exists(graph) and (member := families.parse(graph, seed)):
        if reading.weighted:
            notify(f"{graph} has no weights, so every edge counts as 1")
        opened = member
    else:
        from noisy_consensus.reading.load import load

        return load(graph, reading)
    if getattr(reading, "link_probability_column", None):
        raise InputError("this graph has no columns for --link-probability-column: give --link-probability")
    return opened
