"""J and its bounds against the size or against p: the paper's Figures 2 to 7."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from noisy_consensus.plots import style
from noisy_consensus.plots.style import Rows

SIDES = ("lower", "upper")


def size_sweep(rows: Rows, paths: list[Path]) -> None:
    """Figures 2, 3, 5 and 6: (a) J and both bounds, and (b) their relative errors, against N."""
    with style.figure(paths) as figure:
        values, errors = figure.subplots(1, 2)
        index_and_bounds(values, rows, "nodes")
        style.title(values, 0, f"{style.LABELS[rows[0]['family']]} graph: the index and its bounds")
        if rows[-1]["upper"] - rows[-1]["lower"] < 0.06 * np.ptp(style.column(rows, "exact")):
            _magnify(values, rows[-2:])
            values.legend(loc="upper left")
        else:
            values.legend()
        relative_errors(errors, rows, "nodes")
        style.count_axis(values)
        style.count_axis(errors)


def grids(rows: Rows, paths: list[Path]) -> None:
    """Figure 4: both bounds, and J where it was computed, on (a) 2-D and (b) 3-D grids."""
    with style.figure(paths) as figure:
        panels = zip(figure.subplots(1, 2), style.groups(rows, "family").items(), strict=True)
        for index, (axes, (family, members)) in enumerate(panels):
            axes.set_xscale("log")
            index_and_bounds(axes, members, "nodes")
            axes.set_xlabel(style.NODES)
            axes.minorticks_off()
            style.title(axes, index, f"{style.LABELS[family]}s, sides 3 to {members[-1]['size']}")
            axes.legend()


def p_sweep(rows: Rows, paths: list[Path]) -> None:
    """Figure 7: the relative error of (a) the lower and (b) the upper bound against p, for each family."""
    with style.figure(paths, height=1.1) as figure:
        for index, (axes, side) in enumerate(zip(figure.subplots(1, 2), SIDES, strict=True)):
            for turn, (family, members) in enumerate(style.groups(rows, "family").items()):
                style.curve(axes, members, "activation", f"{side}_error", style.look(family), turn)
            style.error_axis(axes, style.column(rows, f"{side}_error"))
            axes.set_xlabel(style.ACTIVATION)
            style.title(axes, index, f"{style.LABELS[side]}, $N$ = {rows[0]['nodes']}")
        figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=4)


def index_and_bounds(axes: Axes, rows: Rows, x: str) -> None:
    # J is drawn wide and first, so that it shows on both sides of a bound that lies on it.
    style.curve(axes, rows, x, "exact", style.look("exact"), linewidth=1.5, markerfacecolor="black")
    for turn, side in enumerate(SIDES, 1):
        style.curve(axes, rows, x, side, style.look(side), turn)
    axes.set_ylabel(style.INDEX)


def relative_errors(axes: Axes, rows: Rows, x: str) -> None:
    for turn, side in enumerate(SIDES, 1):
        style.curve(axes, rows, x, f"{side}_error", style.look(side), turn)
        if len(zeros := [row for row in rows if row[f"{side}_error"] == 0]) < len(rows):  # mark each one
            style.curve(axes, zeros, x, f"{side}_error", style.look(side), linestyle="", label=None)
    style.error_axis(axes, [row[f"{side}_error"] for row in rows for side in SIDES])
    style.title(axes, 1, "Error of the bounds")
    axes.legend()


def _magnify(axes: Axes, rows: Rows) -> None:
    """An inset around the last size, wide enough to part the three curves."""
    before, last = rows
    inset = axes.inset_axes((0.69, 0.12, 0.29, 0.33))
    inset.set_in_layout(False)
    index_and_bounds(inset, rows, "nodes")
    gap = max(last["upper"] - last["lower"], 1e-3 * last["exact"])
    reach = min(gap / abs(last["exact"] - before["exact"]), 1)
    inset.set_xlim(last["nodes"] - reach, last["nodes"] + 0.25 * reach)
    inset.set_ylim(last["lower"] - 0.6 * gap, last["upper"] + 0.3 * gap)
    inset.set(ylabel="", xticks=[last["nodes"]])
    inset.locator_params(axis="y", nbins=3)
    inset.tick_params(labelsize="x-small", length=2, pad=1.5)
    inset.spines[:].set_visible(True)
    inset.grid(False)
    inset.set_title("Magnified", size="x-small", pad=2, loc="right")
