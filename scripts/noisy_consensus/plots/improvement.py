"""A network before and after its improvement."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from noisy_consensus.plots import networks, style
from noisy_consensus.plots.networks import Drawing
from noisy_consensus.plots.style import Rows

TITLES = {"none": "As it is", "weights": "Best weights", "better weights": "Better weights"}
OLD: dict[str, Any] = {"color": "0.6"}
NEW: dict[str, Any] = {"color": "#D55E00", "linewidth": 1.5, "linestyle": (0, (3, 1))}
MAX_NAMED = 12
THINNEST = 0.12  # in points: a link with no weight to speak of is still a link


def before_and_after(rows: Rows, paths: list[Path]) -> Figure:
    """A panel for each row. All share one scale of colours for the errors, and of widths for the weights."""
    errors = np.concatenate([row["error"] for row in rows])
    low, high = errors.min(), errors.max()
    if high - low <= 1e-8 * high:  # the colours must not show rounding
        low, high = 0.9 * low, 1.1 * high or 1
    wide = high > 10 * low > 0
    norm = (LogNorm if wide else Normalize)(low, high)
    heaviest = max(max(row["weight"]) for row in rows)
    widest = float(np.clip(22 / len(rows[0]["x"]) ** 0.5, 0.8, 3.5))
    with style.figure(paths, height=1.1 if len(rows) > 2 else 1.5) as figure:
        panels = figure.subplots(1, len(rows), squeeze=False)[0]
        for index, (axes, row) in enumerate(zip(panels, rows, strict=True)):
            dots = _panel(axes, row, norm, widest / heaviest)
            title = TITLES.get(row["change"], f"{row['new']} new link{'s' * (row['new'] > 1)}")
            style.title(axes, index, f"{title}: $J$ = {row['exact']:.4g}")
        scale = figure.colorbar(dots, ax=panels, label=networks.ERROR, shrink=0.8, pad=0.01, fraction=0.04)
        if wide:
            style.plain_log_ticks(scale.long_axis)
        keys = [
            Line2D([], [], linewidth=widest * share, label=f"Step × weight = {heaviest * share:.2g}", **OLD)
            for share in (1, 0.2)
        ]
        keys += [Line2D([], [], label="New link", **NEW)] * any(row["new"] for row in rows)
        figure.legend(handles=keys, loc="outside lower center", ncols=3)
    return figure


def _panel(axes: Axes, row: Drawing, norm: Normalize, width_per_weight: float) -> PathCollection:
    lines, places = networks.segments(row), networks.points(row)
    old = len(lines) - row["new"]
    if old <= networks.MAX_DRAWN_EDGES:
        widths = np.maximum(width_per_weight * np.array(row["weight"][:old]), THINNEST)
        axes.add_collection(LineCollection(lines[:old], linewidth=widths, linestyle="-", zorder=1, **OLD))
    axes.add_collection(LineCollection(lines[old:], zorder=3, **NEW))
    area = float(np.clip(1400 / len(places), 2, 60))
    order = np.argsort(row["error"])  # the worst on top
    x, y = places[order].T
    colours = np.array(row["error"])[order]
    dots = axes.scatter(x, y, s=area, c=colours, norm=norm, edgecolors="0.2", linewidths=area / 150, zorder=2)
    named = list(dict.fromkeys([*row["source"][old:], *row["target"][old:]]))[:MAX_NAMED]
    for node in named:
        offsets = (places[named] - places[node]) / np.ptp(places, axis=0).max()
        below = (
            (np.abs(offsets) < [0.2, 0.06]).all(axis=1) & (offsets[:, 1] > 0)
        ).any()  # keep off a neighbour
        name = "".join(c if c.isprintable() else " " for c in row["name"][node])
        label = axes.annotate(
            name if len(name) <= 16 else name[:15] + "…",
            places[node],
            (0, (area**0.5 / 2 + 1.5) * (-1 if below else 1)),
            textcoords="offset points",
            ha="center",
            va="top" if below else "bottom",
            size=7,
            parse_math=False,
            bbox={"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.5},
        )
        label.set_in_layout(False)  # or this panel would be smaller than the others
    networks.bare(axes)
    return dots
