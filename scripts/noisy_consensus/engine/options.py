"""The options that describe the dynamics, and those that say what to compute."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from noisy_consensus.support import checking
from noisy_consensus.support.errors import InputError
from noisy_consensus.support.options import flag, option, switch

if TYPE_CHECKING:
    from noisy_consensus.models.base import MemorylessModel

DEFAULT_ACCURACY = 0.01
FINEST_ACCURACY = 1e-6
"""Sampling is not asked for less: it would run to its limits in vain."""
MEMORY = ("persistence", "link_persistence")
NODE_VALUES = {"activation": checking.probability, "noise_variance": checking.variance}
"""What each node may have its own value of, with its check."""
_SWITCHES = ("gossip", "one_way")
_LINKS = ("link_probability", "one_way")

# For each option that chooses a model, the others that it cannot be combined with.
_CONFLICTS = {
    "model": ("activation", *_LINKS, "active_nodes", "gossip", *MEMORY),
    "gossip": ("activation", *_LINKS, "active_nodes", *MEMORY),
    "active_nodes": ("activation", *_LINKS, *MEMORY),
    "one_way": MEMORY,
    "gain": ("step",),
}


@dataclass(frozen=True)
class Defaults:
    """What holds where neither an option nor a node table says otherwise. The workflow has its own."""

    activation: float = 0.9
    noise_variance: float = 1.0
    gain: float | None = None
    """None leaves it to the model. Gossip always keeps its own, as its gain is a share of another limit."""


def is_mapping(value: object) -> bool:
    """Whether a value is given node by node, as by a dict or a pandas Series."""
    return hasattr(value, "items")


@dataclass(frozen=True, eq=False)
class ModelOptions:
    """The keywords of `noise_index` that describe the dynamics. None stands for "not given"."""

    activation: Any = option("probability that a node is active (default: 0.9)", float, metavar="P")
    noise_variance: Any = option("variance of the noise (default: 1)", float, metavar="V")
    gain: float | None = option("step as a share of its limit (default: 0.8)", float, metavar="K")
    step: float | None = option("the step itself, in place of the gain", float, metavar="EPS")
    link_probability: float | None = option("each link is up with probability Q", float, metavar="Q")
    one_way: bool = switch("each direction of a link fails by itself")
    node_table: Any = option("columns node, and activation, noise_variance or both", Path, metavar="FILE")
    active_nodes: int | None = option("exactly A nodes are active", int, metavar="A")
    gossip: bool = switch("one edge at a time (default gain: 0.5)")
    persistence: float | None = option("lag-1 correlation of each node's state", float, metavar="RHO")
    link_persistence: float | None = option("lag-1 correlation of each link's state", float, metavar="RHO")
    model: MemorylessModel | None = None

    def __post_init__(self) -> None:
        for name in _SWITCHES:
            object.__setattr__(self, name, checking.switch(name, getattr(self, name)))
        for name, others in _CONFLICTS.items():
            for other in others:
                if self.has(name) and self.has(other):
                    raise InputError(f"{flag(name)} does not combine with {flag(other)}: give one of them")
        for name in filter(self.has, NODE_VALUES):
            if not is_mapping(getattr(self, name)):  # that is checked against the network's nodes
                NODE_VALUES[name](flag(name), getattr(self, name))
        if self.link_probability is not None:
            checking.probability("--link-probability", self.link_probability)
        if self.gain is not None:
            checking.number("--gain", self.gain, lambda k: 0 < k < 1, "in (0, 1), where 1 is the step limit")
        if self.step is not None:
            checking.number("--step", self.step, lambda step: step > 0, "above 0")
        for name in filter(self.has, MEMORY):
            checking.number(flag(name), getattr(self, name), lambda rho: -1 < rho < 1, "in (-1, 1)")

    def require_tunable(self) -> None:
        """Refuse the options that a search for the best step cannot take."""
        if self.has("gain") or self.has("step"):
            raise InputError("tune finds the step itself: leave out --gain and --step")
        for name in filter(self.has, MEMORY):
            raise InputError(f"tune needs a memoryless model: leave out {flag(name)}")

    def has(self, name: str) -> bool:
        """Whether an option was given."""
        value = getattr(self, name)
        return value if name in _SWITCHES else value is not None


@dataclass(frozen=True)
class Request:
    """The keywords of `noise_index` that say what to compute."""

    per_node: bool = False
    """At the command line this follows from the files that are asked for."""
    bounds_only: bool = switch("only the bounds and R_ave, for very large graphs")
    estimate: bool = switch("J with a 99% interval, where the exact J is out of reach")
    accuracy: float | None = option("relative half-width of estimates (default: 0.01)", float, metavar="REL")
    simulate: bool = switch("add a plain simulation, with a 99% interval")
    replicas: int | None = option("independent runs of the simulation (default: up to 64)", int, metavar="R")
    steps: int | None = option("steps to average over (default: set by the slowest mode)", int, metavar="T")

    def __post_init__(self) -> None:
        for name in ("per_node", "bounds_only", "estimate", "simulate"):
            checking.switch(name, getattr(self, name))
        if self.bounds_only and self.per_node:
            raise InputError("--bounds-only does not combine with --per-node or --plot")
        for other in ("simulate", "bounds_only"):
            if self.estimate and getattr(self, other):
                raise InputError(f"--estimate does not combine with {flag(other)}: give one of them")
        if self.accuracy is not None:
            checking.number(
                "--accuracy", self.accuracy, lambda a: 0 < a < 1, "in (0, 1), such as 0.01 for ±1%"
            )
            if not (self.bounds_only or self.estimate):
                raise InputError("--accuracy applies only with --bounds-only or --estimate")
        for name, least in (("replicas", 8), ("steps", 1)):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, checking.integer(flag(name), getattr(self, name), least))
                if not self.simulate:
                    raise InputError(f"--{name} applies only with --simulate")

    @property
    def half_width(self) -> float:
        """The relative half-width that is asked of estimates."""
        return DEFAULT_ACCURACY if self.accuracy is None else float(self.accuracy)

    @property
    def aim(self) -> float:
        """The relative half-width at which sampling stops."""
        return self.half_width if self.half_width >= FINEST_ACCURACY else DEFAULT_ACCURACY

    def shortfall(self, reached: float) -> str:
        """The notice that an interval is wider than was asked for."""
        cause = "rounding or the limits on work allow no less"
        if self.half_width < FINEST_ACCURACY:
            cause = f"nothing is sampled to less than --accuracy {FINEST_ACCURACY:g}"
        return (
            f"--accuracy {self.half_width:g} was not reached: {cause}. "
            f"The result is within ±{100 * reached:.3g}%"
        )
