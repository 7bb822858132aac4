"""Drawings of networks. A row gives the nodes' x and y, and the edges' source and target, as lists."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure

from noisy_consensus.plots import style

Drawing = Mapping[str, Any]
ERROR = "Mean square error"
MAX_LABELS = 40
MAX_DRAWN_EDGES = 50_000


def node_errors(row: Drawing, errors: Sequence[float], names: Sequence[str], paths: list[Path]) -> Figure:
    """A network coloured by each node's error."""
    with style.figure(paths, height=2) as figure:
        axes = figure.subplots()
        draw_errors(axes, row, errors, names)
        axes.set_title(f"Each node's error; their mean is $J$ = {np.mean(errors):.6g}")
    return figure


def draw_errors(
    axes: Axes, row: Drawing, errors: Sequence[float], names: Sequence[str], small: bool = False
) -> None:
    """Draw the network coloured by each node's error. Where room is short, only the worst are named."""
    area = float(np.clip(6000 / len(errors), 3, 110)) / (2.5 if small else 1)
    coloured(axes, row, errors, area, label=ERROR, shrink=0.7)
    places = points(row)
    named: list[int] = []
    for node in np.argsort(errors)[::-1]:
        apart = (np.abs(places[named] - places[node]) > np.ptp(places) * np.array([0.1, 0.03])).any(axis=1)
        if (len(names) <= MAX_LABELS and not small) or (len(named) < (4 if small else 8) and apart.all()):
            named.append(node)
    for node in named:
        text = "".join(c if c.isprintable() else " " for c in names[node])
        text = text if len(text) <= 24 else text[:23] + "…"
        offset = (area**0.5 / 2 + 1,) * 2
        axes.annotate(text, places[node], offset, textcoords="offset points", size=8, parse_math=False)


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
