"""What the public functions return. A field has the name of its key in the command line's JSON."""

import dataclasses
import html
import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from noisy_consensus.reading.loaded import Reading
from noisy_consensus.support.errors import InputError

Interval = tuple[float, float]


class Result:
    """A frozen dataclass of finite numbers, which a notebook shows as a table."""

    __slots__ = ("_problem",)  # for `plot`; as a slot it stays out of vars(), copies and pickles

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            for number in value if isinstance(value, tuple) else [value]:
                if isinstance(number, float) and not math.isfinite(number):
                    raise InputError(
                        f"'{name}' is too large to represent: lower --noise-variance, or rescale the weights"
                    )

    def __getstate__(self) -> dict[str, Any]:
        return vars(self)

    def _repr_html_(self) -> str:
        rows = (
            f'<tr><th>{name}</th><td style="text-align: left">{html.escape(_brief(value))}</td></tr>'
            for name, value in vars(self).items()
            if value is not None
        )
        return f"<table><caption>{type(self).__name__}</caption>{''.join(rows)}</table>"


def _brief(value: Any, most: int = 4) -> str:
    """A value in a line or two, however large the network."""
    if isinstance(value, float):
        return f"{value:.10g}"
    if dataclasses.is_dataclass(value):
        value = vars(value)
    if isinstance(value, Mapping):
        items = (f"{key}: {_brief(item)}" for key, item in value.items())
    elif isinstance(value, tuple | list):
        items = (_brief(item) for item in value)
    else:
        return str(value)
    return f"({', '.join(islice(items, most))}{f', … {len(value):,} in all' * (len(value) > most)})"


@dataclass(frozen=True, kw_only=True)
class NoiseIndex(Result):
    """The noise index J of a network. What was not computed, or does not apply, is None."""

    nodes: int
    edges: int
    step: float
    """ε."""
    exact: float | None = None
    """J."""
    exact_interval: Interval | None = None
    """The solver's bracket on J, widened for rounding."""
    lower: float | None = None
    """Theorem 2's lower bound."""
    upper: float | None = None
    """Theorem 2's upper bound."""
    average_resistance: float | None = None
    """R_ave, the Kirchhoff index divided by N²."""
    lower_interval: Interval | None = None
    """With ``bounds_only``: a 99% interval if the bounds are estimated, and else the reach of rounding."""
    upper_interval: Interval | None = None
    average_resistance_interval: Interval | None = None
    bounds_estimated: bool | None = None
    """With ``bounds_only``: whether the bounds and R_ave are estimates."""
    accuracy_reached: bool | None = None
    """With ``bounds_only``: whether the intervals are as narrow as was asked."""
    estimate: float | None = None
    """With ``simulate``: see `Simulation`."""
    estimate_interval: Interval | None = None
    settled: bool | None = None
    per_node: dict[Hashable, float] | None = field(default=None, repr=False)
    """With ``per_node``: each node's mean square error. Their mean is J."""
    reading: Reading | None = field(default=None, compare=False, repr=False)
    """How the file was read, if the graph came from one."""


@dataclass(frozen=True, kw_only=True)
class Simulation(Result):
    """A simulated estimate of J."""

    nodes: int
    edges: int
    step: float
    estimate: float
    estimate_interval: Interval
    """A 99% interval, from independent replicas."""
    settled: bool
    """False if the run was too short for the estimate and its interval to be trusted."""


@dataclass(frozen=True, kw_only=True)
class Tuning(Result):
    """The step with the least J."""

    nodes: int
    edges: int
    step: float
    gain: float
    exact: float
    """J at that step."""
    at_cap: bool
    """Whether the gain lies at its cap, 0.999, where J is still falling."""
    default_step: float
    default_gain: float
    default_exact: float
    improvement: float
    """1 − exact/default_exact."""
    reading: Reading | None = field(default=None, compare=False, repr=False)
    """How the file was read, if the graph came from one."""
