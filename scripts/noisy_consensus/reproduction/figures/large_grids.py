"""J between its bounds on grids too large for the exact solver."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter

from noisy_consensus.plots import style
from noisy_consensus.plots.style import Rows

ESTIMATE = "$J$, with its 99% interval"


def large_grids(rows: Rows, paths: list[Path]) -> None:
    """J and both bounds against N on (a) 2-D and (b) 3-D grids; below, each bound's distance from J."""
    with style.figure(paths, height=1.8) as figure:
        style.state_settings(
            figure, **{name: rows[0][name] for name in ("activation", "gain", "noise_variance")}
        )
        panels = figure.subplots(2, 2, sharex="col")
        panels[1, 1].sharey(panels[1, 0])
        for index, (family, members) in enumerate(style.groups(rows, "family").items()):
            values, offsets = panels[:, index]
            values.set_xscale("log")
            look = style.look("exact") | {"label": ESTIMATE, "markerfacecolor": "black", "markersize": 3}
            _with_intervals(values, members, "estimate", look)
            offsets.axhline(0, color="black", linewidth=0.8, linestyle="-", marker="")
            for side in ("lower", "upper"):
                style.curve(values, members, "nodes", side, style.look(side))
                _with_intervals(offsets, members, f"{side}_offset", style.look(side))
            for row in members:
                if not row["settled"]:
                    values.annotate(" not settled", (row["nodes"], row["estimate"]), size="x-small")
            style.title(values, index, f"{style.LABELS[family]}s, sides 3 to {members[-1]['size']:,}")
            style.title(offsets, index + 2, "Each bound against $J$")
            values.set_ylabel(style.INDEX)
            offsets.set(xlabel=style.NODES, ylabel=r"Bound$\,/\,J - 1$")
            offsets.yaxis.set_major_formatter(FuncFormatter(_percentage))
            offsets.minorticks_off()
        figure.legend(*values.get_legend_handles_labels(), loc="outside lower center", ncols=3)


def _with_intervals(axes: Axes, rows: Rows, name: str, look: Mapping[str, Any]) -> None:
    style.curve(axes, rows, "nodes", name, look)
    nodes, low, high = (style.column(rows, column) for column in ("nodes", f"{name}_low", f"{name}_high"))
    axes.vlines(nodes, low, high, color=look["color"], linewidth=0.9, zorder=3)


def _percentage(value: float, _: object) -> str:
    return f"{round(100 * value, 9) + 0:g}%".replace("-", "−")
