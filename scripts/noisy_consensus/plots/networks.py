"""Drawings of networks. A row gives the nodes' x and y, and the edges' source and target, as lists."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure

from noisy_consensus.plots import names as node_names
from noisy_consensus.plots import style

Drawing = Mapping[str, Any]
ERROR = "Mean square error"
MAX_LABELS = 40
MAX_DRAWN_EDGES = 50_000


def node_errors(row: Drawing, errors: Sequence[float], names: Sequence[str], paths: list[Path]) -> Figure:
    """A network coloured by each node's error."""
    with style.figure(paths, height=2) as figure:
        axes = figure.subplots()
        axes.set_title(f"Each node's error; their mean is $J$ = {np.mean(errors):.6g}")
        draw_errors(axes, row, errors, names)
    return figure


def draw_errors(
    axes: Axes, row: Drawing, errors: Sequence[float], names: Sequence[str], small: bool = False
) -> None:
    """Draw the network coloured by each node's error. Where room is short, only the worst are named.

    The names are placed by the figure's layout, so the rest of the figure must be there already.
    """
    area = float(np.clip(6000 / len(errors), 3, 110)) / (2.5 if small else 1)
    coloured(axes, row, errors, area, label=ERROR, shrink=0.7)
    places = points(row)
    if small:
        named = _worst_apart(places, errors, 4)
    else:
        named = _worst_apart(places, errors, 8) if len(names) > MAX_LABELS else list(range(len(names)))
    node_names.write(axes, places, {node: names[node] for node in named}, area=area, size=8, longest=24)


def _worst_apart(places: np.ndarray, errors: Sequence[float], count: int) -> list[int]:
    """The nodes with the largest errors, leaving out any that lie within a name's size of a worse one."""
    name_size = np.ptp(places) * np.array([0.1, 0.03])
    chosen: list[int] = []
    for node in np.argsort(errors)[::-1].tolist():
        if (np.abs(places[chosen] - places[node]) > name_size).any(axis=1).all():
            chosen.append(node)
        if len(chosen) == count:
            break
    return chosen


def coloured(axes: Axes, row: Drawing, values: Sequence[float], area: float, **bar: Any) -> None:
    """Draw the network with its nodes coloured by ``values``, and a colour bar."""
    lines = segments(row)
    if len(lines) <= MAX_DRAWN_EDGES:  # more would be one grey patch
        width = 0.7 if len(lines) < 1000 else 0.2
        axes.add_collection(LineCollection(lines, color="0.65", linewidth=width, zorder=1))
    order = np.argsort(values)  # the worst on top
    colours = np.asarray(values)[order]
    low, high = colours[0], colours[-1]
    if high - low <= 1e-8 * high:  # the colours must not show rounding
        low, high = 0.9 * low, 1.1 * high
    wide = high > 10 * low > 0
    x, y = points(row)[order].T
    norm = (LogNorm if wide else Normalize)(low, high)
    dots = axes.scatter(x, y, s=area, c=colours, norm=norm, edgecolors="0.2", linewidths=area / 150, zorder=2)
    scale = axes.figure.colorbar(dots, **bar)
    if wide:
        style.plain_log_ticks(scale.long_axis)
    bare(axes)


def points(row: Drawing) -> np.ndarray:
    """A row (x, y) for each node."""
    return np.column_stack([row["x"], row["y"]])


def segments(row: Drawing) -> Any:
    """The two ends of each edge."""
    return points(row)[np.column_stack([row["source"], row["target"]])]


def bare(axes: Axes) -> None:
    """No axes, and the same scale in both directions."""
    axes.margins(0.07)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()
