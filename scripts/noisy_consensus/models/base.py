"""The classes that every model derives from."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar, cast

import numpy as np
from numpy.random import Generator

from noisy_consensus.graphs.network import Floats, Mask, Network
from noisy_consensus.models.declaration import PLAIN_UPDATES, Capability, Declaration, Ingredients
from noisy_consensus.models.law import Law
from noisy_consensus.models.moments import Moments
from noisy_consensus.support.errors import InputError

OWN_MODEL = "a model of your own"
"""What messages call a model that has no declaration."""


@dataclass(frozen=True, eq=False)
class Chances:
    """The probabilities of a model in which each node and each link is on independently of all the others."""

    activation: float | Floats
    """p: one for all nodes, or one for each."""
    link_probability: float | Floats = 1.0
    """q: one for all links, or one for each."""

    def usage(self, network: Network) -> Floats:
        """For each link {i, j}, the probability p_i·p_j·q that it and both of its ends are on."""
        p = np.broadcast_to(self.activation, network.nodes)
        return np.asarray(p[network.source] * p[network.target] * self.link_probability)


class Model(ABC):
    """A random process on the links, for the update P(t) = I − εL(t).

    ``str(model)`` is its sentence in the summary, such as "each node active with p = 0.9".
    """

    declaration: ClassVar[Declaration]
    """The options that choose this kind of model, and what it gives. A subclass does not inherit it."""
    default_gain: ClassVar[float] = 0.8
    """The gain k when the user gives no step. The paper's figures use 0.8."""

    @classmethod
    def from_ingredients(cls, given: Ingredients) -> Model:
        """Build the model that the user's options describe. Every class with a declaration has this."""
        raise NotImplementedError(f"{cls.__name__} has a declaration, and so needs from_ingredients")

    @classmethod
    def has_own_gain(cls) -> bool:
        """Whether its default gain is its own, which the workflow's setting ``gain`` then leaves alone."""
        return cls.default_gain != Model.default_gain

    def gives(self, capability: Capability) -> bool:
        """Whether the model can give this to a method."""
        declaration = declaration_of(type(self))
        return declaration is not None and capability in declaration.gives

    def step_limit(self, network: Network) -> float:
        """Return ε_max, below which every P(t) has a positive diagonal. The gain is k = ε/ε_max."""
        return 1 / network.max_degree

    def independent_chances(self) -> Chances | None:
        """Return p and q if every node and link has a probability of its own, and None otherwise."""
        return None

    def __str__(self) -> str:
        return type(self).__name__

    def sentence_with(self, activation: str) -> str:
        """Return the model's sentence with these words for its activation, as a sweep over p needs it."""
        return str(self)

    @property
    def correlation_time(self) -> float:
        """For about how many steps the links remember their state."""
        return 0.0

    @abstractmethod
    def steps(self, network: Network, rng: Generator, replicas: int) -> Iterator[Mask | Floats]:
        """Yield, step after step, which links are on: a row for each edge, a column for each replica."""


class MemorylessModel(Model):
    """A model whose steps are independent and identically distributed (the paper's Assumption 1).

    Derive from this class for a model of your own, and pass an instance as ``model=``. It needs `draw`, which
    gives ``estimate=True`` and ``simulate=True``. With `moments` as well, J is exact. Override `step_limit`
    if the limit is not 1/d_max.

    Example:
        Every link is on at every step, which is the paper's model at p = 1:

        >>> import numpy as np
        >>> import noisy_consensus as nc
        >>> class AlwaysOn(nc.MemorylessModel):
        ...     def draw(self, network, rng, replicas):
        ...         return np.ones((network.edges, replicas), dtype=bool)
        >>> low, high = nc.simulate("path:4", model=AlwaysOn()).estimate_interval
        >>> low < nc.noise_index("path:4", activation=1).exact < high
        True
    """

    def gives(self, capability: Capability) -> bool:
        """Whether the model can give this. Without a declaration, that follows from the methods it has."""
        if declaration_of(type(self)) is not None:
            return super().gives(capability)
        if capability is Capability.MOMENTS:
            return type(self).moments is not MemorylessModel.moments
        return capability in PLAIN_UPDATES

    def moments(self, network: Network) -> Moments:
        """Return E[L] and E[LXL] on this network. A model that does not know them leaves this out."""
        raise NotImplementedError(f"{type(self).__name__} has no moments")

    def outcomes(self, network: Network, most: int) -> Law | None:
        """Return every update with its probability, or None if that means listing more than ``most``."""
        raise NotImplementedError(f"{type(self).__name__} cannot list its outcomes")

    @abstractmethod
    def draw(self, network: Network, rng: Generator, replicas: int) -> Mask | Floats:
        """Draw one step: an array with a row for each edge and a column for each replica.

        It holds whether each link is on, or as floats the factor by which its weight εw is multiplied.
        """

    def steps(self, network: Network, rng: Generator, replicas: int) -> Iterator[Mask | Floats]:
        while True:
            yield checked_draw(self, network, rng, replicas)


def checked_draw(model: MemorylessModel, network: Network, rng: Generator, replicas: int) -> Mask | Floats:
    """Draw one step, and refuse anything that is no step on this network."""
    drawn = np.asarray(cast(Any, model.draw(network, rng, replicas)))
    place = f"{type(model).__name__}.draw"
    directions = 1 if model.gives(Capability.SYMMETRIC_UPDATES) else 2  # one-way draws list each edge twice
    shape = directions * network.edges, replicas
    if drawn.shape != shape:
        raise InputError(
            f"it must return an array of shape {shape}, with a row for each edge and a column for "
            f"each replica, and returned one of shape {drawn.shape}",
            place=place,
        )
    if drawn.dtype.kind not in "biuf" or (drawn.dtype.kind == "f" and not np.isfinite(drawn).all()):
        raise InputError("it must return booleans or finite real numbers", place=place)
    return drawn


def declaration_of(kind: type[Model]) -> Declaration | None:
    """Return the declaration that this very class makes. A subclass may behave otherwise than its parent."""
    declaration = vars(kind).get("declaration")
    return declaration if isinstance(declaration, Declaration) else None


def name_of(model: Model) -> str:
    """Return what messages call a model of this kind, such as "gossip"."""
    declaration = declaration_of(type(model))
    return OWN_MODEL if declaration is None else declaration.name


def induced(network: Network, active: Mask) -> Mask:
    """Return the links whose two ends are active: A(t) = Γ(t) Ā Γ(t), in Section III of the paper."""
    return active.take(network.source, axis=0) & active.take(network.target, axis=0)


def span(values: float | Floats) -> str:
    """Return one value, or the least and the largest of several, as text for a model's sentence."""
    low, high = np.min(values), np.max(values)
    return f"{low:g} to {high:g}" if high > low else f"{low:g}"
