"""What `improve` returns."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import TypedDict

from noisy_consensus.engine.results import ProblemResult
from noisy_consensus.reading.loaded import Reading


class Link(TypedDict):
    """A link to add, and J once it and those before it are added."""

    source: Hashable
    target: Hashable
    exact: float
    weight: float
    """In the unit of the network's own weights: a resistance if they are resistances."""
    probability: float
    """The probability that it is up."""


class Reliability(TypedDict):
    """∂J/∂p for one node."""

    node: Hashable
    derivative: float


@dataclass(frozen=True, kw_only=True)
class Improvement(ProblemResult):
    """How to lower J. What was not asked for, or is named in ``left_out``, is None."""

    exact: float
    """J as it is."""
    best_step: float | None = None
    best_step_exact: float | None = None
    """J with the network's own weights, at the best step."""
    metropolis_exact: float | None = None
    """J with the weights 0.999/max(d_i, d_j) and the step 1, where d counts a node's links."""
    best_weights_exact: float | None = None
    """J with ``best_weights`` and the step 1."""
    best_weights_gap: float | None = None
    """``best_weights_exact`` is proven to be at most 1 + this times the least J within the next limit."""
    best_weights_limit: float | None = None
    """The search has only weights that sum to at most this at each node. Larger ones may give a lower J."""
    best_weights: dict[tuple[Hashable, Hashable], float] | None = field(default=None, repr=False)
    """The conductance of each edge, step included. The command line's JSON has a list of rows."""
    links: list[Link] | None = None
    """To be added in this order to the network as it is, with its own weights."""
    links_exhaustive: bool | None = None
    """Whether every candidate was solved exactly, and not only the most promising."""
    reliability: list[Reliability] | None = field(default=None, repr=False)
    """Every node, the most useful first."""
    step_too_large: bool | None = None
    """With ``reliability``: whether a smaller step lowers J. If so, a less reliable node may lower it too."""
    left_out: dict[str, str] = field(default_factory=dict)
    """For each field that was asked for and cannot be given, the reason."""
    interrupted: bool = False
    """Whether Ctrl-C cut the search short."""
    reading: Reading | None = field(default=None, compare=False, repr=False)
    """How the file was read, if the graph came from one."""
