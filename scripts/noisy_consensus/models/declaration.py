"""What a model says about itself: the options that choose it, and what it can give to a method."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import TYPE_CHECKING, Any

from noisy_consensus.graphs.network import Floats, Network
from noisy_consensus.support.options import Option

if TYPE_CHECKING:
    from scipy.sparse import csr_array


class Capability(Enum):
    """Something that a model can give. `engine/methods.py` lists which of these each method needs."""

    DRAWS = auto()
    """Its steps can be drawn at random, by `Model.steps`."""
    MOMENTS = auto()
    """E[L] and E[LXL] are known, from `MemorylessModel.moments`."""
    OUTCOMES = auto()
    """`MemorylessModel.outcomes` lists every P(t) that can occur, unless there are too many."""
    SYMMETRIC_UPDATES = auto()
    """Every P(t) is symmetric: a link is on in both directions or in neither."""
    INDEPENDENT_STEPS = auto()
    """The P(t) are independent and identically distributed, as the paper's Assumption 1 asks."""
    MANY_LINKS_AT_ONCE = auto()
    """A link's probability of being on does not shrink as N grows, so a few steps sample a large graph."""
    CHAINS = auto()
    """Each node and each link is an on-off Markov chain, as a `ChainModel` describes them."""
    DERIVATIVES = auto()
    """Its moments follow from the weights of any network, so J has derivatives, and links can be added."""
    STEP = auto()
    """It has a step ε, which ``--gain`` or ``--step`` sets."""
    DEGREE_LIMIT = auto()
    """Its step limit is 1/d_max, with d_max the largest weighted degree."""
    PAPERS_FORMULAS = auto()
    """It is the paper's own model, so Proposition 1 gives its bounds from the graph's spectrum alone."""


PLAIN_UPDATES = frozenset(
    {
        Capability.DRAWS,
        Capability.SYMMETRIC_UPDATES,
        Capability.INDEPENDENT_STEPS,
        Capability.MANY_LINKS_AT_ONCE,
        Capability.STEP,
    }
)
"""What a model gives that draws symmetric updates I − εL(t), each independently of the others.

One in which only a few links are on at each step, such as gossip, must leave out MANY_LINKS_AT_ONCE.
"""

WEIGHTED_UPDATES = frozenset(
    {Capability.DRAWS, Capability.OUTCOMES, Capability.SYMMETRIC_UPDATES, Capability.INDEPENDENT_STEPS}
)
"""What a model gives that sets the links' weights itself, and so has no step, and that can list them."""


@dataclass(frozen=True, kw_only=True)
class Declaration:
    """All that the command line, Python and the workflow know of a kind of model before one is built."""

    name: str
    """What messages and the docs call it, such as "gossip"."""
    options: Mapping[str, Option]
    """The options that choose it. Each name becomes a flag, a keyword and a key of the config."""
    also_takes: Collection[str] = ()
    """The options of other models that it combines with."""
    gives: Collection[Capability]
    """What it can give, which decides the methods that serve it."""
    is_default: bool = False
    """Whether it is the model when no option chooses another."""
    graph_holds_matrices: bool = False
    """Whether GRAPH is to be read as the update matrices themselves, and not as a network."""

    def can_give(self, capability: Capability) -> bool:
        """Whether models of this kind can give this to a method."""
        return capability in self.gives

    def takes(self, option: str) -> bool:
        """Whether the option is one of this model's own, or one that it combines with."""
        return option in self.options or option in self.also_takes


@dataclass(frozen=True, eq=False, kw_only=True)
class Ingredients:
    """What a model is built from."""

    options: Mapping[str, Any] = field(default_factory=dict)
    """The checked values of the model options that the user gave, by name."""
    activation: float | Floats
    """p: one for all nodes, or one for each. It comes from the option, a node table or the default."""
    link_probability: float | Floats | None
    """q: one for all links, or one for each from the graph's file. None if the user gave neither."""
    nodes: int
    """N."""
    network: Callable[[], Network]
    """Lists the graph's edges. That is costly for a large family, so it is done only on demand."""
    updates: "csr_array | None" = None
    """If GRAPH holds matrices, a row for each: the weights that it gives to the edges."""
