"""What `replay` returns."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypedDict

from noisy_consensus.engine.results import Interval, ProblemResult
from noisy_consensus.reading.loaded import Reading

if TYPE_CHECKING:
    import pandas as pd


class NodeError(TypedDict):
    """A node, and its mean square error over the log."""

    node: Hashable
    error: float


@dataclass(frozen=True, kw_only=True)
class Replay(ProblemResult):
    """The noise index J of a recorded log. What was not computed, or does not apply, is None."""

    step: float
    activation: float
    """The mean share of the ticks in which a node is up, or in a log of links a link is on."""
    persistence: float | None
    """The correlation of their states from one tick to the next. None if none ever changes."""
    layout: str
    """"contacts", "link intervals", "states", "node intervals" or "node columns"."""
    ticks: int
    tick: str
    """The length of a tick, as the option takes it."""
    start: str
    """The time at which the first tick starts."""
    end: str
    """The time at which the last tick ends."""
    exact: float | None = None
    """J: the mean error over the ticks, once the log has been repeated until nothing depends on its start."""
    estimate: float | None = None
    """With ``estimate``: J, from sampling. So are ``from_agreement``, the worst moment and the series."""
    estimate_interval: Interval | None = None
    """Its 99% interval."""
    accuracy_reached: bool | None = None
    """With ``estimate``: whether the interval is as narrow as was asked."""
    from_agreement: float
    """The mean error over one pass of the log that starts with all nodes equal."""
    shuffled: float | None = None
    """J if the ticks were drawn from the log at random."""
    independent: float | None = None
    """J if each node, or link, were on by itself, with its own share of the time."""
    paper: float | None = None
    """J in the paper's model, with p = ``activation``. Only for a log of nodes."""
    worst_time: str
    """The start of the tick after which the error is largest."""
    worst_error: float
    worst_nodes: list[NodeError] | None = None
    """The few nodes with the largest errors, the worst first."""
    left_out: dict[str, str] = field(default_factory=dict)
    """For each comparison that cannot be given, the reason."""
    per_node: dict[Hashable, float] | None = field(default=None, repr=False)
    """With ``per_node``: each node's mean square error. Their mean is J."""
    series: pd.DataFrame | None = field(default=None, compare=False, repr=False)
    """With ``series``: the ``error`` just after each ``tick``, and the ``time`` at which that starts."""
    reading: Reading | None = field(default=None, compare=False, repr=False)
    """How the file was read, if the log came from one."""
